//! Messages with source excerpts, in the style of rustc.
//!
//! Only the lines that matter are read, cut to a readable length and with control characters escaped, so the cost does
//! not grow with the file and no input can steer a terminal. The layout is that of `annotate-snippets`, which judges it
//! in the tests. That crate draws much else, and would make a small program a third larger.

mod marks;
mod page;
mod quotation;
mod suggestion;
#[cfg(test)]
mod tests;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::marks::Mark;
use self::page::{Ink, Page, Row, of_known_width};
use self::quotation::Quotation;
use super::lines::{Lines, Position};
use super::push_visible;

/// Labels more lines apart than this get separate snippets, each with a header that names its place.
const NEARBY_LINES: usize = 500;
/// A snippet whose lines are all indented by more columns than this loses its left edge.
const DEEP_INDENT: usize = 26;
/// The columns of that indentation which stay, with the dots that stand for the others.
const KEPT_INDENT: usize = 22;

/// A named text that labels point into.
pub struct Document<'a> {
    name: String,
    lines: Lines<'a>,
    origin: Position,
}

impl<'a> Document<'a> {
    #[must_use]
    pub fn new(name: &str, text: &'a [u8]) -> Self {
        Self { name: visible(name), lines: Lines::new(text), origin: Position::START }
    }

    /// For a text that is a part of a longer one.
    pub(crate) fn starting_at(self, origin: Position) -> Self {
        Self { origin, ..self }
    }

    pub(super) fn with_lines(name: &str, lines: &'a Lines<'a>) -> Self {
        Self { name: visible(name), lines: lines.borrowed(), origin: Position::START }
    }

    fn line_number(&self, index: usize) -> usize {
        index.saturating_add(self.origin.line)
    }

    /// Attaches `text` to a range. A range over several lines is marked on its first.
    pub fn label(&'a self, range: Range<usize>, text: impl Into<String>) -> Label<'a> {
        let line = self.lines.index_at(range.start);
        let bounds = self.lines.range(line);
        let start = range.start.clamp(bounds.start, bounds.end);
        Label { document: self, line, range: start..range.end.clamp(start, bounds.end), text: text.into() }
    }
}

/// A remark on a piece of one line.
pub struct Label<'a> {
    document: &'a Document<'a>,
    line: usize,
    range: Range<usize>,
    text: String,
}

impl Label<'_> {
    fn line_number(&self) -> usize {
        self.document.line_number(self.line)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    fn word_and_ink(self) -> (&'static str, Ink) {
        match self {
            Self::Error => ("error", Ink::Error),
            Self::Warning => ("warning", Ink::Warning),
            Self::Note => ("note", Ink::Note),
        }
    }
}

/// Whether output may use terminal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Colored,
}

/// One message, with all that belongs to it.
pub struct Excerpt<'a> {
    pub severity: Severity,
    pub title: String,
    /// The first is the place of the problem; the others give context.
    pub labels: Vec<Label<'a>>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    /// A proposed edit: its description, and a label whose text replaces its range.
    pub suggestion: Option<(String, Label<'a>)>,
}

impl Excerpt<'_> {
    pub fn new(severity: Severity, title: impl Into<String>) -> Self {
        Self {
            severity,
            title: title.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            helps: Vec::new(),
            suggestion: None,
        }
    }

    /// The message as text, ending in a blank line.
    #[must_use]
    pub fn render(&self, style: Style) -> String {
        let (mut page, (word, ink)) =
            (Page::new(style, self.last_line_number()), self.severity.word_and_ink());
        page.paragraph(
            Row::default().with(word, ink).with(": ", Ink::Bold),
            &of_known_width(&visible(&self.title)),
            Ink::Bold,
        );
        for (index, cluster) in self.clusters().iter().enumerate() {
            if index > 0 {
                page.bar();
            }
            let Label { document, range, .. } = cluster[0];
            let Position { line, column } =
                document.lines.position(range.start).counted_from(document.origin);
            let arrow = page.margin().with(if index == 0 { "--> " } else { "::: " }, Ink::Frame);
            page.push(&arrow.with(&format!("{}:{line}:{column}", document.name), Ink::Plain));
            page.bar();
            self.snippet(&mut page, cluster);
        }
        if !self.notes.is_empty() || !self.helps.is_empty() || self.suggestion.is_some() {
            page.bar();
        }
        for &(word, remarks) in &[("note", &self.notes), ("help", &self.helps)] {
            for remark in remarks {
                let head = page.gutter(None, "= ", Ink::Frame).with(word, Ink::Bold).with(": ", Ink::Plain);
                page.paragraph(head, &visible(remark), Ink::Plain);
            }
        }
        if let Some((title, edit)) = &self.suggestion {
            let head = Row::default().with("help", Ink::Help).with(": ", Ink::Plain);
            page.paragraph(head, &visible(title), Ink::Plain);
            suggestion::draw(&mut page, edit);
        }
        page.finish()
    }

    fn last_line_number(&self) -> Option<usize> {
        let mut last = None;
        for label in &self.labels {
            last = last.max(Some(label.line_number()));
        }
        let end_of = |edit: &Label<'_>| edit.line_number().saturating_add(edit.text.split('\n').count() - 1);
        last.max(self.suggestion.as_ref().map(|(_, edit)| end_of(edit)))
    }

    /// The labels that share a snippet. Each cluster starts with the label that its header names.
    fn clusters(&self) -> Vec<Vec<&Label<'_>>> {
        let mut clusters: Vec<Vec<&Label<'_>>> = Vec::new();
        for label in &self.labels {
            let is_near = |other: &Label<'_>| {
                core::ptr::eq(other.document, label.document)
                    && other.line.abs_diff(label.line) <= NEARBY_LINES
            };
            match clusters.iter_mut().find(|cluster| is_near(cluster[0])) {
                Some(cluster) => cluster.push(label),
                None => clusters.push(alloc::vec![label]),
            }
        }
        clusters
    }

    /// The lines that have labels. Those between are folded away, unless folding would hide just one.
    fn snippet(&self, page: &mut Page, cluster: &[&Label<'_>]) {
        let document = cluster[0].document;
        let mut lines = Vec::new();
        for label in cluster {
            if let Err(place) = lines.binary_search(&label.line) {
                lines.insert(place, label.line);
            }
        }
        let mut quotations = Vec::new();
        for &line in &lines {
            quotations.push(Quotation::new(document, line, cluster));
        }
        let hidden = hidden_indent(&quotations);
        for (index, quotation) in quotations.iter().enumerate() {
            let line = lines[index];
            match line - lines[index.saturating_sub(1)] {
                0 | 1 => {}
                2 => _ = Quotation::new(document, line - 1, &[]).draw(page, hidden),
                _ => page.push(&Row::default().with("...", Ink::Frame)),
            }
            let hidden = quotation.draw(page, hidden);
            let mut marks = Vec::new();
            for (label, range) in &quotation.labels {
                let is_primary = core::ptr::eq(*label, &raw const self.labels[0]);
                let ink = if is_primary { self.severity.word_and_ink().1 } else { Ink::Frame };
                let column = |offset| quotation.column(offset).saturating_sub(hidden);
                let (start, end) = (column(range.start), column(range.end));
                let (columns, text) = (start..end.max(start + 1), visible(&label.text));
                marks.push(Mark { columns, bytes: range.clone(), text, is_primary, ink, depth: 0 });
            }
            marks::draw(page, marks);
        }
    }
}

/// The columns that are left out at the start of each line of a snippet.
fn hidden_indent(quotations: &[Quotation<'_>]) -> usize {
    let (mut indent, mut first_mark) = (None, usize::MAX);
    for quotation in quotations {
        if let Some(own) = quotation.indent() {
            indent = Some(own.min(indent.unwrap_or(own)));
        }
        for (_, range) in &quotation.labels {
            first_mark = first_mark.min(quotation.column(range.start));
        }
    }
    let unused = first_mark.min(indent.unwrap_or(0));
    if unused > DEEP_INDENT { unused - KEPT_INDENT } else { 0 }
}

fn visible(text: &str) -> String {
    let mut output = String::new();
    for (index, line) in text.split('\n').enumerate() {
        if index > 0 {
            output.push('\n');
        }
        push_visible(&mut output, line.as_bytes());
    }
    output
}
