//! Chosen cases of stand-ins and of errors of one's own type.

use descant_runtime::{ErrorKind, Errors, Span, Token};

use super::{Fault, Log};

/// An error type needs no trait but `Display`.
pub(crate) struct Plain(String);

impl std::fmt::Display for Plain {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

macro_rules! tests_on {
    ($method:ident) => {
        mod $method {
            use super::*;
            use crate::recovery::$method as broken;

            mod g {
                descant_macros::grammar! {
                    #![parser($method)]
                    #![nesting_limit(20)]
                    token Name = r"[a-z]+";
                    token Number = r"[0-9]+";
                    skip Space = " ";

                    pub items -> Vec<&str> = item*;
                    #[recover { "?" }]
                    item -> &str
                        = "let" name:Name ";" => { name.text }
                        | "let" name:Name "=" Number ";" => { name.text }
                        | "byte" n:Number end => { n.parse::<u8>().map(|_| n.text)? }
                        | "flag" flag:flag ";" => { flag }
                        | "{" inner:item "}" => { inner };
                    #[inline]
                    end = ";" | ".";
                    flag -> &str = yes | no;
                    yes -> &str = "yes" => { "yes" };
                    no -> &str = "no" => { "no" };

                    // No node shows where a match ends, and an option ends it.
                    pub sums -> Vec<String> = "[" sum* % "," "]";
                    #[inline]
                    #[recover { format!("{span}") }]
                    sum -> String
                        = l:sum "+" r:Number "!"? => { format!("{l}+{r}") }
                        | n:Number "!"? => { n.to_string() };

                    #[recover { span.len() }]
                    pub root -> usize = "(" ")" => { 0 };
                    pub bare -> u8 = "(" n:Number ")" => { n.parse()? };
                }
            }

            fn items(text: &str) -> (String, usize) {
                let (value, errors) = g::recover_items(text);
                (value.map_or("none".to_owned(), |items| items.join(" ")), errors.len())
            }

            #[test]
            fn a_made_up_name_breaks_its_rule_and_a_required_literal_does_not() {
                assert_eq!(items("let a; let ; let c let d;"), ("a ? c d".to_owned(), 2));
                assert_eq!(items("{ let a = 1 } let b; byte 1 let c; { let d;"), ("a b 1 c d".to_owned(), 3));
            }

            #[test]
            fn a_literal_that_decides_is_not_made_up_even_in_a_rule_of_its_own() {
                assert_eq!(items("flag ; flag no;"), ("? no".to_owned(), 1));
            }

            #[test]
            fn every_failed_action_is_reported_in_the_order_of_the_input() {
                let (value, errors) = g::recover_items("byte 300; let; { byte 400; } byte 5;");
                assert_eq!(value.unwrap(), ["?", "?", "?", "5"]);
                let kinds: Vec<_> = errors.iter().map(|error| (error.column(), error.kind())).collect();
                assert_eq!(kinds, [(1, ErrorKind::Action), (14, ErrorKind::Syntax), (18, ErrorKind::Action)]);
            }

            #[test]
            fn errors_past_a_hundred_are_counted_and_failures_use_up_no_nesting() {
                let text = "{ byte 300; } let; ".repeat(150);
                let (value, errors) = g::recover_items(&text);
                assert_eq!((value.unwrap().len(), errors.len(), errors.omitted()), (300, 100, 200));
                assert!(errors.chunks(2).all(|pair| pair[0].kind() != pair[1].kind()));
            }

            #[test]
            fn what_no_rule_with_a_stand_in_holds_leaves_no_value() {
                assert_eq!(items("let a; $ let b;"), ("none".to_owned(), 1));
                assert_eq!(
                    ["(1", "()", "(300)", "(1)"].map(|text| g::recover_bare(text).0),
                    [Some(1), None, None, Some(1)]
                );
            }

            #[test]
            fn an_entry_point_holds_all_of_the_input() {
                assert_eq!(
                    ["$ ( )", "( ) $", "("].map(|text| g::recover_root(text).0),
                    [Some(3), Some(3), Some(0)]
                );
            }

            #[test]
            fn a_stand_in_can_be_a_left_operand() {
                let sums = g::recover_sums("[1! + 2 + + 4!, 5 + 6 + $ + 7, 8]").0.unwrap();
                assert!(sums[0] == "1..14" || sums[0] == "1..9+4", "{sums:?}");
                assert_eq!(sums[1..], ["16..25+7", "8"]);
            }

            #[test]
            fn the_nesting_limit_ends_the_parse_but_not_inside_what_is_passed_over() {
                let deep = format!("{}let a;{}", "{".repeat(50), "}".repeat(50));
                let (value, errors) = g::recover_items(&deep);
                assert_eq!((value, errors[0].kind()), (None, ErrorKind::Limit));
                assert_eq!(items(&format!("{{ $ {deep} }} let b;")), ("? b".to_owned(), 1));
            }

            #[test]
            fn the_callers_own_tokens_are_repaired_and_checked() {
                let mut tokens: Vec<_> = g::tokens("let a").collect();
                assert_eq!(g::recover_items_from("let a", &tokens).0.unwrap(), ["a"]);
                tokens.push(Token::new(g::TokenKind::Name, Span::new(50, 60)));
                let (value, errors) = g::recover_items_from("let a", &tokens);
                assert_eq!((value, errors[0].kind()), (None, ErrorKind::InvalidToken));
            }

            fn faults(errors: Errors<Fault<'_>>) -> Vec<(std::ops::Range<usize>, Option<Fault<'_>>)> {
                errors.into_iter().map(|error| (error.span().range(), error.into_action())).collect()
            }

            #[test]
            fn parse_returns_what_was_reported_and_the_failure_that_ended_it() {
                let parse = |text| faults(broken::parse_file(text, &mut Log::default(), 0).unwrap_err());
                assert_eq!(
                    parse("show 001, 002;"),
                    [(5..8, Some(Fault::Padded)), (10..13, Some(Fault::Padded))]
                );
                assert_eq!(
                    parse("show 001 * 0, 300;"),
                    [(5..8, Some(Fault::Padded)), (9..10, Some(Fault::Zero))]
                );
                assert_eq!(parse("show 1 + 300;"), [(9..12, Some(Fault::TooBig))]);
                assert_eq!(parse("show bad;"), [(5..8, Some(Fault::Forbidden("bad")))]);
                assert_eq!(parse("show 001 2;"), [(9..10, None)]);
            }
        }
    };
}

tests_on!(ll);
tests_on!(lalr);

mod words {
    /// The generated function of this name does not hide it from actions.
    fn recover_all_from(total: &str) -> String {
        total.to_owned()
    }

    descant_macros::grammar! {
        error super::Plain;
        context total: String;
        token Name = r"[a-z]+";
        skip Space = " ";

        pub all -> String = error.with(total.len())* => { recover_all_from(&total) };
        // No word is reserved, and a label hides a function of the same name.
        #[recover { report(span, super::Plain(format!("after {length}"))); }]
        error(length: usize)
            = report:Name ";" => { total.push_str(&report) }
            | "!" => { fail(Span::new(70, 60), super::Plain("far".to_owned()))?; }
            | "?" => { [1, 2].iter().for_each(|n| report(span, super::Plain(n.to_string()))); };
    }
}

#[test]
fn contexts_outlive_failures_and_any_span_can_be_reported() {
    let (value, errors) = words::recover_all("ab; ! ? c;", String::from(">"));
    assert_eq!(value.as_deref(), Some(">abc"));
    assert_eq!(format!("{errors:?}"), "1:5: after 3\n1:7: 1\n1:7: 2\n1:11: far");
    assert_eq!(errors[3].span(), Span::new(10, 10));
    assert!(errors.render("words", "ab; ! ? c;").contains("error: far"));
}

#[test]
fn a_program_that_names_errors_without_a_type_needs_no_annotation() {
    let none = Errors::default();
    assert!(none.is_empty());
    let first: descant_runtime::Error = super::ll::check_file("$").unwrap_err()[0].clone();
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(Errors::from(first));
    assert!(boxed.to_string().starts_with("1:1: "));
}

mod blocks {
    descant_macros::grammar! {
        token Name = r"[a-z]+";
        token Newline = "\n";
        skip Space = " "+;
        indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }

        pub file -> String = all:line* => { all.join(" ") };
        #[recover { "?".to_owned() }]
        line -> String
            = name:Name "(" Name ")" Newline => { name.to_string() }
            | "if" Name ":" Newline Indent all:line+ Dedent => { format!("[{}]", all.join(" ")) };
    }
}

#[test]
fn the_tokens_of_the_off_side_rule_are_those_of_the_repaired_text() {
    let (value, errors) = blocks::recover_file("if a\n  b(x\n  d(x)\n  c()\n  d(x)\ne(x) f(x)\n");
    assert_eq!((value.as_deref(), errors.len()), (Some("[b d ? d] e f"), 4), "{errors}");
}
