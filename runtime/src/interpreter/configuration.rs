//! Parses a piece at a time and without repair, so that its caller can stop anywhere, and go on in a longer text.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;

use super::engine::{Engine, Stack, State};
use super::expectation::Expectations;
use super::on_demand::FURTHEST_RESCAN;
use super::prefix::Prefix;
use crate::gap::{Gap, kind_of};
use crate::scanner::{Cursor, Next, PieceScanner};
use crate::tables::{ParserTables, Tables};
use crate::token::{END, GAP, RawToken};

/// Where the parser and its scanner are.
pub(crate) struct Configuration {
    pub(crate) prefix: Prefix,
    pub(crate) cursor: Cursor,
    /// That of the trivia since the last token, where guards ask for it.
    pub(crate) gap: Gap,
    pub(crate) stack: Stack,
    expectations: Expectations,
    /// The last tokens, where several readings may scan them differently.
    recent: VecDeque<Passed>,
    /// How the next token is scanned, if that was gone back to. That happens once at most.
    second_scan: Option<Reading>,
}

/// A token, and the configuration before it.
#[derive(Clone)]
struct Passed {
    prefix: Prefix,
    cursor: Cursor,
    gap: Gap,
    token: RawToken,
}

/// A part of the readings, for which a token is scanned.
#[derive(Clone)]
struct Reading {
    prefix: Prefix,
    /// A kind that takes no part. An engine that follows all readings at once cannot tell them apart otherwise.
    shunned: Option<u16>,
}

/// What comes of scanning the tokens before a misfit for a part of the readings.
pub(crate) enum Retry {
    /// So many tokens are taken back.
    WentBack(usize),
    Failed,
    /// It depends on text that is not there yet.
    Open,
}

impl Configuration {
    pub(crate) fn new(tables: &Tables, entry: usize, cursor: Cursor) -> Self {
        let start = Self::resume(Stack::new(64), tables.parser.start(entry), cursor);
        Self { gap: after_token(tables), ..start }
    }

    /// For a grammar without guards.
    pub(crate) fn resume(stack: Stack, state: State, cursor: Cursor) -> Self {
        let (expectations, recent, second_scan) = Default::default();
        Self { prefix: Prefix::new(state), cursor, gap: Gap::Any, stack, expectations, recent, second_scan }
    }

    pub(crate) fn scan(&mut self, scanner: &mut PieceScanner<'_>) -> Next {
        let reading = self.second_scan.take();
        let next = self.scan_for(reading.as_ref(), self.cursor, self.gap, scanner);
        self.second_scan = reading;
        next
    }

    /// Without a `reading`, it scans for all.
    fn scan_for(
        &mut self,
        reading: Option<&Reading>,
        cursor: Cursor,
        gap: Gap,
        scanner: &mut PieceScanner<'_>,
    ) -> Next {
        let Self { prefix, stack, expectations, .. } = self;
        let (prefix, shunned) =
            reading.map_or((&*prefix, None), |reading| (&reading.prefix, reading.shunned));
        let engine = &scanner.tables.parser;
        expectations.lasting_frames = stack.protect();
        scanner.scan(cursor, &mut |kind| {
            Some(kind) != shunned && expectations.can_take(prefix, gap.before(kind), engine, stack)
        })
    }

    /// Moves past `next`, or else changes nothing and returns `false`.
    pub(crate) fn take(&mut self, scanner: &PieceScanner<'_>, next: Next) -> bool {
        self.take_by(scanner, next, Prefix::shifted)
    }

    /// Like `take`, where `shift` does what [`Prefix::shifted`] does.
    pub(crate) fn take_by(
        &mut self,
        scanner: &PieceScanner<'_>,
        next: Next,
        shift: impl FnOnce(&Prefix, u16, &ParserTables, &mut Stack) -> Option<Prefix>,
    ) -> bool {
        let tables = scanner.tables;
        if next.is_trivia {
            self.gap = widened(self.gap, &scanner.text[next.token.span.range()]);
        } else {
            let symbol = self.gap.before(next.token.kind);
            let Some(longer) = shift(&self.prefix, symbol, &tables.parser, &mut self.stack) else {
                return false;
            };
            if let Some(readings) = &mut self.stack.readings {
                readings.allow_token();
            }
            let (prefix, gap) =
                (mem::replace(&mut self.prefix, longer), mem::replace(&mut self.gap, after_token(tables)));
            if tables.scanner.context.is_some() && self.second_scan.take().is_none() {
                self.recent.push_back(Passed { prefix, cursor: self.cursor, gap, token: next.token });
                let is_ordered = matches!(tables.parser, ParserTables::Ordered(_));
                if self.recent.len() >= if is_ordered { FURTHEST_RESCAN } else { tables.parser.lookahead() } {
                    self.recent.pop_front();
                }
            }
        }
        self.cursor = next.after;
        true
    }

    /// Goes back to a token that some readings scan otherwise, if they then get past `misfit`.
    /// `OnDemand` does the same in a whole text.
    #[inline]
    pub(crate) fn retry(
        &mut self,
        scanner: &mut PieceScanner<'_>,
        misfit: RawToken,
        is_whole: bool,
    ) -> Retry {
        let engine = &scanner.tables.parser;
        let Some(context) = scanner.tables.scanner.context.as_ref().filter(|_| self.second_scan.is_none())
        else {
            return Retry::Failed;
        };
        let last = Passed { prefix: self.prefix.clone(), cursor: self.cursor, gap: self.gap, token: misfit };
        let candidates: Vec<_> = self.recent.iter().cloned().chain([last]).rev().collect();
        for (distance, passed) in candidates.into_iter().enumerate() {
            let ways = passed.prefix.clone().ways(engine, &mut self.stack);
            let by_way = ways
                .iter()
                .filter(|_| ways.len() > 1)
                .map(|&way| Reading { prefix: Prefix::new(way), shunned: None });
            let by_kind = (matches!(engine, ParserTables::Ordered(_))
                && context.is_contextual(passed.token.kind))
            .then(|| Reading { prefix: passed.prefix.clone(), shunned: Some(passed.token.kind) });
            for reading in by_way.chain(by_kind) {
                match self.gets_past(scanner, &passed, reading.clone(), misfit, is_whole) {
                    None => return Retry::Open,
                    Some(false) => {}
                    Some(true) => {
                        Passed { prefix: self.prefix, cursor: self.cursor, gap: self.gap, .. } = passed;
                        self.second_scan = Some(reading);
                        self.recent.clear();
                        return Retry::WentBack(distance);
                    }
                }
            }
        }
        Retry::Failed
    }

    /// Whether `reading` scans the token that was `passed` otherwise, and then gets past `misfit`, if that is certain.
    #[inline]
    fn gets_past(
        &mut self,
        scanner: &mut PieceScanner<'_>,
        passed: &Passed,
        mut reading: Reading,
        misfit: RawToken,
        is_whole: bool,
    ) -> Option<bool> {
        let (tables, mut cursor, mut gap, mut former) =
            (scanner.tables, passed.cursor, passed.gap, Some(passed.token));
        loop {
            let Next { token, is_trivia, after } = self.scan_for(Some(&reading), cursor, gap, scanner);
            cursor = after;
            if scanner.is_open() && !is_whole {
                return None;
            } else if is_trivia {
                gap = widened(gap, &scanner.text[token.span.range()]);
                continue;
            } else if former.take() == Some(token) {
                return Some(false);
            }
            let symbol = mem::replace(&mut gap, after_token(tables)).before(token.kind);
            match reading.prefix.shifted(symbol, &tables.parser, &mut self.stack) {
                Some(prefix) if token.kind != END && token.span.end <= misfit.span.start => {
                    reading = Reading { prefix, shunned: None };
                }
                longer => return Some(longer.is_some()),
            }
        }
    }

    /// Whether the tokens so far are a sentence, if no trivia follows them.
    #[inline]
    pub(crate) fn can_end(&mut self, tables: &Tables) -> bool {
        self.expectations.lasting_frames = self.stack.protect();
        self.expectations.can_take(
            &self.prefix,
            after_token(tables).before(END),
            &tables.parser,
            &mut self.stack,
        )
    }

    /// Whether any token can come next.
    #[inline]
    pub(crate) fn can_go_on(&mut self, tables: &Tables) -> bool {
        (GAP + 1..tables.tokens.len() as u16).any(|kind| self.can_take(tables, kind))
    }

    /// Whether any token or the end can come after `trivia`, and any more of that.
    pub(crate) fn can_go_on_after(&mut self, tables: &Tables, trivia: &[u8]) -> bool {
        let gaps = match widened(self.gap, trivia) {
            Gap::Any => &[Gap::Any],
            gap => &Gap::ALL[gap as usize - 1..],
        };
        gaps.iter()
            .any(|gap| (0..tables.tokens.len() as u16).any(|kind| self.can_take(tables, gap.before(kind))))
    }

    fn can_take(&mut self, tables: &Tables, symbol: u16) -> bool {
        let height = self.stack.protect();
        let fits = !tables.token(kind_of(symbol)).is_external
            && self.prefix.shifted(symbol, &tables.parser, &mut self.stack).is_some();
        self.stack.release(height);
        fits
    }

    /// Whether the parser could go on, if a token or trivia of this kind matched all the rest of the text and more.
    pub(crate) fn would_pass(&mut self, scanner: &mut PieceScanner<'_>, kind: u16) -> bool {
        let (tables, mut prefix, mut cursor, mut gap) =
            (scanner.tables, self.prefix.clone(), self.cursor, self.gap);
        loop {
            let Next { token, is_trivia, after } = scanner.suppose(cursor, kind);
            if is_trivia {
                return self.can_go_on_after(tables, &scanner.text[cursor.offset as usize..]);
            }
            let symbol = mem::replace(&mut gap, after_token(tables)).before(token.kind);
            match prefix.shifted(symbol, &tables.parser, &mut self.stack) {
                Some(longer) if token.kind != kind => (prefix, cursor) = (longer, after),
                longer => return longer.is_some(),
            }
        }
    }

    /// Whether the engine has used up its steps, after which no token fits.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.stack.readings.as_ref().is_some_and(|readings| readings.is_exhausted())
    }
}

/// The gap right after a token.
fn after_token(tables: &Tables) -> Gap {
    if tables.has_gaps() { Gap::Adjacent } else { Gap::Any }
}

/// `gap`, and then more trivia.
fn widened(gap: Gap, trivia: &[u8]) -> Gap {
    if matches!(gap, Gap::Any | Gap::NewLine) || trivia.is_empty() { gap } else { Gap::of(trivia) }
}
