//! Generates the parser.

fn main() {
    lelwel::build("src/json.llw");
}
