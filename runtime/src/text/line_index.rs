//! Offsets to lines and columns and back, for editors and for a program's own messages.

use core::fmt;

use super::Span;
use super::lines::Lines;

/// A place in a text. It displays as `line:column`.
///
/// Both count from 1, as in [`Error::line`](crate::Error::line). The Language Server Protocol counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LineColumn {
    /// The line, from 1.
    pub line: usize,
    /// The column, from 1, in some [`ColumnUnit`].
    pub column: usize,
}

impl fmt::Display for LineColumn {
    #[inline]
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

/// What a column counts. A byte that is not UTF-8 counts as one in every unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnUnit {
    /// Bytes of UTF-8.
    Bytes,
    /// Unicode scalar values, as in Descant's own messages.
    Characters,
    /// Code units of UTF-16, as in most editors.
    Utf16,
}

/// The lines of a text. A line ends at LF, CRLF or a lone CR, and a byte-order mark is not part of the first.
///
/// Finding a line takes logarithmic time, and a column takes a pass over its line. Like a [`Span`], the index
/// serves texts below 4 GiB.
///
/// ```
/// use descant_runtime::{ColumnUnit, LineColumn, LineIndex};
///
/// let text = "one\r\n😀 two";
/// let lines = LineIndex::new(text);
/// assert_eq!(lines.line_column(10, ColumnUnit::Characters).to_string(), "2:3");
/// assert_eq!(lines.offset(LineColumn { line: 2, column: 4 }, ColumnUnit::Utf16), Some(10));
/// assert_eq!(&text[lines.line_span(1).unwrap().range()], "one");
/// ```
#[derive(Clone)]
pub struct LineIndex<'a>(pub(super) Lines<'a>);

impl<'a> LineIndex<'a> {
    /// Indexes a `str` or a slice of bytes.
    #[inline]
    #[must_use]
    pub fn new(text: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self(Lines::new(text.as_ref()))
    }

    /// One more than the number of line ends.
    #[inline]
    #[must_use]
    pub fn line_count(&self) -> usize {
        self.0.count()
    }

    /// The line, from 1, that holds `offset`. Past the end of the text, it is the last.
    #[inline]
    #[must_use]
    pub fn line(&self, offset: u32) -> usize {
        self.0.index_at(offset as usize) + 1
    }

    /// A line, counted from 1, without its line end. `None` if there is no such line.
    #[inline]
    #[must_use]
    pub fn line_span(&self, line: usize) -> Option<Span> {
        let range = self.0.range(line.checked_sub(1).filter(|&index| index < self.0.count())?);
        Some(Span::new(range.start as u32, range.end as u32))
    }

    /// The place of `offset`. An offset inside a character or a line end, or past the text, is first moved back to
    /// the nearest boundary.
    #[inline]
    #[must_use]
    pub fn line_column(&self, offset: u32, unit: ColumnUnit) -> LineColumn {
        let line = self.line(offset);
        let passed = self.character_ends(line, unit).take_while(|&(end, _)| end <= offset as usize);
        LineColumn { line, column: passed.last().map_or(1, |(_, column)| column) }
    }

    /// The offset of a place, or `None` if there is no such line. A column inside a character or past the end of its
    /// line is first moved back to the nearest boundary, so the offset can always slice the text.
    #[inline]
    #[must_use]
    pub fn offset(&self, place: LineColumn, unit: ColumnUnit) -> Option<u32> {
        let start = self.line_span(place.line)?.start;
        let passed = self.character_ends(place.line, unit).take_while(|&(_, column)| column <= place.column);
        Some(passed.last().map_or(start, |(end, _)| end as u32))
    }

    /// The offset and the column after each character of a line.
    #[inline]
    fn character_ends(&self, line: usize, unit: ColumnUnit) -> impl Iterator<Item = (usize, usize)> {
        let range = self.0.range(line - 1);
        let width = move |character: char| match unit {
            ColumnUnit::Bytes => character.len_utf8(),
            ColumnUnit::Characters => 1,
            ColumnUnit::Utf16 => character.len_utf16(),
        };
        let sizes = self.0.text()[range.clone()].utf8_chunks().flat_map(move |chunk| {
            let valid = chunk.valid().chars().map(move |character| (character.len_utf8(), width(character)));
            valid.chain(chunk.invalid().iter().map(|_| (1, 1)))
        });
        sizes.scan((range.start, 1), |end, (bytes, columns)| {
            *end = (end.0 + bytes, end.1 + columns);
            Some(*end)
        })
    }
}

impl fmt::Debug for LineIndex<'_> {
    #[inline]
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("LineIndex").field("line_count", &self.line_count()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::ColumnUnit::{Bytes, Characters, Utf16};
    use super::*;

    #[test]
    fn every_boundary_of_every_short_text_has_the_place_that_counting_gives_and_comes_back() {
        let pieces = ["a", "é", "😀", "\n", "\r", "\r\n"];
        for number in 0..pieces.len().pow(4) {
            let text: String =
                (0..4).map(|digit| pieces[number / pieces.len().pow(digit) % pieces.len()]).collect();
            let lines = LineIndex::new(&text);
            let is_inside_line_end = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
            for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !is_inside_line_end(at)) {
                let before = text[..at].replace("\r\n", "\n").replace('\r', "\n");
                let (line, own) = (before.split('\n').count(), before.rsplit('\n').next().unwrap());
                for (unit, width) in [
                    (Bytes, own.len()),
                    (Characters, own.chars().count()),
                    (Utf16, own.encode_utf16().count()),
                ] {
                    let place = LineColumn { line, column: width + 1 };
                    assert_eq!(lines.line_column(at as u32, unit), place, "{at} in {text:?}");
                    assert_eq!(lines.offset(place, unit), Some(at as u32), "{place} in {text:?}");
                }
            }
        }
    }

    #[test]
    fn places_that_do_not_exist_move_back_or_are_refused() {
        let lines = LineIndex::new(b"\xEF\xBB\xBF\xF0\x9F\x98\x80\r\n\xFFb");
        let columns = [0, 3, 5, 7, 8, 10, 99].map(|offset| lines.line_column(offset, Utf16).column);
        assert_eq!(columns, [1, 1, 1, 3, 3, 2, 3]);
        let offsets = [(1, 0), (1, 2), (1, 99), (2, 2), (0, 1), (3, 1)]
            .map(|(line, column)| lines.offset(LineColumn { line, column }, Utf16));
        assert_eq!(offsets, [Some(3), Some(3), Some(7), Some(10), None, None]);
        assert_eq!(LineIndex::new("").line_span(1), Some(Span::default()));
    }
}
