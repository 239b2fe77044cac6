//! TOML with Descant.

mod toml {
    descant_runtime::include_grammar!("toml");
}

harness::descant_trees!(toml::tree_document);

fn main() -> std::process::ExitCode {
    let check = harness::recognizer!("check", "descant", |text| toml::check_document(text).is_ok());
    harness::serve(&[check, TREE, WALK])
}
