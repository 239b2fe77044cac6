//! Contextual tokens in random grammars: the interpreter against a slow judge, and compiled code against both.

use descant_runtime::__internal::{ParserTables, Recovery};
use fastrand::Rng;

use super::compiled::{Compiled, compiled, outline};
use super::inputs;
use crate::interpreted::Interpreted;
use crate::judges::in_context::{Judge, Piece};
use crate::judges::pointer_tree;
use crate::models::contextual::Contextual;
use crate::models::{cases, compiled_contextual};

const COMPILED: &[Compiled] = &include!(concat!(env!("OUT_DIR"), "/contextual.rs"));

/// Sentences and mutations, half of them with no spaces, so that tokens run together.
fn texts(model: &Contextual, rng: &mut Rng, pairs: usize) -> Vec<String> {
    let inputs = inputs(&model.grammar, rng, pairs).into_iter().filter(|input| input.tokens.len() < 25);
    inputs.map(|input| if rng.bool() { input.text.replace(' ', "") } else { input.text }).collect()
}

#[test]
fn a_token_takes_part_exactly_where_it_can_come() {
    let (mut accepted, mut changed_by_context) = (0, 0);
    for mut rng in cases(26, 24) {
        let model = Contextual::new(&mut rng);
        let (parser, judge) = (Interpreted::new(&model.to_string()), Judge::new(&model));
        let blind = Interpreted::new_if_accepted(&model.to_string().replace("#[contextual] ", ""));
        let looks_ahead = matches!(&parser.0.parser, ParserTables::Ll(tables) if tables.lookahead > 1);
        for text in texts(&model, &mut rng, 15) {
            let tree = parser.tree(text.as_bytes(), Recovery::None);
            let leaves = tree
                .walk()
                .tokens()
                .map(|leaf| (parser.0.token(leaf.kind()).name.to_string(), leaf.span().range()));
            let ours = tree
                .errors()
                .first()
                .map_or_else(|| Ok(leaves.collect::<Vec<_>>()), |error| Err(error.span().start as usize));
            match (&ours, judge.scan(&text)) {
                // An alternative that scans for itself can only get further.
                (Ok(pieces), Err(_)) if looks_ahead => {
                    assert!(judge.is_sentence(pieces), "{text:?}\n{model}");
                }
                (Err(ours), Err(theirs)) if looks_ahead => assert!(*ours >= theirs, "{text:?}\n{model}"),
                (_, theirs) => assert_eq!(ours, theirs, "{text:?}\n{model}"),
            }
            accepted += usize::from(ours.is_ok());
            changed_by_context += usize::from(
                ours.is_ok() && blind.as_ref().is_none_or(|blind| blind.check(text.as_bytes()).is_err()),
            );
        }
    }
    assert!(
        accepted > 100 && changed_by_context > 20,
        "{accepted} accepted, {changed_by_context} thanks to context"
    );
}

#[test]
fn compiled_code_scans_in_context_as_the_interpreter_does() {
    for ((model, compiled), mut rng) in compiled_contextual().zip(COMPILED).zip(cases(27, 100)) {
        let parser = Interpreted::new(&model.to_string());
        for text in texts(&model, &mut rng, 30) {
            let tree = parser.tree(text.as_bytes(), Recovery::Best);
            pointer_tree::verify(&tree);
            let expected = outline(&tree);
            assert_eq!((compiled.tree)(&text), expected, "{text:?}\n{model}");
            assert_eq!((compiled.check)(&text).err().unwrap_or_default(), expected.1, "{text:?}\n{model}");
            assert_eq!(
                (compiled.parse)(&text, &mut Vec::new()).err().unwrap_or_default(),
                expected.1,
                "{text:?}\n{model}"
            );
            let leaves = tree.walk().with_trivia().tokens().filter(|leaf| !leaf.is_missing());
            let pieces: Vec<Piece> = leaves
                .map(|leaf| (parser.0.token(leaf.kind()).name.to_string(), leaf.span().range()))
                .collect();
            assert_eq!((compiled.pieces)(&text), pieces, "{text:?}\n{model}");
        }
    }
}
