//! Generates the example's parser.

fn main() {
    descant_generator::build("../../../examples/lua/src/lua.descant");
}
