//! What rustc makes of the programs in `tests/macro_calls/`. `DESCANT_BLESS=1` rewrites the expected messages.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::user_crate::{Printed, UserCrate};

/// Runs each program of a folder as a binary of a user's crate.
fn run_all(folder: &str) -> Vec<(PathBuf, Printed)> {
    let user = UserCrate::new(&format!("macro-{folder}"), "unused");
    user.write("src/unused.descant", "");
    user.edit("Cargo.toml", "'2021'", "'2024'");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/macro_calls").join(folder);
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let run = |program: PathBuf| {
        user.write("src/main.rs", &fs::read_to_string(&program).unwrap());
        (program, user.run(&["--quiet"]))
    };
    let results: Vec<_> = files.filter(|file| file.extension().unwrap() == "rs").map(run).collect();
    assert!(!results.is_empty());
    results
}

#[test]
fn valid_calls_compile_and_run_without_a_message() {
    for (program, printed) in run_all("pass") {
        assert!(printed.stderr.is_empty(), "{}:\n{}", program.display(), printed.stderr);
    }
}

#[test]
fn errors_point_into_the_macro_call() {
    for (program, printed) in run_all("fail") {
        let (messages, _) = printed.stderr.rsplit_once("\n\n").expect("errors, and then their sum");
        let (messages, snapshot) = (format!("{messages}\n"), program.with_extension("stderr"));
        if env::var_os("DESCANT_BLESS").is_some_and(|value| value == "1") {
            fs::write(&snapshot, &messages).unwrap();
        }
        assert!(messages == fs::read_to_string(&snapshot).unwrap(), "{}:\n{messages}", snapshot.display());
    }
}
