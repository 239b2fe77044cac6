//! Searches for gaps between a sentence's tokens with which its guards hold.
//!
//! The parser's first error is at or just after a gap that is wrong. So the search counts through the last few gaps
//! before that error, and starts afresh whenever the error moves on.

use descant_grammar::{Element, Grammar, Guard, Rule};

use crate::random::Random;

/// The gaps that are varied for one error. Each more triples the time in which a hopeless sentence is given up.
const WINDOW: usize = 3;
/// One in so many gaps of a random sentence starts as another than a space, so that guarded alternatives come up.
const RARITY: usize = 6;

/// What is wanted before a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Space,
    Nothing,
    LineEnd,
}

/// The gaps that a grammar's guards tell apart, the usual one first.
pub(super) fn kinds(grammar: &Grammar) -> Vec<Gap> {
    let has = |wanted: &[Guard]| {
        let mut guards = grammar.rules.iter().flat_map(Rule::elements).filter_map(Element::guard);
        guards.any(|guard| wanted.contains(&guard))
    };
    let others = [
        has(&[Guard::Adjacent]).then_some(Gap::Nothing),
        has(&[Guard::SameLine, Guard::NewLine]).then_some(Gap::LineEnd),
    ];
    std::iter::once(Gap::Space).chain(others.into_iter().flatten()).collect()
}

pub(super) struct GapSearch<'k> {
    kinds: &'k [Gap],
    /// The gap before each token, and before the end of input.
    pub(super) gaps: Vec<Gap>,
    /// The index of the furthest token with an error so far, and how often the gaps before it have been changed.
    error: usize,
    changes: usize,
}

impl<'k> GapSearch<'k> {
    pub(super) fn new(kinds: &'k [Gap], tokens: usize, random: Option<&mut Random>) -> Self {
        let mut gaps = vec![Gap::Space; tokens + 1];
        if let Some(random) = random.filter(|_| kinds.len() > 1) {
            for gap in gaps.iter_mut().take(tokens).skip(1) {
                if random.one_in(RARITY) {
                    *gap = kinds[1 + random.below(kinds.len() - 1)];
                }
            }
        }
        Self { kinds, gaps, error: 0, changes: 0 }
    }

    /// Goes on to other gaps after an error at the token with this index. Returns whether any were left.
    pub(super) fn retry(&mut self, error: usize) -> bool {
        let error = error.min(self.gaps.len() - 1);
        if error > self.error {
            (self.error, self.changes) = (error, 0);
        }
        self.changes += 1;
        // As in an odometer, a gap turns when the one after it has come full circle.
        let mut turns = self.changes;
        for gap in self.gaps[..=self.error].iter_mut().rev().take(WINDOW) {
            *gap = *self.kinds.iter().skip_while(|&kind| kind != gap).nth(1).unwrap_or(&Gap::Space);
            if !turns.is_multiple_of(self.kinds.len()) {
                return true;
            }
            turns /= self.kinds.len();
        }
        false
    }
}
