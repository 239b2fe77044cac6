//! The input from the last repair on, and the states that parsing went through.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack, State};
use super::run::{Kinds, Run};
use crate::tables::ParserTables;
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

    fn kinds(&self) -> Kinds<'_> {
        Kinds { head: &self.head, tail: &self.tokens[self.tail..] }
    }

    /// Parses to the end of input, or else returns the index of the first token that cannot be shifted.
    pub(super) fn parse(&mut self, engine: &ParserTables, stack: &mut Stack) -> Result<(), usize> {
        let (mut history, before) = (core::mem::take(&mut self.history), stack.work);
        let result = Run::new(self.origin).advance(self.kinds(), engine, stack, &mut history);
        self.history = history;
        stack.excuse_pops(before, result.err().unwrap_or(self.kinds().len()));
        result.map_err(|position| self.tail + position - self.head.len())
    }

    /// The last state that the original token `index` cannot influence, and the kinds between the two.
    pub(super) fn before(&self, index: usize, engine: &ParserTables) -> (State, Vec<u16>) {
        let position = index + self.head.len() - self.tail;
        let settled = position.saturating_sub(engine.lookahead() - 1);

        let state = match settled.checked_sub(self.head.len()) {
            Some(offset) => self.history.states[self.tail + offset],
            None => self.history.head_states[settled],
        };
        (state, (settled..position).filter_map(|at| self.kinds().get(at)).collect())
    }

    /// Becomes the segment that starts with `edit`.
    pub(super) fn apply(&mut self, edit: &Edit, engine: &ParserTables) {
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

    /// The states before the first `count` tokens.
    pub(super) fn into_states(mut self, count: usize) -> Vec<State> {
        self.history.states.truncate(count);
        self.history.states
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
    /// The tokens and nodes so far. Up to the first edit, this gives frames the marks that a tree needs.
    elements: u32,
}

#[cold]
fn replace_from(states: &mut Vec<State>, index: usize, state: State) {
    states.truncate(index);
    states.push(state);
}

impl Listener for History {
    #[inline]
    fn arrive(&mut self, position: usize, state: State, stack: &mut Stack) {
        stack.protect();
        if position < self.head_length {
            return replace_from(&mut self.head_states, position, state);
        }
        let index = self.tail + position - self.head_length;
        if index == self.states.len() {
            self.states.push(state);
        } else {
            replace_from(&mut self.states, index, state);
        }
    }

    #[inline]
    fn mark(&mut self) -> u32 {
        self.elements
    }

    #[inline]
    fn shift(&mut self) {
        self.elements = self.elements.wrapping_add(1);
    }

    #[inline]
    fn close(&mut self, node: u16, _: impl FnOnce() -> u32) {
        self.elements = self.elements.wrapping_add(u32::from(node != 0));
    }

    fn save(&self) -> [u32; 2] {
        [self.elements, 0]
    }

    fn restore(&mut self, [elements, _]: [u32; 2]) {
        self.elements = elements;
    }
}
