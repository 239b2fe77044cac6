//! Left recursion through rules: against Earley's method, against LR, and against the same operators in one rule.

use descant_runtime::__internal::Recovery;

use super::precedence::read;
use super::{inputs, judge_interpreter};
use crate::interpreted::Interpreted;
use crate::judges::pointer_tree;
use crate::models::grammars::Grammar;
use crate::models::operators::{self, Operators};
use crate::models::{cases, growth};

/// The number of rules in the largest family of `ll`.
fn largest_family(grammar: &Grammar) -> usize {
    let project = descant_reader::Project::from_text("g.descant", grammar.outline());
    let grammar = project.grammar.as_ref().unwrap().specialized(descant_grammar::Method::Ll);
    grammar.sets().reachable.iter().map(|rule| grammar.families().family(rule).len()).max().unwrap()
}

#[test]
fn cycles_keep_the_sentences_trees_and_expected_tokens_of_their_rules() {
    let mut large = 0;
    for mut rng in cases(40, 20) {
        let grammar = growth::with_cycles(growth::sapling(&mut rng), &mut rng);
        large += usize::from(largest_family(&grammar) > 3);
        judge_interpreter(&grammar, &mut rng);
        let parser = Interpreted::new(&grammar.to_string());
        for input in inputs(&grammar, &mut rng, 3) {
            pointer_tree::verify(&parser.tree(input.text.as_bytes(), Recovery::Best));
        }
    }
    assert!(large >= 10, "{large}");
}

#[test]
fn operators_group_alike_in_one_rule_in_many_and_in_twins() {
    let mut bottom_up = 0;
    for mut rng in cases(41, 24) {
        let plain = Operators::new(&mut rng).grammar();
        let judge = Interpreted::new(&plain.to_string());
        let has_lr = |grammar: &Grammar| {
            Interpreted::new_if_accepted(&Grammar { is_bottom_up: true, ..grammar.clone() }.to_string())
        };
        let lr_judge = has_lr(&plain);
        for grammar in [operators::spread(plain.clone(), &mut rng), operators::with_twin(plain.clone())] {
            let (parser, lr_parser) = (Interpreted::new(&grammar.to_string()), has_lr(&grammar));
            assert!(lr_parser.is_some() || lr_judge.is_none(), "{grammar}");
            let lr_parser = lr_parser.filter(|_| lr_judge.is_some());
            bottom_up += usize::from(lr_parser.is_some());
            for input in inputs(&plain, &mut rng, 20) {
                assert_eq!(read(&parser, &input), read(&judge, &input), "{:?}\n{grammar}", input.text);
                let [ours, theirs] = [&lr_parser, &lr_judge].map(|it| it.as_ref().map(|it| read(it, &input)));
                assert_eq!(ours, theirs, "{:?} under LR\n{grammar}", input.text);
            }
        }
    }
    assert!(bottom_up >= 10, "{bottom_up}");
}

/// The entry point's function holds the loop of operators too, but is never told a level.
#[test]
fn operators_group_alike_for_a_caller_of_another_rule_of_their_cycle() {
    for mut rng in cases(42, 16) {
        let plain = Operators::new(&mut rng).grammar();
        let judge = Interpreted::new(&plain.to_string());
        // It binds loosest, so that it ends the whole expression.
        let start = "precedence { left Number; } pub done = r0 Number;".to_owned();
        let grammar = start
            + &plain.to_string().replacen(
                "pub r0 -> String\n    =",
                "r0 -> String = done => { todo!() } |",
                1,
            );
        let parser = Interpreted::new(&grammar);
        for input in inputs(&plain, &mut rng, 20).into_iter().filter(|input| !input.tokens.contains(&1)) {
            let text = format!("{}\n42", input.text);
            let tree = parser.tree(text.as_bytes(), Recovery::None);
            let ours = tree.errors().is_empty().then(|| format!("{tree:?}"));
            assert_eq!(
                ours,
                read(&judge, &input).ok().map(|it| format!(r#"(done {it} "42")"#)),
                "{:?}\n{grammar}",
                input.text
            );
        }
    }
}
