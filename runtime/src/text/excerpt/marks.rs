//! The rows under a line of the input: its underlines, and their texts.
//!
//! A text stands beside its underline if there is room. If not, it hangs below, and those further left hang deeper:
//!
//! ```text
//! 1 | f(a, b]
//!   |  -   -^ depth 0
//!   |  |   |
//!   |  |   depth 1
//!   |  depth 2
//! ```

use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::page::{Ink, Page};
use crate::sort;

pub(super) struct Mark {
    /// Never empty.
    pub(super) columns: Range<usize>,
    /// Tells apart marks that differ only by characters without a width.
    pub(super) bytes: Range<usize>,
    pub(super) text: String,
    pub(super) is_primary: bool,
    pub(super) ink: Ink,
    pub(super) depth: usize,
}

impl Mark {
    fn has_text(&self) -> bool {
        !self.text.is_empty()
    }

    fn hangs(&self) -> bool {
        self.depth > 0 && self.has_text()
    }

    fn end(&self) -> (usize, usize) {
        (self.columns.end, self.bytes.end)
    }

    /// Whether its underline runs into that of `right`, which starts no earlier, and makes that one's text ambiguous.
    fn obscures(&self, right: &Self) -> bool {
        self.columns.end > right.columns.start && (self.has_text() || self.bytes != right.bytes)
    }

    /// Whether its text cannot be at the depth of `right`, which starts no earlier.
    fn must_go_below(&self, right: &Self) -> bool {
        let reaches = self.has_text() && self.columns.end + self.text.len() + 2 > right.columns.start;
        reaches && (right.has_text() || right.depth == 0 && self.end() <= right.end())
    }
}

pub(super) fn draw(page: &mut Page, mut marks: Vec<Mark>) {
    sort::by_key(&mut marks, |mark| Reverse(mark.bytes.start));
    let deepest = set_depths(&mut marks);
    let height = if deepest == 0 { 1 } else { deepest + 2 };
    let (mut rows, left) = (alloc::vec![page.gutter(None, "|", Ink::Frame); height], page.text_column());
    for mark in &marks {
        for row in &mut rows[..if mark.hangs() { mark.depth + 1 } else { 0 }] {
            row.put(left + mark.columns.start, "|", mark.ink);
        }
    }
    for Mark { columns, text, ink, depth, .. } in &marks {
        let (row, column) = if *depth == 0 { (0, columns.end + 1) } else { (depth + 1, columns.start) };
        rows[row].put(left + column, text, *ink);
    }
    // Short underlines come last, so that long ones do not hide them.
    sort::by_key(&mut marks, |mark| (Reverse(mark.columns.len()), mark.is_primary));
    for mark in &marks {
        let underline = if mark.is_primary { "^" } else { "-" }.repeat(mark.columns.len());
        rows[0].put(left + mark.columns.start, &underline, mark.ink);
    }
    for row in &rows {
        page.push(row);
    }
}

/// `marks` are in order from right to left. Returns the greatest depth.
fn set_depths(mut marks: &mut [Mark]) -> usize {
    let mut depth = 0;
    while let [mark, others @ ..] = marks {
        if depth == 0 && mark.has_text() && others.iter().any(|other| other.obscures(mark)) {
            depth = 1;
        }
        mark.depth = depth;
        depth += usize::from(others.iter().any(|other| other.must_go_below(mark)));
        marks = others;
    }
    depth
}
