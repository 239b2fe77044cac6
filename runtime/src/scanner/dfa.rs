//! The longest match, by the tables of the DFA.
//!
//! Falling back from a long attempt could make scanning quadratic. As in Reps's "maximal munch in linear time",
//! the (position, state) pairs of a failed attempt are remembered; here only at every sixteenth position, which a
//! later attempt on the same path soon reaches.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;

use super::delimiter::Delimiter;
use super::layout::Layout;
use super::modes::ModeChange;

/// The state from which no token can be completed.
const DEAD: u16 = 0;
/// The distance between remembered positions.
const SPACING: usize = 16;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct ScannerTables {
    /// The class of each byte.
    pub classes: Cow<'static, [u8]>,
    /// The length of a row of `rows`: one more than the number of classes.
    pub stride: usize,
    /// For each state, its successor on each class and then its outcome, in 16 bits each, little-endian.
    /// An outcome is zero, a kind, or `first_delimiter` plus an index into `delimiters`.
    pub rows: Cow<'static, [u8]>,
    /// The states from this one on have an outcome.
    pub first_accepting: u16,
    pub first_delimiter: u16,
    /// The start state of each mode.
    pub starts: Cow<'static, [u16]>,
    /// The start state for the first token of the input.
    pub initial: u16,
    pub delimiters: Cow<'static, [Delimiter]>,
    /// By kind; empty if no token changes the mode.
    pub mode_changes: Cow<'static, [ModeChange]>,
    pub layout: Option<Layout>,
    /// Whether the input is any bytes, and not UTF-8.
    pub is_bytes: bool,
}

/// The result of a longest match.
#[derive(Clone, Copy)]
pub(crate) struct Match {
    pub(crate) outcome: u16,
    pub(crate) end: usize,
}

impl ScannerTables {
    #[inline(always)]
    fn cell(&self, state: u16, column: usize) -> u16 {
        u16::from_le_bytes(self.rows.as_chunks().0[usize::from(state) * self.stride + column])
    }

    #[inline(always)]
    pub(crate) fn next(&self, state: u16, byte: u8) -> Option<u16> {
        Some(self.cell(state, self.classes[usize::from(byte)].into())).filter(|&next| next != DEAD)
    }

    /// What has been matched in `state`, if it accepts.
    pub(super) fn outcome(&self, state: u16) -> Option<u16> {
        (state >= self.first_accepting).then(|| self.cell(state, self.stride - 1))
    }

    /// The longest match at `start`, for the caller that scans once and needs no memory of failures.
    pub(crate) fn match_once(&self, state: u16, text: &[u8], start: usize) -> Option<Match> {
        self.run(state, text, start, &Failures::default()).found(self)
    }

    /// The longest match at `start`, from `state`.
    #[inline]
    pub(crate) fn longest_match(
        &self,
        state: u16,
        text: &[u8],
        start: usize,
        failures: &mut Failures,
    ) -> Option<Match> {
        let attempt = self.run(state, text, start, failures);
        if attempt.stop - attempt.end > SPACING {
            self.remember(&attempt, text, failures);
        }
        attempt.found(self)
    }

    #[inline]
    fn run(&self, mut state: u16, text: &[u8], start: usize, failures: &Failures) -> Attempt {
        let mut attempt = Attempt { state, end: start, stop: start };
        while let Some(next) = text.get(attempt.stop).and_then(|&byte| self.next(state, byte)) {
            state = next;
            attempt.stop += 1;
            if state >= self.first_accepting {
                (attempt.state, attempt.end) = (state, attempt.stop);
            } else if failures.contains(attempt.stop, state) {
                break;
            }
        }
        attempt
    }

    #[cold]
    fn remember(&self, attempt: &Attempt, text: &[u8], failures: &mut Failures) {
        let mut state = attempt.state;
        for (position, &byte) in (attempt.end + 1..).zip(&text[attempt.end..attempt.stop]) {
            state = self.next(state, byte).unwrap_or(DEAD);
            if position % SPACING == 0 {
                failures.pairs.insert((position as u32, state.into()));
            }
        }
        failures.horizon = failures.horizon.max(attempt.stop);
    }
}

/// One run of the DFA: its last accepting state, or else its first state; where that was; and where it stopped.
struct Attempt {
    state: u16,
    end: usize,
    stop: usize,
}

impl Attempt {
    #[inline]
    fn found(&self, tables: &ScannerTables) -> Option<Match> {
        (self.state >= tables.first_accepting)
            .then(|| Match { outcome: tables.cell(self.state, tables.stride - 1), end: self.end })
    }
}

/// Positions and states from which the DFA is known to reach no accepting state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failures {
    pairs: BTreeSet<(u32, u32)>,
    /// No pair lies beyond this position.
    horizon: usize,
}

impl Failures {
    #[inline]
    fn contains(&self, position: usize, state: u16) -> bool {
        position <= self.horizon
            && position.is_multiple_of(SPACING)
            && self.pairs.contains(&(position as u32, state.into()))
    }

    /// Whether any failure lies ahead of `position`. If not, they are forgotten.
    #[inline]
    pub(crate) fn matter_at(&mut self, position: usize) -> bool {
        if position >= self.horizon && !self.pairs.is_empty() {
            *self = Self::default();
        }
        position < self.horizon
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For the tokens `a` and `(aaa)+b`, so that attempts from different starts pass a position in different states.
    fn tables() -> ScannerTables {
        // The successors on `a` and on `b`, and the outcome.
        let rows: [[u16; 3]; 7] =
            [[0, 0, 0], [5, 0, 0], [3, 0, 0], [4, 6, 0], [2, 0, 0], [2, 0, 3], [0, 0, 4]];
        ScannerTables {
            classes: (0..=u8::MAX).map(|byte| u8::from(byte == b'b')).collect(),
            stride: 3,
            rows: rows.as_flattened().iter().flat_map(|cell| cell.to_le_bytes()).collect(),
            first_accepting: 5,
            first_delimiter: 5,
            starts: Cow::Borrowed(&[1]),
            initial: 1,
            delimiters: Cow::Borrowed(&[]),
            mode_changes: Cow::Borrowed(&[]),
            layout: None,
            is_bytes: false,
        }
    }

    #[test]
    fn remembered_failures_keep_the_steps_linear() {
        let (tables, text, mut failures, mut steps) = (tables(), [b'a'; 5000], Failures::default(), 0);
        for start in 0..text.len() {
            steps += tables.run(1, &text, start, &failures).stop - start;
            assert_eq!(tables.longest_match(1, &text, start, &mut failures).unwrap().end, start + 1);
        }
        assert!(steps < 2 * SPACING * text.len(), "{steps}");
    }

    #[test]
    fn a_failure_in_one_state_says_nothing_of_another() {
        let (tables, text, mut failures) = (tables(), [&[b'a'; 101][..], b"b"].concat(), Failures::default());
        let ends = [0, 1, 2].map(|start| tables.longest_match(1, &text, start, &mut failures).unwrap().end);
        assert_eq!(ends, [1, 2, 102]);
    }
}
