//! Generated files are for people too: bounds on their size and shape. `rustc` checks that broken lines still compile.

use std::fs;
use std::path::Path;

use descant_generator::Config;

const LONGEST_LINE: usize = 400;

fn generate(grammar: &Path) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::read_to_string(Config::new().out_dir(folder.path()).try_build(grammar).unwrap()).unwrap()
}

fn of_project(path: &str) -> String {
    generate(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path))
}

pub(crate) fn assert_readable(code: &str) {
    let mut previous = "";
    for line in code.lines() {
        let (text, is_numbered) = (line.trim(), |stem: &str| {
            line.split(stem).skip(1).any(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
        });
        assert!(line.chars().count() <= LONGEST_LINE, "too long: {line}");
        assert!(!text.contains("{ {"), "doubled braces: {line}");
        assert!(
            !(text.starts_with("impl") && text.ends_with("{}")) || text.contains(" for "),
            "empty: {line}"
        );
        assert!(!(previous.starts_with("impl") && text == "}"), "empty: {previous}");
        let stems = ["NEXT_", "'to_", "'at_", "HASH_", "KEYWORDS_", "reduce_", "::Value"];
        assert!(!stems.into_iter().any(is_numbered), "a number for a name: {line}");
        previous = text;
    }
}

#[test]
fn luas_parser_is_small_and_flat() {
    let code = of_project("examples/lua/src/lua.descant");
    assert_readable(&code);
    assert!(code.contains("pub mod ast") && code.len() < 220_000, "{} bytes", code.len());
    let deepest = code.lines().map(|line| line.len() - line.trim_start().len()).max().unwrap();
    assert!(deepest <= 60, "{deepest} spaces");
}

#[test]
fn other_grammars_are_readable_too() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars");
    for name in ["both_ll", "both_lalr", "outline", "values"] {
        assert_readable(&generate(&folder.join(name).with_extension("descant")));
    }
}

#[test]
fn masks_and_labels_say_what_they_mean() {
    let code = of_project("examples/json/src/tree.descant");
    assert_readable(&code);
    for text in [
        "p.bump_before::<NEXT_VALUE_OR_RBRACKET>();",
        "const NEXT_STRING_OR_RBRACE: u64 = arm::STRING | arm::RBRACE;",
        "at = STRING_QUOTE_RUN.skip(text, at);",
        "} // 'number_zero_dot: after text like `0.`",
    ] {
        assert!(code.contains(text), "{text} in\n{code}");
    }
}

#[test]
fn no_grammar_makes_a_long_line() {
    let words: Vec<String> = (0..300).map(|index| format!("\"w{index}\"")).collect();
    let nested = format!("{}\"z\"{}", "(\"y\" ".repeat(120), ")?".repeat(120));
    let grammar = format!(
        r#"token Name = r"\w+"; pub wide = {}; pub deep -> u8 = "x" {nested} => {{ 0 }};"#,
        words.join(" | ")
    );
    let folder = tempfile::tempdir().unwrap();
    for method in ["ll", "lalr"] {
        let path = folder.path().join("g.descant");
        fs::write(&path, format!("#![parser({method})]\n{grammar}")).unwrap();
        assert_readable(&generate(&path));
    }
}
