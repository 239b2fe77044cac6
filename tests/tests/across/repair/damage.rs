//! Text that is no token.

use super::{BLOCKS, JSON, Parsers};

#[test]
fn a_stray_character_is_placed_in_characters() {
    let error = Parsers::new(JSON).only_error("[\"你好\",\r\n \"é\", § 2]");
    assert_eq!(error.to_string(), "2:7: expected a value, found `§`");
    assert_eq!(error.repair().unwrap().deleted(), ["§"]);
}

#[test]
fn an_unclosed_comment_is_reported_where_it_opens() {
    let error = Parsers::new(JSON).only_error("[[1,\n /* 2]]\n");
    assert_eq!(error.to_string(), "2:2: unclosed `/*`: Comment needs `*/` before the end of input");
}

#[test]
fn an_unclosed_string_ends_with_its_line_and_gives_back_what_it_swallowed() {
    let parsers = Parsers::new(JSON);
    parsers.assert_repairs(&[
        "[«\"a 12 b→String»\n, 1]",
        "[«\"a 12 b,→String ,»\n 1]",
        "[[«\"a, 2],→String ] ,»\r\n 1]",
    ]);
    let error = parsers.only_error("[\"a b,\n 1]");
    assert_eq!(error.message(), "unclosed `\"`: a string needs `\"` before the end of the line");
    assert_eq!(error.help(), Some("insert `\"`"));
}

#[test]
fn an_unclosed_string_that_may_span_lines_leaves_the_later_lines_alone() {
    let grammar = r#"token Text = r"'[^']*'"; token Name = r"[a-z]+"; skip Space = r"\s+"; pub s = (Name "=" Text? ";")*;"#;
    Parsers::new(grammar).assert_repairs(&["a = «'b c;→Text ;»\nd = ;\ne«→=» ;"]);
}

#[test]
fn a_bad_escape_spoils_one_string_and_not_the_rest_of_the_line() {
    let parsers = Parsers::new(JSON);
    parsers.assert_repairs(&[r#"[«"a\qb c"→String», "d", «"\x"→String», "e"]"#]);
    let error = parsers.only_error(r#"["a\qb"]"#);
    assert_eq!(error.to_string(), r"1:2: `\q` is not allowed in a string");
    assert_eq!(error.related().unwrap().0.range(), 3..5);
    assert_eq!(parsers.only_error("[\"a\tb\"]").message(), r"`\t` is not allowed in a string");
}

#[test]
fn a_missing_quote_that_turns_a_line_inside_out_is_one_error() {
    let parsers = Parsers::new(BLOCKS);
    for text in
        ["f('a, 'b c d', x)\ng()", "f(a b c', 'd e')\ng()", "f(a', 'b', 'c')\ng()", "x = 'it's fine'\ng()"]
    {
        parsers.only_error(text);
    }
    let parsers = Parsers::new(JSON);
    for text in [r#"{"a: "b", "c": 1, "d": 2}"#, r#"{"a": ["b"", 1, 2], "c": {"d": 3}, "e": 4}"#] {
        parsers.only_error(text);
    }
}

#[test]
fn a_token_that_no_rule_takes_is_named_by_its_description() {
    let error = Parsers::new(BLOCKS).only_error("x = 3x");
    assert_eq!(error.message(), "expected an expression, found a malformed number `3x`");
}
