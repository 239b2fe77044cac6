//! Scans each token from the configuration before it, so that the scanner knows what the parser and repair have done.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::engine::{Engine, Stack};
use super::expectation::Expectations;
use super::prefix::Prefix;
use super::region::Resumption;
use super::run::Kinds;
use super::segment::{Edit, Segment};
use super::tape::{Origin, Rescan, Scanned, Tape, Trial};
use crate::gap::{kind_of, with_gap};
use crate::language::Language;
use crate::ordered::{Outcomes, Reread};
use crate::scanner::{CanTake, ContextTables, Cursor, CursorScanner, Surroundings};
use crate::tables::{ParserTables, Tables};
use crate::token::{END, RawToken, count_before};

/// Scanning so many bytes counts as one step, so that long tokens cannot make a search slow.
const BYTES_PER_STEP: u32 = 32;
/// A misfit may be blamed on the scan of a token so far before it: about the longest template or regex that is
/// read as something else.
pub(super) const FURTHEST_RESCAN: usize = 256;

struct OnDemand<'a> {
    engine: &'a ParserTables,
    context: Option<&'a ContextTables>,
    /// The text, where guards ask for gaps.
    gaps_in: Option<&'a [u8]>,
    /// The end of input with its gap, which a repair that completes the input does not change.
    end: Option<RawToken>,
    scanner: CursorScanner<'a>,
    expectations: Expectations,
}

impl<'a> Tape<'a> {
    pub(crate) fn on_demand<L: Language>(tables: &'a Tables, source: &'a L::Source) -> Self {
        let on_demand = OnDemand {
            engine: &tables.parser,
            context: tables.scanner.context.as_ref(),
            gaps_in: tables.has_gaps().then(|| source.as_ref()),
            end: None,
            scanner: CursorScanner::new::<L>(tables, source),
            expectations: Expectations::default(),
        };
        Self {
            scanned: Scanned { cursors: alloc::vec![Cursor::default()], ..Scanned::default() },
            origin: Origin::Scanner,
            insertable: Vec::new(),
            has_trivia: true,
            scanner: Some(Box::new(on_demand)),
            spare_scanner: None,
            outcomes: Outcomes::default(),
        }
    }
}

impl OnDemand<'_> {
    /// The token after a configuration. Without a prefix, all tokens take part.
    fn scan(
        &mut self,
        prefix: Option<&Prefix>,
        cursor: &mut Cursor,
        stack: &mut Stack,
        passed: Option<&mut Surroundings>,
    ) -> RawToken {
        let Self { engine, scanner, expectations, .. } = self;
        scanner.scan(
            cursor,
            &mut |symbol| prefix.is_none_or(|prefix| expectations.can_take(prefix, symbol, engine, stack)),
            passed,
        )
    }

    /// `token` as an engine reads it, if it was scanned from `offset`.
    #[inline]
    fn symbol(&self, offset: u32, token: RawToken) -> RawToken {
        let Some(text) = self.gaps_in else { return token };
        self.end.filter(|_| token.kind == END).unwrap_or_else(|| with_gap(text, offset, token))
    }

    /// Adds the next token to `scanned`, and returns its symbol.
    fn append(&mut self, prefix: Option<&Prefix>, scanned: &mut Scanned, stack: &mut Stack) -> RawToken {
        let mut cursor = scanned.cursors[scanned.tokens.len()];
        let (offset, around) = (cursor.offset, Some(&mut scanned.around));
        let token = match scanned.pinned.get(scanned.tokens.len()) {
            Some(&kind) => self.scanner.scan(&mut cursor, &mut |symbol| kind_of(symbol) == kind, around),
            None => self.scan(prefix, &mut cursor, stack, around),
        };
        let symbol = self.symbol(offset, token);
        self.end = self.end.or((token.kind == END).then_some(symbol));
        scanned.push(token, symbol, cursor);
        symbol
    }

    /// Like `other_scan`, where an engine follows all readings at once: tries each contextual token before the misfit
    /// as if it took no part. Returns its index, and the kind that it is then. Up to the first error this is not
    /// needed, since the tokens are pinned to those of the reading that has come furthest.
    fn other_kind(
        &mut self,
        scanned: &Scanned,
        segment: &Segment,
        earliest: usize,
        stack: &mut Stack,
    ) -> Option<(usize, u16)> {
        let (engine, context, last) = (self.engine, self.context?, scanned.tokens.len() - 1);
        for index in (last.saturating_sub(FURTHEST_RESCAN).max(earliest)..last).rev() {
            let (shunned, mut cursor) = (scanned.tokens[index].kind, scanned.cursors[index]);
            if !context.is_contextual(shunned) {
                continue;
            }
            let (prefix, expectations) =
                (segment.prefix(index, scanned.symbols(), engine, stack), &mut self.expectations);
            let can_take = &mut |symbol| {
                kind_of(symbol) != shunned && expectations.can_take(&prefix, symbol, engine, stack)
            };
            let token = self.scanner.scan(&mut cursor, can_take, None);
            let symbol = self.symbol(scanned.cursors[index].offset, token).kind;
            if let Some(prefix) = prefix.shifted(symbol, engine, stack).filter(|_| token.kind != shunned)
                && self.read(scanned, &mut Trial { prefix, next: index + 1, cursor }, last + 1, stack).is_ok()
            {
                return Some((index, token.kind));
            }
        }
        None
    }

    /// While a decision looks ahead, a token is first scanned for all its ways together. If that leads to a misfit
    /// before the decision is settled, each way scans for itself. Returns the index of a token that one of them scans
    /// otherwise, so that it gets past the misfit, and that way.
    fn other_scan(
        &mut self,
        scanned: &Scanned,
        segment: &Segment,
        earliest: usize,
        stack: &mut Stack,
    ) -> Option<(usize, Prefix)> {
        let (engine, last) = (self.engine, scanned.tokens.len() - 1);
        let (misfit, first) =
            (scanned.tokens[last], last.saturating_sub(engine.lookahead() - 1).max(earliest));
        for index in (first..=last).rev() {
            let ways = segment.prefix(index, &scanned.tokens, engine, stack).ways(engine, stack);
            if ways.len() == 1 {
                continue;
            }
            for &way in &ways {
                let (mut prefix, mut cursor) = (Prefix::new(way), scanned.cursors[index]);
                for count in 0.. {
                    let token = self.scan(Some(&prefix), &mut cursor, stack, None);
                    let is_new = count > 0 || token != scanned.tokens[index];
                    let Some(longer) = prefix.shifted(token.kind, engine, stack).filter(|_| is_new) else {
                        break;
                    };
                    if token.kind == END || token.span.end > misfit.span.start {
                        return Some((index, Prefix::new(way)));
                    }
                    prefix = longer;
                }
            }
        }
        None
    }
}

impl Rescan for OnDemand<'_> {
    fn parse(
        &mut self,
        scanned: &mut Scanned,
        segment: &mut Segment,
        stack: &mut Stack,
    ) -> Result<(), usize> {
        let (engine, before, mut earliest) = (self.engine, stack.work, segment.tail);
        let (mut prefix, mut scanning_way) = (segment.begin(engine, stack), None);
        let result = loop {
            let index = scanned.tokens.len();
            self.expectations.lasting_frames = stack.protect();
            let token = self.append(Some(scanning_way.take().as_ref().unwrap_or(&prefix)), scanned, stack);
            if segment.shift(&mut prefix, index, token, engine, stack) {
                if kind_of(token.kind) == END {
                    break Ok(());
                }
            } else if stack.readings.is_some() {
                let other = segment.is_repaired.then(|| self.other_kind(scanned, segment, earliest, stack));
                let Some((index, kind)) = other.flatten() else { break Err(index) };
                prefix = segment.go_back(index, scanned.symbols(), engine, stack);
                scanned.truncate(index, scanned.cursors[index]);
                scanned.pinned.resize(index, END);
                scanned.pinned.push(kind);
                earliest = index + 1;
            } else if self.context.is_some()
                && let Some((index, way)) = self.other_scan(scanned, segment, earliest, stack)
            {
                prefix = segment.go_back(index, &scanned.tokens, engine, stack);
                scanned.truncate(index, scanned.cursors[index]);
                (scanning_way, earliest) = (Some(way), index + 1);
            } else {
                break Err(index);
            }
        };
        stack.charge_by_tokens(before, scanned.tokens.len() - segment.tail);
        result
    }

    fn scan_ahead(&mut self, scanned: &mut Scanned, count: usize, stack: &mut Stack) {
        let start = scanned.cursors[scanned.tokens.len()].offset;
        for _ in 0..count {
            if scanned.is_complete() {
                break;
            }
            self.append(None, scanned, stack);
        }
        stack.work += u64::from((scanned.cursors[scanned.tokens.len()].offset - start) / BYTES_PER_STEP);
    }

    fn cursor_after(&mut self, scanned: &Scanned, index: usize, deleted: usize, inserted: &[u16]) -> Cursor {
        let end = index + deleted;
        // What is put before the end of input completes it, and the trivia there stays what it is.
        if scanned.tokens.get(end).is_some_and(|next| next.kind == END) {
            return scanned.cursors[end + 1];
        }
        let (before, after, trivia) = (scanned.cursors[index], scanned.cursors[end], &scanned.around.trivia);
        let trivia = &trivia[count_before(trivia, before.offset)..count_before(trivia, after.offset)];
        self.scanner.repaired([before, after], &scanned.tokens[index..end], trivia, inserted)
    }

    fn cursor_at(&mut self, scanned: &Scanned, edit: &Edit, end: u32, resumption: Resumption) -> Cursor {
        let index = edit.index + usize::from(resumption == Resumption::AfterToken);
        let before = scanned.cursors.get(index).copied().unwrap_or_default();
        self.scanner.resumed(before, end, &edit.inserted, resumption)
    }

    fn read(
        &mut self,
        scanned: &Scanned,
        trial: &mut Trial,
        end: usize,
        stack: &mut Stack,
    ) -> Result<(), usize> {
        let (before, start, mut count) = (stack.work, trial.cursor.offset, 0);
        let mut cursor = trial.cursor;
        let result = loop {
            let token = self.scan(Some(&trial.prefix), &mut cursor, stack, None);
            let index = scanned.index_of(token);
            if count > 0 && index >= end {
                break Ok(());
            }
            let symbol = self.symbol(trial.cursor.offset, token).kind;
            if trial.prefix.feed(Kinds::of(&[symbol]), self.engine, stack).is_err() {
                break Err(index);
            }
            (trial.cursor, trial.next, count) = (cursor, index + 1, count + 1);
            if token.kind == END {
                break Ok(());
            }
        };
        stack.charge_by_tokens(before, count + 1);
        stack.work += u64::from((cursor.offset - start) / BYTES_PER_STEP);
        result
    }
}

impl Reread for OnDemand<'_> {
    fn reread(&mut self, cursor: &mut Cursor, can_take: CanTake<'_>) -> RawToken {
        let (offset, token) = (cursor.offset, self.scanner.scan(cursor, can_take, None));
        self.symbol(offset, token)
    }

    fn reads_alike(&self, one: Cursor, other: Cursor) -> bool {
        self.scanner.are_equal(one, other)
    }
}
