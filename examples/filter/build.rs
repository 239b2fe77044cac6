//! Generates the parser.

fn main() {
    descant_generator::build("src/filter.descant");
}
