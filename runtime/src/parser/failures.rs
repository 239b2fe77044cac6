//! How an action fails, or reports an error and goes on.

use alloc::string::{String, ToString};
use core::fmt::Display;

use super::actions::{Actions, Failure};
use super::{Input, Parser, Stop};
use crate::errors::{Errors, Report};
use crate::text::Span;

/// What `?` makes of any error inside an action, unless the grammar names a type for them.
#[doc(hidden)]
pub struct ActionError(String);

impl<E: Display> From<E> for ActionError {
    #[cold]
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Gives `?` and `return` in a block something to leave. A closure that is called in place could not move what it captures
/// into its value.
#[doc(hidden)]
#[inline(always)]
pub fn once<T>(block: impl FnOnce() -> T) -> T {
    block()
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>> Parser<I, Actions> {
    /// Runs an action that may fail, for the tokens consumed since `offset` was `start`.
    #[inline(always)]
    pub fn attempt<T>(
        &mut self,
        start: u32,
        action: impl FnOnce() -> Result<T, ActionError>,
    ) -> Result<T, Stop> {
        action().map_err(|ActionError(message)| {
            let span = self.span_from(start);
            self.fail_with(Report { span, message, value: None })
        })
    }
}

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>, E: Display> Parser<I, Actions<E>> {
    /// Takes the outcome of an action, for the tokens consumed since `offset` was `start`.
    #[inline(always)]
    pub fn settle<T>(&mut self, start: u32, outcome: Result<T, (Option<Span>, E)>) -> Result<T, Stop> {
        outcome.map_err(|(span, error)| {
            let span = span.unwrap_or_else(|| self.span_from(start));
            self.fail_with(report(span, error))
        })
    }

    /// What an action knows as `report`.
    #[inline]
    pub fn reporter(&self) -> impl Fn(Span, E) + Copy {
        |span, error| {
            let report = report(span, error);
            self.sink.reports.borrow_mut().push(report);
        }
    }
}

impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
    #[cold]
    fn fail_with(&mut self, report: Report<E>) -> Stop {
        self.sink.reports.get_mut().push(report);
        self.fail(Failure::Action)
    }

    #[inline(always)]
    pub(crate) fn levels_left(&self) -> u32 {
        self.sink.levels_left
    }

    /// Whether an action or the nesting limit has stopped the rules.
    pub(crate) fn has_failure(&self) -> bool {
        self.sink.failure.is_some()
    }

    pub(crate) fn has_action_failed(&self) -> bool {
        matches!(self.sink.failure, Some(Failure::Action))
    }

    /// Goes on after a failed action, in a rule that had so many levels of nesting left.
    pub(crate) fn resume(&mut self, levels_left: u32) {
        (self.sink.failure, self.sink.levels_left) = (None, levels_left);
        self.sink.forecast.iter_mut().for_each(|forecast| forecast.choices.clear());
    }

    /// `errors`, and those of the actions that have run.
    #[cold]
    pub(crate) fn with_reports(self, errors: Errors) -> Errors<E> {
        errors.with_reports(self.input.source().as_ref(), self.sink.reports.into_inner())
    }
}

#[cold]
fn report<E: Display>(span: Span, error: E) -> Report<E> {
    Report { span, message: error.to_string(), value: Some(error) }
}
