//! Finds where a broken item ends, so that reading can go on.
//!
//! A repair would need the rest of the input, and could join two items. This goes by brackets and by lines instead:
//!
//! ```text
//! [1 2, [3]] [4]      it ends at the closer that it owes, once its brackets are balanced
//! {"a": 1             or before the next line that is indented no further than it is
//! {"b": 2}
//! ```

use alloc::vec::Vec;

use super::buffer::LineCounter;
use crate::interpreter::Configuration;
use crate::partial::{Misfit, Search};
use crate::scanner::{Cursor, PieceScanner};
use crate::tables::Tables;
use crate::text::lines::Position;
use crate::token::{END, ERROR, RawToken};

pub(super) struct Skip {
    pub(super) cursor: Cursor,
    /// The parser before an item, which tells what can start one.
    before_item: Configuration,
    /// A shortest completion of the item.
    owed: Vec<u16>,
    open_brackets: usize,
    /// The column of the item's first token.
    column: usize,
    /// The line on which the last token ends.
    last_line: usize,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// The misfit is next, and no item has begun before it.
    AtStray,
    /// All that is skipped comes before an item.
    AmongStrays,
    AtMisfit,
    InItem,
    /// In a token that is too long to scan.
    InLongToken,
}

impl Skip {
    /// Skips the item that `search` has stopped in. `text` is that of the search, in which `lines` is at the item's start.
    /// If it `is_stray`, the misfit is its first token.
    #[inline]
    pub(super) fn new(
        tables: &Tables,
        entry: usize,
        search: &mut Search,
        text: &[u8],
        mut lines: LineCounter,
        is_stray: bool,
    ) -> Self {
        let Position { line, column } = lines.position;
        let last_line = search.end().map_or(line, |end| last_line_before(lines.advance(text, end)));
        let count =
            |open: usize, token: &RawToken| open.saturating_add_signed(bracket_change(tables, token.kind));
        Self {
            cursor: search.configuration.cursor,
            before_item: Configuration::new(tables, entry, Cursor::default()),
            owed: search.route(tables),
            open_brackets: search.tokens.iter().fold(0, count),
            column,
            last_line,
            progress: if is_stray { Progress::AtStray } else { Progress::AtMisfit },
        }
    }

    /// Gives up on the token at the cursor, and on the rest of the line in which `offset` lies.
    #[inline]
    pub(super) fn leave_token(&mut self, offset: usize) {
        // Its brackets are not counted, so no closer is known to be the last.
        (self.cursor, self.open_brackets) = (Cursor::at(offset as u32), usize::MAX / 2);
        self.progress = Progress::InLongToken;
    }

    /// Goes on in the scanner's text, in which `lines` is no further than the cursor. Returns where the item ends,
    /// if that is known by now.
    #[inline]
    pub(super) fn resume(
        &mut self,
        scanner: &mut PieceScanner<'_>,
        mut lines: LineCounter,
        is_whole: bool,
    ) -> Option<usize> {
        let (tables, text) = (scanner.tables, scanner.text);
        if self.progress == Progress::InLongToken {
            let rest = &text[self.cursor.offset as usize..];
            let line_end = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.cursor.offset += line_end.unwrap_or(rest.len()) as u32;
            if line_end.is_none() && !is_whole {
                return None;
            }
            (self.last_line, self.progress) =
                (lines.advance(text, self.cursor.offset as usize).line, Progress::InItem);
        }
        loop {
            // What the parser could take is not known, so contextual tokens stand back.
            let mut next = scanner.scan(self.cursor, &mut |_| false);
            if scanner.is_open() && !is_whole {
                return None;
            } else if next.token.kind == END {
                return Some(text.len());
            } else if next.token.kind == ERROR && !next.token.span.is_empty() {
                next.token = Misfit::new(scanner, self.cursor, next.token, is_whole)?.token;
                next.after.offset = next.token.span.end;
            }
            let (RawToken { kind, span }, cursor) = (next.token, self.cursor);
            if !next.is_trivia && !span.is_empty() {
                let place = lines.advance(text, span.start as usize);
                if self.ends_before(scanner, kind, place, is_whole)? {
                    return Some(cursor.offset as usize);
                }
                self.last_line = last_line_before(lines.advance(text, span.end as usize));
                if self.ends_after(tables, kind) {
                    return Some(span.end as usize);
                }
            }
            self.cursor = next.after;
        }
    }

    /// For the token at the cursor. `None` if that depends on more text.
    #[inline]
    fn ends_before(
        &mut self,
        scanner: &mut PieceScanner<'_>,
        kind: u16,
        place: Position,
        is_whole: bool,
    ) -> Option<bool> {
        let starts_line = place.line > self.last_line;
        let is_closer =
            self.owed.contains(&kind) || self.open_brackets > 0 && bracket_change(scanner.tables, kind) < 0;
        let is_outside = starts_line && place.column <= self.column;
        Some(match self.progress {
            Progress::AtStray => false,
            Progress::AmongStrays => is_outside || !starts_line && self.starts_item(scanner, is_whole)?,
            Progress::InItem if is_outside && !is_closer => true,
            _ => is_outside && self.starts_item(scanner, is_whole)?,
        })
    }

    #[inline]
    fn starts_item(&mut self, scanner: &mut PieceScanner<'_>, is_whole: bool) -> Option<bool> {
        self.before_item.cursor = Cursor::in_line(self.cursor.offset);
        let kind = self.before_item.scan(scanner).token.kind;
        (is_whole || !scanner.is_open()).then(|| self.before_item.would_pass(scanner, kind))
    }

    #[inline]
    fn ends_after(&mut self, tables: &Tables, kind: u16) -> bool {
        let is_stray = matches!(self.progress, Progress::AtStray | Progress::AmongStrays);
        self.progress = if is_stray { Progress::AmongStrays } else { Progress::InItem };
        self.open_brackets = self.open_brackets.saturating_add_signed(bracket_change(tables, kind));
        // A line end may be followed by a block of the item.
        let token = tables.token(kind);
        let is_last =
            self.owed.last() == Some(&kind) && token.is_punctuation() && !token.literal.trim().is_empty();
        is_last && self.open_brackets == 0 && !is_stray
    }
}

/// The line of the last byte before `position`.
#[inline]
fn last_line_before(position: Position) -> usize {
    position.line - usize::from(position.column == 1)
}

/// One for a literal that opens a bracket, and minus one for one that closes it.
#[inline]
fn bracket_change(tables: &Tables, kind: u16) -> isize {
    let change = |byte| isize::from(b"([{".contains(&byte)) - isize::from(b")]}".contains(&byte));
    tables.token(kind).literal.bytes().map(change).sum::<isize>().signum()
}
