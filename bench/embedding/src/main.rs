//! Times streams of JSON beside parsing in memory, and edits of Lua beside tree-sitter.

mod edits;
#[path = "../../../examples/json/src/escapes.rs"]
mod escapes;
mod streams;

use streams::Value;

fn main() -> Result<(), String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [job, gigabytes] if job == "stream" => {
            streams::run(gigabytes.parse().map_err(|_| "the size is a number of gigabytes")?);
            Ok(())
        }
        [job, folder] if job == "edit" => edits::run(folder.as_ref()),
        _ => Err("usage: embedding-bench stream GIGABYTES, or embedding-bench edit FOLDER_OF_LUA".to_owned()),
    }
}
