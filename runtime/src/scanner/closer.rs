//! Finds the first closer of an `until` token, where that is a pattern or there is an escape.
//!
//! Each way to close is a row of regular *parts* with a label of the opener between each two. One sweep follows all
//! attempts at once: those in a part as a set of DFA states, and those in a label as the times at which they are due,
//! when Knuth, Morris and Pratt's automaton tells whether the label has just been read. So the sweep never passes
//! the token's end. Only last parts and escapes look further. They do not depend on the opener, so `Failures` can
//! keep them linear across tokens.

use alloc::borrow::Cow;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

use super::delimiter::{Folding, Needle, middle_part};
use super::dfa::{Failures, ScannerTables};
use crate::text::is_continuation;

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct PatternCloser {
    /// The parts of all ways, in a row.
    pub parts: Cow<'static, [CloserPart]>,
    /// For each label, the start states for the opener before it, in it and after it.
    pub labels: Cow<'static, [[u16; 3]]>,
    /// The start state of the escape. Without one, that is the dead state.
    pub escape: u16,
    /// For messages: a text for each part of the first way, in a row.
    pub example: Cow<'static, [u8]>,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct CloserPart {
    pub start: u16,
    /// The label that follows. The last part of a way has none.
    pub label: Option<usize>,
    /// Where its text ends in the example.
    pub example_end: usize,
}

/// The attempts that are in one part, or in the label after it.
#[derive(Default)]
struct Attempts {
    states: Vec<u16>,
    /// The counts of units at which the label would end, in rising order.
    due: VecDeque<usize>,
}

impl PatternCloser {
    /// A text that would close `opener`.
    pub(super) fn example(&self, tables: &ScannerTables, opener: &[u8]) -> Vec<u8> {
        let (mut example, mut start) = (Vec::new(), 0);
        for part in self.parts.iter() {
            example.extend_from_slice(&self.example[start..part.example_end]);
            let Some(label) = part.label else { break };
            example.extend_from_slice(middle_part(tables, self.labels[label], opener).unwrap_or_default());
            start = part.example_end;
        }
        example
    }

    /// The end of the token with this opener, unless it is never closed.
    pub(super) fn end(
        &self,
        tables: &ScannerTables,
        text: &[u8],
        opener: Range<usize>,
        folding: Folding,
        failures: &mut Failures,
    ) -> Option<usize> {
        let (mut labels, mut attempts) = (Vec::new(), Vec::new());
        for &parts in &*self.labels {
            labels.push(Needle::new(
                middle_part(tables, parts, &text[opener.clone()]).unwrap_or_default(),
                folding,
            ));
        }
        while !labels.is_empty() && attempts.len() < self.parts.len() {
            attempts.push(Attempts::default());
        }
        let can_skip = !self.has_first_state(|state| tables.entry(state).is_some());
        let (mut at, mut escaped_until, mut count) = (opener.end, opener.end, 0);
        loop {
            if attempts.iter().all(|attempts| attempts.states.is_empty() && attempts.due.is_empty()) {
                at = at.max(escaped_until);
                if can_skip {
                    let starts =
                        |&byte: &u8| self.has_first_state(|state| tables.next(state, byte).is_some());
                    at += text[at..].iter().position(starts)?;
                }
            }
            let mut may_start = at >= escaped_until
                && (tables.is_bytes || text.get(at).is_none_or(|&byte| !is_continuation(byte)));
            if may_start && let Some(escape) = tables.longest_match(self.escape, text, at, failures) {
                (escaped_until, may_start) = (escape.end, false);
            }
            let (mut end, mut is_entered) = (None, may_start);
            for (index, part) in self.parts.iter().enumerate() {
                if let Some(label) = part.label {
                    let Attempts { states, due } = &mut attempts[index];
                    if is_entered {
                        states.push(part.start);
                    }
                    if states.iter().any(|&state| tables.entry(state).is_some()) {
                        due.push_back(count + labels[label].len());
                    }
                    is_entered =
                        due.front() == Some(&count) && due.pop_front().is_some() && labels[label].is_found();
                } else {
                    let found =
                        is_entered.then(|| tables.longest_match(part.start, text, at, failures)).flatten();
                    (end, is_entered) = (end.max(found.map(|found| found.end)), may_start);
                }
            }
            if end.is_some() {
                return end;
            }
            // Without labels, no units are compared.
            let folding = if labels.is_empty() { Folding::None } else { folding };
            let (unit, width) = folding.units(&text[at..]).next()?;
            for label in &mut labels {
                label.read(unit);
            }
            for Attempts { states, .. } in &mut attempts {
                advance(tables, states, &text[at..at + width]);
            }
            (at, count) = (at + width, count + 1);
        }
    }

    /// Whether the start state of the escape or of any way passes the `test`.
    fn has_first_state(&self, test: impl Fn(u16) -> bool) -> bool {
        let mut is_first = true;
        for part in &*self.parts {
            if is_first && test(part.start) {
                return true;
            }
            is_first = part.label.is_none();
        }
        test(self.escape)
    }
}

/// Moves a set of states over `bytes`. It stays a set, which bounds its size.
fn advance(tables: &ScannerTables, states: &mut Vec<u16>, bytes: &[u8]) {
    let mut kept = 0;
    for index in 0..states.len() {
        let next = tables.after(states[index], bytes);
        if let Some(next) = next.filter(|next| !states[..kept].contains(next)) {
            states[kept] = next;
            kept += 1;
        }
    }
    states.truncate(kept);
}
