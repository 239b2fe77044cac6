//! What predicates gave when compiled code ran them. The interpreter cannot, and takes any other to be either.

use alloc::vec::Vec;

use crate::gap::kind_of;
use crate::token::RawToken;

#[derive(Clone, Copy)]
struct Outcome {
    /// The token that was next.
    start: u32,
    kind: u16,
    predicate: u32,
    holds: bool,
}

/// In the order of the input.
#[derive(Clone, Default)]
pub(crate) struct Outcomes(Vec<Outcome>);

impl Outcomes {
    #[inline]
    pub(crate) fn push(&mut self, next: RawToken, predicate: u32, holds: bool) {
        self.0.push(Outcome { start: next.span.start, kind: next.kind, predicate, holds });
    }

    /// `None` if the predicate was not run before this token, or has given both results there.
    pub(super) fn get(&self, next: RawToken, predicate: u32) -> Option<bool> {
        let mut known = None;
        for outcome in &self.0[self.count_before(next.span.start)..] {
            if outcome.start != next.span.start {
                break;
            } else if (outcome.kind, outcome.predicate) == (kind_of(next.kind), predicate)
                && known.replace(outcome.holds) == Some(!outcome.holds)
            {
                return None;
            }
        }
        known
    }

    fn count_before(&self, offset: u32) -> usize {
        self.0.partition_point(|outcome| outcome.start < offset)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Forgets all but so many.
    pub(crate) fn keep(&mut self, count: usize) {
        self.0.truncate(count);
    }

    /// Forgets those from `offset` on, where a repair changes the input.
    pub(crate) fn truncate(&mut self, offset: u32) {
        self.0.truncate(self.count_before(offset));
    }
}
