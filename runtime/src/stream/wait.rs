//! Watches a token that is open, so that a long one is not scanned again for each chunk.

use alloc::vec::Vec;

use crate::scanner::{Closer, PieceScanner, ScannerTables};

/// What must happen before the token can be settled.
pub(super) struct Wait {
    condition: Condition,
    /// The length of the text that has been watched.
    pub(super) watched: usize,
}

enum Condition {
    /// The DFA stops in all of these states.
    AttemptsEnd(Vec<u16>),
    /// This text comes.
    Closer(Vec<u8>),
}

impl Wait {
    /// For the token that was last scanned.
    #[inline]
    pub(super) fn new(scanner: &PieceScanner<'_>) -> Self {
        let (tables, examination) = (&scanner.tables.scanner, &scanner.examination);
        let closer = examination.unclosed.filter(|_| examination.attempts.is_empty()).and_then(|opener| {
            let delimiter = tables.delimiter(opener.outcome).filter(|delimiter| !delimiter.ignores_case)?;
            let is_text = !matches!(delimiter.closer, Closer::Pattern(_) | Closer::Extension);
            is_text.then(|| delimiter.closing_text(tables, &scanner.text[examination.start..opener.end]))
        });
        let closer = closer.filter(|closer| !closer.is_empty());
        let condition =
            closer.map_or_else(|| Condition::AttemptsEnd(examination.attempts.clone()), Condition::Closer);
        Self { condition, watched: scanner.text.len() }
    }

    /// Whether the token may be settled in `text`, which starts like the text so far.
    #[inline]
    pub(super) fn is_over(&mut self, tables: &ScannerTables, text: &[u8]) -> bool {
        let watched = core::mem::replace(&mut self.watched, text.len());
        match &mut self.condition {
            Condition::AttemptsEnd(states) => {
                states.retain_mut(|state| {
                    let last = tables.after(*state, &text[watched..]);
                    last.map(|last| *state = last).is_some() && tables.successors(*state).next().is_some()
                });
                states.is_empty()
            }
            Condition::Closer(closer) => text[watched.saturating_sub(closer.len())..]
                .windows(closer.len())
                .any(|window| window == closer),
        }
    }
}
