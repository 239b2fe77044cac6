//! Carries precedence through the rules that lie between a rule of operators and its right operand.
//!
//! With `e = not | e "&" e` and `not = "!" e`, the `e` of `not` competes for a following `&` with the `e` that called
//! `not`. Called from elsewhere it is no operand, and must take every `&`. So the calls from `e` get a copy of `not`.

use std::collections::HashMap;

use super::{Draft, Recursion, Target, TooLarge, is_transparent};
use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::lists::PushAll;
use crate::model::{Alternative, Element, ElementKind, Grammar, LevelId, RuleId, Sets};

/// The level that an alternative hands to the rule that it ends with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Inherited {
    Nothing,
    /// The rule holds the operator too, as in `#[prec(negation)] minus`. Only its own `#[prec]` counts for more.
    Operator(LevelId),
    /// The rule is the operand, as in `e "+" right` with `right = e`.
    Operand(LevelId),
}

pub(super) fn reach(
    grammar: &Grammar,
    recursion: &Recursion,
    target: Target,
    draft: &mut Draft,
) -> Result<(), TooLarge> {
    let sets = grammar.sets();
    let callers = Callers::new(grammar, sets, recursion);
    for outer in recursion.left_recursive.iter() {
        let operands = draft.rules[outer].operands(outer);
        let Some((&operand, further_operands)) = operands.split_first() else { continue };
        let between = callers.between(&operands, target);
        draft.spend(between.all.len(), grammar.rules[outer].place)?;
        let mut copies: HashMap<(RuleId, Inherited), RuleId> = HashMap::new();
        let mut pending = vec![(outer, Inherited::Nothing)];
        while let Some((rule, inherited)) = pending.pop() {
            let mut alternatives = std::mem::take(&mut draft.rules[rule].alternatives);
            for alternative in &mut alternatives {
                let has_left_operand =
                    rule == outer && recursion.has_left_operand(rule, &alternative.elements);
                let passed = inherit(alternative, inherited, has_left_operand);
                for called in final_calls_mut(&mut alternative.elements, sets) {
                    let Some(inherited) = between.needs_copy(*called, passed) else { continue };
                    *called = if let Some(&copy) = copies.get(&(*called, inherited)) {
                        copy
                    } else {
                        let copy = draft.add_copy(*called, grammar.rules[*called].alternatives.clone())?;
                        draft.rules[copy].ends_operand_of = Some(operand);
                        draft.rules[copy].further_operands = further_operands.to_vec();
                        copies.insert((*called, inherited), copy);
                        pending.push((copy, inherited));
                        copy
                    };
                    draft.is_changed = true;
                }
            }
            draft.rules[rule].alternatives = alternatives;
        }
    }
    Ok(())
}

/// Gives the alternative the level that it inherits, and returns the one that it passes on.
fn inherit(alternative: &mut Alternative, inherited: Inherited, has_left_operand: bool) -> Inherited {
    let mut is_explicit = alternative.prec.is_some();
    match inherited {
        _ if is_explicit => {}
        Inherited::Operator(level) => (alternative.level, is_explicit) = (Some(level), true),
        Inherited::Operand(level) if only_call(&alternative.elements).is_some() => {
            alternative.level = Some(level);
        }
        _ => {}
    }
    let after_left_operand = &alternative.elements[usize::from(has_left_operand)..];
    match alternative.level {
        Some(level) if is_explicit && only_call(after_left_operand).is_some() => Inherited::Operator(level),
        Some(level) => Inherited::Operand(level),
        None => Inherited::Nothing,
    }
}

fn only_call(elements: &[Element]) -> Option<RuleId> {
    let mut matching = elements.iter().filter(|element| !is_transparent(element));
    matching.next()?.called_rule().filter(|_| matching.next().is_none())
}

/// For each rule, the rules that end with it and lead back to it. Left-recursive rules are never among them.
struct Callers {
    all: Graph<RuleId>,
    /// Those that have an alternative of nothing but the call.
    bare: Graph<RuleId>,
    /// Those that have a level there.
    leveled: Graph<RuleId>,
    /// Those that have nothing but the call and a `#[prec]` for it.
    naming: Graph<RuleId>,
}

/// The rules on the ways from a rule of operators to its right operands, by what [`Callers`] tells apart.
struct Between {
    all: IdSet<RuleId>,
    bare: IdSet<RuleId>,
    leveled: IdSet<RuleId>,
}

impl Callers {
    fn new(grammar: &Grammar, sets: &Sets, recursion: &Recursion) -> Self {
        let all = Graph::filled(Vec::new(), grammar.rules.len());
        let mut callers = Self { bare: all.clone(), leveled: all.clone(), naming: all.clone(), all };
        for (id, rule) in grammar.rules.entries().filter(|(id, _)| !recursion.left_recursive.contains(*id)) {
            for alternative in &rule.alternatives {
                let calls = sets.final_calls(&alternative.elements);
                for called in calls.into_iter().filter(|&called| recursion.is_right_operand(id, called)) {
                    callers.all[called].push(id);
                    callers.bare[called].push_all(only_call(&alternative.elements).map(|_| id));
                    callers.naming[called]
                        .push_all(only_call(&alternative.elements).and(alternative.prec).map(|_| id));
                    callers.leveled[called].push_all(alternative.level.map(|_| id));
                }
            }
        }
        callers
    }

    fn between(&self, operands: &[RuleId], target: Target) -> Between {
        let from = |graph: &Graph<RuleId>| {
            graph::reachable(graph, operands.iter().flat_map(|&operand| &graph[operand]).copied())
        };
        let (all, bare) = (from(&self.all), from(&self.bare));
        // An LR state knows the level of a call of the operand itself, but not that of a rule around it.
        let told = match target {
            Target::BottomUp => bare.clone(),
            _ => all.iter().chain(operands.iter().copied()).collect(),
        };
        let naming = all.iter().flat_map(|rule| &self.naming[rule]);
        let leveled = told.iter().flat_map(|rule| &self.leveled[rule]).chain(naming).copied();
        Between { leveled: graph::reachable(&self.all, leveled), bare, all }
    }
}

impl Between {
    /// What a copy of `rule` would inherit, if the rule as it is will not do.
    fn needs_copy(&self, rule: RuleId, passed: Inherited) -> Option<Inherited> {
        match passed {
            Inherited::Operator(_) if self.all.contains(rule) => Some(passed),
            Inherited::Operand(_) if self.bare.contains(rule) => Some(passed),
            _ => self.leveled.contains(rule).then_some(Inherited::Nothing),
        }
    }
}

/// As [`Sets::final_calls`], for changing them.
fn final_calls_mut<'e>(elements: &'e mut [Element], sets: &Sets) -> Vec<&'e mut RuleId> {
    let mut calls = Vec::new();
    for element in elements.iter_mut().rev() {
        let is_nullable = sets.is_nullable(element);
        match &mut element.kind {
            ElementKind::Call { rule, .. } => calls.push(rule),
            ElementKind::Group(sequences) => {
                calls.push_all(
                    sequences.iter_mut().flat_map(|inner| final_calls_mut(&mut inner.elements, sets)),
                );
            }
            ElementKind::Optional { body, .. } => {
                calls.extend(final_calls_mut(std::slice::from_mut(body), sets));
            }
            ElementKind::Repeat(repeat) => {
                calls.extend(final_calls_mut(std::slice::from_mut(&mut repeat.body), sets));
            }
            _ => {}
        }
        if !is_nullable {
            break;
        }
    }
    calls
}
