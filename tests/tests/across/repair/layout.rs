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

#[test]
fn a_bracket_that_is_left_open_in_a_heading_does_not_swallow_the_block() {
    Parsers::new(GRAMMAR).assert_repairs(&[
        "if a(b«→)»:\n  c\n  d\n  if e:\n    f\ng\n",
        "if a(b,\n     c«→)»:\n  d\n\n  e\n  f\n",
        "if a(b«→)»:\n  c\n  d\nif e(f«→)»:\n  g\n  h\n",
        "«(→»if a:\n  b\n  c\n  d\n",
    ]);
}

#[test]
fn a_heading_ends_even_if_its_block_could_continue_it() {
    let parsers = Parsers::new(&GRAMMAR.replace(r#"call* % ",""#, r#"(call (":" call)?)* % ",""#));
    parsers.assert_repairs(&["if a(b«→)»:\n  c\n  d\n  e\n", "if a(b,\n     c«→)»:\n  d\n  e\n"]);
}

#[test]
fn an_unclosed_bracket_is_reported_on_its_line_and_not_on_a_blank_one() {
    assert_eq!(Parsers::new(GRAMMAR).only_error("a(b\n\n\nc\n").line(), 1);
}

#[test]
fn the_lines_before_a_closer_without_its_opener_are_one_statement() {
    let parsers = Parsers::new(GRAMMAR);
    parsers.assert_repairs(&["a«→(» b,\n  c,\n  d)\ne\n", "if x:\n  a«→(»\n    b,\n    c\n  )\n  e\n"]);
    assert_eq!(parsers.only_error("a b,\n  c)\n").help(), Some("insert `(`"));
    // Without the `)`, the line would still be indented wrongly.
    assert_eq!(parsers.only_error("a\n    (b))\n").help(), None);
    assert_eq!(parsers.only_error("if a:\n  b)\nc\n").help(), Some("remove `)`"));
}
