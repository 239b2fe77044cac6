//! The input from the last repair on, and the states that parsing went through.

use alloc::vec::Vec;
use core::cell::Cell;

use super::engine::{Engine, Listener, Stack, State};
use super::prefix::Prefix;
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
/// A *position* counts these from 0, and an *index* counts the original tokens.
pub(crate) struct Segment {
    origin: State,
    /// What a repair inserted, after the tokens before it whose decisions could see it.
    head: Vec<u16>,
    /// No later edit starts before this.
    pub(super) tail: usize,
    /// Whether it starts with an edit.
    pub(super) is_repaired: bool,
    history: History,
    /// If parsing did not begin with the input: the first token that the history tells the truth about.
    known_from: usize,
    /// Whether an earlier one was asked about, which makes all that is found worthless.
    is_misleading: Cell<bool>,
}

impl Segment {
    pub(super) fn new(origin: State, tokens: usize) -> Self {
        let history = History { states: Vec::with_capacity(tokens + 1), ..History::default() };
        let (known_from, is_misleading) = Default::default();
        Self { origin, head: Vec::new(), tail: 0, is_repaired: false, history, known_from, is_misleading }
    }

    /// Makes a new one begin in `state`, after so many tokens and elements that are known to hold no error.
    pub(super) fn begin_later(&mut self, state: State, tokens: usize, elements: u32, engine: &ParserTables) {
        self.history.states.resize(tokens, self.origin);
        (self.history.tail, self.history.elements) = (tokens, elements);
        (self.origin, self.tail) = (state, tokens);
        self.known_from = if tokens == 0 { 0 } else { tokens + engine.lookahead() };
    }

    pub(super) fn origin(&self) -> State {
        self.origin
    }

    /// Takes a `run` from its origin to the end of `tokens`. Returns whether they fit, and are settled.
    pub(super) fn run_up_to(
        &mut self,
        run: &mut Run,
        tokens: &[RawToken],
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> bool {
        run.advance(Kinds::of_tokens(&tokens[self.tail..]), engine, stack, &mut self.history).is_ok()
            && run.is_settled()
    }

    pub(super) fn is_misleading(&self) -> bool {
        self.is_misleading.get()
    }

    fn look_back_at(&self, index: usize) {
        if index < self.known_from {
            self.is_misleading.set(true);
        }
    }

    /// The first token from `index` on at which an edit may start.
    pub(crate) fn first_editable(&self, index: usize) -> usize {
        if !self.is_repaired {
            self.look_back_at(index);
        }
        index.max(self.tail)
    }

    pub(crate) fn is_editable(&self, index: usize) -> bool {
        self.first_editable(index) == index
    }

    fn position(&self, index: usize) -> usize {
        index + self.head.len() - self.tail
    }

    /// Parses a list to its end, or else returns the index of the first token that cannot be shifted.
    pub(super) fn parse(
        &mut self,
        tokens: &[RawToken],
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> Result<(), usize> {
        let (kinds, before) = (Kinds { head: &self.head, tail: &tokens[self.tail..] }, stack.work);
        if stack.readings.is_some() {
            let (mut prefix, first) = (self.begin(engine, stack), self.tail);
            let misfit = (first..tokens.len())
                .find(|&index| !self.shift(&mut prefix, index, tokens[index], engine, stack));
            stack.charge_by_tokens(before, misfit.unwrap_or(tokens.len()) - first);
            return misfit.map_or(Ok(()), Err);
        }
        let result = Run::new(self.origin).advance(kinds, engine, stack, &mut self.history);
        let shifted = result.err().unwrap_or(kinds.len());
        if self.is_repaired {
            stack.charge_by_tokens(before, shifted);
        } else {
            // What is left for repairs must not depend on where parsing began.
            stack.work = before + (self.tail + shifted) as u64;
        }
        result.map_err(|position| self.tail + position - self.head.len())
    }

    /// Parses the head, for tokens that then come one at a time.
    pub(super) fn begin(&mut self, engine: &ParserTables, stack: &mut Stack) -> Prefix {
        self.history.first_position = 0;
        refeed(self.origin, &self.head, engine, stack, &mut self.history)
    }

    /// Adds the original token `index` to `prefix`, or else spoils it and returns `false`.
    pub(super) fn shift(
        &mut self,
        prefix: &mut Prefix,
        index: usize,
        token: RawToken,
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> bool {
        self.history.first_position = self.position(index) - prefix.unsettled();
        // What predicates gave holds only for the input as it is written.
        stack.judge_predicates_at((!self.is_repaired).then_some(token));
        let fits =
            prefix.feed_keeping_frames(Kinds::of(&[token.kind]), engine, stack, &mut self.history).is_ok();
        stack.judge_predicates_at(None);
        fits
    }

    /// Like `prefix`, and forgets the states after it.
    pub(super) fn go_back(
        &mut self,
        index: usize,
        tokens: &[RawToken],
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> Prefix {
        let (state, kinds) = self.before(index, tokens, engine);
        let kinds = kinds.to_vec();
        self.history.first_position = self.position(index) - kinds.len();
        refeed(state, &kinds, engine, stack, &mut self.history)
    }

    /// All before the token with this index, which must not lie after an error or before the last repair.
    pub(crate) fn prefix(
        &self,
        index: usize,
        tokens: &[RawToken],
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> Prefix {
        let (state, kinds) = self.before(index, tokens, engine);
        let mut prefix = Prefix::new(state);
        for position in 0..kinds.len() {
            let longer = kinds.get(position).and_then(|kind| prefix.shifted(kind, engine, stack));
            debug_assert!(longer.is_some(), "these tokens were shifted before");
            prefix = longer.unwrap_or(prefix);
        }
        prefix
    }

    /// The last state that the original token `index` cannot influence, and the kinds between the two.
    fn before<'a>(
        &'a self,
        index: usize,
        tokens: &'a [RawToken],
        engine: &ParserTables,
    ) -> (State, Kinds<'a>) {
        self.look_back_at(index);
        let (position, kinds) =
            (self.position(index), Kinds { head: &self.head, tail: &tokens[self.tail..] });
        let settled = position.saturating_sub(engine.lookahead() - 1);
        let state = match settled.checked_sub(self.head.len()) {
            Some(offset) => self.history.states[self.tail + offset],
            None => self.history.head_states[settled],
        };
        (state, kinds.between(settled, position))
    }

    /// Becomes the segment that starts with `edit`.
    pub(super) fn apply(&mut self, edit: &Edit, tokens: &[RawToken], engine: &ParserTables) {
        let (state, kinds) = self.before(edit.index, tokens, engine);
        (self.origin, self.head) = (state, kinds.to_vec());
        self.head.extend_from_slice(&edit.inserted);
        (self.tail, self.is_repaired) = (edit.end(), true);
        let history = &mut self.history;
        history.states.truncate(edit.index + 1);
        history.states.resize(self.tail, *history.states.last().unwrap_or(&self.origin));
        (history.head_length, history.tail) = (self.head.len(), self.tail);
    }

    /// The state before an original token, which may lie in an earlier segment.
    pub(crate) fn state_before(&self, index: usize) -> State {
        self.look_back_at(index);
        self.history.states[index]
    }

    /// So many tokens have one. Where the engine looks ahead, the last few may be lacking.
    pub(crate) fn state_count(&self) -> usize {
        self.history.states.len()
    }

    pub(crate) fn first_state(&self) -> Option<State> {
        self.history.states.first().copied()
    }

    /// The states before the first `count` tokens.
    pub(super) fn take_states(&mut self, count: usize) -> Vec<State> {
        self.history.states.truncate(count);
        core::mem::take(&mut self.history.states)
    }
}

fn refeed(
    state: State,
    kinds: &[u16],
    engine: &ParserTables,
    stack: &mut Stack,
    history: &mut History,
) -> Prefix {
    let mut prefix = Prefix::new(state);
    let result = prefix.feed_keeping_frames(Kinds::of(kinds), engine, stack, history);
    debug_assert!(result.is_ok(), "these tokens were shifted before");
    prefix
}

/// Notes the state before each token.
#[derive(Default)]
struct History {
    /// By the index of an original token.
    states: Vec<State>,
    head_states: Vec<State>,
    head_length: usize,
    tail: usize,
    /// The position of the token that the run counts as its first.
    first_position: usize,
    /// The tokens and nodes so far. Up to the first edit, this gives frames the marks that a tree needs.
    elements: u32,
}

impl History {
    /// Notes a state in the head, or one that takes the place of others.
    #[cold]
    fn replace_from(&mut self, position: usize, state: State) {
        let (states, index) = match position.checked_sub(self.head_length) {
            Some(offset) => (&mut self.states, self.tail + offset),
            None => (&mut self.head_states, position),
        };
        states.truncate(index);
        states.push(state);
    }
}

impl Listener for History {
    #[inline]
    fn arrive(&mut self, position: usize, state: State, stack: &mut Stack) {
        stack.protect();
        let position = self.first_position + position;
        // There are at least `tail` states, so this never holds in the head.
        if self.tail + position == self.states.len() + self.head_length {
            self.states.push(state);
        } else {
            self.replace_from(position, state);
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
