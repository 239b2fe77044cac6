//! A proposed edit of one line, in whichever of three forms shows it best.
//!
//! ```text
//! 1 | [a, b]      1 - [a; b]      1 ~ do x
//!   |   +         1 + [a, b]      2 + end
//! ```

use super::page::{Ink, Page, of_known_width, width};
use super::quotation::Quotation;
use super::{Label, visible};

/// A line in three parts, of which the middle one changes.
#[derive(Clone, Copy)]
struct Edit<'a> {
    before: &'a str,
    old: &'a str,
    new: &'a str,
    after: &'a str,
}

pub(super) fn draw(page: &mut Page, label: &Label<'_>) {
    let (Quotation { number, text, labels }, new) =
        (Quotation::new(label.document, label.line, &[label]), visible(&label.text));
    let (mut start, mut end, mut new) = (labels[0].1.start, labels[0].1.end, &new[..]);
    if let Some((offset, added)) = insertion(&text[start..end], new) {
        (start, end, new) = (start + offset, start + offset, added);
    }
    let edit = Edit { before: &text[..start], old: &text[start..end], new, after: &text[end..] };
    page.bar();
    if new.as_bytes().contains(&b'\n') {
        edit.as_lines(page, number);
    } else if !edit.old.trim().is_empty() && insertion(edit.old.trim(), new.trim()).is_none() {
        edit.as_difference(page, number);
    } else {
        edit.as_underlined(page, number);
    }
}

/// If `new` is `old` with something put in at one place: the offset of that place, and what is put there.
fn insertion<'a>(old: &str, new: &'a str) -> Option<(usize, &'a str)> {
    let at = |offset| {
        let (head, tail) = old.split_at_checked(offset)?;
        Some((offset, new.strip_prefix(head)?.strip_suffix(tail)?))
    };
    at(old.len()).or_else(|| at(0)).or_else(|| (1..old.len()).rev().find_map(at))
}

impl Edit<'_> {
    fn is_alone_on_its_line(self) -> bool {
        self.before.trim().is_empty() && self.after.trim().is_empty()
    }

    /// Draws the line with `middle` in it.
    fn line(self, page: &mut Page, number: usize, sign: (&str, Ink), middle: (&str, Ink)) {
        let mut row = page.gutter(Some(number), sign.0, sign.1);
        for &(text, ink) in &[(self.before, Ink::Plain), middle, (self.after, Ink::Plain)] {
            row = row.with(&of_known_width(text), ink);
        }
        page.push(&row);
    }

    fn as_difference(self, page: &mut Page, number: usize) {
        self.line(page, number, ("- ", Ink::Removed), (self.old, Ink::Removed));
        if !(self.is_alone_on_its_line() && self.new.trim().is_empty()) {
            self.line(page, number, ("+ ", Ink::Added), (self.new, Ink::Added));
        }
        page.bar();
    }

    fn as_underlined(self, page: &mut Page, number: usize) {
        self.line(page, number, ("| ", Ink::Frame), (self.new, Ink::Added));
        let mut row = page.gutter(None, "|", Ink::Frame);
        if !self.is_alone_on_its_line() {
            let marked = if self.new.trim().is_empty() { self.new } else { self.new.trim() };
            let spaces = self.new.trim_end().len() - self.new.trim().len();
            let underline = if self.old.trim().is_empty() { "+" } else { "~" }.repeat(width(marked));
            row.put(page.text_column() + width(self.before) + spaces, &underline, Ink::Added);
        }
        page.push(&row);
    }

    fn as_lines(self, page: &mut Page, number: usize) {
        let last = self.new.split('\n').count() - 1;
        for (index, new) in self.new.split('\n').enumerate() {
            let before = if index == 0 { self.before } else { "" };
            let after = if index == last { self.after } else { "" };
            let sign = (if before.is_empty() && after.is_empty() { "+ " } else { "~ " }, Ink::Added);
            Self { before, after, ..self }.line(page, number.saturating_add(index), sign, (new, Ink::Added));
        }
        page.bar();
    }
}
