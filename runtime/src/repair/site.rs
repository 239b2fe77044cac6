//! The place of a syntax error, and what can be tried there.

use alloc::vec::Vec;
use core::ops::Range;

use super::expected::Expected;
use crate::interpreter::{
    Edit, Kinds, Prefix, Region, Rescan, Resumption, Scanned, Segment, Stack, State, Tape, Trial,
};
use crate::scanner::Cursor;
use crate::scanner::damage::Damage;
use crate::tables::{ParserTables, Tables};
use crate::text::lines::has_line_end;
use crate::token::RawToken;

/// The escape route is known this far, so that an error deep in nested input costs no more than another.
pub(super) const ROUTE_HORIZON: usize = 64;

pub(crate) struct Site<'a> {
    pub(super) engine: &'a ParserTables,
    pub(super) tables: &'a Tables,
    pub(super) text: &'a [u8],
    /// Those of `scanned`. On demand they may stop short of the end of input.
    pub(super) tokens: &'a [RawToken],
    /// The same, as the engine reads them.
    pub(super) symbols: &'a [RawToken],
    pub(super) scanned: &'a Scanned,
    scanner: Option<&'a mut dyn Rescan>,
    /// That for regions, if the tokens are a list.
    spare_scanner: Option<&'a mut dyn Rescan>,
    /// The reach of an edit that leaves no error.
    pub(super) finish: usize,

    /// The kinds that an edit may insert.
    pub(super) insertable: &'a [u16],
    pub(super) segment: &'a Segment,
    pub(super) stack: &'a mut Stack,
    /// The index of the first token that cannot continue a sentence.
    pub(super) index: usize,
    /// The start of a shortest completion of the input before that token.
    pub(super) route: Vec<u16>,
    /// Present once the search has needed it.
    pub(super) expected: Option<Expected>,
}

impl<'a> Site<'a> {
    pub(crate) fn new(
        tables: &'a Tables,
        text: &'a [u8],
        Tape { scanned, origin, insertable, scanner, spare_scanner, .. }: &'a mut Tape<'_>,
        segment: &'a Segment,
        stack: &'a mut Stack,
        index: usize,
    ) -> Self {
        if insertable.is_empty() {
            *insertable = origin.kinds(tables);
        }
        Self {
            engine: &tables.parser,
            tables,
            text,
            tokens: &scanned.tokens,
            symbols: scanned.symbols(),
            scanned,
            scanner: scanner.as_deref_mut().map(|scanner| scanner as &mut dyn Rescan),
            spare_scanner: spare_scanner.as_deref_mut().map(|scanner| scanner as &mut dyn Rescan),
            finish: scanned.finish(text.len()),

            insertable,
            segment,
            stack,
            index,
            route: Vec::new(),
            expected: None,
        }
    }

    /// The text of a token.
    pub(super) fn written(&self, index: usize) -> &'a [u8] {
        &self.text[self.tokens[index].span.range()]
    }

    /// The texts of some tokens, without what stands between them.
    pub(super) fn written_together(&self, indices: Range<usize>) -> Vec<u8> {
        let mut text = Vec::new();
        for index in indices {
            text.extend_from_slice(self.written(index));
        }
        text
    }

    /// Whether no token precedes this one on its line.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        let Some(previous) = self.tokens[..index].last() else { return true };
        // A line end may be a token of its own.
        let from = previous.span.end.saturating_sub(1).max(previous.span.start);
        has_line_end(&self.text[from as usize..self.tokens[index].span.start as usize])
    }

    pub(super) fn damage(&self, token: RawToken) -> Option<Damage> {
        Damage::of(&self.tables.scanner, self.scanned.around.modes.at(token), self.text, token)
    }

    pub(super) fn find_route(&mut self) {
        self.route = self.shortest_route(ROUTE_HORIZON);
    }

    /// The start of a shortest completion of the input before the error, whichever way its last tokens are taken.
    pub(super) fn shortest_route(&mut self, most: usize) -> Vec<u16> {
        let ways = self.prefix(self.index).ways(self.engine, self.stack);
        let mut shortest = self.route_from(ways[0], most);
        for &state in &ways[1..] {
            let route = self.route_from(state, most);
            if route.len() < shortest.len() {
                shortest = route;
            }
        }
        shortest
    }

    /// The start of a shortest completion from `state`.
    pub(super) fn route_from(&mut self, state: State, most: usize) -> Vec<u16> {
        let route = self.engine.route(state, self.stack, most);
        self.stack.work += route.len() as u64;
        route
    }

    /// All before the token with this index, which must not lie after the error or before the last repair.
    pub(super) fn prefix(&mut self, index: usize) -> Prefix {
        self.segment.prefix(index, self.symbols, self.engine, self.stack)
    }

    /// `prefix` and then tokens of these kinds, if they can follow it.
    pub(super) fn followed_by(&mut self, prefix: &Prefix, kinds: &[u16]) -> Option<Prefix> {
        if let [kind] = *kinds {
            return self.shift(prefix, kind);
        }
        let mut longer = prefix.clone();
        longer.feed(Kinds::of(kinds), self.engine, self.stack).ok().map(|()| longer)
    }

    /// `prefix` and then one token, if it can follow.
    pub(super) fn shift(&mut self, prefix: &Prefix, kind: u16) -> Option<Prefix> {
        prefix.shifted(kind, self.engine, self.stack)
    }

    /// The configuration after an edit. `prefix` ends with the tokens that it inserts.
    pub(super) fn trial(&mut self, prefix: Prefix, index: usize, deleted: usize, inserted: &[u16]) -> Trial {
        let scanner = self.scanner.as_mut();
        let cursor = scanner.map(|scanner| scanner.cursor_after(self.scanned, index, deleted, inserted));
        Trial { prefix, next: index + deleted, cursor: cursor.unwrap_or_default() }
    }

    pub(super) fn is_list(&self) -> bool {
        self.scanner.is_none()
    }

    /// `None` for the caller's own tokens, which cannot be scanned again.
    pub(super) fn region(&mut self, edit: &Edit, end: u32, resumption: Resumption) -> Option<Region> {
        let scanner = self.scanner.as_mut().or(self.spare_scanner.as_mut())?;
        Some(Region { end, cursor: scanner.cursor_at(self.scanned, edit, end, resumption) })
    }

    /// Runs `work` with tokens that come on demand, even where they are a list otherwise.
    pub(super) fn with_rescanning<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.scanner.is_some() {
            return work(self);
        }
        self.scanner = self.spare_scanner.take();
        let result = work(self);
        self.spare_scanner = self.scanner.take();
        result
    }

    /// Like `trial`, with the next token, if that fits.
    #[inline]
    pub(super) fn trial_of_one_token(
        &mut self,
        prefix: &Prefix,
        index: usize,
        deleted: usize,
        inserted: &[u16],
    ) -> Option<Trial> {
        let next = index + deleted;
        if self.scanner.is_none() {
            let prefix = self.shift(prefix, self.symbols[next].kind)?;
            return Some(Trial { prefix, next: next + 1, cursor: Cursor::default() });
        }
        let mut trial = self.trial(prefix.clone(), index, deleted, inserted);
        self.read(&mut trial, next + 1).ok().map(|()| trial)
    }

    /// Reads on up to the index `end`. If that fails, the trial is spoilt, and this returns the index of the misfit.
    pub(super) fn read(&mut self, trial: &mut Trial, end: usize) -> Result<(), usize> {
        if trial.next >= end {
            return Ok(());
        } else if let Some(scanner) = &mut self.scanner {
            return scanner.read(self.scanned, trial, end, self.stack);
        }
        let (first, before) = (core::mem::replace(&mut trial.next, end), self.stack.work);
        let result = trial.prefix.feed(Kinds::of_tokens(&self.symbols[first..end]), self.engine, self.stack);
        self.stack.charge_by_tokens(before, result.err().unwrap_or(end - first));
        result.map_err(|fitting| first + fitting)
    }

    pub(super) fn scans_alike(&self, one: Cursor, other: Cursor) -> bool {
        self.scanner.as_ref().is_none_or(|scanner| scanner.reads_alike(one, other))
    }

    pub(super) fn find_expected(&mut self) -> Expected {
        let (prefix, found) = (self.prefix(self.index), self.symbols[self.index].kind);
        // A predicate that has refused the token is taken to refuse any other in its place.
        self.stack.judge_predicates_at(Some(self.symbols[self.index]));
        let expected = Expected::instead_of(found, &prefix, self.tables, self.insertable, self.stack);
        self.stack.judge_predicates_at(None);
        expected
    }
}
