//! Prints the tree and the errors of a JSON file.

use std::error::Error;

mod json {
    descant_runtime::include_grammar!("tree");
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("expected the path of a JSON file")?;
    let text = std::fs::read_to_string(&path)?;
    let tree = json::tree_document(&text);
    println!("{tree:#?}");
    eprint!("{}", tree.errors().render(&path, &text));
    Ok(())
}
