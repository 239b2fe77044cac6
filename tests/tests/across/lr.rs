//! Compiled LR parsers: the same values, effects, trees and errors as recursive descent, and what only they can do.

use descant_runtime::__internal::Recovery;
use descant_runtime::ErrorKind;

use crate::interpreted::Interpreted;

mod ll {
    descant_runtime::include_grammar!("both_ll");
}

mod lalr {
    descant_runtime::include_grammar!("both_lalr");
}

/// Indirect left recursion, and right recursion with no values.
mod beyond_ll {
    descant_macros::grammar! {
        #![parser(lalr)]
        token N = r"[0-9]+";
        pub sum -> i64 = l:more r:number => { l - r } | number;
        more -> i64 = sum "-";
        number -> i64 = n:N => { n.parse()? } | "[" xs:sum* % "," "]" => { xs.into_iter().sum() };
        pub chain -> () = link => {};
        link = "a" link | "b";
    }
}

const SENTENCES: [&str; 20] = [
    "",
    "SHAPES [ 1 ] ; SHAPES x 1 : a 2 : b [ 3 , 4 , ] ? ;",
    "MANY END",
    "MANY A x . B C D 1 2 E F = x y G END",
    "MANY + 1 + C 7 F ? END",
    "FOLD 1 .",
    "FOLD ! 1 + 2 + 3 .",
    "FOLD 1 + 2 + 300 + 4 .",
    "MOVE x A . ; MOVE y B .",
    "KEEP x .",
    "MAYBE = . ; MAYBE x = . ; MAYBE xy = .",
    "NEST",
    "NEST a b . c d , e , f .",
    "SHADOW x ! ; SHADOW y 5 . !",
    "EMPTY . ; EMPTY x .",
    "EFFECTS a b ; EFFECTS c",
    "PAIR ( a , 1 )",
    "EXPR a - b - c",
    "EXPR - a ^ b ^ ( c - d ) - e",
    "EXPR a ; KEEP b . ; EXPR c",
];

#[track_caller]
fn assert_alike(input: &str) {
    let (mut ll_log, mut bottom_up_log) = (Vec::new(), Vec::new());
    let ll_result = ll::parse_items(input, &mut ll_log, 10);
    let bottom_up_result = lalr::parse_items(input, &mut bottom_up_log, 10);
    let first_error =
        |errors: &ll::Errors| errors.iter().next().map(|error| (error.span(), error.message().to_owned()));
    assert_eq!(
        bottom_up_result.as_ref().map_err(first_error),
        ll_result.as_ref().map_err(first_error),
        "{input}"
    );
    assert_eq!(lalr::check_items(input).is_ok(), ll::check_items(input).is_ok(), "{input}");
    // How many actions run before a syntax error is noticed depends on the method.
    if ll::check_items(input).is_ok() {
        assert_eq!(bottom_up_log, ll_log, "{input}");
        assert_eq!(format!("{:#?}", lalr::tree_items(input)), format!("{:#?}", ll::tree_items(input)));
    }
}

#[test]
fn sentences_give_the_same_values_effects_and_trees() {
    for sentence in SENTENCES {
        assert_eq!(lalr::check_items(sentence).map_err(|errors| errors.to_string()), Ok(()), "{sentence}");
        assert_alike(sentence);
    }
}

#[test]
fn so_do_sentences_with_a_word_dropped_or_doubled() {
    for words in SENTENCES.map(|sentence| sentence.split(' ').collect::<Vec<_>>()) {
        for index in 0..words.len() {
            assert_alike(&[&words[..index], &words[index + 1..]].concat().join(" "));
            assert_alike(&[&words[..=index], &words[index..]].concat().join(" "));
        }
    }
}

#[test]
fn actions_in_mid_rule_see_and_change_labels() {
    let mut log = Vec::new();
    assert_eq!(
        lalr::parse_items("FOLD 1+2+3.; NEST a b,c.", &mut log, 0).unwrap(),
        ["6", r#"[("ab,c", ["b", "c"])]"#]
    );
    assert_eq!(log, ["3 0..8", "6 0..10", "a", "b", "c"]);
}

#[test]
fn the_nesting_limit_is_that_of_recursive_descent() {
    for depth in [39, 40] {
        let input = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
        let kind = |errors: ll::Errors| errors.iter().next().unwrap().kind();
        let result = lalr::parse_expr(&input, &mut Vec::new(), 0).map_err(kind);
        assert_eq!(result, ll::parse_expr(&input, &mut Vec::new(), 0).map_err(kind));
        assert_eq!(result.err(), (depth == 40).then_some(ErrorKind::Limit));
    }
}

#[test]
fn left_recursion_and_rules_without_values_do_not_nest() {
    assert_eq!(beyond_ll::parse_sum("20-[1,5-2]-3").unwrap(), 13);
    assert_eq!(beyond_ll::parse_sum(&format!("0{}", "-1".repeat(5000))).unwrap(), -5000);
    assert!(beyond_ll::parse_chain(&format!("{}b", "a".repeat(5000))).is_ok());
}

#[test]
fn checks_and_trees_take_any_depth() {
    let input = format!("{}1{}", "[".repeat(20_000), "]".repeat(20_000));
    assert!(beyond_ll::check_sum(&input).is_ok() && beyond_ll::tree_sum(&input).errors().is_empty());
    assert_eq!(beyond_ll::parse_sum(&input).unwrap_err().iter().next().unwrap().kind(), ErrorKind::Limit);
}

#[test]
fn a_greedy_loop_takes_what_could_also_follow_it() {
    let cases = [
        (r#"pub s = #[greedy] "a"* "a"?;"#, "aa", r#"(s "a" "a")"#),
        (r#"pub s = "(" #[greedy] "a"+ % "," ("," "a")? ")";"#, "(a,a)", r#"(s "(" "a" "," "a" ")")"#),
    ];
    for method in ["ll", "slr", "lalr", "lr1"] {
        for (rules, text, expected) in &cases {
            let parser = Interpreted::new(&format!("#![parser({method})] {rules}"));
            let tree = parser.tree(text.as_bytes(), Recovery::None);
            assert_eq!(format!("{tree:?}"), *expected);
        }
    }
}
