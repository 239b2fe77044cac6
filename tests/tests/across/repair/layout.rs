//! Mistakes under the off-side rule.

use super::Parsers;

pub(super) const GRAMMAR: &str = r#"
    token Name = r"[a-z]+";
    token Newline = r"\r?\n";
    skip Space = r"[ \t]+";
    indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }
    pub file = statement*;
    statement = call Newline | "if" call ":" Newline Indent statement+ Dedent;
    call = Name ("(" call* % "," ")")?;
"#;

#[test]
fn each_is_one_error() {
    let parsers = Parsers::new(GRAMMAR);
    for (text, expected) in [
        ("if a:\n    b\n  c\nd\n", "3:3: this line's indentation matches no open block"),
        ("if a:\n  b\n    c\n  d\ne\n", "3:5: unexpected indentation"),
        ("a\n  b\n  c\nd\n", "2:3: unexpected indentation"),
        ("if a:\nb\nc\n", "2:1: expected an indented line, found `b`"),
        ("if a\n  b\nc\n", "1:5: expected `(` or `:`, found end of line"),
        ("if a:\n  b(c\n  d\n  if e:\n    f(g,\ng)\nh\n", "2:6: expected `(`, `)` or `,`, found end of line"),
    ] {
        assert_eq!(parsers.only_error(text).to_string(), expected);
    }
}

#[test]
fn the_lines_after_an_unclosed_bracket_keep_their_blocks() {
    let parsers = Parsers::new(GRAMMAR);
    let intact = parsers.tree("a(b,\n  c)\nif d:\n  e\nf\n");
    assert_eq!(parsers.tree("a(b,\n  c\nif d:\n  e\nf\n"), intact.replace(r#"")""#, r#"(MISSING ")")"#));
}
