//! Guards and `#[ordered]` in random grammars: the interpreter against a slow judge, and compiled code against both.

use descant_runtime::__internal::Recovery;
use descant_runtime::{Errors, Language, Tree};
use fastrand::Rng;

use super::compiled::{Compiled, compiled, outline};
use super::verdict;
use crate::interpreted::Interpreted;
use crate::judges::first_reading::judge;
use crate::judges::pointer_tree;
use crate::models::ambiguous::{self, Order};
use crate::models::contextual::Contextual;
use crate::models::grammars::{Element, Grammar};
use crate::models::operators::Operators;
use crate::models::sentences::{Input, attempt};
use crate::models::{cases, compiled_ambiguous, compiled_ambiguous_contextual, growth};

const COMPILED: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/ordered.rs"));
/// The judge takes too long for more.
const MOST_TOKENS: usize = 14;

/// Sentences of the rules, which guards may rule out, each followed by a mutation of it.
fn inputs(grammar: &Grammar, rng: &mut Rng, pairs: usize) -> Vec<Input> {
    let pair = |_| {
        let mut input = attempt(grammar, rng)?.input;
        input.truncate(MOST_TOKENS);
        let mutated = input.mutated(rng);
        Some([input, mutated])
    };
    (0..pairs).filter_map(pair).flatten().collect()
}

/// How many inputs of each sort a test has seen.
#[derive(Debug, Default)]
struct Tally {
    accepted: usize,
    with_choice: usize,
    refused: usize,
}

/// Whether alternatives that are not ordered start alike with something that may have several readings. That start is
/// then read before the alternative is chosen, and so in another order than the judge's.
fn factors_a_choice(grammar: &Grammar) -> bool {
    fn among(choices: &[&[Element]]) -> bool {
        let share_a_choice = |one: &[Element], other: &[Element]| {
            let mut shared =
                one.iter().zip(other).take_while(|(one, other)| one.text(true) == other.text(true));
            shared.any(|(element, _)| !matches!(element, Element::Token(_)) && !element.is_guard())
        };
        (0..choices.len()).any(|at| choices[..at].iter().any(|earlier| share_a_choice(earlier, choices[at])))
            || choices.iter().copied().flatten().any(inside)
    }
    fn inside(element: &Element) -> bool {
        match element {
            Element::Group(choices) => among(&choices.iter().map(Vec::as_slice).collect::<Vec<_>>()),
            Element::Optional(item) | Element::List { item, .. } => inside(item),
            _ => false,
        }
    }
    let mut unmarked =
        grammar.rules.iter().enumerate().filter(|(_, rule)| !grammar.is_ordered && !rule.is_ordered);
    unmarked.any(|(index, rule)| {
        among(&rule.alternatives.iter().map(|it| it.after_left_operand(index).1).collect::<Vec<_>>())
    })
}

fn judge_interpreter(stream: u64, order: Order, has_guards: bool) -> Tally {
    let (mut tally, mut differences) = (Tally::default(), Vec::new());
    for mut rng in cases(stream, 8) {
        let grammar = ambiguous::grammar(order, has_guards, &mut rng);
        let parser = Interpreted::new(&grammar.to_string());
        for input in inputs(&grammar, &mut rng, 12) {
            let (text, theirs) = (&input.text, judge(&grammar, &input));
            let tree = parser.tree(text.as_bytes(), Recovery::None);
            let ours = verdict(tree.errors(), &input).map(|()| format!("{tree:?}"));
            let outcome = theirs.outcome.map(|reading| reading.trees.concat());
            let is_either =
                theirs.had_choice && ours.is_ok() && outcome.is_ok() && factors_a_choice(&grammar);
            if ours != outcome && !is_either {
                differences.push(format!("{text:?}\n{ours:?}\n{outcome:?}\n{}", grammar.outline()));
                break;
            }
            if let Some(first) = tree.errors().first() {
                // Repairs take long.
                for recovery in
                    [Recovery::Best, Recovery::Escape].into_iter().filter(|_| tally.refused % 3 == 0)
                {
                    let repaired = parser.tree(text.as_bytes(), recovery);
                    pointer_tree::verify(&repaired);
                    let error = &outline(&repaired).1[0];
                    let context = format!("{recovery:?} on {text:?}\n{}", grammar.outline());
                    assert_eq!(
                        (error.span(), error.expected()),
                        (first.span(), first.expected()),
                        "{context}"
                    );
                }
                tally.refused += 1;
            } else {
                tally.accepted += 1;
                tally.with_choice += usize::from(theirs.had_choice);
            }
        }
    }
    assert!(differences.is_empty(), "the input, our outcome and the judge's:\n{}", differences.join("\n\n"));
    assert!(tally.accepted > 20 && tally.refused > 20, "{tally:?}");
    tally
}

#[test]
fn an_ordered_grammar_takes_the_first_reading() {
    let tally = judge_interpreter(40, Order::Everywhere, false);
    assert!(tally.with_choice > 15, "{tally:?}");
}

#[test]
fn so_it_does_with_order_in_places() {
    judge_interpreter(41, Order::InPlaces, false);
}

#[test]
fn guards_rule_readings_out() {
    judge_interpreter(42, Order::Nowhere, true);
}

#[test]
fn guards_and_order_work_together() {
    judge_interpreter(43, Order::Everywhere, true);
    judge_interpreter(44, Order::InPlaces, true);
}

/// The tree, or the place and the expected tokens of the first error.
fn outcome<L: Language>(tree: &Tree<'_, L>) -> Result<String, String> {
    let error = tree.errors().first().map(|error| format!("{} {:?}", error.span(), error.expected()));
    error.map_or_else(|| Ok(format!("{tree:#?}")), Err)
}

/// The judge knows nothing of precedence, greed and context. But a grammar that needs no order must read an input
/// alike when a decision that only the last token settles is put around it.
#[test]
fn precedence_greed_and_context_hold_while_a_decision_is_open() {
    let mut accepted = 0;
    for (index, mut rng) in cases(45, 6).enumerate() {
        let (text, grammar) = if index % 3 == 0 {
            let model = Contextual::new(&mut rng);
            (model.to_string().replace("#![parser(lr1)]", ""), model.grammar)
        } else {
            let grammar =
                if index % 3 == 1 { growth::resolved(&mut rng) } else { Operators::new(&mut rng).grammar() };
            (grammar.to_string(), grammar)
        };
        let with_top = |top: &str| {
            let ends = r#"token Yes = "!"; token No = "?"; #[inline] yes = r0; #[inline] no = r0;"#;
            format!("{} {ends} {top}", text.replace("pub r0", "r0"))
        };
        let Some(plain) = Interpreted::new_if_accepted(&with_top("pub top = r0 (Yes | No);")) else {
            continue;
        };
        let open = with_top("#[ordered] pub top = yes Yes | no No;");
        let guarded = with_top("pub top = &(r0 Yes) yes Yes | !(r0 Yes) no No;");
        let [ordered, looking] = [&open, &guarded].map(|text| Interpreted::new(text));
        // Alternatives that look ahead may scan a text differently and both fit. Only the verdict is then promised.
        let has_one_tree = index % 3 != 0 || grammar.has_one_lookahead;
        for input in inputs(&grammar, &mut rng, 12) {
            let text = input.text + if rng.bool() { "\n!" } else { "\n?" };
            let read = |parser: &Interpreted| {
                let found = outcome(&parser.tree(text.as_bytes(), Recovery::None));
                found.map(|tree| if has_one_tree { tree } else { String::new() })
            };
            let expected = read(&plain);
            assert_eq!(read(&ordered), expected, "{text:?}\n{open}");
            assert_eq!(read(&looking).ok(), expected.clone().ok(), "{text:?}\n{guarded}");
            accepted += usize::from(expected.is_ok());
        }
    }
    assert!(accepted > 20, "{accepted}");
}

/// Holds all functions of a module to the interpreter. Returns the actions that ran, if the text is accepted.
fn agreed_log(compiled: &Compiled, parser: &Interpreted, text: &str, grammar: &str) -> Option<Vec<String>> {
    let (tree, mut log) = (parser.tree(text.as_bytes(), Recovery::Best), Vec::new());
    pointer_tree::verify(&tree);
    let expected = outline(&tree);
    let errors = |result: Result<(), Errors>| result.err().unwrap_or_default();
    assert_eq!((compiled.tree)(text), expected, "{text:?}\n{grammar}");
    assert_eq!(errors((compiled.check)(text)), expected.1, "{text:?}\n{grammar}");
    assert_eq!(errors((compiled.parse)(text, &mut log).map(drop)), expected.1, "{text:?}\n{grammar}");
    if !expected.1.is_empty() {
        return None;
    }
    assert_eq!((compiled.tree_from_tokens)(text), expected, "{text:?}\n{grammar}");
    // Each node but the root has had its action, once and in order.
    let of_nodes = log[..log.len() - 1].iter().filter(|value| !value.starts_with('@'));
    let seen = of_nodes.map(|value| without_empty_spans(value).split(['@', '(']).nth(1).unwrap().to_owned());
    let spans = (compiled.spans)(text).into_iter();
    let spans = spans.map(|span| if span.is_empty() { "_".to_owned() } else { span.to_string() });
    assert_eq!(seen.collect::<Vec<_>>(), spans.collect::<Vec<_>>(), "{text:?}\n{grammar}");
    Some(log.iter().map(|value| without_empty_spans(value)).collect())
}

fn without_empty_spans(value: &str) -> String {
    let part =
        |part: &str| match part.split_once('(').and_then(|(span, rest)| Some((span.split_once("..")?, rest)))
        {
            Some(((start, end), rest)) if start == end => format!("_({rest}"),
            _ => part.to_owned(),
        };
    value.split('@').map(part).collect::<Vec<_>>().join("@")
}

#[test]
fn compiled_code_agrees_and_runs_the_actions_of_the_first_reading() {
    let mut accepted = 0;
    for ((grammar, compiled), mut rng) in compiled_ambiguous().zip(COMPILED).zip(cases(46, 100)) {
        let (parser, outline) = (Interpreted::new(&grammar.to_string()), grammar.outline());
        for input in inputs(&grammar, &mut rng, 20) {
            let log = agreed_log(compiled, &parser, &input.text, &outline);
            accepted += usize::from(log.is_some());
            if !grammar.is_resolved && !factors_a_choice(&grammar) {
                let expected = judge(&grammar, &input).outcome.ok().map(|reading| reading.log);
                assert_eq!(log, expected, "{:?}\n{grammar}", input.text);
            }
        }
    }
    assert!(accepted > 60, "{accepted}");
}

#[test]
fn so_it_does_with_contextual_tokens() {
    let modules = &COMPILED[compiled_ambiguous().count()..];
    for ((model, compiled), mut rng) in compiled_ambiguous_contextual().zip(modules).zip(cases(47, 100)) {
        let grammar = model.to_string();
        let parser = Interpreted::new(&grammar);
        for Input { text, .. } in inputs(&model.grammar, &mut rng, 20) {
            let text = if rng.bool() { text.replace(' ', "") } else { text };
            agreed_log(compiled, &parser, &text, &grammar);
        }
    }
}
