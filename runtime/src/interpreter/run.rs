//! Feeds tokens to an engine.
//!
//! Where one token does not decide, the run tries each way in turn and takes a choice back if it fails within the
//! engine's lookahead. On a sentence that is the choice of the generated code. On other input it finds the first
//! token that no way can take, which a table of lookaheads cannot promise.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack, State, Step};
use crate::tables::ParserTables;
use crate::token::RawToken;

/// What a run reads: a few kinds, and then tokens.
#[derive(Clone, Copy)]
pub(crate) struct Kinds<'a> {
    pub(super) head: &'a [u16],
    pub(super) tail: &'a [RawToken],
}

impl<'a> Kinds<'a> {
    pub(crate) fn of(head: &'a [u16]) -> Self {
        Self { head, tail: &[] }
    }

    pub(crate) fn of_tokens(tail: &'a [RawToken]) -> Self {
        Self { head: &[], tail }
    }

    pub(super) fn len(self) -> usize {
        self.head.len() + self.tail.len()
    }

    #[inline(always)]
    pub(super) fn get(self, position: usize) -> Option<u16> {
        match self.tail.get(position.wrapping_sub(self.head.len())) {
            Some(token) => Some(token.kind),
            None => kind_at(self.head, position),
        }
    }

    /// Those from the position `start` up to `end`.
    pub(super) fn between(self, start: usize, end: usize) -> Self {
        let length = self.head.len();
        Self {
            head: &self.head[start.min(length)..end.min(length)],
            tail: &self.tail[start.saturating_sub(length)..end.saturating_sub(length)],
        }
    }

    pub(super) fn to_vec(self) -> Vec<u16> {
        let mut kinds = Vec::with_capacity(self.len());
        kinds.extend_from_slice(self.head);
        for token in self.tail {
            kinds.push(token.kind);
        }
        kinds
    }
}

/// Out of line, so that reading the tail needs no more than its own test.
#[cold]
#[inline(never)]
fn kind_at(head: &[u16], position: usize) -> Option<u16> {
    head.get(position).copied()
}

/// A way that is still to be tried.
#[derive(Clone, Copy)]
struct Choice {
    state: State,
    position: usize,
    saved: [u32; 2],
}

#[derive(Clone)]
pub(super) struct Run {
    pub(super) state: State,
    /// The number of tokens shifted.
    pub(super) position: usize,
    choices: Vec<Choice>,
}

impl Run {
    pub(super) fn new(state: State) -> Self {
        Self { state, position: 0, choices: Vec::new() }
    }

    /// Counts positions anew, from the first token that a later one may have taken otherwise.
    /// Returns how many came before that.
    pub(super) fn forget_settled(&mut self) -> usize {
        let settled = self.choices.first().map_or(self.position, |choice| choice.position);
        for choice in &mut self.choices {
            choice.position -= settled;
        }
        self.position -= settled;
        settled
    }

    /// Whether no later token can take any back.
    pub(super) fn is_settled(&self) -> bool {
        self.choices.is_empty()
    }

    /// Goes back to the last way that is still to be tried, if there is one.
    pub(super) fn take_back(&mut self) -> Option<()> {
        Choice { state: self.state, position: self.position, .. } = self.choices.pop()?;
        Some(())
    }

    /// Shifts the rest of `kinds`, or else returns the position of the first that cannot be shifted.
    pub(super) fn advance(
        &mut self,
        kinds: Kinds<'_>,
        engine: &ParserTables,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Result<(), usize> {
        let (mut state, mut position, mut furthest) = (self.state, self.position, self.position);
        listener.arrive(position, state, stack);
        while let Some(kind) = kinds.get(position) {
            match engine.advance(state, kind, stack, listener) {
                Step::Shifted(next) => {
                    (state, position) = (next, position + 1);
                    if !self.choices.is_empty() {
                        self.settle(position.saturating_sub(engine.lookahead() - 1));
                    }
                    listener.arrive(position, state, stack);
                }
                Step::Fork(first, second) => {
                    stack.protect();
                    self.choices.push(Choice { state: second, position, saved: listener.save() });
                    state = first;
                }
                Step::Stuck => {
                    furthest = furthest.max(position);
                    let choice = self.choices.pop().ok_or(furthest)?;
                    (state, position) = (choice.state, choice.position);
                    listener.restore(choice.saved);
                }
            }
        }
        (self.state, self.position) = (state, position);
        Ok(())
    }

    /// Forgets the choices that were made before `position`.
    #[inline(never)]
    fn settle(&mut self, position: usize) {
        self.choices.retain(|choice| choice.position >= position);
    }
}
