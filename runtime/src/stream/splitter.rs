//! Cuts the buffer of a stream into items and errors, whatever the chunks were in which it came.
//!
//! ```text
//! buffer   ... } \n { "a" : [ 1 , 2
//!             ^    ^            ^  ^
//!        origin    base    cursor  end of the window
//! ```
//!
//! The scanner sees a *window* of the buffer. That starts at the `origin`, a little before the item, since a token may
//! depend on what precedes it. It ends at most the size limit after the *base*, which is the start of the item, or
//! else of the next token. Cursors count from the origin, and all other offsets from the start of the buffer.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::buffer::{Buffer, LineCounter};
use super::skip::Skip;
use super::wait::Wait;
use crate::errors::{Error, Errors};
use crate::language::Language;
use crate::partial::{Entry, Guess, Misfit, Outcome, Search, is_incomplete};
use crate::scanner::{Cursor, Nesting, PieceScanner};
use crate::text::{BYTE_ORDER_MARK, Editable, Span};
use crate::token::{END, Token};

const DEFAULT_LIMIT: usize = 1 << 30;
/// The limit is at least a few characters. At most, it leaves room in 32 bits for what the window has besides.
pub(super) const LIMITS: (usize, usize) = (16, 3 << 30);
/// The bytes before an item that the scanner sees. With more than a byte-order mark, it is not at the start of input.
const CONTEXT: usize = BYTE_ORDER_MARK.len() + 1;
/// The least that is read at once, and the least size of a window. Below it, the calls to read start to weigh.
const USUAL_CHUNK: usize = 128 << 10;
const LARGEST_CHUNK: usize = 256 << 20;
/// Generated code cannot be resumed, so it starts again for each chunk. It may waste so many times the item's size.
const MOST_WASTE: usize = 4;

pub(super) struct Splitter<L: Language> {
    entry: Entry<L>,
    pub(super) buffer: Buffer<L::Source>,
    pub(super) lines: LineCounter,
    is_finished: bool,
    pub(super) limit: usize,
    /// The last item or error.
    pub(super) last: Range<usize>,
    /// Those of the last item, unless scanning its text alone gives them.
    pub(super) tokens: Option<Vec<Token<L::TokenKind>>>,
    origin: usize,
    /// The length of the last window. The next is no shorter.
    seen: usize,
    phase: Phase,
    nesting: Option<Nesting>,
    wait: Option<Wait>,
    /// The bytes that generated code has read in vain for this item.
    wasted: usize,
    /// About the size of the largest of the recent items.
    usual_size: usize,
}

enum Phase {
    /// The last item ended at this offset.
    Between(usize),
    Searching(Search),
    /// The item did not fit in this limit.
    TooLong(Search, usize),
    Skipping(Skip),
}

pub(super) enum Found {
    Item,
    Error(Errors),
    NeedsMore,
    End,
}

impl<L: Language> Splitter<L> {
    pub(super) fn new(entry: Entry<L>) -> Self {
        Self {
            entry,
            buffer: Buffer::new(),
            lines: LineCounter::START,
            is_finished: false,
            limit: DEFAULT_LIMIT,
            last: 0..0,
            tokens: None,
            origin: 0,
            seen: 0,
            phase: Phase::Between(0),
            nesting: None,
            wait: None,
            wasted: 0,
            usual_size: 0,
        }
    }

    /// Where that starts which is neither handed over nor skipped.
    pub(super) fn base(&self) -> usize {
        let cursor = match &self.phase {
            Phase::Between(offset) => return *offset,
            Phase::Searching(search) | Phase::TooLong(search, _) => {
                search.tokens.first().map_or(search.configuration.cursor.offset, |first| first.span.start)
            }
            Phase::Skipping(skip) => skip.cursor.offset,
        };
        self.origin + cursor as usize
    }

    /// How much to read at once, so that few items are cut in two.
    pub(super) fn chunk_size(&self) -> usize {
        let size = self.usual_size.max(self.buffer.len() - self.base());
        size.saturating_mul(4).clamp(USUAL_CHUNK, LARGEST_CHUNK)
    }

    pub(super) fn feed(&mut self, bytes: &[u8]) {
        let needed =
            if let Phase::Between(offset) = self.phase { self.context_of(offset) } else { self.origin };
        let length = if self.last.is_empty() { needed } else { needed.min(self.last.start) };
        // Moving no more than is dropped keeps the time linear.
        if length > CONTEXT && length >= self.buffer.len() - length {
            self.lines.advance(self.buffer.text().as_ref(), length);
            self.lines = self.lines.moved_back(length);
            self.buffer.drop_front(length);
            self.origin = needed - length;
            self.last = self.last.start.saturating_sub(length)..self.last.end.saturating_sub(length);
            if let Phase::Between(offset) = &mut self.phase {
                *offset -= length;
            }
        }
        self.buffer.push(bytes);
        self.is_finished &= bytes.is_empty();
    }

    pub(super) fn finish(&mut self) {
        self.buffer.finish();
        self.is_finished = true;
    }

    fn context_of(&self, offset: usize) -> usize {
        self.buffer.text().floor_boundary(offset.saturating_sub(CONTEXT))
    }

    /// Moves on to the next item or error.
    #[inline]
    pub(super) fn find(&mut self) -> Found {
        let base = self.base();
        (self.last, self.tokens) = (base..base, None);
        let mut size = self.usual_size.saturating_mul(8).max(2 * USUAL_CHUNK);
        loop {
            let (base, length) = (self.base(), self.buffer.len());
            let seen = if self.seen > 0 { self.origin + self.seen } else { base };
            size = size.max(seen - base);
            let end = self.buffer.text().floor_boundary(base.saturating_add(size.min(self.limit))).max(seen);
            let is_whole = self.is_finished && end == length;
            let is_at_limit = size >= self.limit && end < length;
            match self.guess(base..end, is_whole) {
                Guess::Found(range) => return self.hand_over(base + range.start..base + range.end),
                Guess::NeedsMore if !is_at_limit => {}
                _ => match self.step(end, is_whole, is_at_limit) {
                    Some(Found::NeedsMore) => {}
                    Some(found) => return found,
                    None => continue,
                },
            }
            if end == length {
                return Found::NeedsMore;
            }
            size = size.saturating_mul(2);
        }
    }

    #[inline]
    fn guess(&mut self, window: Range<usize>, is_whole: bool) -> Guess {
        let has_begun = match &self.phase {
            Phase::Between(_) => false,
            Phase::Searching(search) => !search.tokens.is_empty(),
            Phase::TooLong(..) | Phase::Skipping(_) => true,
        };
        if has_begun || self.wasted > MOST_WASTE * window.len() {
            return Guess::Unsure;
        }
        self.wasted += window.len();
        self.entry.guess(self.buffer.slice(window), is_whole)
    }

    #[inline]
    fn hand_over(&mut self, range: Range<usize>) -> Found {
        self.usual_size = range.len().max(self.usual_size - self.usual_size / 64);
        self.start_at(range.end);
        self.last = range;
        self.encoding_error(self.last.end).map_or(Found::Item, Found::Error)
    }

    #[inline]
    fn start_at(&mut self, offset: usize) {
        self.phase = Phase::Between(offset);
        self.nesting = None;
        (self.wait, self.seen, self.wasted) = (None, 0, 0);
    }

    /// The error for the first bytes of the last item that are not UTF-8, if they lie before `end`.
    #[inline]
    fn encoding_error(&self, end: usize) -> Option<Errors> {
        let replaced = self.buffer.replaced_in(self.last.start..end).first()?;
        let [start, end] =
            [replaced.range().start, replaced.range().end].map(|at| (at - self.last.start) as u32);
        Some(
            Error::not_utf8(
                self.buffer.slice(self.last.clone()).as_ref(),
                Span::new(start, end),
                replaced.bytes(),
            )
            .into(),
        )
    }

    /// Goes on with the interpreter, in the window that ends at `end`. `None` if another window is to be tried.
    #[inline(never)]
    fn step(&mut self, end: usize, is_whole: bool, is_at_limit: bool) -> Option<Found> {
        let base = self.base();
        match mem::replace(&mut self.phase, Phase::Between(base)) {
            Phase::Between(offset) => self.begin_search(offset),
            Phase::TooLong(search, limit) if limit < self.limit => self.phase = Phase::Searching(search),
            Phase::TooLong(search, _) => {
                self.begin_skip(search, base, false);
                return None;
            }
            phase => self.phase = phase,
        }
        self.seen = end - self.origin;
        let (language, window) = (self.entry.language, self.buffer.slice(self.origin..end).as_ref());
        if let Some(wait) = self.wait.as_mut().filter(|_| !is_whole && !is_at_limit)
            && !wait.is_over(&language.tables().scanner, window)
        {
            return Some(Found::NeedsMore);
        }
        match self.resume(end, is_whole)? {
            Outcome::Found => self.hand_over_search(),
            Outcome::Misfit(misfit) => self.report(misfit, is_whole),
            Outcome::NeedsMore if !is_at_limit => Some(Found::NeedsMore),
            Outcome::NeedsMore if self.base() > base => None,
            Outcome::NeedsMore => self.give_up(base..end),
        }
    }

    fn begin_search(&mut self, offset: usize) {
        self.origin = self.context_of(offset);
        let before = self.buffer.slice(self.origin..offset).as_ref();
        let is_in_line = before.last().is_some_and(|byte| !b"\n\r".contains(byte));
        let cursor = if is_in_line { Cursor::in_line } else { Cursor::at }(before.len() as u32);
        self.phase =
            Phase::Searching(Search::for_item(self.entry.language.tables(), self.entry.index, cursor));
    }

    /// For the item that starts at `base`. If it `is_stray`, its first token is the misfit.
    fn begin_skip(&mut self, mut search: Search, base: usize, is_stray: bool) {
        let lines = self.lines_from_origin(base);
        let text = &self.buffer.text().as_ref()[self.origin..];
        let skip =
            Skip::new(self.entry.language.tables(), self.entry.index, &mut search, text, lines, is_stray);
        (self.phase, self.wait) = (Phase::Skipping(skip), None);
    }

    /// The counter at `offset`, for a text that starts at the origin.
    fn lines_from_origin(&mut self, offset: usize) -> LineCounter {
        self.lines.advance(self.buffer.text().as_ref(), offset);
        self.lines.moved_back(self.origin)
    }

    /// Runs the search or the skip. `None` if a skip has ended.
    fn resume(&mut self, end: usize, is_whole: bool) -> Option<Outcome> {
        let lines = matches!(self.phase, Phase::Skipping(_)).then(|| self.lines_from_origin(self.base()));
        let (language, window) = (self.entry.language, self.buffer.slice(self.origin..end));
        let mut scanner =
            PieceScanner::new::<L>(language.tables(), window, self.nesting.take().unwrap_or_default());
        let (outcome, free_cursor) = match (&mut self.phase, lines) {
            (Phase::Searching(search), _) => {
                let outcome = search.resume(&mut scanner, is_whole);
                (outcome, search.tokens.is_empty().then_some(&mut search.configuration.cursor))
            }
            (Phase::Skipping(skip), Some(lines)) => {
                if let Some(end) = skip.resume(&mut scanner, lines, is_whole) {
                    self.start_at(self.origin + end);
                    return None;
                }
                (Outcome::NeedsMore, Some(&mut skip.cursor))
            }
            _ => return None,
        };
        self.wait = Some(Wait::new(&scanner));
        // No item has begun, so all before the cursor can go.
        if let (Outcome::NeedsMore, Some(cursor)) = (&outcome, free_cursor) {
            if scanner.can_restart_at_last_byte(*cursor) {
                (cursor.offset, self.wait) = (scanner.text.len() as u32 - 1, None);
            }
            let mut needed = cursor.offset as usize;
            if lines.is_none() && scanner.tables.scanner.layout.is_some() {
                needed = scanner.text[..needed].iter().rposition(|byte| b"\n\r".contains(byte)).unwrap_or(0);
            }
            let length = window.floor_boundary(needed.saturating_sub(CONTEXT));
            cursor.offset -= length as u32;
            (self.origin, self.seen) = (self.origin + length, self.seen - length);
            self.wait.iter_mut().for_each(|wait| wait.watched -= length);
        }
        self.nesting = Some(scanner.into_nesting());
        Some(outcome)
    }

    fn take_search(&mut self) -> Option<(Search, usize)> {
        let base = self.base();
        match mem::replace(&mut self.phase, Phase::Between(base)) {
            Phase::Searching(search) => Some((search, base)),
            _ => None,
        }
    }

    fn hand_over_search(&mut self) -> Option<Found> {
        let (search, base) = self.take_search()?;
        let end = search.end()?;
        self.tokens = search.tokens_in(self.entry.language.tables(), base - self.origin, end);
        Some(self.hand_over(base..self.origin + end))
    }

    fn report(&mut self, misfit: Misfit, is_whole: bool) -> Option<Found> {
        let ((mut search, base), Entry { language, index, .. }) = (self.take_search()?, self.entry);
        if misfit.token.kind == END && search.tokens.is_empty() {
            self.start_at(base);
            return Some(Found::End);
        }
        self.last = base..self.origin + misfit.shown_until;
        let errors = self.encoding_error(self.origin + misfit.token.span.end as usize).unwrap_or_else(|| {
            let text = &self.buffer.text().as_ref()[self.origin..];
            let mut errors = Errors::from(search.error(language.tables(), text, base - self.origin, misfit));
            let rest = self.buffer.slice(base..self.buffer.len());
            errors.is_incomplete =
                is_whole && is_incomplete(language, rest, index, errors[0].span().start as usize);
            errors
        });
        let is_stray = search.tokens.is_empty() && !misfit.token.span.is_empty();
        self.begin_skip(search, base, is_stray);
        Some(Found::Error(errors))
    }

    /// For a `window` that is as long as the limit, and settles nothing.
    fn give_up(&mut self, window: Range<usize>) -> Option<Found> {
        self.wait = None;
        if let Phase::Skipping(skip) = &mut self.phase {
            skip.leave_token(window.end - self.origin);
            return None;
        }
        self.phase = Phase::TooLong(self.take_search()?.0, self.limit);
        self.last = window;
        Some(Found::Error(Error::item_too_long(self.limit).into()))
    }
}
