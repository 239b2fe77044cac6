//! Mistakes that take more than a grammar and an input to state. The others are files in `tests/cases/repair`.

use descant_runtime::__internal::Recovery;

use super::{INDENTATION, JSON, Parsers};
use crate::interpreted::Interpreted;

#[test]
fn the_escape_route_alone_skips_to_an_anchor_and_none_stops() {
    let parser = Interpreted::new(JSON);
    let tree = |recovery| format!("{:?}", parser.tree(b"[[1 2], 3]", recovery));
    assert_eq!(
        tree(Recovery::Escape),
        r#"(document (array "[" (array "[" "1" (ERROR "2") "]") "," "3" "]"))"#
    );
    assert_eq!(tree(Recovery::None), r#"(document "[" "[" "1" (ERROR "2" "]" "," "3" "]"))"#);
}

#[test]
fn a_rule_that_an_earlier_token_began_is_not_expected() {
    let grammar = r#"pub s = y ("c" ("c" | "d") | y y); #[describe("a part")] y = "c"+ %% "," "a";"#;
    let parser = Interpreted::new(grammar);
    let message = parser.tree(b"c,ace", Recovery::None).errors()[0].message().to_owned();
    assert_eq!(message, "expected `c`, `d`, `,` or `a`, found `e`");
}

#[test]
fn a_keyword_that_is_one_of_several_closes_nothing() {
    let parsers =
        Parsers::new(r#"token Name = r"[a-z]"; skip Space = " "; pub s = "var" Name ("int" | "real") ";";"#);
    let errors = parsers.0.each_ref().map(|parser| parser.tree(b"var x ;", Recovery::Best).errors().clone());
    assert!(errors.iter().all(|errors| errors[0].repair().is_some() && errors[0].related().is_none()));
}

#[test]
fn an_excerpt_is_short_and_harmless_whatever_the_input() {
    let text = format!("[{0}\u{1B}[2J\"\u{7}{0}", "1,".repeat(5000));
    let output = Parsers::new(JSON).errors(&text).render("input", &text);
    assert!(output.len() < 2000 && !output.contains(['\u{1B}', '\u{7}']), "{output}");
}

#[test]
fn after_a_hundred_errors_the_rest_are_counted_and_still_repaired() {
    let (parsers, text) = (Parsers::new(JSON), format!("[{}1]", r#"{"a" 1}, "#.repeat(250)));
    let errors = parsers.errors(&text);
    assert_eq!((errors.len(), errors.omitted()), (100, 150));
    assert!(errors.to_string().ends_with("\nand 150 more errors"));
    assert_eq!(parsers.tree(&text).matches(r#"(MISSING ":")"#).count(), 250);
}

#[test]
fn the_lines_after_an_unclosed_bracket_keep_their_blocks() {
    let parsers = Parsers::new(INDENTATION);
    let intact = parsers.tree("a(b,\n  c)\nif d:\n  e\nf\n");
    assert_eq!(parsers.tree("a(b,\n  c\nif d:\n  e\nf\n"), intact.replace(r#"")""#, r#"(MISSING ")")"#));
}
