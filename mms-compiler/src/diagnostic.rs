//! Compile errors as plain values, and the one place that turns them into text.

use descant_runtime::__private::excerpt::{Document, Excerpt, Severity, Style};
use descant_runtime::Span;

use crate::source::Source;

/// All the errors of a program. Its meaning is checked only if its syntax is right.
pub(crate) enum Errors {
    Syntax(descant_runtime::Errors),
    Semantic(Vec<Diagnostic>),
}

pub(crate) struct Diagnostic {
    pub span: Span,
    message: String,
    label: String,
    related: Option<(Span, &'static str)>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), label: String::new(), related: None, help: None }
    }

    /// Sets the words under the error's place.
    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Marks a second place.
    pub(crate) fn related(self, span: Span, label: &'static str) -> Self {
        Self { related: Some((span, label)), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn render(&self, document: &Document, style: Style) -> String {
        let mut excerpt = Excerpt::new(Severity::Error, &self.message);
        excerpt.labels.push(document.label(self.span.range(), &self.label));
        excerpt.labels.extend(self.related.map(|(span, label)| document.label(span.range(), label)));
        excerpt.helps.extend(self.help.clone());
        excerpt.render(style)
    }
}

impl Errors {
    pub(crate) fn render(&self, source: &Source, style: Style) -> String {
        match self {
            Self::Syntax(errors) if style == Style::Colored => {
                errors.render_colored(&source.name, &source.text)
            }
            Self::Syntax(errors) => errors.render(&source.name, &source.text),
            Self::Semantic(errors) => {
                let document = Document::new(&source.name, source.text.as_bytes());
                errors.iter().map(|error| error.render(&document, style)).collect()
            }
        }
    }
}
