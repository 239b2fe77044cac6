//! The input from the last repair on, and the states that parsing went through.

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

impl Edit {
    /// The index of the first original token after it.
    pub(crate) fn end(&self) -> usize {
        self.index + self.deleted
    }
}

/// A state, and the tokens that follow it: `head`, and then the original tokens from `tail` on.
pub(super) struct Segment<'a> {
    origin: State,
    /// What a repair inserted, after the tokens before it whose decisions could see it.
    head: Vec<u16>,
    /// No later edit starts before this.
    pub(super) tail: usize,
    tokens: &'a [RawToken],
    history: History,
}

impl<'a> Segment<'a> {
    pub(super) fn new(origin: State, tokens: &'a [RawToken]) -> Self {
        let history = History { states: Vec::with_capacity(tokens.len() + 1), ..History::default() };
        Self { origin, head: Vec::new(), tail: 0, tokens, history }
    }

    /// Parses to the end of input, or else returns the index of the first token that cannot be shifted.
    pub(super) fn parse(&mut self, engine: &impl Engine, stack: &mut Stack) -> Result<(), usize> {
        let (head, tail) = (self.head.as_slice(), &self.tokens[self.tail..]);
        let kind_at = |at: usize| head.get(at).copied().unwrap_or_else(|| tail[at - head.len()].kind);
        let (length, before) = (head.len() + tail.len(), stack.work);
        let result = Run::new(self.origin).advance_to(length, kind_at, engine, stack, &mut self.history);
        stack.excuse_pops(before, result.err().unwrap_or(length));
        result.map_err(|position| self.tail + position - head.len())
    }

    /// The last state that the original token `index` cannot influence, and the kinds between the two.
    pub(super) fn before(&self, index: usize, engine: &impl Engine) -> (State, Vec<u16>) {
        let position = index + self.head.len() - self.tail;
        let settled = position.saturating_sub(engine.lookahead() - 1);
        let kind_at = |at: usize| {
            self.head.get(at).copied().unwrap_or_else(|| self.tokens[self.tail + at - self.head.len()].kind)
        };
        let state = match settled.checked_sub(self.head.len()) {
            Some(offset) => self.history.states[self.tail + offset],
            None => self.history.head_states[settled],
        };
        (state, (settled..position).map(kind_at).collect())
    }

    /// Becomes the segment that starts with `edit`.
    pub(super) fn apply(&mut self, edit: &Edit, engine: &impl Engine) {
        (self.origin, self.head) = self.before(edit.index, engine);
        self.head.extend(&edit.inserted);
        self.tail = edit.end();
        let history = &mut self.history;
        history.states.truncate(edit.index + 1);
        history.states.resize(self.tail, *history.states.last().unwrap_or(&self.origin));
        (history.head_length, history.tail) = (self.head.len(), self.tail);
    }

    /// The state before each original token so far, in earlier segments too. Where the engine looks ahead, the
    /// last few may be lacking.
    pub(super) fn states(&self) -> &[State] {
        &self.history.states
    }
}

/// Notes the state before each token.
#[derive(Default)]
struct History {
    /// By the index of an original token.
    states: Vec<State>,
    head_states: Vec<State>,
    head_length: usize,
    tail: usize,
}

impl Listener for History {
    #[inline]
    fn arrive(&mut self, position: usize, state: State, stack: &mut Stack) {
        let (states, index) = match position.checked_sub(self.head_length) {
            Some(offset) => (&mut self.states, self.tail + offset),
            None => (&mut self.head_states, position),
        };
        states.truncate(index);
        states.push(state);
        stack.protect();
    }
}
