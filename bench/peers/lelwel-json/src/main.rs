//! Prints the tree and the errors of a JSON file.

use std::error::Error;

use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, Config};
use lelwel_json::parser::Parser;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("expected the path of a JSON file")?;
    let (text, mut errors) = (std::fs::read_to_string(&path)?, Vec::new());
    println!("{}", Parser::new(&text, &mut errors).parse(&mut errors));
    let file = SimpleFile::new(&path, &text);
    for error in &errors {
        eprint!("{}", term::emit_into_string(&Config::default(), &file, error)?);
    }
    Ok(())
}
