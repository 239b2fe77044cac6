//! The errors of actions, and how they join those of the parser.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Error, Errors, MOST_LISTED};
use crate::sort;
use crate::text::Span;

/// The error of an action, before its line is known.
pub(crate) struct Report<E> {
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) value: Option<E>,
}

impl Errors {
    /// The same errors, for a function whose actions fail with `E`.
    #[cold]
    pub(crate) fn typed<E>(self) -> Errors<E> {
        self.with_reports(&[], Vec::new())
    }

    /// Adds an error in its place. `with_reports` then cuts the list to its length.
    pub(crate) fn insert(&mut self, error: Error) {
        self.list.insert(self.list.partition_point(|other| other.span.start <= error.span.start), error);
    }

    /// These and `reports` in the order of `text`. Errors at one place stay in the order in which they arose.
    pub(crate) fn with_reports<E>(mut self, text: &[u8], mut reports: Vec<Report<E>>) -> Errors<E> {
        sort::by_key(&mut reports, |report| report.span.start);
        let mut own = core::mem::take(&mut self.list).into_iter().peekable();
        let mut list = Vec::new();
        for Report { span, message, value } in reports {
            while let Some(earlier) = own.next_if(|error| error.span.start <= span.start) {
                list.push(earlier.with_action(None));
            }
            if list.len() < MOST_LISTED {
                list.push(Error::from_action(text, inside(text, span), &message).with_action(value));
            } else {
                self.omitted += 1;
            }
        }
        for later in own {
            list.push(later.with_action(None));
        }
        self.omitted += list.len().saturating_sub(MOST_LISTED);
        list.truncate(MOST_LISTED);
        Errors { list, omitted: self.omitted, is_incomplete: self.is_incomplete, origin: self.origin }
    }
}

/// An action may name any span, and that of an error must be a range of the input.
fn inside(text: &[u8], span: Span) -> Span {
    let start = span.start.min(text.len() as u32);
    Span::new(start, span.end.clamp(start, text.len() as u32))
}

impl<E> Errors<E> {
    /// The same errors without the values of actions, for a tree.
    pub(crate) fn untyped(self) -> Errors {
        Errors {
            is_incomplete: self.is_incomplete,
            origin: self.origin,
            list: self.list.into_iter().map(|error| error.with_action(None)).collect(),
            omitted: self.omitted,
        }
    }
}

impl<Old> Error<Old> {
    fn with_action<E>(self, action: Option<E>) -> Error<E> {
        Error {
            kind: self.kind,
            span: self.span,
            position: self.position,
            message: self.message,
            label: self.label,
            is_about_token: self.is_about_token,
            context: self.context,
            suggestion: self.suggestion,
            found: self.found,
            expected: self.expected,
            repairs: self.repairs,
            kinds: self.kinds,
            action,
        }
    }
}
