//! The scanner that can do everything: tables, delimited tokens, error tokens, modes and the off-side rule.

use super::dfa::{Failures, Match};
use super::layout::{Indentation, Verdict};
use super::modes::Modes;
use super::{ALL_ARMS, Scanned};
use crate::language::Language;
use crate::tables::Tables;
use crate::text::{BYTE_ORDER_MARK, is_continuation};
use crate::token::{END, ERROR, GAP};

/// A token, and whether the parser is to skip it.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) token: Scanned<u16>,
    pub(crate) is_trivia: bool,
}

/// What scanning has to remember besides its position.
#[derive(Clone, Debug, Default)]
pub(crate) struct General {
    failures: Failures,
    modes: Modes,
    indentation: Indentation,
    /// A token that waits behind those of the off-side rule.
    waiting: Option<Scanned<u16>>,
}

impl General {
    /// The token or trivia at `at`, in a stateless language whose direct code has declined it.
    #[inline]
    pub(super) fn next_by_tables(&mut self, tables: &Tables, text: &[u8], at: usize) -> Piece {
        let token = self.scan_by_tables(tables, text, at);
        Piece { token, is_trivia: tables.token(token.kind).is_trivia }
    }

    /// The token or trivia at `at`. A token that passed through memory would be read in wider pieces than it was
    /// written, which stalls the processor; so all is inlined, and the token is kept in parts.
    #[inline(always)]
    pub(super) fn next<L: Language>(&mut self, tables: &Tables, text: &[u8], at: usize) -> Piece {
        let (mut kind, mut start, mut end) = (ERROR, at, at);
        if let Some(waiting) = self.waiting {
            self.waiting = None;
            Scanned { kind, start, end } = waiting;
        } else {
            if self.allows_direct_code(text, at) {
                Scanned { kind, start, end } =
                    L::scan::<false, ALL_ARMS>(text, at, self.modes.current).cast();
            }
            if kind == ERROR {
                Scanned { kind, start, end } = self.scan_by_tables(tables, text, at);
            }
            if let Some(&change) = tables.scanner.mode_changes.get(usize::from(kind)) {
                self.modes.apply(change);
            }
        }
        self.classify(tables, text, Scanned { kind, start, end }, at)
    }

    /// What a token that was scanned from `at` is to the parser.
    #[inline(always)]
    fn classify(&mut self, tables: &Tables, text: &[u8], token: Scanned<u16>, at: usize) -> Piece {
        let is_trivia = tables.token(token.kind).is_trivia;
        let Some(layout) = tables.scanner.layout.as_ref().filter(|_| !is_trivia) else {
            return Piece { token, is_trivia };
        };
        match self.indentation.judge(layout, text, token.kind, token.start) {
            Verdict::Keep => Piece { token, is_trivia: false },
            Verdict::Trivia => Piece { token, is_trivia: true },
            Verdict::After(kind) => {
                self.waiting = Some(token);
                Piece { token: Scanned { kind, start: at, end: at }, is_trivia: false }
            }
        }
    }

    pub(super) fn mode(&self) -> u16 {
        self.modes.current
    }

    /// Whether direct code may scan from `at`. It knows nothing of the start of input, nor of earlier failures.
    #[inline]
    pub(super) fn allows_direct_code(&mut self, text: &[u8], at: usize) -> bool {
        !is_start(text, at) && !self.failures.matter_at(at)
    }

    fn scan_by_tables(&mut self, tables: &Tables, text: &[u8], start: usize) -> Scanned<u16> {
        let scanner = &tables.scanner;
        let (kind, end) = match self.longest_match(tables, text, start) {
            Some(found) => scanner.finish(found, text, start, &mut self.failures),
            None if start == text.len() => (END, start),
            None if start == 0 && text.starts_with(BYTE_ORDER_MARK) => (GAP, BYTE_ORDER_MARK.len()),
            None => {
                let mut boundaries =
                    (start + 1..text.len()).filter(|&at| scanner.is_bytes || !is_continuation(text[at]));
                (
                    ERROR,
                    boundaries
                        .find(|&at| self.longest_match(tables, text, at).is_some())
                        .unwrap_or(text.len()),
                )
            }
        };
        Scanned { kind, start, end }
    }

    #[inline]
    fn longest_match(&mut self, tables: &Tables, text: &[u8], start: usize) -> Option<Match> {
        let scanner = &tables.scanner;
        let state = scanner.start_state(self.modes.current, &text[..start]);
        scanner.longest_match(state, text, start, &mut self.failures)
    }
}

/// Whether nothing precedes `at`, but for a byte-order mark.
#[inline]
fn is_start(text: &[u8], at: usize) -> bool {
    at <= BYTE_ORDER_MARK.len() && (at == 0 || text.get(..at) == Some(BYTE_ORDER_MARK))
}
