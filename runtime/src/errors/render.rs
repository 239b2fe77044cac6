//! Errors with source excerpts.

use alloc::string::String;

use super::{Error, Errors};
use crate::text::excerpt::{Document, Excerpt, Severity, Style};

impl<E> Errors<E> {
    /// The errors with excerpts of `source`, in the style of rustc. `name` is what the messages call the input.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// let source = "[a b]";
    /// let text = lists::check_list(source).unwrap_err().render("names.txt", source);
    /// assert!(text.starts_with("error: expected `,` or `]`, found `b`\n --> names.txt:1:4\n"));
    /// ```
    #[must_use]
    pub fn render(&self, name: &str, source: impl AsRef<[u8]>) -> String {
        self.render_in(Style::Plain, name, source.as_ref())
    }

    /// Like [`render`](Self::render), with colours for a terminal.
    #[must_use]
    pub fn render_colored(&self, name: &str, source: impl AsRef<[u8]>) -> String {
        self.render_in(Style::Colored, name, source.as_ref())
    }

    fn render_in(&self, style: Style, name: &str, source: &[u8]) -> String {
        if self.is_empty() {
            return String::new();
        }
        let document = Document::new(name, source).starting_at(self.origin);
        let summary = self.summary().map(|summary| Excerpt::new(Severity::Error, summary));
        self.iter()
            .map(|error| error.excerpt(&document))
            .chain(summary)
            .map(|excerpt| excerpt.render(style))
            .collect()
    }
}

impl<E> Error<E> {
    fn excerpt<'a>(&self, document: &'a Document<'a>) -> Excerpt<'a> {
        let mut excerpt = Excerpt::new(Severity::Error, &self.message);
        excerpt.labels.push(document.label(self.span.range(), &self.label));
        excerpt.labels.extend(self.related().map(|(span, label)| document.label(span.range(), label)));
        if let Some(suggestion) = &self.suggestion {
            let title = suggestion.title.clone();
            match &suggestion.patch {
                Some((span, text)) => excerpt.suggestion = Some((title, document.label(span.range(), text))),
                None => excerpt.helps.push(title),
            }
        }
        excerpt
    }
}
