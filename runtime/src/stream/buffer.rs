//! The part of a stream that is in memory, as text, and where in the stream it lies.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::ops::Range;

use crate::language::Source;
use crate::text::lines::{COUNTED_BLOCK, Position, count_bytes};
use crate::text::{BYTE_ORDER_MARK, is_continuation};

const REPLACEMENT: &str = "\u{FFFD}";

pub(super) struct Buffer<S: Source + ?Sized> {
    text: S::Owned,
    /// The start of a character whose other bytes have not come yet.
    partial: Vec<u8>,
    /// In the order of the text.
    replaced: Vec<Replaced>,
    /// The offset of `text` in the stream.
    dropped: u64,
}

/// Bytes that are not UTF-8. The text has U+FFFD for them, which most strings and comments may hold.
#[derive(Clone, Copy)]
pub(super) struct Replaced {
    pub(super) offset: usize,
    bytes: [u8; 3],
    length: u8,
}

impl Replaced {
    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    #[inline]
    pub(super) fn range(&self) -> Range<usize> {
        self.offset..self.offset + REPLACEMENT.len()
    }
}

impl<S: Source + ?Sized> Buffer<S> {
    pub(super) fn new() -> Self {
        Self { text: S::from_text("").to_owned(), partial: Vec::new(), replaced: Vec::new(), dropped: 0 }
    }

    #[inline]
    pub(super) fn text(&self) -> &S {
        self.text.borrow()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.text().as_ref().len()
    }

    /// `range` starts and ends between characters.
    #[inline]
    pub(super) fn slice(&self, range: Range<usize>) -> &S {
        self.text().range(range)
    }

    pub(super) fn push(&mut self, mut bytes: &[u8]) {
        while let (false, Some((&byte, rest))) = (self.partial.is_empty(), bytes.split_first()) {
            let mut partial = core::mem::take(&mut self.partial);
            partial.push(byte);
            self.decode(&partial);
            bytes = rest;
        }
        self.decode(bytes);
    }

    fn decode(&mut self, mut bytes: &[u8]) {
        // Only the end of a chunk is often inside a character. Leaving that out first saves checking the rest twice.
        let last_start = (bytes.len().saturating_sub(3)..bytes.len()).rfind(|&at| bytes[at] >= 0xC0);
        let (most, rest) = bytes.split_at(last_start.unwrap_or(bytes.len()));
        if let Ok(text) = S::from_bytes(most) {
            S::push(&mut self.text, text);
            bytes = rest;
        }
        loop {
            let error = match S::from_bytes(bytes) {
                Ok(text) => return S::push(&mut self.text, text),
                Err(error) => error,
            };
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            S::push(&mut self.text, S::from_bytes(valid).unwrap_or(S::from_text("")));
            let Some(length) = error.error_len() else { return self.partial.extend(rest) };
            self.replace(&rest[..length]);
            bytes = &rest[length..];
        }
    }

    fn replace(&mut self, invalid: &[u8]) {
        let mut bytes = [0; 3];
        bytes[..invalid.len()].copy_from_slice(invalid);
        self.replaced.push(Replaced { offset: self.len(), bytes, length: invalid.len() as u8 });
        S::push(&mut self.text, S::from_text(REPLACEMENT));
    }

    /// A character that the end of the stream cuts off is not UTF-8.
    pub(super) fn finish(&mut self) {
        let partial = core::mem::take(&mut self.partial);
        if !partial.is_empty() {
            self.replace(&partial);
        }
    }

    /// Moves all offsets back by `length`.
    pub(super) fn drop_front(&mut self, length: usize) {
        self.dropped = self.offset_in_stream(length);
        S::replace(&mut self.text, 0..length, S::from_text(""));
        self.replaced
            .retain_mut(|it| it.offset.checked_sub(length).map(|offset| it.offset = offset).is_some());
    }

    #[inline]
    pub(super) fn replaced_in(&self, range: Range<usize>) -> &[Replaced] {
        let index = |offset| self.replaced.partition_point(|replaced| replaced.offset < offset);
        &self.replaced[index(range.start)..index(range.end)]
    }

    pub(super) fn offset_in_stream(&self, offset: usize) -> u64 {
        let added: usize =
            self.replaced_in(0..offset).iter().map(|it| REPLACEMENT.len() - it.bytes().len()).sum();
        self.dropped + (offset - added) as u64
    }

    /// What the stream has for a range of the text.
    pub(super) fn bytes(&self, range: Range<usize>) -> Cow<'_, [u8]> {
        let (text, replaced) = (self.text().as_ref(), self.replaced_in(range.clone()));
        if replaced.is_empty() {
            return text[range].into();
        }
        let (mut bytes, mut from) = (Vec::new(), range.start);
        for replaced in replaced {
            bytes.extend(text[from..replaced.offset].iter().chain(replaced.bytes()));
            from = replaced.range().end;
        }
        bytes.extend(&text[from..range.end]);
        bytes.into()
    }

    pub(super) fn bytes_from(&self, offset: usize) -> Vec<u8> {
        [&self.bytes(offset..self.len())[..], &self.partial].concat()
    }
}

/// Counts lines and columns, in a text that it sees once and in parts.
#[derive(Clone, Copy)]
pub(super) struct LineCounter {
    /// The offset in the buffer that it has come to.
    offset: usize,
    pub(super) position: Position,
    follows_carriage_return: bool,
    has_begun: bool,
}

impl LineCounter {
    pub(super) const START: Self = Self {
        offset: 0,
        position: Position { line: 1, column: 1 },
        follows_carriage_return: false,
        has_begun: false,
    };

    /// The same, for a text without its first `length` bytes.
    #[inline]
    pub(super) fn moved_back(self, length: usize) -> Self {
        Self { offset: self.offset - length, ..self }
    }

    /// Moves forwards to `offset`, and returns the position there.
    #[inline]
    pub(super) fn advance(&mut self, text: &[u8], offset: usize) -> Position {
        let Some(mut passed) = text.get(self.offset..offset).filter(|passed| !passed.is_empty()) else {
            return self.position;
        };
        if !core::mem::replace(&mut self.has_begun, true) {
            passed = passed.strip_prefix(BYTE_ORDER_MARK).unwrap_or(passed);
        }
        let is_line_end = |byte: u8| byte == b'\n' || byte == b'\r';
        let (mut ends, mut last_line) = (0, passed);
        if let Some(block) =
            passed.chunks(COUNTED_BLOCK).rposition(|block| count_bytes(block, is_line_end) > 0)
        {
            let before = &passed[..passed.len().min((block + 1) * COUNTED_BLOCK)];
            let line_start = before.iter().rposition(|&byte| is_line_end(byte)).map_or(0, |end| end + 1);
            ends = count_bytes(before, |byte| byte == b'\n')
                - usize::from(self.follows_carriage_return && before[0] == b'\n');
            if count_bytes(before, |byte| byte == b'\r') > 0 {
                ends += (0..before.len())
                    .filter(|&at| passed[at] == b'\r' && passed.get(at + 1) != Some(&b'\n'))
                    .count();
            }
            (self.position.column, last_line) = (1, &passed[line_start..]);
        }
        self.position.line = self.position.line.saturating_add(ends);
        self.position.column =
            self.position.column.saturating_add(count_bytes(last_line, |byte| !is_continuation(byte)));
        (self.offset, self.follows_carriage_return) = (offset, passed.last() == Some(&b'\r'));
        self.position
    }
}
