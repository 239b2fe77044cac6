//! Finds the left recursion that cannot become a loop.

use descant_grammar::diagnostic::Diagnostics;
use descant_grammar::graph::{self, Graph};
use descant_grammar::id_set::IdSet;
use descant_grammar::index::IdVec;
use descant_grammar::lists::{CollectVec, PushAll};
use descant_grammar::{Alternative, Element, ElementKind, Grammar, RuleId, Sets};

use super::recursion_errors::{self as errors, Link};

/// A call that a rule can make before it has matched a token.
#[derive(Clone, Copy)]
struct Corner<'g> {
    called: RuleId,
    call: &'g Element,
    alternative: &'g Alternative,
}

impl Corner<'_> {
    fn is_hidden(&self) -> bool {
        !std::ptr::eq(self.call, &raw const self.alternative.elements[0])
    }

    fn is_in_first_element(&self) -> bool {
        self.alternative.elements[0].descendants().any(|inner| std::ptr::eq(inner, self.call))
    }
}

type Corners<'g> = IdVec<RuleId, Vec<Corner<'g>>>;

/// Returns the rules with an error, reported here or earlier, from which conflicts would merely follow.
pub(super) fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) -> IdSet<RuleId> {
    let mut unsound = IdSet::default();
    let mut corners: Corners<'_> = IdVec::filled(Vec::new(), grammar.rules.len());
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
            if alternative.starts_with(id) && sets.are_nullable(&alternative.elements[1..]) {
                diagnostics.push(errors::without_progress(grammar.as_written(id), alternative.place));
                unsound.insert(id);
                continue;
            }
            sets.visit_starts(&alternative.elements, &mut |call| {
                corners[id].push_all(call.called_rule().map(|called| Corner { called, call, alternative }));
            });
        }
    }
    let adds_nothing = |it: &&Corner<'_>| !it.is_hidden() && sets.are_nullable(&it.alternative.elements[1..]);
    let units: Corners<'_> =
        corners.iter().map(|own| own.iter().filter(adds_nothing).copied().collect_vec()).collect();
    let [mut calls, mut unit_calls] = [&corners, &units].map(calls_of);
    // Such a rule follows itself, so each of its options would conflict.
    let follow_themselves = graph::reachable(&calls, repeated_without_progress);
    let idle: IdSet<RuleId> = graph::cyclic_components(&unit_calls).into_iter().flatten().collect();
    for component in graph::cyclic_components(&calls) {
        let members: IdSet<RuleId> = component.into_iter().collect();
        let inner = members.iter().flat_map(|rule| corners[rule].iter().map(move |&corner| (rule, corner)));
        // A call that starts a group is hidden only because the cycle has another fault.
        let hidden = inner
            .filter(|(_, corner)| corner.is_hidden() && members.contains(corner.called))
            .min_by_key(|(_, corner)| corner.is_in_first_element());
        let with_parameters = members.iter().find(|&rule| !grammar.rules[rule].parameters.is_empty());
        if !members.intersection(&unsound).is_empty() {
            // It has its error.
        } else if let Some((rule, corner)) = hidden {
            calls[rule] = vec![corner.called];
            corners[rule] = vec![corner];
            let before = corner.alternative.elements.first().filter(|_| !corner.is_in_first_element());
            diagnostics.push(errors::hidden(&cycle(grammar, &calls, &corners, rule), before));
        } else if let Some(rule) = members.intersection(&idle).iter().next() {
            unit_calls[rule].retain(|&called| idle.contains(called));
            diagnostics.push(errors::cycle_without_progress(&cycle(grammar, &unit_calls, &units, rule)));
        } else if let Some(rule) = with_parameters.filter(|_| members.len() > 1) {
            calls[rule].retain(|&called| called != rule);
            diagnostics
                .push(errors::parameters(&cycle(grammar, &calls, &corners, rule), grammar.as_written(rule)));
        } else {
            continue;
        }
        unsound.union_with(&members);
    }
    unsound.union_with(&follow_themselves);
    // A cycle is parsed whole or not at all.
    let mut whole = IdSet::default();
    for rule in unsound.iter() {
        if !whole.contains(rule) {
            whole.union_with(&grammar.families().cycle(rule).iter().copied().collect());
        }
    }
    whole
}

fn calls_of(corners: &Corners<'_>) -> Graph<RuleId> {
    corners.iter().map(|own| own.iter().map(|corner| corner.called).collect_vec()).collect()
}

/// A shortest cycle through `start`, without the calls that stand for a group.
fn cycle<'g>(
    grammar: &'g Grammar,
    calls: &Graph<RuleId>,
    corners: &Corners<'_>,
    start: RuleId,
) -> Vec<Link<'g>> {
    let rules = graph::shortest_cycle(calls, start).unwrap_or_default();
    let is_written = |rule: RuleId| grammar.rules[rule].original.is_none();
    // A cycle may hold nothing but copies of rules, such as those for a guard.
    let has_only_copies = !rules.iter().copied().any(is_written);
    let link = |(&from, &to): (&RuleId, &RuleId)| {
        let corner =
            corners[from].iter().find(|it| it.called == to && (has_only_copies || is_written(to)))?;
        Some(Link { rule: grammar.as_written(from), call: corner.call.place })
    };
    rules.iter().zip(rules.iter().cycle().skip(1)).filter_map(link).collect_vec()
}
