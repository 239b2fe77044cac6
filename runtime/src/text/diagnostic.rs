//! A program's own messages about an input, drawn like those of its parser.

use alloc::string::String;
use alloc::vec::Vec;

use super::excerpt::{Document, Excerpt, Severity, Style};
use super::{LineIndex, Span};

/// A message of your own about an input, such as a type error. It renders like a syntax error, and needs the
/// feature `excerpts`.
///
/// ```
/// use descant_runtime::{Diagnostic, LineIndex, Span};
///
/// let lines = LineIndex::new("let a = 1\nlet a = 2");
/// let diagnostic = Diagnostic::error(Span::new(14, 15), "`a` is declared twice")
///     .with_label("again here")
///     .with_related(Span::new(4, 5), "first here")
///     .with_help("rename one of them");
/// let expected = "\
/// error: `a` is declared twice
///  --> sums.txt:2:5
///   |
/// 1 | let a = 1
///   |     - first here
/// 2 | let a = 2
///   |     ^ again here
///   |
///   = help: rename one of them
///
/// ";
/// assert_eq!(diagnostic.render("sums.txt", &lines), expected);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    /// The first is the place of the problem.
    labels: Vec<(Span, String)>,
    helps: Vec<String>,
}

impl Diagnostic {
    /// An error at `span`. A span over several lines is marked on its first.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let labels = alloc::vec![(span, String::new())];
        Self { severity: Severity::Error, message: message.into(), labels, helps: Vec::new() }
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Sets the words beside the mark.
    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.labels[0].1 = label.into();
        self
    }

    /// Marks one more place in the same input.
    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    /// Adds a line of advice.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.helps.push(help.into());
        self
    }

    /// Where the problem is.
    #[inline]
    #[must_use]
    pub fn span(&self) -> Span {
        self.labels[0].0
    }

    /// The message with an excerpt, ending in a blank line. `name` is what it calls the input. All messages about
    /// one input can share its `lines`.
    #[inline]
    #[must_use]
    pub fn render(&self, name: &str, lines: &LineIndex<'_>) -> String {
        self.render_in(Style::Plain, name, lines)
    }

    /// Like [`render`](Self::render), with colours for a terminal.
    #[inline]
    #[must_use]
    pub fn render_colored(&self, name: &str, lines: &LineIndex<'_>) -> String {
        self.render_in(Style::Colored, name, lines)
    }

    #[inline]
    fn render_in(&self, style: Style, name: &str, lines: &LineIndex<'_>) -> String {
        let document = Document::with_lines(name, &lines.0);
        let mut excerpt = Excerpt::new(self.severity, &self.message);
        excerpt.labels.extend(self.labels.iter().map(|(span, label)| document.label(span.range(), label)));
        excerpt.helps.clone_from(&self.helps);
        excerpt.render(style)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_span_can_be_rendered() {
        let text = "\u{FEFF}é\r\n😀";
        let (lines, offsets) = (LineIndex::new(text), || 0..text.len() as u32 + 2);
        for span in offsets().flat_map(|start| offsets().map(move |end| Span::new(start, end))) {
            let rendered =
                Diagnostic::warning(span, "odd").with_related(Span::new(3, 5), "").render("f", &lines);
            assert!(rendered.starts_with("warning: odd\n --> f:"), "{span}: {rendered}");
        }
    }
}
