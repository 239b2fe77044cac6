//! Scanning a piece at a time, in a text that may yet grow or change: for prefixes, streams and documents.

use super::context::CanTake;
use super::cursor::Cursor;
use super::damage::Extents;
use super::dfa::ScannerTables;
use super::examination::Examination;
use super::general::{General, Nesting, Piece};
use super::words::ends_inside_word;
use super::{Scanned, Scanner};
use crate::language::{Dynamic, Language};
use crate::parser::Input;
use crate::tables::Tables;
use crate::text::{BYTE_ORDER_MARK, may_be_in_word};
use crate::token::{END, ERROR, RawToken};

/// Scanning leaves no note of an attempt that fails within so many bytes: the states of direct code, and a look-ahead.
const LONGEST_UNNOTED: usize = 320;

/// What comes after a cursor.
#[derive(Clone, Copy)]
pub(crate) struct Next {
    /// What the parser gets. The off-side rule may put an empty token before what has matched.
    pub(crate) token: RawToken,
    pub(crate) is_trivia: bool,
    pub(crate) after: Cursor,
}

pub(crate) struct PieceScanner<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) text: &'a [u8],
    /// That of the last scan.
    pub(crate) examination: Examination,
    general: General<'a>,
    /// Chosen by the language, so that one without contextual tokens links no code for them.
    winner: fn(&mut Self, usize, CanTake<'_>) -> Scanned<u16>,
}

impl<'a> PieceScanner<'a> {
    pub(crate) fn new<L: Language>(tables: &'a Tables, source: &'a L::Source, nesting: Nesting) -> Self {
        let mut general = General::new::<L>(source);
        general.nesting = nesting;
        Self {
            tables,
            text: source.as_ref(),
            examination: Examination::default(),
            general,
            winner: if L::IS_CONTEXTUAL { Self::winner_in_context } else { Self::winner_of_all },
        }
    }

    #[inline]
    pub(crate) fn into_nesting(self) -> Nesting {
        self.general.nesting
    }

    /// The token or trivia after `cursor`. Only the start of an error token is examined.
    pub(crate) fn scan(&mut self, cursor: Cursor, can_take: CanTake<'_>) -> Next {
        self.general.resume(cursor.state);
        let token = (self.winner)(self, cursor.offset as usize, can_take);
        if token.kind == END || token.start == 0 && BYTE_ORDER_MARK[..2].starts_with(self.text) {
            self.examination.end = self.text.len() + 1;
        }
        self.pass(cursor, token)
    }

    /// What matches at `cursor` where no contextual token can come, whatever the off-side rule makes of it.
    #[inline]
    pub(crate) fn matched(&mut self, cursor: Cursor) -> RawToken {
        self.general.resume(cursor.state);
        (self.winner)(self, cursor.offset as usize, &mut |_| false).token()
    }

    /// Whether more text could change the last scan.
    pub(crate) fn is_open(&self) -> bool {
        self.examination.end > self.text.len()
    }

    /// Whether the last scan, at `cursor`, found trivia that would go on alike if it began at the text's last byte.
    /// A run of white space then need not be kept.
    #[inline]
    pub(crate) fn can_restart_at_last_byte(&self, cursor: Cursor) -> bool {
        let (scanner, examination) = (&self.tables.scanner, &self.examination);
        let (&[state], Some((&last, before))) = (&examination.attempts[..], self.text.split_last()) else {
            return false;
        };
        examination.start == cursor.offset as usize
            && examination.start < before.len()
            && examination.has_only_attempts()
            && scanner.context.is_none()
            && scanner.lasting_kind(state).is_some_and(|kind| self.tables.token(kind).is_trivia)
            && scanner.next(scanner.start_state(cursor.mode(), before), last) == Some(state)
    }

    /// What would come after `cursor`, if a token of this kind matched there.
    pub(crate) fn suppose(&mut self, cursor: Cursor, kind: u16) -> Next {
        let start = cursor.offset as usize;
        self.pass(cursor, Scanned { kind, start, end: start })
    }

    fn pass(&mut self, cursor: Cursor, token: Scanned<u16>) -> Next {
        self.general.resume(cursor.state);
        let Piece { token, is_trivia } = self.general.pass(self.tables, self.text, token);
        Next {
            token: token.token(),
            is_trivia,
            after: Cursor { offset: token.end as u32, state: self.general.suspend() },
        }
    }

    /// Whether scanning is known to go on alike from both, given the same text.
    pub(crate) fn are_in_one_state(&self, one: Cursor, other: Cursor) -> bool {
        self.general.are_equal(one.state, other.state)
    }

    fn winner_of_all(&mut self, at: usize, _: CanTake<'_>) -> Scanned<u16> {
        let (scanner, text) = (&self.tables.scanner, self.text);
        let token = self.general.winner_of_all::<Dynamic<'_>>(self.tables, text, at);
        self.examination.begin(without_error_extent(token));
        self.examination.add(scanner, text, scanner.start_state(self.general.mode(), &text[..at]), token);
        token
    }

    #[inline]
    fn winner_in_context(&mut self, at: usize, can_take: CanTake<'_>) -> Scanned<u16> {
        let (tables, text) = (self.tables, self.text);
        let Some(context) = &tables.scanner.context else { return self.winner_of_all(at, can_take) };
        let token = self.general.winner::<Dynamic<'_>>(tables, text, at, can_take);
        let mut takes_part = |kind| !context.is_contextual(kind) || can_take(kind);
        let (search, examination) = (self.general.search(context, tables, text, at), &mut self.examination);
        examination.begin(without_error_extent(token));
        examination.add(&tables.scanner, text, search.plain_start(), token);
        // The other rivals matter if nothing that takes part matches, or if a literal may have split a word.
        let mut do_all_matter = token.kind == ERROR || !takes_part(token.kind);
        for rival in search.rivals().filter(|rival| takes_part(rival.kind)) {
            let end = examination.add(&tables.scanner, text, rival.start, token);
            if let Some(end) = end.filter(|&end| may_be_in_word(text[end - 1]))
                && !tables.token(rival.kind).literal.is_empty()
            {
                let width = text.get(end).map_or(1, |byte| byte.leading_ones().max(1) as usize);
                examination.end = examination.end.max(end + width);
                do_all_matter |= ends_inside_word(text, at..end);
            }
        }
        for rival in search.rivals().filter(|rival| do_all_matter && !takes_part(rival.kind)) {
            examination.add(&tables.scanner, text, rival.start, token);
        }
        token
    }
}

fn without_error_extent(token: Scanned<u16>) -> Scanned<u16> {
    Scanned { end: if token.kind == ERROR { token.start } else { token.end }, ..token }
}

impl ScannerTables {
    /// Where the error token at `cursor` ends, given only `text`. A damaged token is kept in one piece.
    #[inline]
    pub(crate) fn end_of_error(&self, text: &[u8], cursor: Cursor) -> u32 {
        let (start, mode) = (cursor.offset as usize, cursor.mode());
        let mut failures = super::dfa::Failures::default();
        let starts_token = |&at: &usize| {
            (self.is_bytes || !crate::text::is_continuation(text[at]))
                && self.longest_match(self.start_state(mode, &text[..at]), text, at, &mut failures).is_some()
        };
        let end = (start + 1..text.len()).find(starts_token).unwrap_or(text.len());
        Extents::default().end_of(self, mode, text, crate::Span::new(cursor.offset, end as u32)) as u32
    }
}

impl Cursor {
    /// At `offset` in the middle of a line, where the off-side rule takes the next token to be in the first column.
    pub(crate) fn in_line(offset: u32) -> Self {
        let mut cursor = Self::at(offset);
        cursor.state.indentation.assume_first_column();
        cursor
    }

    pub(crate) fn at(offset: u32) -> Self {
        Self { offset, ..Self::default() }
    }

    pub(crate) fn in_mode(mut self, mode: u16) -> Self {
        self.state.modes.current = mode;
        self
    }

    pub(crate) fn mode(self) -> u16 {
        self.state.modes.current
    }
}

impl<L: Language> Scanner<'_, L> {
    /// Whether it has come as far as `offset`, and it is plain that no more text could change any token so far.
    pub(crate) fn has_settled(&self, offset: usize) -> bool {
        let length = self.source.as_ref().len();
        offset <= self.current.start
            && self.current.end + LONGEST_UNNOTED < length
            && self.general.failures.horizon + LONGEST_UNNOTED < length
            && !self.has_context()
            && !self.language.tables().scanner.has_extensions()
    }

    /// Whether more text could change a token up to the one at `offset`. That is known only where the parser has no say
    /// in scanning, and else taken to be so.
    #[cold]
    pub(crate) fn may_be_open_up_to(&self, offset: usize) -> bool {
        if self.has_settled(offset) {
            return false;
        } else if !L::IS_STATELESS || self.has_context() {
            return true;
        }
        // Direct code passes the tokens that are plainly settled, and only the last few are examined.
        let (mut scanner, mut cursor) = (self.restarted(), Cursor::default());
        while scanner.has_settled(0) && scanner.current.start < offset {
            cursor.offset = scanner.current.end as u32;
            scanner.advance();
        }
        let mut pieces = PieceScanner::new::<L>(self.language.tables(), self.source, Nesting::default());
        while cursor.offset as usize <= offset && !pieces.is_open() {
            cursor = pieces.scan(cursor, &mut |_| true).after;
        }
        pieces.is_open()
    }
}
