//! The place of a syntax error, and what can be tried there.

use alloc::vec::Vec;

use super::engine::{Engine, Listener, Stack};
use super::run::Run;
use super::segment::{Edit, History, Segment};
use crate::token::{END, ERROR, GAP, RawToken};

pub(super) struct Site<'a, E> {
    pub(super) engine: &'a E,
    pub(super) stack: &'a mut Stack,
    pub(super) tokens: &'a [RawToken],
    pub(super) segment: &'a Segment<'a>,
    pub(super) history: &'a History,
    /// The index of the first token that cannot continue a sentence.
    pub(super) index: usize,
}

/// A run that has taken `kinds`, and may be tried with further tokens.
pub(super) struct Prefix {
    pub(super) run: Run,
    kinds: Vec<u16>,
}

/// Collects the described rules that a token begins.
#[derive(Default)]
struct Announcements(Vec<u16>);

impl Listener for Announcements {
    fn announce(&mut self, phrase: u16) {
        self.0.push(phrase);
    }

    fn save(&self) -> [u32; 2] {
        [self.0.len() as u32, 0]
    }

    fn restore(&mut self, [count, _]: [u32; 2]) {
        self.0.truncate(count as usize);
    }
}

impl<E: Engine> Site<'_, E> {
    /// The run just before the token with this index, which must not lie after the error or before the last repair.
    pub(super) fn prefix(&mut self, index: usize) -> Prefix {
        let segment =
            self.segment.edited(&Edit { index, deleted: 0, inserted: Vec::new() }, self.history, self.engine);
        let mut prefix = Prefix { run: segment.start(), kinds: Vec::new() };
        for &kind in &segment.head {
            self.extend(&mut prefix, kind);
        }
        prefix
    }

    /// Adds a token to `prefix`, which is spoilt if that fails.
    pub(super) fn extend(&mut self, prefix: &mut Prefix, kind: u16) -> bool {
        prefix.kinds.push(kind);
        let result = prefix.run.advance_to(
            prefix.kinds.len(),
            |at| prefix.kinds[at],
            self.engine,
            self.stack,
            &mut (),
        );
        self.stack.protect();
        result.is_ok()
    }

    /// Whether a token of this kind can follow `prefix`.
    pub(super) fn accepts(&mut self, prefix: &Prefix, kind: u16, listener: &mut impl Listener) -> bool {
        let height = self.stack.protect();
        let kind_at = |at: usize| prefix.kinds.get(at).copied().unwrap_or(kind);
        let result =
            prefix.run.clone().advance_to(prefix.kinds.len() + 1, kind_at, self.engine, self.stack, listener);
        self.stack.release(height);
        result.is_ok()
    }

    /// Exactly the kinds that could have come, and the described rules that could have begun.
    pub(super) fn expected(&mut self, kind_count: usize) -> (Vec<u16>, Vec<u16>) {
        let prefix = self.prefix(self.index);
        let (mut kinds, mut phrases) = (Vec::new(), Announcements::default());
        for kind in (END..kind_count as u16).filter(|&kind| kind != ERROR && kind != GAP) {
            let saved = phrases.save();
            if self.accepts(&prefix, kind, &mut phrases) {
                kinds.push(kind);
            } else {
                phrases.restore(saved);
            }
        }
        (kinds, phrases.0)
    }
}
