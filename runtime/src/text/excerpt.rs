//! Messages with source excerpts, in the style of rustc.
//!
//! `annotate-snippets` does the drawing. It is handed only the lines that matter, cut to a readable length and
//! with control characters escaped, so the cost does not grow with the file and no input can steer a terminal.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::lines::{Lines, Position};
use super::{is_continuation, push_visible};
use crate::sort;

/// Lines of more bytes than this are cut around their labels. Hand-written lines are shorter, and minified input can be
/// one line of megabytes.
const LONG_LINE: usize = 160;
/// The bytes that a cut line keeps on each side of a label's ends. Both sides together fill a terminal's line.
const CONTEXT: usize = 40;
/// Labels more lines apart than this get separate snippets. A snippet takes time for each line between its labels,
/// shown or not.
const NEARBY_LINES: usize = 500;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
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
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let clusters = self.clusters();
        let notes = self.notes.iter().map(|note| Level::NOTE.message(visible(note)));
        let helps = self.helps.iter().map(|help| Level::HELP.message(visible(help)));
        let message = Group::with_title(level.primary_title(visible(&self.title)))
            .elements(clusters.iter().map(|cluster| self.snippet(cluster)))
            .elements(notes.chain(helps));
        let groups: Vec<Group<'_>> =
            [Some(message), self.suggestion.as_ref().map(suggestion)].into_iter().flatten().collect();
        let renderer = if style == Style::Colored { Renderer::styled() } else { Renderer::plain() };
        let mut output = renderer.term_width(usize::from(u16::MAX)).render(&groups);
        let mut corrected = 0;
        for cluster in &clusters {
            corrected = correct_column(&mut output, corrected, cluster[0]);
        }
        output + "\n\n"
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

    fn snippet<'s>(&self, cluster: &[&'s Label<'s>]) -> Snippet<'s, annotate_snippets::Annotation<'s>> {
        let window = Window::around(cluster);
        let annotations = cluster.iter().zip(window.ranges).map(|(&label, range)| {
            let is_primary = core::ptr::eq(label, &raw const self.labels[0]);
            let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(range).label((!label.text.is_empty()).then(|| visible(&label.text)))
        });
        Snippet::source(window.text)
            .line_start(window.first_line + cluster[0].document.origin.line)
            .path(&cluster[0].document.name)
            .annotations(annotations)
    }
}

fn suggestion<'s>((title, edit): &'s (String, Label<'s>)) -> Group<'s> {
    let window = Window::around(&[edit]);
    let patch = Patch::new(window.ranges[0].clone(), visible(&edit.text));
    let snippet = Snippet::source(window.text)
        .line_start(window.first_line + edit.document.origin.line)
        .path(&edit.document.name)
        .patch(patch);
    Level::HELP.secondary_title(visible(title)).element(snippet)
}

/// The renderer counts columns in the text that it was given, which may be cut or escaped.
/// Rewrites the next header after `from` with the true place, and returns where it ends.
fn correct_column(output: &mut String, from: usize, label: &Label<'_>) -> usize {
    let name = format!("{}:", label.document.name);
    let after_title = from + output[from..].find('\n').unwrap_or(0);
    let Some(found) = output[after_title..].find(&name) else { return from };
    let start = after_title + found + name.len();
    let length = output[start..].find(|next: char| !next.is_ascii_digit() && next != ':').unwrap_or(0);
    let position = label.document.lines.position(label.range.start).counted_from(label.document.origin);
    output.replace_range(start..start + length, &format!("{}:{}", position.line, position.column));
    start
}

/// The displayed form of the lines under some labels, and where the labels fall in it.
struct Window {
    text: String,
    first_line: usize,
    ranges: Vec<Range<usize>>,
}

impl Window {
    fn around(labels: &[&Label<'_>]) -> Self {
        let mut lines: Vec<usize> = labels.iter().map(|label| label.line).collect();
        sort::ascending(&mut lines);
        let (first_line, last_line) = (lines[0], lines[lines.len() - 1]);
        let mut window = Self { text: String::new(), first_line, ranges: alloc::vec![0..0; labels.len()] };
        for line in first_line..=last_line {
            // Other lines are folded away, unless folding would hide just one.
            if lines.contains(&line) || lines.contains(&(line - 1)) && lines.contains(&(line + 1)) {
                window.push_line(labels, line);
            }
            window.text.push('\n');
        }
        window
    }

    fn push_line(&mut self, labels: &[&Label<'_>], line: usize) {
        let document = labels[0].document;
        let bounds = document.lines.range(line);
        let on_line = || labels.iter().enumerate().filter(|(_, label)| label.line == line);
        let mut stops = alloc::vec![bounds.end];
        for (_, label) in on_line() {
            stops.extend([label.range.start, label.range.end]);
        }
        sort::ascending(&mut stops);
        stops.dedup();
        let mut from = bounds.start;
        for stop in stops {
            let piece = &document.lines.text()[from..stop];
            let keep = |is_line_end: bool| if is_line_end { 0 } else { CONTEXT };
            let is_label_end =
                |offset| on_line().any(|(_, label)| label.range.start == offset || label.range.end == offset);
            if bounds.len() > LONG_LINE && piece.len() > 2 * CONTEXT {
                self.push_cut(piece, keep(!is_label_end(from)), keep(!is_label_end(stop)));
            } else {
                self.push_source(piece);
            }
            for (index, label) in on_line() {
                if label.range.start == stop {
                    self.ranges[index].start = self.text.len();
                }
                if label.range.end == stop {
                    self.ranges[index].end = self.text.len();
                }
            }
            from = stop;
        }
    }

    /// Appends about `head` bytes from the start of `piece` and `tail` from its end.
    fn push_cut(&mut self, piece: &[u8], head: usize, tail: usize) {
        let boundary = |offset: usize| {
            offset + piece[offset..].iter().take(3).take_while(|&&byte| is_continuation(byte)).count()
        };
        let head = boundary(head);
        self.push_source(&piece[..head]);
        self.text.push_str("...");
        self.push_source(&piece[boundary(piece.len() - tail).max(head)..]);
    }

    /// Tabs stay, for the renderer to expand.
    fn push_source(&mut self, bytes: &[u8]) {
        for (index, part) in bytes.split(|&byte| byte == b'\t').enumerate() {
            if index > 0 {
                self.text.push('\t');
            }
            push_visible(&mut self.text, part);
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn render(text: &str, marked: &str) -> String {
        let document = Document::new("file", text.as_bytes());
        let start = text.find(marked).unwrap();
        let mut excerpt = Excerpt::new(Severity::Error, "title");
        excerpt.labels.push(document.label(start..start + marked.len(), "here"));
        excerpt.render(Style::Plain)
    }

    #[test]
    fn the_mark_stands_under_its_text_after_tabs_and_wide_characters() {
        let expected = "error: title\n --> file:2:5\n  |\n2 |     你好 bad\n  |          ^^^ here\n\n";
        assert_eq!(render("a\r\n\t你好 bad\r\nc", "bad"), expected);
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let output = render(&("é".repeat(100_000) + "bad" + &"x".repeat(100_000)), "bad");
        assert!(output.contains("file:1:100001\n") && output.len() < 300, "{output}");
    }

    #[test]
    fn control_characters_are_escaped() {
        let output = render("\u{1B}[2J\u{9B}\u{202E} bad", "bad");
        assert!(output.contains(r"\u{1b}[2J\u{9b}\u{202e} bad") && output.contains("file:1:8\n"), "{output}");
    }
}
