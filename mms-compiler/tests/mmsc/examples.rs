//! The example programs do what their opening comments say, and the manual shows what `mmsc` prints.

use std::fs;
use std::path::Path;

use crate::harness::Program;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The text of each example, in a fixed order.
pub(crate) fn sources() -> Vec<String> {
    let folder = fs::read_dir(Path::new(ROOT).join("examples")).unwrap();
    let mut sources: Vec<_> =
        folder.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    sources.sort();
    sources
}

#[test]
fn each_example_prints_what_it_promises() {
    let sources = sources();
    assert!(sources.len() >= 6);
    for source in sources {
        let promise =
            |key| source.lines().find_map(|line| Some(line.trim().strip_prefix(key)?.trim_end_matches("*)")));
        let program = Program::new(&source);
        let program = if source.contains("Shows strict MMS") { program.strict() } else { program };
        program.run(promise("input:").unwrap_or_default()).prints(promise("output:").unwrap());
    }
}

/// A `console` block that starts `$ mmsc ... p.mms` is run on the latest `pascal` block.
#[test]
fn the_manual_shows_real_output() {
    let manual = fs::read_to_string(Path::new(ROOT).join("../docs/mms.md")).unwrap();
    let (mut source, mut checked) = ("", 0);
    for block in manual.split("```").skip(1).step_by(2) {
        source = block.strip_prefix("pascal\n").unwrap_or(source);
        if let Some((arguments, shown)) =
            block.strip_prefix("console\n$ mmsc ").and_then(|it| it.split_once(" p.mms\n"))
        {
            let outcome = Program::new(source).mmsc(arguments);
            assert_eq!((outcome.stdout + &outcome.stderr).trim_end(), shown.trim_end());
            checked += 1;
        }
    }
    assert!(checked >= 3);
}
