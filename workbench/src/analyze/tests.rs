//! The facts about known grammars, and the LL(k) test against its definition.

use std::collections::{BTreeSet, HashSet, VecDeque};

use descant_automata::bnf::{Bnf, BnfSets, Symbol};
use descant_grammar::{Method, Sets, TokenId};
use descant_reader::testing::grammar;
use serde_json::{Value, json};

use crate::testing::{project, random_grammar, squeezed};
use crate::{FactFormat, ParserChoice, derived, ll1};

fn facts(text: &str, k: Option<usize>) -> Value {
    serde_json::from_str(&crate::analyze(&mut project(text), None, k, FactFormat::Json).unwrap()).unwrap()
}

#[test]
fn the_sets_of_an_ll1_grammar() {
    let facts = facts(r#"pub s = a b; b = "a" a b | ; a = c d; d = "b" c d | ; c = "c" s "d" | "g";"#, None);
    assert_eq!((&facts["nullable"], &facts["classes"]["ll1"]), (&json!(["b", "d"]), &json!(true)));
    assert_eq!(facts["first"]["s"], json!(["\"c\"", "\"g\""]));
    assert_eq!(facts["follow"]["c"], json!(["$", "\"a\"", "\"b\"", "\"d\""]));
    assert_eq!(facts["lookahead"]["b"], json!([["\"a\""], ["$", "\"d\""]]));
}

#[test]
fn a_grammar_that_is_ll2_only_with_its_left_context() {
    let classes = &facts(r#"pub s = "a" x "a" "a" | "b" x "b" "a"; x = "b" | ;"#, Some(2))["classes"];
    assert_eq!(
        *classes,
        json!({ "ll1": false, "llk": true, "lr0": false, "slr1": false, "lalr1": false, "lr1": false, "lrk": true })
    );
}

#[test]
fn options_and_lists_are_judged_as_written() {
    let is_ll1 = |rules: &str| facts(rules, None)["classes"]["ll1"] == true;
    assert!(is_ll1(r#"pub s = "a"? "b"* ("c" | "d")+ %% "," ";";"#));
    assert!(!is_ll1(r#"pub s = "a"? "a";"#) && !is_ll1(r#"pub s = "a"+ % "," ",";"#));
}

#[test]
fn useless_and_cyclic_rules_are_listed() {
    let facts = facts(r#"pub s = a | "x" | dead; a = s; dead = "y" dead; lost = "z";"#, Some(2));
    let listed = ["unreachable", "unproductive", "cyclic", "left_recursive"].map(|key| facts[key].clone());
    assert_eq!(listed, [json!(["lost"]), json!(["dead"]), json!(["s", "a"]), json!(["s", "a"])]);
}

#[test]
fn sizes_are_counted() {
    assert_eq!(facts(r#"token T = ("0" | "1")* "011";"#, None)["scanner"]["states"], 4);
    let lr = &facts(r#"pub s = s "a" s "b" | ;"#, None)["lr"];
    assert_eq!((&lr["lalr"]["states"], &lr["canonical"]["states"]), (&json!(5), &json!(8)));
}

#[test]
fn the_text_names_each_choice_that_one_token_leaves_open() {
    let mut project = project(r#"pub e = e "+" e | "a";"#);
    let lines = squeezed(
        &crate::analyze(&mut project, Some(ParserChoice::Generated(Method::Lalr)), None, FactFormat::Text)
            .unwrap(),
    );
    for line in
        ["e first \"a\"", "| \"a\" on \"a\"", "left-recursive e", "`e` has a choice on \"a\"", "LALR(1) no"]
    {
        assert!(lines.iter().any(|own| own == line), "{line} in {lines:#?}");
    }
    assert!(
        lines.iter().any(|line| line.starts_with("lalr 5 1 0"))
            && !lines.iter().any(|line| line.starts_with("slr"))
    );
}

/// The first two tokens of all that a stack derives. The top is last.
fn starts(bnf: &Bnf, stack: Vec<Symbol>) -> BTreeSet<Vec<TokenId>> {
    let (mut found, mut pending, mut seen) = (BTreeSet::new(), vec![(Vec::new(), stack)], HashSet::new());
    while let Some((mut read, mut stack)) = pending.pop() {
        match stack.pop().filter(|_| read.len() < 2) {
            None => drop(found.insert(read)),
            Some(Symbol::Token(token)) => {
                read.push(token);
                pending.push((read, stack));
            }
            Some(Symbol::Nonterminal(id)) => {
                let expanded = |&id| {
                    (
                        read.clone(),
                        stack.iter().chain(bnf.productions[id].symbols.iter().rev()).copied().collect(),
                    )
                };
                pending.extend(
                    bnf.nonterminals[id]
                        .productions
                        .iter()
                        .map(expanded)
                        .filter(|next| seen.insert(Clone::clone(next))),
                );
            }
        }
    }
    found
}

#[test]
fn the_ll2_test_agrees_with_the_definition_on_all_short_stacks() {
    let mut outcomes = [0; 2];
    for text in (0..1500).map(random_grammar) {
        let grammar = grammar(&text);
        let bnf = derived::useful(&derived::textbook(&grammar, &Sets::new(&grammar)));
        if ll1::conflicts(&bnf, &ll1::lookaheads(&bnf)).is_empty()
            || !derived::left_recursive(&bnf, &BnfSets::new(&bnf)).is_empty()
        {
            continue;
        }
        let (mut pending, mut seen, mut is_ll2) =
            (VecDeque::from([vec![Symbol::Nonterminal(bnf.starts[0])]]), HashSet::new(), true);
        while let Some(mut stack) = pending.pop_front().filter(|_| is_ll2 && seen.len() < 300) {
            while stack.pop_if(|top| top.token().is_some()).is_some() {}
            let Some(Symbol::Nonterminal(id)) = stack.pop() else { continue };
            let mut taken = BTreeSet::new();
            for &production in &bnf.nonterminals[id].productions {
                let next: Vec<Symbol> =
                    stack.iter().chain(bnf.productions[production].symbols.iter().rev()).copied().collect();
                is_ll2 &= starts(&bnf, next.clone()).into_iter().all(|start| taken.insert(start));
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        assert_eq!(super::ll_k::is_ll_k(&bnf, 2), Ok(is_ll2), "{text}");
        outcomes[usize::from(is_ll2)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count >= 10), "{outcomes:?}");
}
