//! Parsers for random grammars: the interpreter against independent judges, and compiled code against both.

mod compiled;
mod context;
mod cycles;
mod ordered;
mod precedence;
pub(crate) mod shown;

use std::sync::LazyLock;

use descant_runtime::__internal::Recovery;
use descant_runtime::{Errors, Span};
use fastrand::Rng;

use self::compiled::{Compiled, compiled, outline};
use crate::interpreted::Interpreted;
use crate::judges::earley::{Earley, Rejection};
use crate::judges::pointer_tree;
use crate::models::grammars::{Grammar, Rule};
use crate::models::sentences::{Input, sentence};
use crate::models::{cases, compiled_grammars, growth, is_accepted};

static GRAMMARS: LazyLock<Vec<Grammar>> = LazyLock::new(|| compiled_grammars().collect());
const COMPILED: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/parsers.rs"));

/// The first error, as the judge would state it.
fn verdict(errors: &Errors, input: &Input) -> Result<(), Rejection> {
    let Some(error) = errors.first() else { return Ok(()) };
    let index =
        input.spans.iter().position(|span| *span == error.span().range()).unwrap_or(input.spans.len());
    Err(Rejection { index, expected: error.expected().iter().cloned().collect() })
}

/// Sentences, each followed by a mutation of it.
fn inputs(grammar: &Grammar, rng: &mut Rng, pairs: usize) -> Vec<Input> {
    let pair = |_| {
        let input = sentence(grammar, rng).input;
        let mutated = input.mutated(rng);
        [input, mutated]
    };
    (0..pairs).flat_map(pair).collect()
}

#[test]
fn the_interpreter_accepts_exactly_the_sentences_and_knows_what_could_have_come() {
    for mut rng in cases(20, 24) {
        judge_interpreter(&growth::unambiguous(&mut rng), &mut rng);
    }
}

#[test]
fn so_it_does_with_the_end_of_input_in_rules() {
    let mut uses = 0;
    for (mut rng, grow) in cases(26, 16).zip([growth::unambiguous, growth::bottom_up].into_iter().cycle()) {
        let grammar = growth::with_ends_anywhere(grow(&mut rng), &mut rng);
        uses += grammar.to_string().matches("EndOfInput").count();
        judge_interpreter(&grammar, &mut rng);
    }
    assert!(uses > 50, "{uses}");
}

fn judge_interpreter(grammar: &Grammar, rng: &mut Rng) {
    let (parser, judge) = (Interpreted::new(&grammar.to_string()), Earley::new(grammar));
    for _ in 0..25 {
        let sentence = sentence(grammar, rng);
        let tree = parser.tree(sentence.input.text.as_bytes(), Recovery::None);
        assert_eq!(format!("{tree:?}"), sentence.tree, "{grammar}");
        let input = sentence.input.mutated(rng);
        let tree = parser.tree(input.text.as_bytes(), Recovery::None);
        assert_eq!(
            verdict(tree.errors(), &input),
            judge.recognize(&input.tokens),
            "{:?}\n{grammar}",
            input.text
        );
    }
}

#[test]
fn precedence_and_greed_add_no_sentences_and_no_expected_tokens() {
    for mut rng in cases(21, 10) {
        let grammar = growth::resolved(&mut rng);
        let (parser, judge) = (Interpreted::new(&grammar.to_string()), Earley::new(&grammar));
        for input in inputs(&grammar, &mut rng, 15) {
            let ours = verdict(parser.tree(input.text.as_bytes(), Recovery::None).errors(), &input);
            let is_sound = match (&ours, &judge.recognize(&input.tokens)) {
                (_, Ok(())) => true,
                (Ok(()), Err(_)) => false,
                (Err(ours), Err(theirs)) => {
                    ours.index < theirs.index
                        || ours.index == theirs.index && ours.expected.is_subset(&theirs.expected)
                }
            };
            assert!(is_sound, "{ours:?} on {:?}\n{grammar}", input.text);
        }
    }
}

#[test]
fn compiled_parsers_agree_with_the_interpreter() {
    for ((grammar, compiled), mut rng) in GRAMMARS.iter().zip(COMPILED).zip(cases(23, 100)) {
        let parser = Interpreted::new(&grammar.to_string());
        for (index, Input { text, .. }) in inputs(grammar, &mut rng, 60).iter().enumerate() {
            // Repairs take long, and come from the same code on both sides.
            if index > 16 && !parser.tree(text.as_bytes(), Recovery::None).errors().is_empty() {
                assert!((compiled.check)(text).is_err(), "{text:?}\n{grammar}");
                continue;
            }
            let tree = parser.tree(text.as_bytes(), Recovery::Best);
            pointer_tree::verify(&tree);
            let expected = outline(&tree);
            assert_eq!((compiled.tree)(text), expected, "{text:?}\n{grammar}");
            assert_eq!((compiled.tree_from_tokens)(text), expected, "{text:?}\n{grammar}");
            // Where its own code stops, `parse_` fails and `check_` allocates, whatever the interpreter says.
            let errors = (compiled.parse)(text, &mut Vec::new()).err().unwrap_or_default();
            assert_eq!(errors, expected.1, "{text:?}\n{grammar}");
            let allocations = allocation_counter::measure(|| {
                assert_eq!((compiled.check)(text).err().unwrap_or_default(), errors, "{text:?}\n{grammar}");
            });
            assert!(allocations.count_total == 0 || !errors.is_empty(), "{text:?}\n{grammar}");
        }
    }
}

#[test]
fn each_action_runs_once_in_order_with_its_own_labels_and_span() {
    for ((grammar, compiled), mut rng) in GRAMMARS.iter().zip(COMPILED).zip(cases(24, 100)) {
        // Precedence or greed may choose another tree than the one that a sentence was derived with.
        if grammar.is_resolved {
            continue;
        }
        let knows_parents = knows_parents(grammar);
        for _ in 0..100 {
            let (sentence, mut log) = (sentence(grammar, &mut rng), Vec::new());
            let value = (compiled.parse)(&sentence.input.text, &mut log);
            let text = &sentence.input.text;
            if knows_parents {
                assert_eq!(log, sentence.log, "{text:?}\n{grammar}");
            } else {
                let [ours, expected] = [&log, &sentence.log].map(|log| across_trivia(log, &sentence.input));
                assert_eq!(ours, expected, "{text:?}\n{grammar}");
            }
            assert_eq!(value.as_ref(), Ok(&log[log.len() - 1]));
        }
    }
}

/// Whether an action can always know if its empty match begins a node. The manual lists the cases where it cannot.
fn knows_parents(grammar: &Grammar) -> bool {
    let is_mixed = |rule: &Rule| {
        let named = rule.alternatives.iter().filter(|alternative| alternative.node.is_some()).count();
        rule.is_inline && named > 0 && named < rule.alternatives.len()
    };
    grammar.is_bottom_up
        || !grammar.rules.iter().any(is_mixed)
            && is_accepted(&Grammar { has_one_lookahead: true, ..grammar.clone() }.outline())
}

/// The log, with each empty span before a token moved back to the end of the token before.
fn across_trivia(log: &[String], input: &Input) -> String {
    let ends = [0].into_iter().chain(input.spans.iter().map(|span| span.end));
    input.spans.iter().zip(ends).fold(log.join("\n"), |log, (next, end)| {
        log.replace(&format!("@{0}..{0}(", next.start), &format!("@{end}..{end}("))
    })
}

#[test]
fn actions_see_the_spans_of_the_tree() {
    let mut empty_before_a_token = [0, 0];
    for ((grammar, compiled), mut rng) in GRAMMARS.iter().zip(COMPILED).zip(cases(25, 100)) {
        for _ in 0..if knows_parents(grammar) { 100 } else { 0 } {
            let (text, mut log) = (sentence(grammar, &mut rng).input.text, Vec::new());
            // Precedence may rule a sentence out.
            if (compiled.parse)(&text, &mut log).is_err() {
                continue;
            }
            // The last is the root's, and one without a name made no node.
            log.pop();
            let of_nodes = log.iter().filter(|value| !value.starts_with('@'));
            let seen: Vec<_> = of_nodes.map(|value| value.split(['@', '(']).nth(1).unwrap()).collect();
            let spans = (compiled.spans)(&text);
            assert_eq!(seen, spans.iter().map(Span::to_string).collect::<Vec<_>>(), "{text:?}\n{grammar}");
            let follows_trivia = |span: &&Span| span.is_empty() && text[..span.start as usize].ends_with(' ');
            empty_before_a_token[usize::from(grammar.is_bottom_up)] +=
                spans.iter().filter(follows_trivia).count();
        }
    }
    assert!(empty_before_a_token.iter().all(|&count| count > 20), "{empty_before_a_token:?}");
}
