//! The place of a syntax error, and what can be tried there.

use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use super::Origin;
use super::engine::{Engine, Listener, Stack, State, Step};
use super::run::{Kinds, Run};
use super::segment::Segment;
use crate::scanner::ModeHistory;
use crate::scanner::damage::Damage;
use crate::tables::{ParserTables, Tables};
use crate::token::{END, GAP, RawToken};

/// The escape route is known this far, so that an error deep in nested input costs no more than another.
pub(super) const ROUTE_HORIZON: usize = 64;

pub(super) struct Site<'a> {
    pub(super) engine: &'a ParserTables,
    pub(super) tables: &'a Tables,
    pub(super) text: &'a [u8],
    pub(super) tokens: &'a [RawToken],
    pub(super) modes: &'a ModeHistory,
    pub(super) origin: Origin,
    pub(super) segment: &'a Segment<'a>,
    pub(super) stack: &'a mut Stack,
    /// The index of the first token that cannot continue a sentence.
    pub(super) index: usize,
    /// The start of a shortest completion of the input before that token.
    pub(super) route: Vec<u16>,
    /// Present once the search has needed it.
    pub(super) expected: Option<Expected>,
}

/// The start of a sentence, which may be tried with further tokens.
#[derive(Clone)]
pub(super) struct Prefix {
    pub(super) run: Run,
    /// The last tokens, while the run may have to take them again.
    unsettled: Vec<u16>,
}

/// What could have come in place of a token.
pub(super) struct Expected {
    pub(super) kinds: Vec<u16>,
    /// The described rules that could have begun.
    pub(super) phrases: Vec<u16>,
}

/// Collects the described rules that the last token begins. A run may take earlier tokens again before that one.
#[derive(Default)]
struct Announcements {
    shifted: Vec<u16>,
    pending: Vec<u16>,
}

impl Listener for Announcements {
    #[inline]
    fn arrive(&mut self, _: usize, _: State, _: &mut Stack) {
        core::mem::swap(&mut self.shifted, &mut self.pending);
        self.pending.clear();
    }

    #[inline]
    fn announce(&mut self, phrase: u16) {
        self.pending.push(phrase);
    }

    fn save(&self) -> [u32; 2] {
        [self.pending.len() as u32, 0]
    }

    fn restore(&mut self, [count, _]: [u32; 2]) {
        self.pending.truncate(count as usize);
    }
}

impl<'a> Site<'a> {
    pub(super) fn damage(&self, token: RawToken) -> Option<Damage> {
        Damage::of(&self.tables.scanner, self.modes.at(token), self.text, token)
    }

    pub(super) fn find_route(&mut self) {
        self.route = self.shortest_route(ROUTE_HORIZON);
    }

    /// The start of a shortest completion of the input before the error, whichever way its last tokens are taken.
    pub(super) fn shortest_route(&mut self, most: usize) -> Vec<u16> {
        let Prefix { mut run, unsettled } = self.prefix(self.index);
        let mut shortest = self.route_from(run.state, most);
        while run.take_back().is_some()
            && run.advance(Kinds::of(&unsettled), self.engine, self.stack, &mut ()).is_ok()
        {
            let route = self.route_from(run.state, most);
            if route.len() < shortest.len() {
                shortest = route;
            }
        }
        shortest
    }

    /// The start of a shortest completion from `state`.
    pub(super) fn route_from(&mut self, state: State, most: usize) -> Vec<u16> {
        let height = self.stack.protect();
        let mut route = Vec::new();
        self.engine.complete(state, self.stack, &mut |kind| {
            route.push(kind);
            if route.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.stack.release(height);
        self.stack.work += route.len() as u64;
        route
    }

    /// All before the token with this index, which must not lie after the error or before the last repair.
    pub(super) fn prefix(&mut self, index: usize) -> Prefix {
        let (state, kinds) = self.segment.before(index, self.engine);
        let mut prefix = Prefix { run: Run::new(state), unsettled: Vec::new() };
        let result = self.feed(&mut prefix, Kinds::of(&kinds), &mut ());
        debug_assert!(result.is_ok(), "these tokens were shifted before");
        prefix
    }

    /// `prefix` and then tokens of these kinds, if they can follow it.
    pub(super) fn followed_by(&mut self, prefix: &Prefix, kinds: &[u16]) -> Option<Prefix> {
        if let [kind] = *kinds {
            return self.shift(prefix, kind, &mut ());
        }
        let mut longer = prefix.clone();
        self.feed(&mut longer, Kinds::of(kinds), &mut ()).ok().map(|()| longer)
    }

    /// `prefix` and then one token, if it can follow.
    ///
    /// The search's inner loops try hundreds, mostly with nothing to take back, so a call would weigh on each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shift(
        &mut self,
        prefix: &Prefix,
        kind: u16,
        listener: &mut impl Listener,
    ) -> Option<Prefix> {
        if prefix.unsettled.is_empty() {
            let height = self.stack.protect();
            self.stack.work += 1;
            listener.arrive(0, prefix.run.state, self.stack);
            match self.engine.advance(prefix.run.state, kind, self.stack, listener) {
                Step::Shifted(state) => {
                    listener.arrive(1, state, self.stack);
                    return Some(Prefix { run: Run::new(state), unsettled: Vec::new() });
                }
                Step::Stuck => {
                    self.stack.release(height);
                    return None;
                }
                Step::Fork(..) => self.stack.release(height),
            }
        }
        let mut longer = prefix.clone();
        self.feed(&mut longer, Kinds::of(&[kind]), listener).ok().map(|()| longer)
    }

    /// Adds original tokens to `prefix`. If that fails, it is spoilt, and this returns the index of the misfit.
    pub(super) fn read(&mut self, prefix: &mut Prefix, indices: Range<usize>) -> Result<(), usize> {
        let tokens = &self.tokens[indices.clone()];
        let before = self.stack.work;
        let result = self.feed(prefix, Kinds::of_tokens(tokens), &mut ());
        self.stack.excuse_pops(before, result.err().unwrap_or(tokens.len()));
        result.map_err(|at| indices.start + at)
    }

    /// Each of `kinds` that can follow `prefix`, and the prefix that it makes.
    pub(super) fn continuations(&mut self, prefix: &Prefix, kinds: &[u16]) -> Vec<(u16, Prefix)> {
        let mut continuations = Vec::with_capacity(kinds.len());
        for &kind in kinds {
            continuations.extend(self.shift(prefix, kind, &mut ()).map(|longer| (kind, longer)));
        }
        continuations
    }

    /// The kinds that the input cannot have are named only if no other fits.
    pub(super) fn find_expected(&mut self) -> Expected {
        let expected = self.expected_from(self.origin);
        if expected.kinds.is_empty() { self.expected_from(Origin::Caller) } else { expected }
    }

    fn expected_from(&mut self, origin: Origin) -> Expected {
        let (prefix, mut heard) = (self.prefix(self.index), Announcements::default());
        let mut expected =
            Expected { kinds: Vec::with_capacity(self.tables.tokens.len()), phrases: Vec::new() };
        for kind in [END].into_iter().chain(self.kinds_from(origin)) {
            if self.shift(&prefix, kind, &mut heard).is_some() {
                expected.kinds.push(kind);
                for phrase in &heard.shifted {
                    if !expected.phrases.contains(phrase) {
                        expected.phrases.push(*phrase);
                    }
                }
            }
        }
        expected
    }

    pub(super) fn insertable_kinds(&self) -> impl Iterator<Item = u16> + use<'a> {
        self.kinds_from(self.origin)
    }

    fn kinds_from(&self, origin: Origin) -> impl Iterator<Item = u16> + use<'a> {
        let kinds = (0..).zip(self.tables.tokens.iter()).skip(usize::from(GAP) + 1);
        kinds
            .filter(move |(_, token)| !token.is_trivia && !token.is_mistake && origin.can_make(token))
            .map(|(kind, _)| kind)
    }

    /// Adds `kinds` to `prefix`, or else spoils it and returns how many fit.
    #[inline(never)]
    fn feed(
        &mut self,
        Prefix { run, unsettled }: &mut Prefix,
        kinds: Kinds<'_>,
        listener: &mut impl Listener,
    ) -> Result<(), usize> {
        let (known, height) = (unsettled.len(), self.stack.protect());
        let mut all = kinds;
        if known > 0 {
            unsettled.extend_from_slice(kinds.head);
            all.head = unsettled;
        }
        if let Err(position) = run.advance(all, self.engine, self.stack, listener) {
            self.stack.release(height);
            self.stack.work += (position - known) as u64 + 1;
            return Err(position - known);
        }
        self.stack.work += kinds.len() as u64;
        unsettled.truncate(known);
        if run.is_settled() {
            unsettled.clear();
            run.position = 0;
        } else {
            unsettled.extend((0..kinds.len()).filter_map(|at| kinds.get(at)));
        }
        Ok(())
    }
}
