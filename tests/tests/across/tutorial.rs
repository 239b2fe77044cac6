//! Builds the crate that `docs/tutorial.md` ends with, and runs the commands that it shows.

use crate::user_crate::{Printed, UserCrate};

/// The contents of a page's code blocks in one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_calculator_prints_what_the_tutorial_shows() {
    let page = include_str!("../../../docs/tutorial.md").replace("\r\n", "\n");
    let calculator = UserCrate::new("calculator", "grammar");
    calculator.write("src/grammar.descant", blocks(&page, "descant").last().unwrap());
    calculator.write("src/main.rs", blocks(&page, "rust")[0]);

    let transcripts = blocks(&page, "text");
    assert!(!transcripts.is_empty());
    for transcript in transcripts {
        let (command, shown) = transcript.split_once('\n').unwrap();
        let quoted = command.strip_prefix("$ cargo run -q -- ").unwrap().split('\'').skip(1).step_by(2);
        let arguments: Vec<&str> = ["-q", "--"].into_iter().chain(quoted).collect();
        let Printed { stdout, stderr } = calculator.run(&arguments);
        assert_eq!((stdout + &stderr).trim_end(), shown.trim_end(), "{command}");
    }
}
