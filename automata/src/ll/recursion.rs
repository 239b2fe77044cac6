//! Finds the left recursion that cannot become a loop.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::{Element, ElementKind, Grammar, RuleId, Sets};

use super::errors;

/// Returns the rules with an error, reported here or earlier, from which conflicts would merely follow.
pub(super) fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) -> IdSet<RuleId> {
    let mut unsound = IdSet::default();
    let mut corners: IdVec<RuleId, Vec<&Element>> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut repeated_without_progress = Vec::new();
    for id in sets.reachable.iter() {
        let rule = &grammar.rules[id];
        let repeats_nothing = |element: &Element| matches!(&element.kind, ElementKind::Repeat(repeat) if sets.repeats_nothing(repeat));
        if !sets.productive.contains(id) || rule.elements().any(repeats_nothing) {
            let repeated =
                rule.elements().filter(|element| repeats_nothing(element)).flat_map(Element::descendants);
            repeated_without_progress.extend(repeated.filter_map(Element::called_rule));
            unsound.insert(id);
            continue;
        }
        for alternative in &rule.alternatives {
            let rest = &alternative.elements[usize::from(alternative.starts_with(id))..];
            if alternative.starts_with(id) && sets.are_nullable(rest) {
                diagnostics.push(errors::recursion_without_progress(rule, alternative.place));
                unsound.insert(id);
            } else if !alternative.starts_with(id) || sets.nullable.contains(id) {
                sets.visit_starts(rest, &mut |element| {
                    corners[id].extend(element.called_rule().map(|_| element));
                });
            }
        }
    }
    let calls: Graph<RuleId> = corners
        .iter()
        .map(|corners| corners.iter().filter_map(|call| call.called_rule()).collect())
        .collect();
    for component in graph::cyclic_components(&calls) {
        let first = component.iter().copied().min().unwrap_or(component[0]);
        let cycle = graph::shortest_cycle(&calls, first).unwrap_or_default();
        let steps = cycle.iter().zip(cycle.iter().cycle().skip(1)).filter_map(|(&from, &to)| {
            Some((
                &grammar.rules[from],
                corners[from].iter().find(|call| call.called_rule() == Some(to))?.place,
            ))
        });
        if !component.iter().any(|&rule| unsound.contains(rule)) {
            diagnostics.push(errors::left_recursion(&steps.collect::<Vec<_>>()));
        }
        unsound.union_with(&component.into_iter().collect());
    }
    // Such a rule follows itself, so each of its options would conflict.
    unsound.union_with(&graph::reachable(&calls, repeated_without_progress));
    unsound
}
