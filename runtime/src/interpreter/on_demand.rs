//! Scans each token from the configuration before it, so that the scanner knows what the parser and repair have done.

use alloc::boxed::Box;

use super::engine::{Engine, Stack};
use super::expectation::Expectations;
use super::prefix::Prefix;
use super::run::Kinds;
use super::segment::Segment;
use super::tape::{Origin, Rescan, Scanned, Tape, Trial};
use crate::language::Language;
use crate::scanner::{Cursor, CursorScanner, Surroundings};
use crate::tables::{ParserTables, Tables};
use crate::token::{END, RawToken};

/// Scanning so many bytes counts as one step, so that long tokens cannot make a search slow.
const BYTES_PER_STEP: u32 = 32;

struct OnDemand<'a> {
    engine: &'a ParserTables,
    is_contextual: bool,
    scanner: CursorScanner<'a>,
    expectations: Expectations,
}

impl<'a> Tape<'a> {
    pub(crate) fn on_demand<L: Language>(tables: &'a Tables, source: &'a L::Source) -> Self {
        let on_demand = OnDemand {
            engine: &tables.parser,
            is_contextual: tables.scanner.context.is_some(),
            scanner: CursorScanner::new::<L>(tables, source),
            expectations: Expectations::default(),
        };
        let scanned = Scanned { cursors: alloc::vec![Cursor::default()], ..Scanned::default() };
        Self { scanned, origin: Origin::Scanner, has_trivia: true, scanner: Some(Box::new(on_demand)) }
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
            &mut |kind| prefix.is_none_or(|prefix| expectations.can_take(prefix, kind, engine, stack)),
            passed,
        )
    }

    /// Adds the next token to `scanned`.
    fn append(&mut self, prefix: Option<&Prefix>, scanned: &mut Scanned, stack: &mut Stack) -> RawToken {
        let mut cursor = scanned.cursors[scanned.tokens.len()];
        let token = self.scan(prefix, &mut cursor, stack, Some(&mut scanned.around));
        scanned.tokens.push(token);
        scanned.cursors.push(cursor);
        token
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
            for &way in ways.iter().filter(|_| ways.len() > 1) {
                let (mut prefix, mut cursor) = (Prefix::new(way), scanned.cursors[index]);
                for count in 0.. {
                    let token = self.scan(Some(&prefix), &mut cursor, stack, None);
                    let is_new = count > 0 || token != scanned.tokens[index];
                    let Some(longer) = prefix.shifted(token.kind, engine, stack, &mut ()).filter(|_| is_new)
                    else {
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
            if segment.shift(&mut prefix, index, token.kind, engine, stack) {
                if token.kind == END {
                    break Ok(());
                }
            } else if self.is_contextual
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
        let (cursors, trivia) = ([index, end].map(|at| scanned.cursors[at]), &scanned.around.trivia);
        let [first, last] =
            cursors.map(|cursor| trivia.partition_point(|piece| piece.span.start < cursor.offset));
        self.scanner.repaired(cursors, &scanned.tokens[index..end], &trivia[first..last], inserted)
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
            } else if trial.prefix.feed(Kinds::of(&[token.kind]), self.engine, stack, &mut ()).is_err() {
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

    fn are_equal(&self, one: Cursor, other: Cursor) -> bool {
        self.scanner.are_equal(one, other)
    }
}
