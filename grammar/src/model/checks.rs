//! Finds rules that no parsing method could make sense of.

use descant_runtime::__internal::sort;

use super::ends::check_ends;
use super::{ElementKind, Grammar, Rule, RuleId, Sets, errors};
use crate::diagnostic::Diagnostics;
use crate::graph::{self, Graph};
use crate::index::IdVec;
use crate::lists::{CollectVec, PushAll};

/// Reports unproductive rules, repetitions of something empty, and loops through guards or at the end of input.
pub fn check_rules(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) {
    report_unproductive(grammar, sets, diagnostics);
    check_ends(grammar, sets, diagnostics);
    report_recursion_through_guards(grammar, sets, diagnostics);
    for element in grammar.rules.iter().flat_map(Rule::elements) {
        if let ElementKind::Repeat(repeat) = &element.kind
            && sets.repeats_nothing(repeat)
        {
            // A suffix starts where its body does, and a brace before it.
            let has_braces = repeat.body.place.span.start > element.place.span.start;
            diagnostics.push(errors::empty_repetition(
                element.place,
                &repeat.body.spell(grammar),
                has_braces,
            ));
        }
    }
}

/// A guard that needs its own answer at the same token has none.
fn report_recursion_through_guards(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) {
    let (mut corners, mut guards) = (sets.left_corners.clone(), Vec::new());
    for (id, rule) in grammar.rules.entries() {
        for alternative in &rule.alternatives {
            sets.visit_starts_and_guards(&alternative.elements, &mut |element| {
                corners[id].extend(element.guard_rule());
                guards.push_all(element.guard_rule().map(|sought| (id, sought, element.place)));
            });
        }
    }
    let mut cycle_of = IdVec::filled(None, corners.len());
    for (index, cycle) in graph::cyclic_components(&corners).into_iter().enumerate() {
        for rule in cycle {
            cycle_of[rule] = Some(index);
        }
    }
    for (rule, sought, place) in guards {
        if cycle_of[rule].is_some() && cycle_of[rule] == cycle_of[sought] && !grammar.rules[rule].is_guard {
            diagnostics.push(errors::recursion_through_guard(&grammar.rules[rule], place));
        }
    }
}

/// Reports the cycles at the root of the trouble, and not the rules that merely depend on them.
fn report_unproductive(grammar: &Grammar, sets: &Sets, diagnostics: &mut Diagnostics) {
    let mut calls: Graph<RuleId> = grammar.calls();
    for rule in grammar.rules.ids() {
        calls[rule].retain(|&called| !sets.productive.contains(rule) && !sets.productive.contains(called));
    }
    for mut cycle in graph::cyclic_components(&calls) {
        sort::ascending(&mut cycle);
        if cycle.iter().flat_map(|&rule| &calls[rule]).all(|called| cycle.binary_search(called).is_ok()) {
            let others = cycle[1..].iter().map(|&rule| &grammar.rules[rule]).collect_vec();
            diagnostics.push(errors::unproductive(&grammar.rules[cycle[0]], &others));
        }
    }
}
