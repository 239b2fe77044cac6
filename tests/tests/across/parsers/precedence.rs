//! Random tables of operators: against a shunting yard, in any order of the alternatives, and under both methods.

use descant_reader::Project;
use descant_runtime::__internal::Recovery;
use descant_runtime::__internal::excerpt::{Severity, Style};
use fastrand::Rng;

use super::{inputs, verdict};
use crate::interpreted::Interpreted;
use crate::judges::shunting_yard;
use crate::models::cases;
use crate::models::grammars::{Element, Grammar};
use crate::models::operators::Operators;
use crate::models::sentences::Input;

/// The tree, or the index of the first error.
pub(super) fn read(parser: &Interpreted, input: &Input) -> Result<String, usize> {
    let tree = parser.tree(input.text.as_bytes(), Recovery::None);
    verdict(tree.errors(), input).map(|()| format!("{tree:?}")).map_err(|error| error.index)
}

/// The parser, unless the grammar is refused, and the warnings.
fn attempt(grammar: &Grammar) -> Option<(Interpreted, String)> {
    let mut project = Project::from_text("g.descant", grammar.to_string());
    Some((
        Interpreted(project.run(descant_automata::tables)?),
        project.messages(Severity::Warning, Style::Plain),
    ))
}

fn shuffled(grammar: &Grammar, rng: &mut Rng) -> Grammar {
    fn shuffle(element: &mut Element, rng: &mut Rng) {
        match element {
            Element::Group(choices) => {
                rng.shuffle(choices);
                choices.iter_mut().flatten().for_each(|inner| shuffle(inner, rng));
            }
            Element::List { item, .. } => shuffle(item, rng),
            _ => {}
        }
    }
    let mut grammar = grammar.clone();
    for rule in &mut grammar.rules {
        rng.shuffle(&mut rule.alternatives);
        rule.alternatives
            .iter_mut()
            .flat_map(|it| &mut it.elements)
            .for_each(|element| shuffle(element, rng));
    }
    grammar
}

#[test]
fn operators_group_as_in_a_shunting_yard_in_any_order() {
    for mut rng in cases(22, 40) {
        let table = Operators::new(&mut rng);
        let grammar = table.grammar();
        let parsers =
            [grammar.clone(), shuffled(&grammar, &mut rng)].map(|it| Interpreted::new(&it.to_string()));
        for input in inputs(&grammar, &mut rng, 25) {
            let [ours, reordered] = parsers.each_ref().map(|parser| read(parser, &input));
            assert_eq!(ours, reordered, "{:?}\n{grammar}", input.text);
            // The first token of a wrong operator may be that of another which could come there.
            let can_go_on = |index: usize| {
                table
                    .all
                    .iter()
                    .any(|it| it.tokens.len() > 1 && input.tokens.get(index) == Some(&it.tokens[0]))
            };
            match shunting_yard::parse(&table, &input.tokens) {
                Err(index) if can_go_on(index) && ours == Err(index + 1) => {}
                expected => assert_eq!(ours, expected, "{:?}\n{grammar}", input.text),
            }
        }
    }
}

#[test]
fn both_methods_give_the_same_trees_or_both_warn() {
    let (mut agreed, mut warned) = (0, 0);
    for mut rng in cases(25, 60) {
        let grammar = Operators::new(&mut rng).grammar();
        let Some((bottom_up, bottom_up_warnings)) =
            attempt(&Grammar { is_bottom_up: true, ..grammar.clone() })
        else {
            continue;
        };
        let (top_down, top_down_warnings) = attempt(&grammar).unwrap();
        let is_warned = [
            top_down_warnings.contains("read some inputs differently"),
            bottom_up_warnings.contains("warning: an LR parser"),
        ];
        // Only `ll` tries both parsers. Under LR, a warning may be of a danger that no input meets.
        assert!(is_warned[1] || !is_warned[0], "{top_down_warnings}{grammar}");
        if is_warned[0] {
            warned += 1;
            continue;
        }
        agreed += 1;
        for input in inputs(&grammar, &mut rng, 25) {
            assert_eq!(
                read(&top_down, &input).ok(),
                read(&bottom_up, &input).ok(),
                "{:?}\n{grammar}",
                input.text
            );
        }
    }
    assert!(agreed >= 15 && warned >= 3, "{agreed} agreed, {warned} were warned of");
}
