//! A line of the input in the form in which it is shown.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::page::{Ink, Page, TAB, of_known_width, width};
use super::{Document, Label};
use crate::sort;
use crate::text::{next_boundary, push_visible};

/// Lines of more bytes than this are cut around their labels. Hand-written lines are shorter, and minified input can be
/// one line of megabytes.
const LONG_LINE: usize = 160;
/// The bytes that a cut line keeps on each side of a label's ends. Both sides together fill a terminal's line.
const CONTEXT: usize = 40;
const DOTS: &str = "...";

pub(super) struct Quotation<'a> {
    pub(super) number: usize,
    /// Cut and escaped. It still has its tabs.
    pub(super) text: String,
    /// The labels on this line, and where they fall in `text`.
    pub(super) labels: Vec<(&'a Label<'a>, Range<usize>)>,
}

impl<'a> Quotation<'a> {
    /// `labels` may be on any lines of the document.
    pub(super) fn new(document: &Document<'_>, line: usize, labels: &[&'a Label<'a>]) -> Self {
        let mut quotation =
            Self { number: document.line_number(line), text: String::new(), labels: Vec::new() };
        let (bounds, mut label_ends) = (document.lines.range(line), Vec::new());
        for &label in labels {
            if label.line == line {
                quotation.labels.push((label, 0..0));
                label_ends.extend_from_slice(&[label.range.start, label.range.end]);
            }
        }
        let mut stops = label_ends.clone();
        stops.push(bounds.end);
        sort::ascending(&mut stops);
        stops.dedup();
        let mut from = bounds.start;
        for &stop in &stops {
            let piece = &document.lines.text()[from..stop];
            let kept_at = |offset| if label_ends.contains(&offset) { CONTEXT } else { 0 };
            if bounds.len() > LONG_LINE && piece.len() > 2 * CONTEXT {
                quotation.push_cut(piece, kept_at(from), kept_at(stop));
            } else {
                quotation.push_source(piece);
            }
            for (label, range) in &mut quotation.labels {
                if label.range.start == stop {
                    range.start = quotation.text.len();
                }
                if label.range.end == stop {
                    range.end = quotation.text.len();
                }
            }
            from = stop;
        }
        quotation
    }

    /// Appends about `head` bytes from the start of `piece` and `tail` from its end.
    fn push_cut(&mut self, piece: &[u8], head: usize, tail: usize) {
        let boundary = |offset: usize| next_boundary(&piece[..piece.len().min(offset + 3)], offset);
        let head = boundary(head);
        self.push_source(&piece[..head]);
        self.text.push_str(DOTS);
        self.push_source(&piece[boundary(piece.len() - tail).max(head)..]);
    }

    fn push_source(&mut self, bytes: &[u8]) {
        for (index, part) in bytes.split(|&byte| byte == b'\t').enumerate() {
            if index > 0 {
                self.text.push('\t');
            }
            push_visible(&mut self.text, part);
        }
    }

    /// Where on a terminal an offset in `text` falls.
    pub(super) fn column(&self, offset: usize) -> usize {
        width(&self.text[..offset])
    }

    /// `None` for a blank line.
    pub(super) fn indent(&self) -> Option<usize> {
        let mut indent = 0;
        for character in self.text.chars() {
            if !character.is_whitespace() {
                return Some(indent);
            }
            indent += if character == '\t' { TAB.len() } else { 1 };
        }
        None
    }

    /// Draws the line without about its first `hidden` columns, and returns how many they were.
    pub(super) fn draw(&self, page: &mut Page, hidden: usize) -> usize {
        let mut row = page.gutter(Some(self.number), "|", Ink::Frame);
        let text = of_known_width(&self.text);
        let (mut rest, mut column) = (&text[..], page.text_column());
        let hidden = drop_columns(&mut rest, hidden).max(hidden);
        if hidden > 0 {
            row.put(column, DOTS, Ink::Frame);
            column += drop_columns(&mut rest, DOTS.len());
        }
        row.put(column, rest, Ink::Plain);
        page.push(&row);
        hidden
    }
}

/// Drops whole characters from the start of `text` until they fill `columns`, and returns what they do fill.
fn drop_columns(text: &mut &str, columns: usize) -> usize {
    let mut dropped = 0;
    while dropped < columns
        && let Some(first) = text.chars().next()
    {
        let (gone, rest) = text.split_at(first.len_utf8());
        (dropped, *text) = (dropped + width(gone), rest);
    }
    dropped
}
