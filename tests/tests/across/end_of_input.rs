//! `EndOfInput` in rules, in chosen cases. `parsers` and `repair` have it in random grammars.

use descant_runtime::__internal::Recovery;
use descant_runtime::__internal::excerpt::Severity;

use crate::interpreted::{Interpreted, messages};
use crate::models::is_accepted;

const METHODS: [&str; 4] = ["ll", "slr", "lalr", "lr1"];
const LINES: &str = r#"
    token Word = r"[a-z]+"; skip Space = " ";
    pub file = (line | block)*;
    block = "{" (line | block)* "}";
    line = Word+ (EndOfInput | "\n");
"#;

#[track_caller]
fn assert_tree(grammar: &str, text: &str, recovery: Recovery, expected: &str) {
    for method in METHODS {
        let parser = Interpreted::new(&format!("#![parser({method})] {grammar}"));
        assert_eq!(format!("{:?}", parser.tree(text.as_bytes(), recovery)), expected, "{method}");
    }
}

#[test]
fn it_makes_no_leaf_and_matches_any_number_of_times() {
    assert_tree(LINES, "a b\nc ", Recovery::None, r#"(file (line "a" "b" "\n") (line "c"))"#);
    let nested = r#"pub s = "(" s (")" | EndOfInput) | end; end = EndOfInput EndOfInput;"#;
    assert_tree(nested, "((", Recovery::None, r#"(s "(" (s "(" (s (end))))"#);
}

#[test]
fn a_repair_takes_the_other_way() {
    for recovery in [Recovery::Best, Recovery::Escape] {
        let closed = r#"(file (block "{" (line "a" (MISSING "\n")) (MISSING "}")))"#;
        assert_tree(LINES, "{ a", recovery, closed);
        let required = r#"pub s = "(" "a" ")" end; end = EndOfInput;"#;
        assert_tree(required, "(", recovery, r#"(s "(" (MISSING "a") (MISSING ")") (end))"#);
    }
}

#[test]
fn it_is_expected_only_where_the_input_can_end() {
    for method in METHODS {
        let parser = Interpreted::new(&format!("#![parser({method})] {LINES}"));
        let expected = |text: &str| parser.check(text.as_bytes()).unwrap_err()[0].expected().join(" ");
        assert_eq!(expected("a {"), r#"$ Word "\n""#);
        assert_eq!(expected("{ a {"), r#"Word "\n""#);
    }
}

#[test]
fn it_comes_after_the_ends_of_blocks() {
    let grammar = r#"
        token Word = r"[a-z]+"; skip Space = " "; token Newline = "\n";
        indentation { newline Newline; indent Indent; dedent Dedent; }
        pub file = item*;
        item = Word Newline (Indent item+ Dedent (";" Newline | EndOfInput))?;
    "#;
    for method in METHODS {
        let parser = Interpreted::new(&format!("#![parser({method})] {grammar}"));
        let accepts = |text: &str| parser.check(text.as_bytes()).is_ok();
        assert_eq!(
            ["a\n b", "a\n b\n;\nc\n d\n", "a\n b\nc", "a\n b\n  c"].map(accepts),
            [true, true, false, false]
        );
    }
}

#[test]
fn a_token_of_that_name_wins() {
    assert_tree(r#"token EndOfInput = "."; pub s = EndOfInput+;"#, "..", Recovery::None, r#"(s "." ".")"#);
}

#[test]
fn what_could_loop_at_the_end_is_refused_however_conflicts_are_settled() {
    let rules = [
        r#"pub s = #[greedy] ("a" | EndOfInput)*;"#,
        r#"pub s = #[greedy] ("a"?)+ % EndOfInput;"#,
        r#"#[greedy] pub s = t s | (); t = "a" | EndOfInput;"#,
        r#"pub s = EndOfInput s "b" | "a";"#,
        r#"pub s = t; #[greedy] t = t EndOfInput | "a";"#,
        r#"pub s = t; #[greedy] t = t+ %% EndOfInput | "a";"#,
    ];
    for rules in rules {
        for settings in ["", "#![parser(lalr)]", "#![parser(lalr)] #![expect(shift_reduce = 1)]"] {
            let errors = messages(&format!("{settings} {rules}"), Severity::Error);
            assert!(errors.contains("never stop at the end"), "{settings} {rules}");
        }
    }
    assert!(is_accepted(r#"pub s = "a" s | EndOfInput;"#));
    assert!(is_accepted(r#"pub s = ("a" | EndOfInput)+ % ",";"#));
}

macro_rules! compiled {
    ($method:ident) => {
        mod $method {
            use descant_runtime::Span;

            descant_macros::grammar! {
                #![parser($method)]
                token Word = r"[a-z]+";
                skip Space = " ";

                pub word -> &'src str = word:bare => { word.text };
                bare -> Lexeme<'src> = Word EndOfInput;
                pub spans -> (Span, Span, TokenKind) = Word end:(";" | EndOfInput) => { (span, end.span, end.kind) };
                pub list = (other:Word "," | last:Word EndOfInput)+;
                // Only the end of input tells the children of these two alternatives apart.
                pub chain = part ",";
                part = last:Word EndOfInput | other:Word;
            }

            #[test]
            fn its_value_is_an_empty_lexeme_that_default_values_leave_out() {
                assert_eq!(parse_word("ab "), Ok("ab"));
                assert_eq!(parse_spans("ab "), Ok((Span::new(0, 2), Span::new(3, 3), TokenKind::EndOfInput)));
            }

            #[test]
            fn views_know_where_the_input_ends() {
                let tree = tree_list("a, b, c ");
                let list = ast::list(&tree).unwrap();
                assert_eq!(list.other().map(|word| word.text()).collect::<String>(), "ab");
                assert_eq!(list.last().map(|word| word.text()).collect::<String>(), "c");
                let tree = tree_chain("a,");
                let part = ast::chain(&tree).unwrap().part().unwrap();
                assert_eq!((part.last().map(|word| word.text()), part.other().map(|word| word.text())), (None, Some("a")));
            }
        }
    };
}

compiled!(ll);
compiled!(lalr);
