//! Decides the outcomes that depend on the text after a match: `followed_by`, `not_followed_by` and `EndOfInput`.
//!
//! A look-ahead is a start state of the scanner's own DFA, and matches as soon as that accepts. Long runs are
//! remembered like failed attempts, whichever way they end, so trying one at every position takes linear time.

use super::dfa::{Failures, SPACING, ScannerTables};

/// Direct code leaves a look-ahead of more bytes than this to the tables, which have a memory.
const LONGEST_PEEK: usize = 32;

/// One test on the way to a state's outcome. It leads to an outcome, to zero for none, or to another trial.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// The start state of the look-ahead, or `None` for the end of input.
    pub start: Option<u16>,
    pub is_negated: bool,
    pub on_success: u16,
    pub on_failure: u16,
}

impl ScannerTables {
    #[inline(always)]
    pub(super) fn trial(&self, outcome: u16) -> Option<&Trial> {
        let first = usize::from(self.first_delimiter) + self.delimiters.len();
        self.trials.get(usize::from(outcome).checked_sub(first)?)
    }

    /// Whether what `state` accepts does not depend on the text after it.
    #[inline]
    pub(super) fn is_unconditional(&self, state: u16) -> bool {
        self.entry(state).is_none_or(|outcome| self.trial(outcome).is_none())
    }

    /// What has been matched in `state`, if it accepts before the text at `at`.
    #[inline]
    pub(super) fn outcome_at(
        &self,
        state: u16,
        text: &[u8],
        at: usize,
        failures: &mut Failures,
    ) -> Option<u16> {
        let mut outcome = self.entry(state)?;
        while let Some(trial) = self.trial(outcome) {
            let matches =
                trial.start.map_or(at == text.len(), |start| self.looks_at(start, text, at, failures));
            outcome = if matches == trial.is_negated { trial.on_failure } else { trial.on_success };
        }
        (outcome != 0).then_some(outcome)
    }

    /// What may have been matched in `state`, for guesses. That is the token with the least claim on what follows.
    pub(crate) fn outcome(&self, state: u16) -> Option<u16> {
        let mut outcome = self.entry(state)?;
        while let Some(trial) = self.trial(outcome) {
            outcome = if trial.on_failure == 0 { trial.on_success } else { trial.on_failure };
        }
        Some(outcome)
    }

    /// Whether the look-ahead with this start state matches at `start`.
    fn looks_at(&self, first: u16, text: &[u8], start: usize, failures: &mut Failures) -> bool {
        let (mut state, mut at) = (first, start);
        let matches = loop {
            if let Some(known) = failures.verdict(at, state) {
                break known;
            } else if self.outcome_at(state, text, at, failures).is_some() {
                break true;
            }
            let Some(next) = text.get(at).and_then(|&byte| self.next(state, byte)) else { break false };
            (state, at) = (next, at + 1);
        };
        if at - start > SPACING {
            self.remember(first, text, start..at, matches, failures);
        }
        matches
    }

    /// Whether the look-ahead with this start state matches at `start`, if a few bytes tell. For direct code.
    #[inline(always)]
    #[must_use]
    pub fn peek(&self, mut state: u16, text: &[u8], start: usize) -> Option<bool> {
        for at in start..start + LONGEST_PEEK {
            let mut outcome = self.entry(state).unwrap_or(0);
            while let Some(trial) = self.trial(outcome) {
                if trial.start.is_some() {
                    return None;
                }
                outcome = if at == text.len() { trial.on_success } else { trial.on_failure };
            }
            match text.get(at).and_then(|&byte| self.next(state, byte)) {
                Some(next) if outcome == 0 => state = next,
                _ => return Some(outcome != 0),
            }
        }
        None
    }
}
