//! The input from the last repair on, and the states that parsing it went through.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack, State};
use super::run::Run;
use crate::token::RawToken;

/// A change to the original tokens.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    /// The index of the first token that is deleted, or of the one that follows the insertion.
    pub(crate) index: usize,
    pub(crate) deleted: usize,
    pub(crate) inserted: Vec<u16>,
}

/// A state, and the tokens that follow it: `head`, and then the original tokens from `tail` on.
pub(super) struct Segment<'a> {
    origin: State,
    /// What a repair inserted, after the tokens before it whose decisions could see it.
    pub(super) head: Vec<u16>,
    tail: usize,
    tokens: &'a [RawToken],
}

impl<'a> Segment<'a> {
    pub(super) fn new(origin: State, tokens: &'a [RawToken]) -> Self {
        Self { origin, head: Vec::new(), tail: 0, tokens }
    }

    /// The number of tokens, with the end of input.
    pub(super) fn len(&self) -> usize {
        self.head.len() + self.tokens.len() - self.tail
    }

    #[inline]
    pub(super) fn kind_at(&self, position: usize) -> u16 {
        self.head.get(position).copied().unwrap_or_else(|| self.tokens[self.index_of(position)].kind)
    }

    /// The index among the original tokens of a position after the head.
    #[inline]
    pub(super) fn index_of(&self, position: usize) -> usize {
        self.tail + position - self.head.len()
    }

    /// The inverse of `index_of`.
    pub(super) fn position_of(&self, index: usize) -> usize {
        index + self.head.len() - self.tail
    }

    pub(super) fn start(&self) -> Run {
        Run::new(self.origin)
    }

    /// The segment that results from an edit after the head. `history` must reach it.
    pub(super) fn edited(&self, edit: &Edit, history: &History, engine: &impl Engine) -> Self {
        let position = self.position_of(edit.index);
        let settled = position.saturating_sub(engine.lookahead() - 1);
        let head = (settled..position)
            .map(|position| self.kind_at(position))
            .chain(edit.inserted.iter().copied())
            .collect();
        Self { origin: history.states[settled], head, tail: edit.index + edit.deleted, tokens: self.tokens }
    }
}

/// The state before each token of a segment.
#[derive(Default)]
pub(super) struct History {
    pub(super) states: Vec<State>,
}

impl Listener for History {
    #[inline]
    fn arrive(&mut self, position: usize, state: State, stack: &mut Stack) {
        self.states.truncate(position);
        self.states.push(state);
        stack.protect();
    }
}
