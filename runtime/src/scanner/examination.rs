//! Finds out how much text a token depends on, and what more text could still make of it.
//!
//! A longest match examines more than it takes. With the tokens `1`, `1.5` and `.`:
//!
//! ```text
//! text     token   examined
//! 1 . x    1       `1 `       an edit of `x` cannot change it
//! 1.x      1       `1.x`      one can
//! 1.       1       beyond     it is *open*: the next byte may make it `1.5`
//! ```
//!
//! Scanning is not slowed by keeping count. The DFA is run again here, for those who ask.

use alloc::vec::Vec;

use super::dfa::{Match, SPACING, ScannerTables};
use super::{Closer, Scanned};
use crate::number_map::NumberMap;
use crate::token::ERROR;

/// What the scan of one token has examined.
#[derive(Default)]
pub(crate) struct Examination {
    pub(crate) start: usize,
    /// No byte from this offset on matters. It lies beyond the text if the token is open.
    pub(crate) end: usize,
    /// The opener of a token that has found no end.
    pub(crate) unclosed: Option<Match>,
    /// The states of the attempts that only the end of the text has stopped.
    pub(crate) attempts: Vec<u16>,
    /// What look-aheads that reach the end of the text may yet lead to.
    undecided: Vec<u16>,
    /// How the long runs through a position and a state have ended. That keeps the time linear, as it does in scanning.
    known: NumberMap,
    /// The values of `known` are indices into this.
    runs: Vec<Run>,
}

/// How a run of the DFA has ended.
#[derive(Clone, Copy)]
struct Run {
    examined: usize,
    /// Its state at the end of the text, if it could go on from there.
    open: Option<u16>,
    found: Option<Match>,
}

/// Where a run starts, and what it is for.
#[derive(Clone, Copy)]
struct Start {
    state: u16,
    offset: usize,
    /// It ends at its first match.
    is_look_ahead: bool,
    /// No other run passes the text before this offset, so that is not worth remembering.
    shared_from: usize,
}

impl Examination {
    pub(super) fn begin(&mut self, token: Scanned<u16>) {
        (self.start, self.end, self.unclosed) = (token.start, token.end, None);
        self.attempts.clear();
        self.undecided.clear();
    }

    /// Adds the attempt from `state` at the start of `token`, which is the winner there. Returns where its match ends.
    pub(super) fn add(
        &mut self,
        tables: &ScannerTables,
        text: &[u8],
        state: u16,
        token: Scanned<u16>,
    ) -> Option<usize> {
        let start = Start { state, offset: token.start, is_look_ahead: false, shared_from: token.end };
        let run = self.run(tables, text, start);
        self.end = self.end.max(run.examined);
        self.attempts.extend_from_slice(run.open.as_slice());
        let found = run.found?;
        match tables.delimiter(found.outcome) {
            Some(_) if token.kind == ERROR => (self.end, self.unclosed) = (text.len() + 1, Some(found)),
            Some(delimiter) if delimiter.kind == token.kind => {
                self.add_closer(tables, text, &delimiter.closer, found.end, token.end);
            }
            _ => {}
        }
        Some(found.end)
    }

    /// Adds the search for a closer between `start` and `end`, or somewhat more.
    fn add_closer(&mut self, tables: &ScannerTables, text: &[u8], closer: &Closer, start: usize, end: usize) {
        match closer {
            // A longer opener wins where both match. In another case, a letter takes up to three times the bytes.
            Closer::Nested { open, close } if open.len() > close.len() => {
                self.end = self.end.max(end + 3 * open.len());
            }
            Closer::Fixed(_) | Closer::BackReference { .. } | Closer::Nested { .. } => {}
            // A block sees all the rest, but is trusted to read no more than this.
            Closer::Extension => self.end = self.end.max(end + 1),
            Closer::Pattern(closer) => {
                let undecided = self.undecided.len();
                let last_parts = closer.parts.iter().filter(|part| part.label.is_none());
                for state in last_parts.map(|part| part.start).chain([closer.escape]) {
                    for offset in start..=end {
                        // A closer that takes text cannot have begun at the token's end.
                        if offset < end || tables.entry(state).is_some() {
                            let start = Start { state, offset, is_look_ahead: false, shared_from: offset };
                            self.end = self.end.max(self.run(tables, text, start).examined);
                        }
                    }
                }
                self.undecided.truncate(undecided);
            }
        }
    }

    fn run(&mut self, tables: &ScannerTables, text: &[u8], start: Start) -> Run {
        let (mut state, mut at, mut passed) = (start.state, start.offset, Vec::new());
        let mut run = Run { examined: at, open: None, found: None };
        loop {
            if at > start.shared_from + SPACING && at.is_multiple_of(SPACING) {
                let key = [at as u32, state.into(), start.is_look_ahead.into()];
                if let Some(index) = self.known.get(key) {
                    let known = &self.runs[index as usize];
                    let later = known.found.filter(|found| found.end >= at);
                    run = Run {
                        examined: run.examined.max(known.examined),
                        found: later.or(run.found),
                        ..*known
                    };
                    break;
                }
                passed.push(key);
            }
            if let Some(entry) = tables.entry(state) {
                let outcome = self.decide(tables, text, entry, at, &mut run.examined);
                if outcome != 0 {
                    run.found = Some(Match { outcome, end: at });
                    if start.is_look_ahead {
                        run.examined = run.examined.max(at);
                        break;
                    }
                }
            }
            let Some(&byte) = text.get(at) else {
                run.open = tables.successors(state).next().map(|_| state);
                run.examined = run.examined.max(at + usize::from(run.open.is_some()));
                break;
            };
            at += 1;
            let Some(next) = tables.next(state, byte) else {
                run.examined = run.examined.max(at);
                break;
            };
            state = next;
        }
        for &key in &passed {
            self.known.set(key, self.runs.len() as u32);
        }
        if !passed.is_empty() {
            self.runs.push(run);
        }
        run
    }

    /// Follows the trials from `outcome` on, at `offset`.
    #[inline]
    fn decide(
        &mut self,
        tables: &ScannerTables,
        text: &[u8],
        mut outcome: u16,
        offset: usize,
        examined: &mut usize,
    ) -> u16 {
        while let Some(trial) = tables.trial(outcome) {
            let undecided = self.undecided.len();
            let (matches, end) = trial.start.map_or((offset == text.len(), offset + 1), |state| {
                let run =
                    self.run(tables, text, Start { state, offset, is_look_ahead: true, shared_from: offset });
                (run.found.is_some(), run.examined)
            });
            self.undecided.truncate(undecided);
            if end > text.len() {
                self.undecided.push(outcome);
            }
            *examined = end.max(*examined);
            outcome = if matches == trial.is_negated { trial.on_failure } else { trial.on_success };
        }
        outcome
    }

    /// Whether the `attempts` alone say what the token may become.
    pub(crate) fn has_only_attempts(&self) -> bool {
        self.unclosed.is_none() && self.undecided.is_empty()
    }

    /// The kinds that the token may get from more text.
    pub(crate) fn possible_kinds(&self, tables: &ScannerTables) -> Vec<u16> {
        let mut outcomes = self.undecided.clone();
        if let Some(opener) = self.unclosed {
            outcomes.push(opener.outcome);
        }
        let (mut pending, mut is_seen) = (self.attempts.clone(), alloc::vec![false; tables.state_count()]);
        while let Some(state) = pending.pop() {
            for next in tables.successors(state) {
                if !core::mem::replace(&mut is_seen[usize::from(next)], true) {
                    pending.push(next);
                    outcomes.extend_from_slice(tables.entry(next).as_slice());
                }
            }
        }
        let mut kinds = Vec::new();
        while let Some(outcome) = outcomes.pop() {
            let kind = tables.delimiter(outcome).map_or(outcome, |delimiter| delimiter.kind);
            if let Some(trial) = tables.trial(outcome) {
                outcomes.extend_from_slice(&[trial.on_success, trial.on_failure]);
            } else if kind != 0 && !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        kinds
    }
}

impl ScannerTables {
    fn state_count(&self) -> usize {
        self.rows.len() / 2 / self.stride
    }

    /// One for each class of bytes on which the DFA goes on.
    pub(crate) fn successors(&self, state: u16) -> impl Iterator<Item = u16> {
        let row = &self.rows.as_chunks().0[usize::from(state) * self.stride..][..self.stride - 1];
        row.iter().map(|&cell| u16::from_le_bytes(cell)).filter(|&next| next != 0)
    }

    /// Whether `state` has matched a token of a kind that no more text can change, however long that makes it.
    #[inline]
    pub(crate) fn lasting_kind(&self, state: u16) -> Option<u16> {
        self.entry(state)
            .filter(|&kind| kind < self.first_delimiter && self.successors(state).all(|next| next == state))
    }

    pub(crate) fn has_extensions(&self) -> bool {
        self.delimiters.iter().any(|delimiter| !delimiter.is_opener())
    }
}
