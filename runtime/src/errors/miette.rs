//! The feature `miette`: errors as its diagnostics. They hold no text, which `Report::with_source_code` adds.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan, SourceSpan};

use super::{Error, Errors};
use crate::text::Span;

impl From<Span> for SourceSpan {
    fn from(span: Span) -> Self {
        (span.start as usize, span.len()).into()
    }
}

impl<E> Diagnostic for Error<E> {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.help()?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = Some(self.label.clone()).filter(|label| !label.is_empty());
        let related =
            self.related().map(|(span, label)| LabeledSpan::new_with_span(Some(label.to_string()), span));
        Some(Box::new([LabeledSpan::new_primary_with_span(label, self.span)].into_iter().chain(related)))
    }
}

/// A single error shows as itself, and several as a list with each of them related to it.
impl<E> Diagnostic for Errors<E> {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        if let [only] = &self[..] { Diagnostic::help(only) } else { None }
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        if let [only] = &self[..] { only.labels() } else { None }
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn Diagnostic> + '_>> {
        let each = self.iter().map(|error| error as &dyn Diagnostic);
        if self.len() > 1 { Some(Box::new(each)) } else { None }
    }
}
