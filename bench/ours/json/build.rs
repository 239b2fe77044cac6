//! Generates the example's parser, with both methods, and one for the values that all sides build.

fn main() {
    descant_generator::build("../../../examples/json/src/tree.descant");
    descant_generator::build("src/lalr.descant");
    descant_generator::build("src/values.descant");
}
