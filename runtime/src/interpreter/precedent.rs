//! Both passes over only a part of a broken input, where an earlier parse of a valid one tells of the rest.
//!
//! ```text
//!                  start          error     junction
//! tokens  ───────────●──────────────✗──────────●──────────
//! tree      copied   │          parsed         │  copied
//! ```
//!
//! The search for a repair is that of any parse, and sees all tokens. It lacks only the states before the start. If it
//! asks for one of those, the attempt is given up. So the result is always that of a whole parse.

use alloc::vec::Vec;

use super::Interpreter;
use super::engine::{Engine, Stack, State};
use super::segment::Segment;
use super::tape::Tape;
use crate::errors::Errors;
use crate::repair::Certainty;
use crate::tables::Tables;
use crate::token::{RawToken, count_before};
use crate::tree::Builder;

/// A valid parse of an input that begins and ends like the present one. Both must be lists of tokens.
pub(crate) trait Precedent {
    /// A configuration in the common beginning.
    fn start(&self) -> Start;

    /// The first offset from `earliest` on, in the common end, at which it knows its configuration.
    fn next_junction(&self, earliest: u32) -> Option<u32>;

    /// If it was in `state` at that junction too, adds the rest of its tree and returns `true`.
    fn join(&mut self, junction: u32, state: State, stack: &Stack, builder: &mut Builder) -> bool;
}

/// A configuration just after a token.
pub(crate) struct Start {
    pub(crate) offset: u32,
    /// Those of the tree before it.
    pub(crate) elements: u32,
    pub(crate) stack: Stack,
    pub(crate) state: State,
}

impl Interpreter {
    /// Completes the tree in `builder`, which reaches at least to the start. Returns the errors, and the trivia if a
    /// tree must store that. `None` if the start is too late, or if there is no error after all.
    pub(crate) fn passes_after(
        self,
        precedent: &mut impl Precedent,
        tables: &Tables,
        text: &[u8],
        mut tape: Tape<'_>,
        builder: &mut Builder,
    ) -> Option<(Errors, Option<Vec<RawToken>>)> {
        let (engine, mut certainty) = (&tables.parser, Certainty::Guess);
        loop {
            let (Start { offset, elements, stack, state }, tokens) =
                (precedent.start(), &tape.scanned.tokens);
            let mut segment = Segment::new(engine.start(self.entry), tokens.len());
            segment.begin_later(state, count_before(tokens, offset), elements, engine);
            let mut diagnosis = self.diagnose_from(&mut segment, stack, tables, text, &mut tape, certainty);
            if segment.is_misleading() || diagnosis.errors.is_empty() {
                return None;
            } else if self.build_after(precedent, tables, &tape.scanned.tokens, &mut diagnosis, builder) {
                return Some((diagnosis.errors, tape.into_list().trivia));
            }
            certainty = Certainty::Proof;
        }
    }
}
