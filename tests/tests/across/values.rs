//! Actions and the values of rules. Every test runs on the build script's code and on the macro's.

use descant_runtime::{ErrorKind, Span};

macro_rules! tests_on {
    ($module:ident, $($include:tt)*) => {
        mod $module {
            use super::*;

            mod g {
                $($include)*;
            }

            #[test]
            fn a_token_is_a_lexeme() {
                assert_eq!(g::parse_lexeme(" abc "), Ok(("abc", Span::new(1, 4), g::TokenKind::Name, 3)));
            }

            #[test]
            fn literals_and_untyped_rules_are_left_out_unless_labelled_or_alone() {
                assert_eq!(g::parse_left_out("(a ! = 1 , ; 2 3)"), Ok(("a", Some(1), vec![2, 3])));
                assert_eq!(g::parse_left_out("(a ?)"), Ok(("a", None, vec![])));
                assert_eq!(g::parse_labelled("- ! 4").map(|(sign, (), n)| (sign.text, n)), Ok(("-", 4)));
                assert_eq!(g::parse_alone("-").unwrap().unwrap().kind, g::TokenKind::Minus);
                assert_eq!(g::parse_nothing("(?)"), Ok(()));
                assert_eq!(g::parse_groups("a: 1, b = 2,"), Ok(vec![("a", 1), ("b", 2)]));
            }

            #[test]
            fn a_templates_parameter_stands_for_a_type() {
                let value = g::parse_templates("[a: [#1, #]; b: []]");
                assert_eq!(value, Ok(vec![("a", vec![Some(1), None]), ("b", vec![])]));
            }

            #[test]
            fn labels_are_mutable_and_belong_to_their_alternative() {
                assert_eq!(g::parse_mutable("1 2 ! 3"), Ok(vec![2, 1, 3]));
                let values = ["x y !", "x y ?", "x y -", "x y ;"].map(|text| g::parse_crosswise(text).unwrap());
                assert_eq!(values, ["x!y", "y?x", "y", "own"]);
            }

            #[test]
            fn span_is_the_alternative_so_far_without_trivia() {
                let spans = g::parse_spans("  ( a ) ").unwrap();
                assert!(spans[0].is_empty());
                assert_eq!(spans[1..], [Span::new(2, 3), Span::new(2, 7)]);
                assert_eq!(g::parse_power(" 1-2^3^4-5 ").unwrap(), "((1 - (2 ^ (3 ^ 4 at 5..8) at 3..8) at 1..8) - 5 at 1..10)");
            }

            #[test]
            fn attributes_are_inherited_through_left_recursion() {
                assert_eq!(g::parse_inherited("((,1),2),3", 2), Ok(246));
                assert_eq!(g::parse_inherited("#7 ,2 ; ,1", 100), Ok(114));
            }

            #[test]
            fn a_failing_action_ends_the_parse_at_its_span() {
                let errors = g::parse_groups("a: 1,\n é").unwrap_err();
                assert_eq!(Err(errors), g::check_groups("a: 1,\n é"));
                let errors = g::parse_groups("a: 1,\n b: 256").unwrap_err();
                assert_eq!(errors.to_string(), "2:5: number too large to fit in target type");
                assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::Action, Span::new(10, 13)));
                let messages = ["!", "?", " (0)"].map(|text| g::parse_refusing(text).unwrap_err().to_string());
                assert_eq!(messages, ["1:1: always".to_owned(), format!("1:1: {}", std::fmt::Error), "1:2: 0 is too small".to_owned()]);
                assert_eq!(g::parse_refusing("(1)"), Ok(()));
            }

            #[test]
            fn a_later_syntax_error_outranks_a_failing_action() {
                assert_eq!(g::parse_groups("a: 256 b").err(), g::check_groups("a: 256 b").err());
            }

            #[test]
            fn rust_is_passed_on_as_it_is_written() {
                assert_eq!(g::parse_braces("{"), Ok("two\n  lines"));
            }
        }
    };
}

tests_on!(from_build_script, descant_runtime::include_grammar!("values"));
tests_on!(from_macro, descant_macros::grammar!(file = "grammars/values.descant"));
