//! The longest match, by the tables of the DFA.
//!
//! Falling back from a long attempt could make scanning quadratic. As in Reps's "maximal munch in linear time",
//! the (position, state) pairs of a failed attempt are remembered; here only at every sixteenth position, which a
//! later attempt on the same path soon reaches.

use alloc::borrow::Cow;

use core::ops::Range;

use super::context::ContextTables;
use super::delimiter::Delimiter;
use super::look_ahead::Trial;
use super::modes::ModeChange;
use super::off_side::Layout;
use crate::number_map::NumberMap;
use crate::text::BYTE_ORDER_MARK;

/// The state from which no token can be completed.
const DEAD: u16 = 0;
/// The distance between remembered positions. A later run on the same path goes no further than this, and most tokens
/// are shorter, so they leave no note.
pub(super) const SPACING: usize = 16;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct ScannerTables {
    /// The class of each byte.
    pub classes: Cow<'static, [u8]>,
    /// The length of a row of `rows`: one more than the number of classes.
    pub stride: usize,
    /// For each state, its successor on each class and then its outcome, in 16 bits each, little-endian.
    /// An outcome is zero, a kind, or `first_delimiter` plus an index into `delimiters` and then `trials`.
    pub rows: Cow<'static, [u8]>,
    /// The states from this one on have an outcome.
    pub first_accepting: u16,
    pub first_delimiter: u16,
    /// The start state of each mode.
    pub starts: Cow<'static, [u16]>,
    /// The start state for the first token of the input.
    pub initial: u16,
    /// For each mode, the start states after a line feed and after a carriage return. Empty if no token cares.
    pub line_starts: Cow<'static, [u16]>,
    pub trials: Cow<'static, [Trial]>,
    pub delimiters: Cow<'static, [Delimiter]>,
    /// By kind; empty if no token changes the mode.
    pub mode_changes: Cow<'static, [ModeChange]>,
    pub layout: Option<Layout>,
    /// Present if context can change a scan.
    pub context: Option<ContextTables>,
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
        #[cfg(test)]
        super::steps::STEPS.set(super::steps::STEPS.get() + 1);
        Some(self.cell(state, self.classes[usize::from(byte)].into())).filter(|&next| next != DEAD)
    }

    /// The state after all of `bytes`, if the DFA can take them.
    pub(crate) fn after(&self, mut state: u16, bytes: &[u8]) -> Option<u16> {
        for &byte in bytes {
            state = self.next(state, byte)?;
        }
        Some(state)
    }

    /// The last cell of a state's row, if it accepts or may do so.
    #[inline(always)]
    pub(super) fn entry(&self, state: u16) -> Option<u16> {
        (state >= self.first_accepting).then(|| self.cell(state, self.stride - 1))
    }

    /// The state in which a token starts after the text `before`.
    #[inline]
    pub(crate) fn start_state(&self, mode: u16, before: &[u8]) -> u16 {
        let (mode, is_first) = (usize::from(mode), before.is_empty() || before == BYTE_ORDER_MARK);
        match before.last() {
            _ if is_first && mode == 0 => self.initial,
            _ if self.line_starts.is_empty() => self.starts[mode],
            Some(b'\r') => self.line_starts[2 * mode + 1],
            Some(&last) if last != b'\n' && !is_first => self.starts[mode],
            _ => self.line_starts[2 * mode],
        }
    }

    /// The longest match at `start`, for the caller that scans once and keeps no memory of failures.
    pub(crate) fn match_once(&self, state: u16, text: &[u8], start: usize) -> Option<Match> {
        if self.trials.is_empty() {
            self.run(state, text, start, &Failures::default()).found(self)
        } else {
            self.longest_match_with_trials(state, text, start, &mut Failures::default())
        }
    }

    /// The longest match at `start`, from `state`, among those whose look-aheads hold.
    #[inline]
    pub(crate) fn longest_match(
        &self,
        state: u16,
        text: &[u8],
        start: usize,
        failures: &mut Failures,
    ) -> Option<Match> {
        if !self.trials.is_empty() {
            return self.longest_match_with_trials(state, text, start, failures);
        }
        let attempt = self.run(state, text, start, failures);
        if attempt.stop - attempt.end > SPACING {
            self.remember(attempt.state, text, attempt.end..attempt.stop, false, failures);
        }
        attempt.found(self)
    }

    /// A state whose look-aheads fail counts as one that does not accept.
    #[inline(never)]
    fn longest_match_with_trials(
        &self,
        mut state: u16,
        text: &[u8],
        start: usize,
        failures: &mut Failures,
    ) -> Option<Match> {
        let (mut attempt, mut found) = (Attempt { state, end: start, stop: start }, None);
        loop {
            if let Some(outcome) = self.outcome_at(state, text, attempt.stop, failures) {
                (attempt.state, attempt.end) = (state, attempt.stop);
                found = Some(Match { outcome, end: attempt.stop });
            } else if failures.contains(attempt.stop, state) {
                break;
            }
            let Some(next) = text.get(attempt.stop).and_then(|&byte| self.next(state, byte)) else { break };
            attempt.stop += 1;
            if next == state && attempt.stop > failures.horizon && self.is_unconditional(state) {
                attempt.stop = self.end_of_loop(state, text, attempt.stop);
            }
            state = next;
        }
        if attempt.stop - attempt.end > SPACING {
            self.remember(attempt.state, text, attempt.end..attempt.stop, false, failures);
        }
        found
    }

    /// Passes the bytes on which `state` stays. No look-up waits for the one before, so this is several times as fast.
    #[inline]
    fn end_of_loop(&self, state: u16, text: &[u8], start: usize) -> usize {
        start + text[start..].iter().take_while(|&&byte| self.next(state, byte) == Some(state)).count()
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

    /// Notes whether the run from `state` over `path` `accepts` in the end.
    #[cold]
    pub(super) fn remember(
        &self,
        mut state: u16,
        text: &[u8],
        path: Range<usize>,
        accepts: bool,
        failures: &mut Failures,
    ) {
        failures.horizon = failures.horizon.max(path.end);
        for position in path.start + 1..=path.end {
            state = self.next(state, text[position - 1]).unwrap_or(DEAD);
            if position % SPACING == 0 {
                failures.pairs.note([position as u32, state.into(), accepts.into()]);
            }
        }
    }
}

/// Whether `at` may be in the first column. Direct code then leaves the tokens that care to the tables.
#[doc(hidden)]
#[inline]
#[must_use]
pub fn starts_line(text: &[u8], at: usize) -> bool {
    at <= BYTE_ORDER_MARK.len() || matches!(text.get(at - 1), Some(b'\n' | b'\r'))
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

/// Positions and states from which the DFA is known to reach no accepting state; and for look-aheads, also those
/// from which it is known to reach one. These are facts about the text, so they hold wherever scanning goes on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failures {
    pairs: NumberMap,
    /// No pair lies beyond this position.
    pub(super) horizon: usize,
}

impl Failures {
    #[inline]
    fn contains(&self, position: usize, state: u16) -> bool {
        self.has(position, state, false)
    }

    #[inline]
    fn has(&self, position: usize, state: u16, accepts: bool) -> bool {
        position <= self.horizon
            && position.is_multiple_of(SPACING)
            && self.pairs.has([position as u32, state.into(), accepts.into()])
    }

    /// Whether a look-ahead in `state` at `position` will match, if that is known.
    #[inline]
    pub(super) fn verdict(&self, position: usize, state: u16) -> Option<bool> {
        if self.has(position, state, false) {
            Some(false)
        } else {
            self.has(position, state, true).then_some(true)
        }
    }

    /// Whether any failure lies ahead of `position`. If not, they are forgotten.
    #[inline]
    pub(crate) fn matter_at(&mut self, position: usize) -> bool {
        if position >= self.horizon && self.pairs.len() > 0 {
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
            line_starts: Cow::Borrowed(&[]),
            trials: Cow::Borrowed(&[]),
            delimiters: Cow::Borrowed(&[]),
            mode_changes: Cow::Borrowed(&[]),
            layout: None,
            context: None,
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
