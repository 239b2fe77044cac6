//! Generates the examples' parsers.

fn main() {
    for grammar in ["lua/src/lua", "json/src/values", "json/src/tree"] {
        descant_generator::Config::new().views(false).build(format!("../../examples/{grammar}.descant"));
    }
}
