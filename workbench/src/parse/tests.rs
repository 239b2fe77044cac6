//! Holds the general methods against each other, against the methods with tables, and against worked examples.

use descant_automata::bnf::Symbol;
use descant_grammar::{Method, RuleId, TokenId};
use descant_reader::testing::grammar;

use super::GeneralMethod::{self, BottomUp, Cyk, Earley, TopDown};
use super::{GeneralParser, Outcome};
use crate::ParserChoice::{self, Canonical, General, Generated};
use crate::random::Random;
use crate::testing::{JSON, language, parse, parse_all, random_grammar, random_grammar_with_ends, squeezed};

const METHODS: [GeneralMethod; 4] = [Earley, Cyk, TopDown, BottomUp];
const ARITHMETIC: &str = r#"pub e = e "+" d | d; d = d "*" f | f; f = "(" e ")" | "a";"#;

/// Every text of `a` and `b` up to a length.
fn texts(most: usize) -> Vec<String> {
    let of_length = |length: usize| {
        (0..1_usize << length).map(move |bits| (0..length).map(|bit| ['a', 'b'][bits >> bit & 1]).collect())
    };
    (0..=most).flat_map(of_length).collect()
}

fn trace(text: &str, choice: ParserChoice, input: &str) -> Vec<String> {
    squeezed(&parse_all(text, choice, &[input], true).unwrap()[0].1)
}

#[test]
fn each_method_by_itself_accepts_just_the_sentences_of_random_grammars() {
    for text in (0..150).map(random_grammar).chain((0..50).map(random_grammar_with_ends)) {
        let grammar = grammar(&text);
        let sentences = language(&grammar, 4);
        for method in METHODS {
            let parser = GeneralParser::new(&grammar, method, RuleId(0)).unwrap();
            for input in texts(4) {
                let tokens: Vec<TokenId> =
                    input.bytes().map(|letter| TokenId(3 + u32::from(letter - b'a'))).collect();
                let derivation = match method {
                    Earley => match parser.parse(&tokens, None).unwrap() {
                        Outcome::Accepted { derivation, .. } => Some(derivation),
                        Outcome::Rejected { .. } => None,
                    },
                    _ => parser.derive(&tokens, None).unwrap(),
                };
                assert_eq!(
                    derivation.is_some(),
                    sentences.contains(&tokens),
                    "{method:?} on `{input}` in\n{text}"
                );
                let Some(derivation) = derivation else { continue };
                let mut form = vec![Symbol::Nonterminal(parser.bnf.starts[0])];
                for production in derivation.iter().map(|&id| &parser.bnf.productions[id]) {
                    let leftmost = form.iter().position(|symbol| symbol.token().is_none()).unwrap();
                    assert_eq!(form[leftmost].nonterminal(), Some(production.head));
                    form.splice(leftmost..=leftmost, production.symbols.iter().copied());
                }
                assert!(form.iter().map(|symbol| symbol.token()).eq(tokens.into_iter().map(Some)));
            }
        }
    }
}

#[test]
fn all_methods_give_the_same_trees_and_errors_unless_the_input_is_ambiguous() {
    let (inputs, mut with_tables) = (texts(4), 0);
    for text in (1000..1200).map(random_grammar) {
        let earley = parse_all(&text, General(Earley), &inputs, false).unwrap();
        for choice in [
            General(Cyk),
            General(TopDown),
            General(BottomUp),
            Generated(Method::Ll),
            Generated(Method::Lalr),
            Canonical(2),
        ] {
            let Some(others) = parse_all(&text, choice, &inputs, false) else { continue };
            let is_general = matches!(choice, General(_));
            with_tables += usize::from(!is_general);
            for (((expected, _), (found, _)), input) in earley.iter().zip(others).zip(&inputs) {
                assert!(
                    *expected == found || is_general && !expected.warning.is_empty(),
                    "{choice:?} on `{input}`: {found:?}, not {expected:?}, in\n{text}"
                );
            }
        }
    }
    assert!(with_tables > 50, "only {with_tables} parsers with tables were compared");
}

/// Only the general methods foresee that a token cannot follow `EndOfInput`, so errors may lie elsewhere.
#[test]
fn all_methods_give_the_same_trees_with_the_end_of_input_in_rules() {
    let (inputs, mut compared) = (texts(4), 0);
    for text in (0..600).map(random_grammar_with_ends).filter(|text| text.contains("EndOfInput")) {
        let methods = [Method::Ll, Method::Slr, Method::Lalr, Method::Lr1].map(Generated);
        for choice in methods.into_iter().chain([Canonical(2)]) {
            let Some(found) = parse_all(&text, choice, &inputs, true) else { continue };
            let earley = parse_all(&text, General(Earley), &inputs, false).unwrap();
            compared += 1;
            for (((expected, _), (found, trace)), input) in earley.iter().zip(found).zip(&inputs) {
                assert_eq!(found.tree, expected.tree, "{choice:?} on `{input}` in\n{text}");
                assert_eq!(trace.contains("accept"), found.tree.is_some(), "{trace}\n{text}");
            }
        }
    }
    assert!(compared > 50, "only {compared} parsers with tables were compared");
}

#[test]
fn precedence_gives_the_trees_and_errors_of_lalr() {
    let mut random = Random(1);
    let in_one_rule = r#"pub e = e "+" e | e "*" e | "-" e | e "!" | e "?" e ":" e | "a";"#;
    let in_many = r#"pub e = binary | unary | e "?" e ":" e | "a"; binary = sum | e "*" e; sum = e "+" e;
        unary = minus | e "!"; minus = "-" e;"#;
    let in_instances = r#"pub s = e<"a">; e<A> = e<A> "+" r | e<A> "*" r | "-" r | e<A> "!" | e<A> "?" r ":" r | A;
        #[inline] r = e<("a" | "b")>;"#;
    for rules in [in_one_rule, in_many, in_one_rule, in_instances].into_iter().cycle().take(60) {
        let mut operators = vec!["\"+\"", "\"*\"", "\"-\"", "\"!\"", "\"?\""];
        let mut levels = String::new();
        while !operators.is_empty() {
            let members: Vec<&str> = (0..=random.below(2).min(operators.len() - 1))
                .map(|_| operators.remove(random.below(operators.len())))
                .collect();
            levels += &[["left ", "right ", "nonassoc "][random.below(3)], &members.join(" "), ";"].concat();
        }
        let text = format!("precedence {{ {levels} }} {rules}");
        let operand = |random: &mut Random| ["a", "a", "-a", "a!", "--a!"][random.below(5)];
        let mut input = |_| {
            (0..random.below(5)).fold(operand(&mut random).to_owned(), |text, _| {
                text + ["+", "*", "?a:"][random.below(3)] + operand(&mut random)
            })
        };
        let inputs: Vec<String> = (0..25).map(&mut input).collect();
        let expected = parse_all(&text, Generated(Method::Lalr), &inputs, false).unwrap();
        for method in [Earley, Cyk] {
            for ((found, expected), input) in
                parse_all(&text, General(method), &inputs, false).unwrap().iter().zip(&expected).zip(&inputs)
            {
                assert_eq!(
                    (&found.0.tree, &found.0.warning),
                    (&expected.0.tree, &expected.0.warning),
                    "{method:?} on {input} in {text}"
                );
            }
        }
    }
}

#[test]
fn a_greedy_else_goes_to_the_nearest_if() {
    for method in METHODS {
        let parsed = parse(r#"pub s = "i" s #[greedy] ("e" s)? | "x";"#, General(method), "iixex");
        assert_eq!(
            (parsed.tree.unwrap().as_str(), parsed.warning.as_str()),
            (r#"(s "i" (s "i" (s "x") "e" (s "x")))"#, ""),
            "{method:?}"
        );
    }
}

#[test]
fn the_tree_is_that_of_the_rules_as_written() {
    for method in METHODS {
        assert_eq!(
            parse(ARITHMETIC, General(method), "a+a*a").tree.unwrap(),
            r#"(e (e (d (f "a"))) "+" (d (d (f "a")) "*" (f "a")))"#
        );
        let input = r#"{"a": [1, {}, [true, null]], "b": {"c": [2, 3]}}"#;
        assert_eq!(parse(JSON, General(method), input), parse(JSON, Generated(Method::Ll), input));
    }
}

#[test]
fn an_ambiguous_input_is_shown_with_two_trees() {
    let warning = parse(r#"pub s = s s | "a";"#, General(Earley), "aaaa").warning;
    assert!(
        warning.contains("the input is ambiguous")
            && warning.contains("^^^ `s` matches this in more than one way"),
        "{warning}"
    );
    assert!(
        warning.contains(r#"(s (s (s "a") (s "a")) (s "a"))"#)
            && warning.contains(r#"(s (s "a") (s (s "a") (s "a")))"#),
        "{warning}"
    );
    assert_eq!(parse(r#"pub s = s s | "a";"#, General(Earley), "aa").warning, "");
    assert!(parse(r#"pub s = s | "a";"#, General(Earley), "a").warning.contains(r#"(s (s "a"))"#));
}

#[test]
fn long_and_deep_inputs_take_no_stack_and_linear_work() {
    let deep = "[".repeat(5000) + &"]".repeat(5000);
    for method in [Earley, TopDown, BottomUp] {
        assert!(parse(JSON, General(method), &deep).tree.is_some());
    }
    assert!(parse(r#"pub s = "a" s | ;"#, General(Earley), &"a".repeat(12_000)).tree.is_some());
}

#[test]
fn cyk_refuses_a_long_input_at_once_but_still_finds_its_error() {
    let grammar = grammar(r#"pub s = "a" s | ;"#);
    let parser = GeneralParser::new(&grammar, Cyk, RuleId(0)).unwrap();
    let mut input = vec![TokenId(3); 3000];
    assert!(
        parser
            .parse(&input, None)
            .is_err_and(|limit| limit.title == "the CYK method stopped at the limit of 200000000 steps")
    );
    input[7] = TokenId::ERROR;
    assert!(matches!(parser.parse(&input, None), Ok(Outcome::Rejected { position: 7, .. })));
}

#[test]
fn the_cyk_matrix_of_abacba() {
    let lines = trace(r#"pub s = s a | "a"; a = b s; b = b b | b s | "b" | "c";"#, General(Cyk), "abacba");
    assert_eq!(lines[1..7], ["0 s - s - - s", "1 b a,b b b a,b", "2 s - - s", "3 b b a,b", "4 b a,b", "5 s"]);
    assert!(
        lines[8].starts_with("leftmost derivation")
            && lines.last().unwrap().starts_with(r#"=> "a" "b" "a" "c" "b" "a" "#)
    );
}

#[test]
fn a_long_input_has_its_cyk_cells_listed() {
    let lines = trace(r#"pub s = "a" s | "b";"#, General(Cyk), &("a".repeat(30) + "b"));
    assert_eq!(lines[..3], ["from to rules", "0 31 s", "1 31 s"]);
}

#[test]
fn the_canonical_lr1_trace_of_aabb() {
    let lines = trace(r#"pub s = s "a" s "b" | ;"#, Canonical(1), "aabb").join("\n").replace('"', "");
    let expected = "stack input action
0 a a b b $ reduce s = ()
0 s 1 a a b b $ shift 2
0 s 1 a 2 a b b $ reduce s = ()
0 s 1 a 2 s 3 a b b $ shift 4
0 s 1 a 2 s 3 a 4 b b $ reduce s = ()
0 s 1 a 2 s 3 a 4 s 6 b b $ shift 7
0 s 1 a 2 s 3 a 4 s 6 b 7 b $ reduce s = s a s b
0 s 1 a 2 s 3 b $ shift 5
0 s 1 a 2 s 3 b 5 $ reduce s = s a s b
0 s 1 $ accept

rightmost derivation by
s
=> s a s b s = s a s b
=> s a s a s b b s = s a s b
=> s a s a b b s = ()
=> s a a b b s = ()
=> a a b b s = ()";
    assert_eq!(lines, expected);
}

#[test]
fn a_canonical_trace_takes_the_way_that_later_tokens_choose() {
    let text = r#"pub s = x "a" "b" | y "a" "c"; x = "d"; y = "d";"#;
    for (input, rule) in [("dab", "x"), ("dac", "y")] {
        let lines = trace(text, Canonical(2), input);
        assert!(
            lines[2].ends_with(&format!("reduce {rule} = \"d\"")) && lines[6].ends_with("accept"),
            "{lines:?}"
        );
    }
}

#[test]
fn an_ll_trace_expands_and_consumes_up_to_the_error() {
    let lines =
        trace(r#"pub s = "a" s "b" | "c";"#, Generated(Method::Ll), "acc").join("\n").replace('"', "");
    let expected = "stack input action\ns a c c $ expand s = a s b\na s b a c c $ consume a\ns b c c $ expand s = c\nc b c c $ consume c\nb c $ error";
    assert_eq!(lines, expected);
}

#[test]
fn the_traces_of_the_other_methods_show_their_work() {
    let has = |method, line: &str| {
        trace(ARITHMETIC, General(method), "a+a*a").iter().any(|own| own.replace('"', "") == line)
    };
    assert!(has(TopDown, "e a + a * a $ expand e = e + d") && has(TopDown, "$ accept"));
    assert!(trace(ARITHMETIC, General(TopDown), "a+a*a").iter().any(|line| line.ends_with("backtrack")));
    assert!(has(BottomUp, "e + d * f $ reduce d = d * f") && has(BottomUp, "=> e + d * f d = d * f"));
    assert!(has(Earley, "0 e = • e + d 0") && has(Earley, "2 + e = e + • d 0"));
}
