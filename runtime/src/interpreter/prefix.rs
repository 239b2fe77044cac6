//! The start of a sentence, which can be copied and tried with further tokens.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::engine::{Engine, Listener, Probe, Stack, State, Step};
use super::run::{Kinds, Run};
use crate::tables::ParserTables;

/// The parser's part of a configuration.
#[derive(Clone)]
pub(crate) struct Prefix {
    state: State,
    /// Seldom present, so most prefixes are copied and dropped like numbers.
    open: Option<Box<OpenChoices>>,
}

/// A run with ways that are still to be tried, and the last tokens, which it would then take again.
struct OpenChoices {
    run: Run,
    kinds: Vec<u16>,
}

impl Clone for OpenChoices {
    /// Out of line, as prefixes are cloned in many places.
    #[inline(never)]
    fn clone(&self) -> Self {
        Self { run: self.run.clone(), kinds: self.kinds.clone() }
    }
}

impl Prefix {
    #[inline]
    pub(crate) fn new(state: State) -> Self {
        Self { state, open: None }
    }

    /// That of the first way in which its last tokens can be taken.
    #[inline]
    pub(crate) fn state(&self) -> State {
        self.state
    }

    /// How many of its last tokens a later one may have taken otherwise.
    #[inline]
    pub(crate) fn unsettled(&self) -> usize {
        self.open.as_ref().map_or(0, |open| open.kinds.len())
    }

    /// The states of all ways in which its last tokens can be taken.
    pub(crate) fn ways(self, engine: &ParserTables, stack: &mut Stack) -> Vec<State> {
        let mut states = alloc::vec![self.state];
        stack.protect();
        let Some(mut open) = self.open else { return states };
        while open.run.take_back().is_some()
            && open.run.advance(Kinds::of(&open.kinds), engine, stack, &mut Probe::default()).is_ok()
        {
            states.push(open.run.state);
            stack.protect();
        }
        states
    }

    /// This prefix and then one token, if it can follow.
    pub(crate) fn shifted(&self, kind: u16, engine: &ParserTables, stack: &mut Stack) -> Option<Self> {
        // The search for a repair tries hundreds of tokens, so the usual engine has a copy of its own here.
        if let (ParserTables::Ll(engine), None) = (engine, &self.open) {
            let height = stack.protect();
            stack.work += 1;
            match engine.advance(self.state, kind, stack, &mut ()) {
                Step::Shifted(state) => return Some(Self::new(state)),
                Step::Stuck => {
                    stack.release(height);
                    return None;
                }
                Step::Fork(..) => stack.release(height),
            }
        }
        self.probed(kind, engine, stack, Probe::default())
    }

    /// Like `shifted`, with a probe.
    #[inline(never)]
    pub(crate) fn probed(
        &self,
        kind: u16,
        engine: &ParserTables,
        stack: &mut Stack,
        mut probe: Probe<'_>,
    ) -> Option<Self> {
        self.shifted_telling(kind, engine, stack, &mut probe)
    }

    /// Like `shifted`, with any listener.
    #[inline]
    pub(crate) fn shifted_telling(
        &self,
        kind: u16,
        engine: &ParserTables,
        stack: &mut Stack,
        listener: &mut impl Listener,
    ) -> Option<Self> {
        let height = stack.protect();
        if self.open.is_none() {
            let saved = listener.save();
            stack.work += 1;
            listener.arrive(0, self.state, stack);
            match engine.advance(self.state, kind, stack, listener) {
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
        if longer.feed_keeping_frames(Kinds::of(&[kind]), engine, stack, listener).is_err() {
            stack.release(height);
            return None;
        }
        Some(longer)
    }

    /// Adds `kinds`, or else is spoilt and returns how many fit.
    pub(crate) fn feed(
        &mut self,
        kinds: Kinds<'_>,
        engine: &ParserTables,
        stack: &mut Stack,
    ) -> Result<(), usize> {
        let height = stack.protect();
        self.feed_keeping_frames(kinds, engine, stack, &mut Probe::default())
            .inspect_err(|_| stack.release(height))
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
        let OpenChoices { mut run, kinds: mut unsettled } = match self.open.take() {
            Some(open) => *open,
            None => OpenChoices { run: Run::new(self.state), kinds: Vec::new() },
        };
        let (known, mut all) = (unsettled.len(), kinds);
        stack.protect();
        if known > 0 {
            unsettled.extend_from_slice(kinds.head);
            all.head = &unsettled;
        }
        if let Err(position) = run.advance(all, engine, stack, listener) {
            stack.work += (position - known) as u64 + 1;
            return Err(position - known);
        }
        stack.work += kinds.len() as u64;
        self.state = run.state;
        if !run.is_settled() {
            let kinds = all.between(run.forget_settled(), all.len()).to_vec();
            self.open = Some(Box::new(OpenChoices { run, kinds }));
        }
        Ok(())
    }
}
