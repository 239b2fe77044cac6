//! Generates every grammar in `grammars/`. A test includes one with `descant_runtime::include_grammar!("NAME")`.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=grammars");
    for entry in std::fs::read_dir("grammars")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "descant") {
            descant_generator::Config::new().deny_warnings(true).build(path);
        }
    }
    Ok(())
}
