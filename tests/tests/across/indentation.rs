//! The off-side rule, and lookahead across it and across changes of mode.

use descant_runtime::__internal::Recovery;
use fastrand::Rng;

use crate::interpreted::Interpreted;
use crate::judges::pointer_tree;
use crate::models::cases;

mod g {
    descant_runtime::include_grammar!("outline");
}

fn names(text: &str) -> String {
    g::tokens(text).map(|token| token.kind.name().trim_matches('"')).collect::<Vec<_>>().join(" ")
}

#[test]
fn columns_become_tokens() {
    assert_eq!(
        names("a\n b\n  c\nd\n"),
        "Name Newline Indent Name Newline Indent Name Newline Dedent Dedent Name Newline"
    );
    assert_eq!(
        names("a\r\n\tb\r\n        c\r\n   \td"),
        "Name Newline Indent Name Newline Name Newline Name Newline Dedent"
    );
    assert_eq!(names("\u{FEFF}a\nb"), "Name Newline Name Newline");
    assert_eq!(names(" a"), "Indent Name Newline Dedent");
}

#[test]
fn a_form_feed_starts_the_count_of_columns_again() {
    let grammar = r#"token Name = "a"; token Newline = "\n"; skip Space = r"[ \x0C]+";
        indentation { newline Newline; indent Indent; dedent Dedent; }
        pub file = line*; line = Name Newline (Indent line+ Dedent)?;"#;
    let parser = Interpreted::new(grammar);
    let tree = |text: &str| format!("{:?}", parser.tree(text.as_bytes(), Recovery::None));
    assert_eq!(tree("\x0Ca\n  a\n \x0C  a\n\x0C\n  \x0Ca\n"), tree("a\n  a\n  a\na\n"));
}

#[test]
fn lines_of_trivia_and_lines_in_brackets_do_not_count() {
    assert_eq!(names("\n  # note\na # note\n\n    \nb\n  # note"), "Name Newline Name Newline");
    assert_eq!(names("a (\n    b\n(c\n) )\nd"), "Name ( Name ( Name ) ) Newline Name Newline");
    assert_eq!(names(" \n"), "");
}

#[test]
fn a_column_that_matches_no_level_is_one_error() {
    let errors = g::check_file("a\n    b\n  c\n  d\ne\n").unwrap_err();
    assert_eq!((errors.len(), errors[0].line(), errors[0].column()), (1, 3, 3), "{errors}");
}

/// Writes some items at a column, and returns their trees without line ends.
fn items(rng: &mut Rng, text: &mut String, margin: &str, depth: u32) -> String {
    let mut trees = Vec::new();
    for _ in 0..rng.usize(1..3) {
        *text += ["", "", "\n", "   # note\n", "\t\r\n"][rng.usize(..5)];
        *text += margin;
        let (line, tree) = match rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0 => ("a \n", r#"(leaf "a")"#.to_owned()),
            1 => ("a (b\n c)\r\n", r#"(call "a" "(" "b" "c" ")")"#.to_owned()),
            2 => ("' x'\n", r#"(quote "'" " x" "'")"#.to_owned()),
            3 => ("'{ b }'\n", r#"(splice "'" "{" "b" "}" "'")"#.to_owned()),
            _ => {
                *text += "a\n";
                let margin = [margin, [" ", "    ", "\t"][rng.usize(..3)]].concat();
                ("", format!(r#"(block "a" Indent {} Dedent)"#, items(rng, text, &margin, depth - 1)))
            }
        };
        *text += line;
        trees.push(tree);
    }
    trees.join(" ")
}

#[test]
fn random_outlines_have_their_trees_and_cut_short_they_agree_with_the_interpreter() {
    let interpreted = Interpreted::new(include_str!("../../grammars/outline.descant"));
    for mut rng in cases(30, 60) {
        let mut text = String::new();
        let expected = format!("(file {})", items(&mut rng, &mut text, "", 3));
        assert_eq!(
            format!("{:?}", g::tree_file(&text)).replace(r#" "\n""#, "").replace(r#" "\r\n""#, ""),
            expected
        );
        assert_eq!(allocation_counter::measure(|| g::check_file(&text).unwrap()).count_total, 0);
        for text in [&text[..], &text[..rng.usize(..text.len())], &text[rng.usize(..text.len())..]] {
            let (ours, theirs) = (g::tree_file(text), interpreted.tree(text.as_bytes(), Recovery::Best));
            assert_eq!((format!("{ours:#?}"), ours.errors()), (format!("{theirs:#?}"), theirs.errors()));
            pointer_tree::verify(&ours);
        }
    }
}

#[test]
fn blocks_and_modes_nest_without_limit() {
    let text: String = (0..100).flat_map(|depth| [" ".repeat(depth), "a\n".to_owned()]).collect();
    assert_eq!(g::check_file(&text), Ok(()));
    let text = ["'{".repeat(100), "}'".repeat(100), " a".to_owned()].concat();
    assert!(names(&text).ends_with("Close End Name Newline"));
}
