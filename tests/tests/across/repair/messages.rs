//! What errors say, and how they look.

use descant_runtime::__private::Recovery;

use super::{BLOCKS, JSON, Parsers};
use crate::interpreted::Interpreted;

#[test]
fn a_message_names_what_was_expected_and_found() {
    let (json, blocks) = (Parsers::new(JSON), Parsers::new(BLOCKS));
    assert_eq!(json.only_error("[1, 2 3]").to_string(), "1:7: expected `,` or `]`, found `3`");
    assert_eq!(json.only_error("[").message(), "expected a value or `]`, found end of input");
    assert_eq!(
        json.only_error("[\u{A0}]").message(),
        "expected a value or `]`, found the white space U+00A0"
    );
    assert_eq!(blocks.only_error("x = = 1").message(), "expected an expression, found `=`");
}

#[test]
fn a_long_list_keeps_what_ends_the_construct() {
    let error = Parsers::new(BLOCKS).only_error("while a b() end");
    assert_eq!(error.message(), "expected `do`, `==`, `<`, `>`, `<=` or one of 8 more, found `b`");
    assert_eq!(error.expected().len(), 13);
}

#[test]
fn a_rule_that_an_earlier_token_began_is_not_expected() {
    let grammar = r#"pub s = y ("c" ("c" | "d") | y y); #[describe("a part")] y = "c"+ %% "," "a";"#;
    let parser = Interpreted::new(grammar);
    let message = parser.tree(b"c,ace", Recovery::None).errors()[0].message().to_owned();
    assert_eq!(message, "expected `c`, `d`, `,` or `a`, found `e`");
}

#[test]
fn an_excerpt_shows_the_opener_and_the_repair() {
    let text = "while a do\n  if b then\n    c()\n  d()\nend";
    let expected = "\
error: expected a statement or `end`, found end of input
 --> input:5:4
  |
2 |   if b then
  |   -- this `if` has no matching `end`
...
5 | end
  |    ^ expected a statement or `end`
  |
help: insert `end`
  |
3 ~     c()
4 +   end
  |

";
    assert_eq!(Parsers::new(BLOCKS).errors(text).render("input", text), expected);
}

#[test]
fn the_opener_is_the_innermost_one_that_is_still_open() {
    let parsers = Parsers::new(JSON);
    for (text, opener) in
        [("[[1], [2, [3], 4}]", 6), ("[[1], {}", 0), (r#"[{"a": {}, "b": 1]"#, 1), ("[[1 2], 3", 0)]
    {
        let errors = parsers.errors(text);
        assert_eq!(errors.last().unwrap().related().map(|(span, _)| span.start), Some(opener), "{text}");
    }
}

#[test]
fn a_keyword_that_is_one_of_several_closes_nothing() {
    let parsers =
        Parsers::new(r#"token Name = r"[a-z]"; skip Space = " "; pub s = "var" Name ("int" | "real") ";";"#);
    let errors = parsers.0.each_ref().map(|parser| parser.tree(b"var x ;", Recovery::Best).errors().clone());
    assert!(errors.iter().all(|errors| errors[0].help().is_some() && errors[0].related().is_none()));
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
fn text_that_another_mode_would_take_is_told_from_the_expected_token() {
    let parsers = Parsers::new(
        r#"mode Inside { token Bs = r"b+"; token C = "c"; } #[push(Inside)] token Open = "<"; pub s = Open "b" | C;"#,
    );
    assert_eq!(parsers.only_error("<b").message(), "expected `b`, found `b`, which is Bs in this mode");
    assert_eq!(
        parsers.only_error("c").message(),
        "expected `c` or `<`, found `c`, which is no token in this mode"
    );
}

#[test]
fn an_operator_that_does_not_chain_says_so() {
    let parsers = Parsers::new(
        r#"skip Space = " "; token N = r"[a-z]";
        precedence { nonassoc range; nonassoc "<" ">"; left "+"; }
        pub e = e ("<" | ">") e | e "+" e | #[prec(range)] e ".." e | "(" e ")" | N;"#,
    );
    for (text, message, earlier) in [
        ("a < b < c", "`<` cannot be chained", 2),
        ("(a + b) < (c < d) + e > f", "`>` cannot be chained with `<`", 8),
        ("a .. b < c .. d", "`..` cannot be chained", 2),
    ] {
        let error = parsers.only_error(text);
        assert_eq!(
            (error.message(), error.related().unwrap().0.start, error.help()),
            (message, earlier, None)
        );
    }
    for text in ["a < < b", "a < b + < c", "a < (< c)"] {
        assert!(parsers.only_error(text).message().starts_with("expected"), "{text}");
    }
}

#[test]
fn a_token_that_the_scanner_cannot_make_is_neither_expected_nor_inserted() {
    let parsers = Parsers::new(
        r#"skip Space = " "; token Wrong; token N = r"[a-z]";
        pub s = "{" item "}" | "[" pair "]" | "<" Wrong ">";
        #[describe("an item")] item = Wrong | N "=" N;
        pair = Wrong | N ":" N;"#,
    );
    assert_eq!(parsers.only_error("{}").message(), "expected an item, found `}`");
    assert_eq!(parsers.only_error("[]").expected(), ["N"]);
    parsers.assert_repairs(&["[«→N : N»]", "[«→N : N ]»"]);
    assert_eq!(parsers.only_error("<>").expected(), ["Wrong"], "nothing else fits");
}
