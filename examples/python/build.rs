//! Generates the parser.

fn main() {
    descant_generator::build("src/python.descant");
}
