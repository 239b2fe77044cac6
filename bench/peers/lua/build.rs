//! Generates the parser.

fn main() {
    lelwel::build("src/lua.llw");
}
