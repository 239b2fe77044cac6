//! The start of a sentence, which can be copied and tried with further tokens.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack, State, Step};
use super::run::{Kinds, Run};
use crate::tables::ParserTables;

/// The parser's part of a configuration.
#[derive(Clone)]
pub(crate) struct Prefix {
    run: Run,
    /// The last tokens, while the run may have to take them again.
    unsettled: Vec<u16>,
}

impl Prefix {
    #[inline]
    pub(crate) fn new(state: State) -> Self {
        Self { run: Run::new(state), unsettled: Vec::new() }
    }

    /// That of the first way in which its last tokens can be taken.
    #[inline]
    pub(crate) fn state(&self) -> State {
        self.run.state
    }

    /// How many of its last tokens a later one may have taken otherwise.
    #[inline]
    pub(crate) fn unsettled(&self) -> usize {
        self.unsettled.len()
    }

    /// The states of all ways in which its last tokens can be taken.
    pub(crate) fn ways(mut self, engine: &ParserTables, stack: &mut Stack) -> Vec<State> {
        let mut states = alloc::vec![self.run.state];
        stack.protect();
        while self.run.take_back().is_some()
            && self.run.advance(Kinds::of(&self.unsettled), engine, stack, &mut ()).is_ok()
        {
            states.push(self.run.state);
            stack.protect();
        }
        states
    }

    /// This prefix and then one token, if it can follow.
    ///
    /// The search for a repair tries hundreds, mostly with nothing to take back, so a call would weigh on each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn shifted(
        &self,
        kind: u16,
        engine: &ParserTables,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Option<Self> {
        if self.unsettled.is_empty() {
            let (height, saved) = (stack.protect(), listener.save());
            stack.work += 1;
            listener.arrive(0, self.run.state, stack);
            match engine.advance(self.run.state, kind, stack, listener) {
                Step::Shifted(state) => {
                    listener.arrive(1, state, stack);
                    return Some(Self::new(state));
                }
                Step::Stuck => {
                    stack.release(height);
                    return None;
                }
                Step::Fork(..) => {
                    stack.release(height);
                    listener.restore(saved);
                }
            }
        }
        let mut longer = self.clone();
        longer.feed(Kinds::of(&[kind]), engine, stack, listener).ok().map(|()| longer)
    }

    /// Adds `kinds`, or else is spoilt and returns how many fit.
    #[inline]
    pub(crate) fn feed(
        &mut self,
        kinds: Kinds<'_>,
        engine: &ParserTables,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Result<(), usize> {
        let height = stack.protect();
        self.feed_keeping_frames(kinds, engine, stack, listener).inspect_err(|_| stack.release(height))
    }

    /// Like `feed`, for a listener that keeps states even if it fails.
    /// The positions that it hears count from the first unsettled token.
    #[inline(never)]
    pub(super) fn feed_keeping_frames(
        &mut self,
        kinds: Kinds<'_>,
        engine: &ParserTables,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Result<(), usize> {
        let Self { run, unsettled } = self;
        let known = unsettled.len();
        stack.protect();
        let mut all = kinds;
        if known > 0 {
            unsettled.extend_from_slice(kinds.head);
            all.head = unsettled;
        }
        if let Err(position) = run.advance(all, engine, stack, listener) {
            stack.work += (position - known) as u64 + 1;
            return Err(position - known);
        }
        stack.work += kinds.len() as u64;
        let settled = run.forget_settled();
        unsettled.truncate(known);
        unsettled.drain(..settled.min(known));
        unsettled.extend((settled.saturating_sub(known)..kinds.len()).filter_map(|at| kinds.get(at)));
        Ok(())
    }
}
