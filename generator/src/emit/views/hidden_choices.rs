//! Warns of labels that only a guard tells apart, which leaves no trace in the tree.

use std::collections::HashMap;

use descant_grammar::diagnostic::{Diagnostic, Diagnostics};
use descant_grammar::lists::CollectVec;
use descant_grammar::sources::Place;
use descant_grammar::{Element, ElementKind, Grammar, NodeId};

/// An alternative of a rule or a group, with the node that it makes.
type Way<'g> = (&'g [Element], Option<NodeId>, Place);

/// Finds the plain case: alternatives with the same elements under other labels.
pub(super) fn check(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    // Where there are actions, the labels may be meant for those alone.
    for (_, rule) in grammar.written_rules().filter(|(_, rule)| !rule.has_code()) {
        compare(
            rule.alternatives.iter().map(|it| (&it.elements[..], it.node, it.place)),
            grammar,
            diagnostics,
        );
        for element in rule.elements() {
            if let ElementKind::Group(sequences) = &element.kind {
                compare(sequences.iter().map(|it| (&it.elements[..], None, it.place)), grammar, diagnostics);
            }
        }
    }
}

fn compare<'g>(
    ways: impl Iterator<Item = Way<'g>> + Clone,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) {
    let has_guard = |elements: &[Element]| elements.iter().any(Element::is_only_guards);
    if !ways.clone().any(|(elements, ..)| has_guard(elements)) {
        return;
    }
    let mut earlier = HashMap::new();
    for (elements, node, place) in ways {
        let shown = || elements.iter().filter(|element| !element.is_only_guards());
        let children = shown().map(|element| element.spell(grammar)).collect_vec();
        let labels = shown().map(|element| element.label.as_ref().map(|label| &label.text)).collect_vec();
        let (first_labels, first) = earlier.entry((children, node)).or_insert((labels.clone(), place));
        if *first_labels != labels {
            diagnostics.push(labels_look_alike(place, *first));
        }
    }
}

fn labels_look_alike(place: Place, first: Place) -> Diagnostic {
    Diagnostic::warning(
        "typed views cannot tell these alternatives apart, since guards leave no trace in the tree",
    )
    .label(place, "this has the same children under other labels")
    .label(first, "accessors always go by this")
    .help("let each make a node of its own, with `@name` or as a rule")
}
