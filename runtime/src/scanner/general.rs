//! The scanner that can do everything: tables, delimited tokens, error tokens, modes, the off-side rule and context.

use super::context::{CanTake, ContextTables, Search};
use super::dfa::{Failures, Match};
use super::extension::Extender;
use super::modes::Modes;
use super::off_side::{Indentation, Level, Verdict};
use super::stack::Stacks;
use super::words::LongerMatches;
use super::{ALL_ARMS, Scanned, ScannerTables};
use crate::language::Language;
use crate::tables::Tables;
use crate::text::{BYTE_ORDER_MARK, is_continuation};
use crate::token::{END, ERROR, GAP, RawToken};

/// A token this short may be scanned and discarded at every byte, and scanning is still linear.
const SHORT_TOKEN: usize = 32;

/// A token, and whether the parser is to skip it.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) token: Scanned<u16>,
    pub(crate) is_trivia: bool,
}

/// All that the next token depends on, besides its position and the parser. Its stacks lie in a [`Nesting`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ScanState {
    pub(super) modes: Modes,
    pub(super) indentation: Indentation,
}

/// The stacks that states point into. They can outlast a text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nesting {
    outer_modes: Stacks<u16>,
    levels: Stacks<Level>,
}

impl Nesting {
    /// The entries of all stacks.
    pub(crate) fn len(&self) -> usize {
        self.outer_modes.len() + self.levels.len()
    }
}

/// A state, and what scanning has learnt of the text.
#[derive(Clone, Debug)]
pub(crate) struct General<'src> {
    extender: Extender<'src>,
    state: ScanState,
    pub(super) nesting: Nesting,
    pub(super) failures: Failures,
    longer_matches: LongerMatches,
    /// The end of a long token that won among all, and that the parser could not take. Up to there, only the tokens
    /// that take part are tried.
    discarded_until: usize,
}

impl<'src> General<'src> {
    #[inline]
    pub(super) fn new<L: Language>(source: &'src L::Source) -> Self {
        let (state, nesting, failures, longer_matches) = Default::default();
        Self {
            extender: Extender::new::<L>(source),
            state,
            nesting,
            failures,
            longer_matches,
            discarded_until: 0,
        }
    }

    pub(super) fn in_mode(mut self, mode: u16) -> Self {
        self.state.modes.current = mode;
        self
    }

    /// The token or trivia at `at`, in a stateless language whose direct code has declined it.
    #[inline]
    pub(super) fn next_by_tables(&mut self, tables: &Tables, text: &[u8], at: usize) -> Piece {
        let token = self.scan_by_tables(tables, text, at);
        Piece { token, is_trivia: tables.token(token.kind).is_trivia }
    }

    /// The token or trivia at `at`, if all tokens take part. A token that passed through memory would be read in wider
    /// pieces than it was written, which stalls the processor; so all is inlined, and the token is kept in parts.
    #[inline(always)]
    pub(super) fn next<L: Language>(&mut self, tables: &Tables, text: &[u8], at: usize) -> Piece {
        let token = self.winner_of_all::<L>(tables, text, at);
        self.pass(tables, text, token)
    }

    /// The token or trivia at `at`, among those that take part.
    #[inline(never)]
    pub(super) fn next_among<L: Language>(
        &mut self,
        tables: &Tables,
        text: &[u8],
        at: usize,
        can_take: CanTake<'_>,
    ) -> Piece {
        let token = self.winner::<L>(tables, text, at, can_take);
        self.pass(tables, text, token)
    }

    /// What matches best at `at`, among the tokens that take part.
    #[inline(always)]
    pub(super) fn winner<L: Language>(
        &mut self,
        tables: &Tables,
        text: &[u8],
        at: usize,
        can_take: CanTake<'_>,
    ) -> Scanned<u16> {
        let Some(context) = tables.scanner.context.as_ref().filter(|_| L::IS_CONTEXTUAL) else {
            return self.winner_of_all::<L>(tables, text, at);
        };
        let of_all = (at >= self.discarded_until).then(|| self.first_scan::<L>(tables, text, at));
        match of_all {
            Some(token) if is_settled(context, token, can_take) => token,
            _ => self.winner_among(context, tables, text, at, of_all, can_take),
        }
    }

    /// The token or trivia at `at`, unless it depends on which tokens take part.
    #[inline(never)]
    pub(super) fn next_in_any_context<L: Language>(
        &mut self,
        context: &ContextTables,
        tables: &Tables,
        text: &[u8],
        at: usize,
    ) -> Option<Piece> {
        let token = self.winner_of_all::<L>(tables, text, at);
        let has_rival = (context.is_contextual(token.kind) || token.kind == ERROR)
            && self.search(context, tables, text, at).winner(&mut |kind| kind != token.kind).is_some();
        (!has_rival).then(|| self.pass(tables, text, token))
    }

    #[inline(always)]
    pub(super) fn winner_of_all<L: Language>(
        &mut self,
        tables: &Tables,
        text: &[u8],
        at: usize,
    ) -> Scanned<u16> {
        let token = self.first_scan::<L>(tables, text, at);
        match &tables.scanner.context {
            Some(context) if L::IS_CONTEXTUAL && context.is_provisional(token.kind) => {
                self.scan_by_tables(tables, text, at)
            }
            _ => token,
        }
    }

    /// The winner of all, or a provisional token.
    #[inline(always)]
    fn first_scan<L: Language>(&mut self, tables: &Tables, text: &[u8], at: usize) -> Scanned<u16> {
        self.scan_directly::<L, false>(tables, text, at)
    }

    /// What direct code finds, or else the tables. Those never pass over trivia.
    #[inline(always)]
    pub(super) fn scan_directly<L: Language, const SKIPS_TRIVIA: bool>(
        &mut self,
        tables: &Tables,
        text: &[u8],
        at: usize,
    ) -> Scanned<u16> {
        let (mut kind, mut start, mut end) = (ERROR, at, at);
        if self.allows_direct_code(text, at) {
            Scanned { kind, start, end } = L::scan::<SKIPS_TRIVIA, ALL_ARMS>(text, at, self.mode()).cast();
        }
        if kind == ERROR {
            Scanned { kind, start, end } = self.scan_by_tables(tables, text, start);
        }
        Scanned { kind, start, end }
    }

    /// The winner at `at` among the tokens that take part, or else the winner of all, which may be known.
    #[inline(never)]
    pub(super) fn winner_among(
        &mut self,
        context: &ContextTables,
        tables: &Tables,
        text: &[u8],
        at: usize,
        of_all: Option<Scanned<u16>>,
        can_take: CanTake<'_>,
    ) -> Scanned<u16> {
        let Some(found) = self.search(context, tables, text, at).winner(can_take) else {
            return of_all.unwrap_or_else(|| self.scan_by_tables(tables, text, at));
        };
        if let Some(discarded) = of_all.filter(|discarded| discarded.end - at > SHORT_TOKEN) {
            self.discarded_until = discarded.end;
        }
        let (kind, end) = tables.scanner.finish(found, text, at, &mut self.failures, self.extender);
        Scanned { kind, start: at, end }
    }

    pub(super) fn search<'a>(
        &'a mut self,
        context: &'a ContextTables,
        tables: &'a Tables,
        text: &'a [u8],
        start: usize,
    ) -> Search<'a> {
        let Self { state, failures, longer_matches, .. } = self;
        Search { tables, context, text, start, mode: state.modes.current, failures, longer_matches }
    }

    /// What a token is to the parser. If the off-side rule puts another first, it will be scanned again.
    #[inline(always)]
    pub(super) fn pass(&mut self, tables: &Tables, text: &[u8], token: Scanned<u16>) -> Piece {
        let (ScanState { modes, indentation }, mut is_trivia) =
            (&mut self.state, tables.token(token.kind).is_trivia);
        if let Some(layout) = tables.scanner.layout.as_ref().filter(|_| !is_trivia) {
            match indentation.judge(layout, &mut self.nesting.levels, text, token.kind, token.start) {
                Verdict::Keep => {}
                Verdict::Trivia => is_trivia = true,
                Verdict::After(kind) => {
                    return Piece {
                        token: Scanned { kind, start: token.start, end: token.start },
                        is_trivia,
                    };
                }
            }
        }
        modes.pass(token.kind, &tables.scanner, &mut self.nesting.outer_modes);
        Piece { token, is_trivia }
    }

    /// Whether `pass` would surely give the parser a token of this kind as it is.
    #[inline(always)]
    pub(super) fn keeps(&self, tables: &Tables, kind: u16) -> bool {
        let layout = tables.scanner.layout.as_ref();
        !tables.token(kind).is_trivia
            && layout.is_none_or(|layout| self.state.indentation.keeps(layout, kind))
    }

    #[inline]
    pub(super) fn mode(&self) -> u16 {
        self.state.modes.current
    }

    /// The state, which stays valid until `resume_only`.
    pub(super) fn suspend(&mut self) -> ScanState {
        self.nesting.outer_modes.protect();
        self.nesting.levels.protect();
        self.state
    }

    pub(super) fn resume(&mut self, state: ScanState) {
        self.state = state;
    }

    /// Resumes the state that was suspended last, and gives up all others.
    pub(super) fn resume_only(&mut self, state: ScanState) {
        self.nesting.outer_modes.release();
        self.nesting.levels.release();
        self.state = state;
    }

    pub(super) fn are_equal(&self, one: ScanState, other: ScanState) -> bool {
        one.modes.is_same(other.modes, &self.nesting.outer_modes)
            && one.indentation.is_same(other.indentation, &self.nesting.levels)
    }

    /// Turns the state after some `deleted` tokens into the one after the repair that deletes them.
    pub(super) fn repair(
        &mut self,
        tables: &ScannerTables,
        before: ScanState,
        deleted: &[RawToken],
        trivia: &[RawToken],
        inserted: &[u16],
    ) {
        let ScanState { modes, indentation } = &mut self.state;
        *modes = before.modes;
        for piece in trivia {
            modes.pass(piece.kind, tables, &mut self.nesting.outer_modes);
        }
        for &kind in inserted {
            modes.pass(kind, tables, &mut self.nesting.outer_modes);
        }
        if let Some(layout) = &tables.layout {
            *indentation =
                indentation.repaired(before.indentation, layout, &mut self.nesting.levels, deleted, inserted);
        }
    }

    /// Goes on as if tokens of these kinds had been scanned within a line.
    pub(super) fn insert(&mut self, tables: &ScannerTables, kinds: &[u16]) {
        self.repair(tables, self.state, &[], &[], kinds);
        if !kinds.is_empty() {
            self.state.indentation.begin_line();
        }
    }

    /// See [`Indentation::set_level`].
    pub(super) fn set_level(&mut self, change: isize, next_column: u32) {
        self.state.indentation.set_level(&mut self.nesting.levels, change, next_column);
    }

    /// See [`Indentation::hide_block`].
    pub(super) fn hide_block(&mut self, column: u32) {
        self.state.indentation.hide_block(&mut self.nesting.levels, column);
    }

    /// Whether direct code may scan from `at`. It knows nothing of the start of input, nor of earlier attempts.
    #[inline]
    pub(super) fn allows_direct_code(&mut self, text: &[u8], at: usize) -> bool {
        !is_start(text, at) && !self.failures.matter_at(at) && at >= self.discarded_until
    }

    fn scan_by_tables(&mut self, tables: &Tables, text: &[u8], start: usize) -> Scanned<u16> {
        let scanner = &tables.scanner;
        let (kind, end) = match self.longest_match(tables, text, start) {
            Some(found) => scanner.finish(found, text, start, &mut self.failures, self.extender),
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
        let state = scanner.start_state(self.mode(), &text[..start]);
        scanner.longest_match(state, text, start, &mut self.failures)
    }
}

/// Whether the winner of all takes part. An error token may be the opener of one that does not.
#[inline(always)]
fn is_settled(context: &ContextTables, token: Scanned<u16>, can_take: CanTake<'_>) -> bool {
    token.kind != ERROR
        && !context.is_provisional(token.kind)
        && (!context.is_contextual(token.kind) || can_take(token.kind))
}

/// Whether nothing precedes `at`, but for a byte-order mark.
#[inline]
pub(super) fn is_start(text: &[u8], at: usize) -> bool {
    at <= BYTE_ORDER_MARK.len() && (at == 0 || text.get(..at) == Some(BYTE_ORDER_MARK))
}
