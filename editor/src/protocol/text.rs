//! A text that is edited, with the protocol's positions in it.

use std::ops::Range;
use std::sync::OnceLock;

use descant_runtime::Span;
use lsp_types::Position;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Bytes.
    Utf8,
    /// Code units of UTF-16, which every client knows.
    #[default]
    Utf16,
}

/// The replacement of some bytes of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    /// What is replaced. Both ends are boundaries of characters.
    pub(crate) range: Range<usize>,
    /// What takes its place.
    pub(crate) text: String,
}

/// The most bytes that are counted to find a column, however long the line is.
const BLOCK: usize = 256;

/// A text with an index of its lines, which end at LF, CRLF or a lone CR.
///
/// Unlike the runtime's `LineIndex`, it owns the text and follows its edits.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    string: String,
    encoding: Encoding,
    line_starts: Vec<u32>,
    /// The units of UTF-16 before each block. Only a long line needs them.
    units_before: OnceLock<Vec<usize>>,
}

impl Text {
    /// Indexes a text, whose positions will be in `encoding`.
    pub(crate) fn new(string: String, encoding: Encoding) -> Self {
        let line_starts = [0].into_iter().chain(line_starts(&string, 0..string.len())).collect();
        Self { string, encoding, line_starts, units_before: OnceLock::new() }
    }

    /// All of the text.
    pub(crate) fn as_str(&self) -> &str {
        &self.string
    }

    /// The line, from 0, that holds `offset`.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// A line without its line end. Past the last, it is the end of the text.
    pub(crate) fn line_span(&self, line: u32) -> Span {
        let start_of = |line| self.line_starts.get(line).copied().unwrap_or(self.string.len() as u32);
        let whole = Span::new(start_of(line as usize), start_of(line as usize + 1));
        let length = self.string[whole.range()].trim_end_matches(['\r', '\n']).len();
        Span::new(whole.start, whole.start + length as u32)
    }

    /// The position of `offset`, which is first moved back out of a character or a line end, or into the text.
    pub(crate) fn position(&self, offset: u32) -> Position {
        let line = self.line(offset);
        let span = self.line_span(line);
        let end = self.boundary(offset.min(span.end) as usize);
        Position::new(line, self.width(span.start as usize..end) as u32)
    }

    /// The positions of both ends.
    pub(crate) fn range(&self, span: Span) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// The offset of `position`, which is first moved back out of a character, or into its line or the text.
    pub(crate) fn offset(&self, position: Position) -> u32 {
        let line = self.line_span(position.line).range();
        let column = position.character as usize;
        if self.encoding == Encoding::Utf8 {
            return self.boundary(line.start + column.min(line.len())) as u32;
        }
        let mut units = 0;
        let beyond = self.string[line.clone()].char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        beyond.map_or(line.end, |(at, _)| line.start + at) as u32
    }

    /// The offsets of both ends, the lesser first.
    pub(crate) fn span(&self, range: lsp_types::Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    /// The smallest edit that makes this text into `other`.
    pub(crate) fn difference(&self, other: &str) -> Edit {
        let same = |(own, other): &(u8, u8)| own == other;
        let start = self.boundary(self.string.bytes().zip(other.bytes()).take_while(same).count());
        let (own, other) = (&self.string[start..], &other[start..]);
        let mut kept = own.bytes().rev().zip(other.bytes().rev()).take_while(same).count();
        while !own.is_char_boundary(own.len() - kept) {
            kept -= 1;
        }
        Edit { range: start..self.string.len() - kept, text: other[..other.len() - kept].to_owned() }
    }

    pub(super) fn apply(&mut self, Edit { range, text }: &Edit) {
        self.string.replace_range(range.clone(), text);
        self.units_before.take();
        // The byte before the edit is looked at again, since a CR there may gain or lose its LF.
        let from = range.start.saturating_sub(1);
        let first = self.line_starts.partition_point(|&start| start as usize <= from);
        let last = self.line_starts.partition_point(|&start| start as usize <= range.end);
        let growth = (text.len() as u32).wrapping_sub(range.len() as u32);
        for start in &mut self.line_starts[last..] {
            *start = start.wrapping_add(growth);
        }
        self.line_starts.splice(first..last, line_starts(&self.string, from..range.start + text.len()));
    }

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset).rfind(|&at| self.string.is_char_boundary(at)).unwrap_or(0)
    }

    fn width(&self, range: Range<usize>) -> usize {
        let bytes = self.string.as_bytes();
        match self.encoding {
            Encoding::Utf8 => range.len(),
            Encoding::Utf16 if range.len() <= BLOCK => utf16_units(&bytes[range]),
            Encoding::Utf16 => {
                let blocks = self.units_before.get_or_init(|| {
                    let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                        *total += utf16_units(block);
                        Some(*total)
                    });
                    [0].into_iter().chain(totals).collect()
                });
                let before = |at: usize| blocks[at / BLOCK] + utf16_units(&bytes[at - at % BLOCK..at]);
                before(range.end) - before(range.start)
            }
        }
    }
}

/// Each character counts at its first byte, and twice if it has four.
fn utf16_units(bytes: &[u8]) -> usize {
    bytes.iter().map(|&byte| usize::from(byte & 0xC0 != 0x80) + usize::from(byte >= 0xF0)).sum()
}

/// The offset after each line end whose last byte is in `range`.
fn line_starts(text: &str, range: Range<usize>) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    range.filter(ends_line).map(|at| at as u32 + 1)
}

#[cfg(test)]
mod tests {
    use descant_runtime::{ColumnUnit, LineColumn, LineIndex};

    use super::*;

    #[test]
    fn positions_after_random_edits_are_those_of_the_runtime() {
        let long = "é😀x".repeat(50);
        let pieces = ["a", "é", "è", "😀", "\n", "\r", "\r\n", "", &long];
        let mut random = fastrand::Rng::with_seed(1);
        for (encoding, unit) in [(Encoding::Utf8, ColumnUnit::Bytes), (Encoding::Utf16, ColumnUnit::Utf16)] {
            let mut text = Text::new(String::new(), encoding);
            for _ in 0..500 {
                let mut wanted = text.string.clone();
                let mut ends = [(); 2].map(|()| text.boundary(random.usize(..=wanted.len())));
                ends.sort_unstable();
                let inserted: String = (0..3).map(|_| pieces[random.usize(..pieces.len())]).collect();
                wanted.replace_range(ends[0]..ends[1], &inserted);
                text.apply(&text.difference(&wanted));
                assert_eq!(text.as_str(), wanted);
                let judge = LineIndex::new(&wanted);
                for _ in 0..5 {
                    let offset = random.u32(..wanted.len() as u32 + 2);
                    let LineColumn { line, column } = judge.line_column(offset, unit);
                    assert_eq!(text.position(offset), Position::new(line as u32 - 1, column as u32 - 1));
                    let place = LineColumn { line: random.usize(1..line + 3), column: random.usize(1..20) };
                    let position = Position::new(place.line as u32 - 1, place.column as u32 - 1);
                    assert_eq!(
                        text.offset(position),
                        judge.offset(place, unit).unwrap_or(wanted.len() as u32)
                    );
                }
            }
        }
    }
}
