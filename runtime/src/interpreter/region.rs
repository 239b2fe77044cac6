//! A part of the text that a repair skips, after which scanning starts anew.

use super::segment::Edit;
use super::tape::Tape;
use crate::scanner::Cursor;
use crate::text::Span;
use crate::token::{ERROR, RawToken};

/// It starts at the first token of its [`Edit`].
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub(crate) end: u32,
    /// Where scanning goes on.
    pub(crate) cursor: Cursor,
}

/// The state in which scanning goes on after a region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resumption {
    /// That before its first token.
    BeforeToken,
    /// That after its first token, which it cuts short.
    AfterToken,
    /// That before its lines, of which the last has opened a block. That block's lines stay, without an indent.
    WithoutHeading,
    /// The region holds only a line's indents and dedents, and the line is so many blocks further in instead.
    AtLevel { change: isize, next_column: u32 },
}

impl Tape<'_> {
    /// Makes the tokens that `edit` deletes those of its region. What is left of a token that is cut becomes an error token.
    pub(super) fn skip(&mut self, edit: &mut Edit, Region { end, cursor }: Region, text: &[u8]) {
        let scanned = &mut self.scanned;
        if self.scanner.is_none() {
            self.scanner = self.spare_scanner.take();
            scanned.cursors = alloc::vec![Cursor::at(0)];
            for token in &scanned.tokens {
                scanned.cursors.push(Cursor::at(token.span.end));
            }
        }
        let whole = edit.index
            + scanned.tokens[edit.index..edit.end()].partition_point(|token| token.span.end <= end);
        let reached = scanned.tokens[..whole].last().map_or(0, |last| last.span.end);
        let start = if whole < edit.end() { scanned.tokens[whole].span.start } else { reached };
        let is_in_layout = scanned.tokens[edit.index..edit.end()].iter().all(|token| token.span.is_empty());
        if is_in_layout {
            scanned.truncate(whole, cursor);
        } else if text[start as usize..end as usize].iter().all(|byte| matches!(byte, b' ' | b'\t'))
            && whole == edit.end()
        {
            scanned.truncate(whole, cursor.moved_to(reached));
        } else {
            let rest = RawToken::new(ERROR, Span::new(start, end));
            scanned.truncate(whole, Cursor::at(start));
            scanned.push(rest, rest, cursor);
        }
        edit.deleted = scanned.tokens.len() - edit.index;
        scanned.pinned.clear();
    }
}
