//! Generates the scanner and parser.

fn main() {
    descant_generator::build("src/syntax/mms.descant");
}
