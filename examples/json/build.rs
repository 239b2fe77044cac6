//! Generates the two parsers.

fn main() {
    descant_generator::build("src/tree.descant");
    descant_generator::Config::new().views(false).build("src/values.descant");
}
