//! Generates lalrpop's parsers, each with both of its back ends.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let tokens = include_str!("src/tokens.lalrpop");
    for (job, rules) in
        [("check", include_str!("src/check.lalrpop")), ("values", include_str!("src/values.lalrpop"))]
    {
        for back_end in ["table_driven", "recursive_ascent"] {
            let grammar = rules.replace("\ngrammar<", &format!("\n#[{back_end}]\ngrammar<")) + tokens;
            fs::write(folder.join(format!("{job}_{back_end}.lalrpop")), grammar)?;
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
    lalrpop::Configuration::new().set_out_dir(&folder).process_dir(&folder)
}
