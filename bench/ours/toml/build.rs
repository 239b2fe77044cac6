//! Generates the example's parser.

fn main() {
    descant_generator::build("../../../examples/toml/src/toml.descant");
}
