//! Generates every grammar in `grammars/`, and a batch of random ones, so that tests run really compiled code.
//!
//! A test includes a grammar with `descant_runtime::include_grammar!("NAME")`.

#[allow(dead_code, reason = "only the tests make inputs")]
#[path = "tests/across/models/mod.rs"]
mod models;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

use descant_generator::__private::write_if_changed;
use descant_generator::__private::{Views, generate};
use descant_reader::Project;

fn main() -> io::Result<()> {
    println!("cargo:rerun-if-changed=grammars");
    for entry in fs::read_dir("grammars")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "descant") {
            descant_generator::Config::new().deny_warnings(true).build(path);
        }
    }
    for setting in models::SETTINGS {
        println!("cargo:rerun-if-env-changed={setting}");
    }
    write_batch("scanners", models::compiled_token_sets().map(|set| set.to_string()))?;
    write_batch("contextual", models::compiled_contextual().map(|model| model.to_string()))?;
    let in_context = models::compiled_ambiguous_contextual().map(|model| model.to_string());
    write_batch(
        "ordered",
        models::compiled_ambiguous().map(|grammar| grammar.to_string()).chain(in_context),
    )?;
    write_batch("parsers", models::compiled_grammars().map(|grammar| grammar.to_string()))
}

/// Writes `name.rs`: an array with a `compiled!(module)` for each grammar. The test defines that macro.
fn write_batch(name: &str, grammars: impl Iterator<Item = String>) -> io::Result<()> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut items = String::new();
    for (index, text) in grammars.enumerate() {
        let stem = format!("{name}_{index}");
        let mut project = Project::from_text(&stem, text.as_str());
        // A sample shows that the views of random grammars compile, at a fraction of the time.
        let views = if matches!(name, "parsers" | "ordered") && index % 8 == 0 {
            Views::With
        } else {
            Views::Without
        };
        let code =
            generate(&mut project, views).unwrap_or_else(|| panic!("this grammar was refused:\n{text}"));
        write_if_changed(&folder.join(format!("{stem}.descant")), text.as_bytes())?;
        write_if_changed(&folder.join(format!("{stem}.rs")), code.as_bytes())?;
        let _ = writeln!(
            items,
            r#"{{ mod g {{ descant_runtime::include_grammar!("{stem}"); }} compiled!(g) }},"#
        );
    }
    write_if_changed(&folder.join(format!("{name}.rs")), format!("[\n{items}]\n").as_bytes())
}
