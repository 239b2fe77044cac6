//! Nullable and productive rules, and FIRST and FOLLOW, for the rules as written.

use super::flat::Flat;
use super::{Element, ElementKind, Grammar, Repeat, Rule, RuleId, TokenId, TokenSet};
use crate::first_follow;
use crate::graph::{self, Graph};
use crate::id_set::IdSet;
use crate::index::IdVec;

#[derive(Debug, Default)]
pub struct Sets {
    /// The rules that can match no token.
    pub nullable: IdSet<RuleId>,
    /// The rules that can match anything at all.
    pub productive: IdSet<RuleId>,
    /// The rules that an entry point leads to.
    pub reachable: IdSet<RuleId>,
    /// The rules that each rule can call before it has matched a token.
    pub left_corners: Graph<RuleId>,
    pub first: IdVec<RuleId, TokenSet>,
    /// Empty for a rule that is not reachable.
    pub follow: IdVec<RuleId, TokenSet>,
}

/// What a derivation may end in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Yield {
    Nothing,
    /// Nothing but `EndOfInput`, any number of times.
    Ends,
    Anything,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let calls = grammar.calls();
        let callers = graph::reversed(&calls);
        let mut sets = Self {
            nullable: rules_deriving(grammar, &callers, Yield::Nothing),
            productive: rules_deriving(grammar, &callers, Yield::Anything),
            reachable: graph::reachable(&calls, grammar.entries()),
            ..Self::default()
        };
        sets.left_corners = sets.find_left_corners(grammar);
        let flat = Flat::new(grammar, &sets.nullable);
        sets.first = first_follow::first(flat.count, flat.productions(|_| true), &flat.nullable);
        let reachable = flat.productions(|rule| sets.reachable.contains(rule));
        sets.follow = first_follow::follow(grammar.entries(), reachable, &flat.nullable, &sets.first);
        sets.first.truncate(grammar.rules.len());
        sets.follow.truncate(grammar.rules.len());
        sets
    }

    pub fn is_nullable(&self, element: &Element) -> bool {
        derives(element, &self.nullable, Yield::Nothing)
    }

    pub fn are_nullable(&self, elements: &[Element]) -> bool {
        elements.iter().all(|element| self.is_nullable(element))
    }

    /// Whether a repetition can go round without a token.
    pub fn repeats_nothing(&self, repeat: &Repeat) -> bool {
        self.is_nullable(&repeat.body) && self.are_nullable(repeat.separator.as_slice())
    }

    /// The tokens that a sequence can start with.
    pub fn first_of(&self, elements: &[Element]) -> TokenSet {
        let mut first = TokenSet::default();
        self.visit_starts(elements, &mut |element| match element.kind {
            ElementKind::Token { id, .. } => _ = first.insert(id),
            ElementKind::Call { rule, .. } => _ = first.union_with(&self.first[rule]),
            _ => {}
        });
        first
    }

    /// Visits the tokens and calls that can come first in a sequence.
    pub fn visit_starts<'g>(&self, elements: &'g [Element], visit: &mut impl FnMut(&'g Element)) {
        self.visit_starts_and_guards(elements, &mut |element| {
            if element.guard().is_none() {
                visit(element);
            }
        });
    }

    /// Visits the tokens, calls and guards that can come before any token of a sequence is matched.
    pub fn visit_starts_and_guards<'g>(&self, elements: &'g [Element], visit: &mut impl FnMut(&'g Element)) {
        for element in elements {
            match &element.kind {
                ElementKind::Token { .. } | ElementKind::Call { .. } | ElementKind::Guard(_) => {
                    visit(element);
                }
                ElementKind::Group(sequences) => {
                    for sequence in sequences {
                        self.visit_starts_and_guards(&sequence.elements, visit);
                    }
                }
                ElementKind::Optional { body, .. } => {
                    self.visit_starts_and_guards(std::slice::from_ref(body), visit);
                }
                ElementKind::Repeat(repeat) => {
                    self.visit_starts_and_guards(std::slice::from_ref(&repeat.body), visit);
                    if self.is_nullable(&repeat.body) {
                        self.visit_starts_and_guards(repeat.separator.as_slice(), visit);
                    }
                }
                ElementKind::Action(_) | ElementKind::Predicate(_) => {}
            }
            if !self.is_nullable(element) {
                break;
            }
        }
    }

    /// Visits the elements that can come last in a sequence, and those that can come last in them.
    pub fn visit_ends<'g>(&self, elements: &'g [Element], visit: &mut impl FnMut(&'g Element)) {
        for element in elements.iter().rev() {
            visit(element);
            match &element.kind {
                ElementKind::Group(sequences) => {
                    for sequence in sequences {
                        self.visit_ends(&sequence.elements, visit);
                    }
                }
                ElementKind::Optional { body, .. } => self.visit_ends(std::slice::from_ref(body), visit),
                ElementKind::Repeat(repeat) => self.visit_ends(std::slice::from_ref(&repeat.body), visit),
                _ => {}
            }
            if !self.is_nullable(element) {
                break;
            }
        }
    }

    /// The rules whose calls can come last in a sequence.
    pub fn final_calls(&self, elements: &[Element]) -> Vec<RuleId> {
        let mut calls = Vec::new();
        self.visit_ends(elements, &mut |element| calls.extend(element.called_rule()));
        calls
    }

    fn find_left_corners(&self, grammar: &Grammar) -> Graph<RuleId> {
        let corners = |rule: &Rule| {
            let mut called = Vec::new();
            for alternative in &rule.alternatives {
                self.visit_starts(&alternative.elements, &mut |element| called.extend(element.called_rule()));
            }
            called
        };
        grammar.rules.iter().map(corners).collect()
    }
}

pub(super) fn rules_deriving(grammar: &Grammar, callers: &Graph<RuleId>, wanted: Yield) -> IdSet<RuleId> {
    let mut found = IdSet::default();
    let mut is_pending = IdVec::<RuleId, bool>::filled(true, grammar.rules.len());
    // Callees come first, so that only the rules of a cycle are looked at again.
    let mut pending: std::collections::VecDeque<RuleId> =
        graph::components(callers).into_iter().rev().flatten().collect();
    while let Some(rule) = pending.pop_front() {
        is_pending[rule] = false;
        let mut alternatives = grammar.rules[rule].alternatives.iter();
        if alternatives
            .any(|alternative| alternative.elements.iter().all(|element| derives(element, &found, wanted)))
        {
            found.insert(rule);
            for &caller in &callers[rule] {
                if !found.contains(caller) && !std::mem::replace(&mut is_pending[caller], true) {
                    pending.push_back(caller);
                }
            }
        }
    }
    found
}

/// Whether `element` derives what is wanted, given that `rules` do.
pub(super) fn derives(element: &Element, rules: &IdSet<RuleId>, wanted: Yield) -> bool {
    match &element.kind {
        ElementKind::Token { id: TokenId::END, .. } => wanted != Yield::Nothing,
        ElementKind::Token { .. } => wanted == Yield::Anything,
        ElementKind::Call { rule, .. } => rules.contains(*rule),
        ElementKind::Group(sequences) => sequences
            .iter()
            .any(|sequence| sequence.elements.iter().all(|inner| derives(inner, rules, wanted))),
        ElementKind::Repeat(repeat) => !repeat.at_least_one || derives(&repeat.body, rules, wanted),
        ElementKind::Optional { .. }
        | ElementKind::Action(_)
        | ElementKind::Predicate(_)
        | ElementKind::Guard(_) => true,
    }
}
