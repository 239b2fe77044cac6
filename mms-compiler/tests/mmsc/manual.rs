//! What `docs/mms.md` shows is true.

use std::fs;
use std::path::Path;

use crate::harness::Program;

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// A `console` block that starts `$ mmsc ... p.mms` is run on the latest `pascal` block.
#[test]
fn the_manual_shows_real_output() {
    let manual = read("../docs/mms.md");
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

#[test]
fn the_manuals_new_statement_fits_the_grammar() {
    let manual = read("../docs/mms.md");
    let addition = manual.split("```").find_map(|block| block.strip_prefix("descant\n")).unwrap();
    let neighbour = "    | \"while\"";
    let grammar = read("src/syntax/mms.descant").replacen(neighbour, &format!("{addition}{neighbour}"), 1);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mms.descant");
    fs::write(&path, grammar).unwrap();
    let config = descant_generator::Config::new().out_dir(folder.path()).deny_warnings(true);
    assert!(fs::read_to_string(config.try_build(path).unwrap()).unwrap().contains("KwUnless"));
}
