//! `descant new` and `descant completions`. `.ci/check-packages` also builds and runs the new crate.

use std::fs;

use crate::folder::Folder;

#[test]
fn a_new_crate_has_a_working_grammar_and_finds_this_checkout() {
    let folder = Folder::new("");
    folder.run("new demo").success();
    assert_eq!(folder.run("check demo/src/grammar.descant").stderr, "");
    assert_eq!(
        folder.run_on("parse demo/src/grammar.descant - --format sexp", "-1").success(),
        "(expr \"-\" (expr \"1\"))\n"
    );
    let manifest = fs::read_to_string(folder.path("demo/Cargo.toml")).unwrap();
    assert!(
        manifest.contains("name = \"demo\"") && manifest.contains("descant-generator = { path = "),
        "{manifest}"
    );
}

#[test]
fn a_new_crate_overwrites_nothing_and_needs_a_valid_name() {
    let folder = Folder::new("").with("demo/build.rs", "mine");
    assert!(folder.run("new demo").failure(2).contains("cannot create demo"));
    assert_eq!(fs::read_to_string(folder.path("demo/build.rs")).unwrap(), "mine");
    for name in ["1st", "build"] {
        assert!(folder.run(&format!("new {name}")).failure(2).contains("cannot name a crate"));
        assert!(!folder.path(name).exists());
    }
}

#[test]
fn completions_know_the_options() {
    assert!(Folder::new("").run("completions bash").success().contains("--token-names"));
}
