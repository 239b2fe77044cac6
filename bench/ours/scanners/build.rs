//! Generates the scanners.

fn main() {
    for language in ["mms", "c", "sql"] {
        descant_generator::build(format!("src/{language}.descant"));
    }
}
