//! Runs the programs in `examples/` and `tests/programs/`. Their comments say what they read (`input:`) and
//! what they must print (`output:`).

use std::fs;
use std::path::Path;

use crate::harness::Program;

/// The text of each program in a folder, in a fixed order.
pub(crate) fn sources(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension() == Some("mms".as_ref()));
    let mut sources: Vec<_> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    sources.sort();
    assert!(!sources.is_empty());
    sources
}

fn run_all(folder: &str) {
    for source in sources(folder) {
        let words_after = |key| {
            let lines =
                source.lines().filter_map(|line| Some(line.split_once(key)?.1.trim_end_matches("*)")));
            lines.collect::<Vec<_>>().join(" ")
        };
        let (input, output) = (words_after("input:"), words_after("output:"));
        Program::new(&source).run(&input).prints(&output);
        if source.contains("Shows strict MMS") {
            Program::new(&source).strict().run(&input).prints(&output);
        }
    }
}

#[test]
fn examples_print_what_they_promise() {
    run_all("examples");
}

#[test]
fn programs_mean_what_the_manual_says() {
    run_all("tests/programs");
}
