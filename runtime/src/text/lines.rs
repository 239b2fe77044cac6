//! Lines and columns. A line ends at LF, CRLF or a lone CR.

use alloc::borrow::Cow;
use core::ops::Range;

use super::BYTE_ORDER_MARK;
use crate::vector::ByteSet;

/// A place in a text. Both parts count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The same place, if the text is a part of a longer one and starts at `origin` there.
    pub(crate) fn counted_from(self, origin: Self) -> Self {
        let column = if self.line == 1 { origin.column.saturating_add(self.column - 1) } else { self.column };
        Self { line: origin.line.saturating_add(self.line - 1), column }
    }
}

/// Where the lines of a text start.
#[derive(Clone)]
pub struct Lines<'a> {
    text: &'a [u8],
    starts: Cow<'a, [usize]>,
}

impl<'a> Lines<'a> {
    #[must_use]
    pub fn new(text: &'a [u8]) -> Self {
        let first = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let (mut starts, mut end) = (alloc::vec![first], line_end(text, 0));
        while end < text.len() {
            if ends_line(text, end) {
                starts.push(end + 1);
            }
            end = line_end(text, end + 1);
        }
        Self { text, starts: starts.into() }
    }

    /// The same lines, without a copy.
    #[cfg(feature = "excerpts")]
    pub(super) fn borrowed(&self) -> Lines<'_> {
        Lines { text: self.text, starts: Cow::Borrowed(&self.starts) }
    }

    pub(super) fn text(&self) -> &'a [u8] {
        self.text
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len()
    }

    /// The index, from 0, of the line that holds `offset`.
    #[must_use]
    pub fn index_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The bytes of a line, without its end.
    #[must_use]
    pub fn range(&self, index: usize) -> Range<usize> {
        let start = self.starts[index];
        let line = &self.text[start..self.starts.get(index + 1).copied().unwrap_or(self.text.len())];
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        start..start + line.strip_suffix(b"\r").unwrap_or(line).len()
    }

    #[must_use]
    pub fn position(&self, offset: usize) -> Position {
        let index = self.index_at(offset);
        let before = self.text.get(self.starts[index]..offset.min(self.text.len())).unwrap_or_default();
        Position { line: index + 1, column: count_characters(before) + 1 }
    }
}

/// Finds one position, where an index of all lines would not pay.
#[must_use]
pub fn position(text: &[u8], offset: usize) -> Position {
    let offset = offset.min(text.len());
    let before = &text[..offset];
    let count = |wanted: u8| count_bytes(before, |byte| byte == wanted);
    let ends = match count(b'\r') {
        0 => count(b'\n'),
        _ => (0..offset).filter(|&at| ends_line(text, at)).count(),
    };
    Position { line: ends + 1, column: count_characters(line_before(text, offset)) + 1 }
}

/// The part of its line that precedes `offset`.
pub(crate) fn line_before(text: &[u8], offset: usize) -> &[u8] {
    // Most lines are shorter than a block. Further blocks are first looked at with vectors.
    const BLOCK: usize = 256;
    let mut end = offset;
    while end > 0 {
        let start = end.saturating_sub(BLOCK);
        if (end == offset || has_line_end(&text[start..end]))
            && let Some(last) = (start..end).rfind(|&at| ends_line(text, at))
        {
            return &text[last + 1..offset];
        }
        end = start;
    }
    text[..offset].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text[..offset])
}

/// Where the line that holds `offset` ends, before its line end.
#[inline(never)]
pub(crate) fn line_end(text: &[u8], offset: usize) -> usize {
    const IN_LINE: ByteSet<2> = ByteSet::all_but([(b'\n', b'\n'), (b'\r', b'\r')]);
    IN_LINE.skip(text, offset)
}

pub(crate) fn has_line_end(text: &[u8]) -> bool {
    line_end(text, 0) < text.len()
}

/// So many bytes can be counted in a byte, which lets the compiler use vector instructions.
pub(crate) const COUNTED_BLOCK: usize = 224;

/// How many bytes pass the `test`.
#[inline]
pub(crate) fn count_bytes(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let in_block = |block: &[u8]| block.iter().fold(0u8, |sum, &byte| sum + u8::from(test(byte)));
    bytes.chunks(COUNTED_BLOCK).map(|block| usize::from(in_block(block))).sum()
}

#[inline]
fn ends_line(text: &[u8], offset: usize) -> bool {
    text[offset] == b'\n' || text[offset] == b'\r' && text.get(offset + 1) != Some(&b'\n')
}

/// A byte that is not UTF-8 counts as a character.
fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_and_the_mark_not_at_all() {
        let text = "\u{FEFF}é\r\nb\rc\n\t你d";
        let at = |letter| position(text.as_bytes(), text.find(letter).unwrap());
        assert_eq!(at('é'), Position { line: 1, column: 1 });
        assert_eq!(at('b'), Position { line: 2, column: 1 });
        assert_eq!(at('c'), Position { line: 3, column: 1 });
        assert_eq!(at('d'), Position { line: 4, column: 3 });
    }

    #[test]
    fn the_index_agrees_with_the_direct_search() {
        let text = b"\xEF\xBB\xBFa\r\n\r\r\n\n\xFFb\n";
        let lines = Lines::new(text);
        for offset in (3..=text.len()).chain([0]) {
            assert_eq!(lines.position(offset), position(text, offset), "{offset}");
        }
    }
}
