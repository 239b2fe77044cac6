//! Whether an input is incomplete, and what can come at a place in it.

use std::collections::BTreeSet;

use descant_runtime::__internal::{Dynamic, completion};

use super::interface::{lalr, ll};
use super::samples::{self, FILE, check};
use crate::interpreted::Interpreted;
use crate::judges::earley::Earley;
use crate::models::grammars::TOKENS;
use crate::models::sentences::sentence;
use crate::models::{cases, growth};

const BLOCKS: &str = r##"
    token Name = r"[a-z]+"; token Newline = "\n"; token String = r#""[^"\n]*""#;
    skip Space = " "+; skip Comment = "/*" until("*/"); skip Line = r"#[^\n]*";
    indentation { newline Newline; indent Indent; dedent Dedent; brackets "(" ")"; }
    pub file = line*;
    line = e Newline | "if" e ":" Newline Indent line+ Dedent;
    e = Name ("+" Name | "in" String)? | "(" e* % "," ")";
"##;

#[test]
fn every_start_of_a_valid_input_is_valid_or_incomplete() {
    for sample in samples::ALL {
        for parser in sample.parsers() {
            for mut rng in cases(63, 8) {
                let text = sample.file(3, &mut rng);
                for (end, _) in text.char_indices() {
                    let verdict = check(&parser, FILE, &text.as_bytes()[..end]);
                    assert!(
                        verdict.is_ok() || verdict.is_err_and(|errors| errors.is_incomplete()),
                        "{:?}",
                        &text[..end]
                    );
                }
            }
        }
    }
}

#[test]
fn nothing_that_follows_a_wrong_input_makes_it_valid_or_incomplete() {
    let mut wrong = 0;
    for sample in samples::ALL {
        for parser in sample.parsers() {
            for mut rng in cases(64, 20) {
                let text = sample.broken(sample.file(1, &mut rng), 2, &mut rng);
                let is_wrong = |text: &str| {
                    check(&parser, FILE, text.as_bytes()).is_err_and(|errors| !errors.is_incomplete())
                };
                if is_wrong(&text) {
                    wrong += 1;
                    sample
                        .pieces()
                        .for_each(|piece| assert!(is_wrong(&(text.clone() + piece)), "{text:?} {piece:?}"));
                }
            }
        }
    }
    assert!(wrong > 30);
}

#[test]
fn an_input_is_incomplete_inside_a_construct_and_wrong_after_a_mistake() {
    for method in ["ll", "lalr"] {
        let parser = Interpreted::new(&format!("#![parser({method})] {BLOCKS}"));
        let is_incomplete = |text: &str| parser.check(text.as_bytes()).unwrap_err().is_incomplete();
        for text in
            ["(a,\nb\n", "if a:\n", "a /* b", "a +", "a i", "a in \"b", "a\n    /", "if a:\n  b\n /* c"]
        {
            assert!(is_incomplete(text), "{text:?}");
        }
        for text in ["a +\n", "a $", "a b (", "a b", "a \"b", "a in \"b\n", "a b /* c", "a\n    b", "(a))"] {
            assert!(!is_incomplete(text), "{text:?}");
        }
    }
}

/// Generated code spares the second look where the error is far from the end, unless a token has looked that far.
#[test]
fn a_token_far_before_the_end_can_make_an_input_incomplete() {
    let far = "x; ".repeat(300);
    for (text, expected) in [
        (format!("a /* {far}"), true),
        (format!("a / * {far}"), false),
        (format!("a << {far}"), false),
        (format!("a + << {far}"), true),
    ] {
        assert_eq!(ll::check_file(&text).unwrap_err().is_incomplete(), expected);
        assert_eq!(lalr::tree_file(&text).errors().is_incomplete(), expected);
        assert_eq!(ll::parse_file(&text, &mut Vec::new()).unwrap_err().is_incomplete(), expected);
    }
    assert!(!ll::parse_file("999;", &mut Vec::new()).unwrap_err().is_incomplete());
    assert!(ll::check_file_from("a", &ll::tokens("a").collect::<Vec<_>>()).unwrap_err().is_incomplete());
}

fn expected(parser: &Interpreted, text: &str, offset: usize) -> (BTreeSet<String>, std::ops::Range<usize>) {
    let found = completion(Dynamic(&parser.0), text.as_bytes(), FILE, offset);
    (found.kinds().iter().map(|&kind| parser.0.token(kind).name.to_string()).collect(), found.word().range())
}

#[test]
fn what_can_come_is_what_a_general_recogniser_expects() {
    for (index, mut rng) in cases(65, 16).enumerate() {
        let grammar = [growth::unambiguous, growth::bottom_up][index % 2](&mut rng);
        let (parser, judge) = (Interpreted::new(&grammar.to_string()), Earley::new(&grammar));
        for _ in 0..6 {
            let input = sentence(&grammar, &mut rng).input;
            let count = rng.usize(..=input.tokens.len().min(20));
            let offset = input.spans[..count].last().map_or(0, |last| last.end);
            // No rule takes a token of this index, and what follows the place must not matter.
            let theirs =
                judge.recognize(&[&input.tokens[..count], &[TOKENS.len()]].concat()).unwrap_err().expected;
            let text = format!("{}  {}", &input.text[..offset], input.mutated(&mut rng).text);
            assert_eq!(
                expected(&parser, &text, offset + 1),
                (theirs, offset + 1..offset + 1),
                "{text:?} at {offset}\n{grammar}"
            );
        }
    }
}

#[test]
fn completion_knows_words_comments_blocks_and_earlier_errors() {
    let all = [
        ("a + b|c d", "Name", "bc"),
        ("a i|", r#""+" "in" Newline"#, "i"),
        ("a in \"b|", "String", "\"b"),
        ("a in \"b |c\"", "String", "\"b c\""),
        ("a +|", "Name", ""),
        ("a + |b", "Name", ""),
        ("(a |", r#"")" "+" "," "in""#, ""),
        ("a /* | */", "", ""),
        ("a /* b|", "", ""),
        ("a # b|\n", "", ""),
        ("a + /* b */|", "Name", ""),
        ("if a:\n|", "Indent", ""),
        ("if a:\n  |", r#""(" "if" Name"#, ""),
        ("if a:\n  i|", r#""(" "if" Name"#, "i"),
        ("if a:\n  b\n  |\nc\n", r#""(" "if" Dedent Name"#, ""),
        ("if a:\n  b\n|", r#""(" "if" $ Name"#, ""),
        ("a + + b\n(c d, e in |", "String", ""),
    ];
    for method in ["ll", "lalr"] {
        let parser = Interpreted::new(&format!("#![parser({method})] {BLOCKS}"));
        for (marked, kinds, word) in all {
            let text = marked.replace('|', "");
            let (ours, span) = expected(&parser, &text, marked.find('|').unwrap());
            assert_eq!((Vec::from_iter(ours).join(" "), &text[span]), (kinds.to_owned(), word), "{marked:?}");
        }
    }
}

#[test]
fn completion_answers_at_any_offset_of_any_text() {
    for sample in samples::ALL {
        for (parser, mut rng) in sample.trials(66, 6) {
            let text = sample.broken(sample.file(2, &mut rng), 2, &mut rng);
            let offset = rng.usize(..text.len() + 3);
            let word = expected(&parser, &text, offset).1;
            assert!(
                word.start <= offset && offset.min(text.len()) <= word.end && word.end <= text.len(),
                "{text:?} {offset}"
            );
        }
    }
    assert_eq!(ll::expected_file("\"é\" ", 2), ll::expected_file("\"é\" ", 1));
    assert_eq!(ll::expected_file("a. ", 99).kinds(), [ll::TokenKind::Name]);
}
