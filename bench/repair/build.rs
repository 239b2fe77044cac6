//! Generates the example's Lua parser.

fn main() {
    descant_generator::build("../../examples/lua/src/lua.descant");
}
