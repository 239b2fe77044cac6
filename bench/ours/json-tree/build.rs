//! Generates the example's parser for trees.

fn main() {
    descant_generator::build("../../../examples/json/src/tree.descant");
}
