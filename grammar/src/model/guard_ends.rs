//! Copies the rules with which a guard can end, for recursive descent.
//!
//! A guard holds if any start of the rest of the input matches it, so any token can follow its last rule. That rule's
//! own decisions go by what follows it elsewhere: with `list = item ("," item)*`, a `,` always goes on, and `&list`
//! would fail on `a , )`. So the guard calls a copy that is a guard's rule itself, whose decisions try every way.

use std::collections::HashMap;

use super::{Element, ElementKind, Grammar, Rule, RuleId, Sets};
use crate::graph;
use crate::index::IdVec;
use crate::lists::CollectVec;

/// The rules with those copies, if any are needed.
pub(super) fn copy(grammar: &Grammar) -> Option<IdVec<RuleId, Rule>> {
    let mut pending = grammar.rules.ids().filter(|&rule| grammar.rules[rule].is_guard).collect_vec();
    pending.first()?;
    let (sets, mut rules, mut copies) = (grammar.sets(), grammar.rules.clone(), HashMap::new());
    let mut component_of = IdVec::filled(0, rules.len());
    for (index, component) in graph::components(&sets.left_corners).into_iter().enumerate() {
        for rule in component {
            component_of[rule] = index;
        }
    }
    while let Some(rule) = pending.pop() {
        let component = component_of[rules[rule].original.unwrap_or(rule)];
        let mut alternatives = std::mem::take(&mut rules[rule].alternatives);
        let mut redirect = |called: &mut RuleId, Sides { is_first, is_last }| {
            // Left recursion must stay among the copies, or it would be a new use of the originals.
            if is_last || is_first && component_of[*called] == component {
                *called = *copies.entry(*called).or_insert_with(|| {
                    pending.push(rules.push(for_guard(&grammar.rules[*called], *called)));
                    pending[pending.len() - 1]
                });
            }
        };
        for alternative in &mut alternatives {
            visit_calls(
                &mut alternative.elements,
                Sides { is_first: true, is_last: true },
                sets,
                &mut redirect,
            );
        }
        rules[rule].alternatives = alternatives;
    }
    (!copies.is_empty()).then_some(rules)
}

fn for_guard(rule: &Rule, id: RuleId) -> Rule {
    let mut alternatives = rule.alternatives.clone();
    for alternative in &mut alternatives {
        (alternative.action, alternative.node) = (None, None);
    }
    Rule {
        alternatives,
        description: None,
        is_entry: false,
        is_inline: true,
        is_ordered: true,
        is_guard: true,
        parameters: Vec::new(),
        value_type: None,
        stand_in: None,
        original: Some(id),
        ..rule.clone()
    }
}

/// Whether an element can come first or last in its rule.
#[derive(Clone, Copy)]
struct Sides {
    is_first: bool,
    is_last: bool,
}

fn visit_calls(
    elements: &mut [Element],
    outer: Sides,
    sets: &Sets,
    visit: &mut impl FnMut(&mut RuleId, Sides),
) {
    let needs_token = |element: &Element| !sets.is_nullable(element);
    let (first, last) = (elements.iter().position(needs_token), elements.iter().rposition(needs_token));
    for (position, element) in elements.iter_mut().enumerate() {
        let sides = Sides {
            is_first: outer.is_first && first.is_none_or(|first| position <= first),
            is_last: outer.is_last && last.is_none_or(|last| position >= last),
        };
        match &mut element.kind {
            ElementKind::Call { rule, .. } => visit(rule, sides),
            ElementKind::Group(sequences) => {
                for sequence in sequences {
                    visit_calls(&mut sequence.elements, sides, sets, visit);
                }
            }
            ElementKind::Optional { body, .. } => visit_calls(std::slice::from_mut(body), sides, sets, visit),
            ElementKind::Repeat(repeat) => {
                for part in std::iter::once(&mut repeat.body).chain(&mut repeat.separator) {
                    visit_calls(std::slice::from_mut(part), sides, sets, visit);
                }
            }
            _ => {}
        }
    }
}
