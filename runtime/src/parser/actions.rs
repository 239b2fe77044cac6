//! What the rules behind `parse_` functions call: values of tokens, spans, failing actions and the nesting limit.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use super::{Input, Parser, Sink, Stop, TokenKind};
use crate::language::{Kind, Language, Source};
use crate::text::Span;
use crate::token::{Lexeme, RawToken};

/// What `?` makes of any error inside an action.
#[doc(hidden)]
pub struct ActionError(String);

impl<E: Display> From<E> for ActionError {
    #[cold]
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

/// Drops a value that nothing wants. Unlike `drop` or a `;`, this draws no lint for any type.
#[doc(hidden)]
#[inline(always)]
pub fn discard<T>(_value: T) {}

/// Why a `parse_` function stopped, other than for a syntax error.
pub(super) enum Failure {
    Action { span: Span, message: String },
    TooDeep,
}

/// The sink of a parser that runs actions.
#[doc(hidden)]
pub struct Actions {
    /// The end of the last token with any text.
    last_end: usize,
    pub(super) levels_left: u32,
    pub(super) failure: Option<Failure>,
    /// In a grammar with predicates: the kinds that would have done in place of the token `expected_for`.
    expected: Vec<u16>,
    expected_for: Option<RawToken>,
}

impl Actions {
    #[inline]
    pub(super) fn new(levels_left: u32) -> Self {
        Self { last_end: 0, levels_left, failure: None, expected: Vec::new(), expected_for: None }
    }

    /// None, if a predicate failed before anything looked at `token`.
    pub(super) fn expected_at(&self, token: RawToken) -> Vec<u16> {
        if self.expected_for == Some(token) { self.expected.clone() } else { Vec::new() }
    }
}

impl Sink for Actions {
    #[inline(always)]
    fn token(&mut self, _kind: u16, start: usize, end: usize) {
        if end > start {
            self.last_end = end;
        }
    }
}

pub(crate) type LexemeOf<'src, I> =
    Lexeme<'src, TokenKind<'src, I>, <<I as Input<'src>>::Language as Language>::Source>;

#[allow(clippy::missing_errors_doc)]
impl<'src, I: Input<'src>> Parser<I, Actions> {
    /// The value of the current token.
    #[inline(always)]
    pub fn lexeme(&self) -> LexemeOf<'src, I> {
        let token = self.input.current();
        Lexeme { text: self.input.source().slice(token.span()), span: token.span(), kind: token.kind }
    }

    /// Consumes the current token, and returns its value.
    #[inline]
    pub fn take(&mut self) -> LexemeOf<'src, I> {
        let lexeme = self.lexeme();
        self.bump();
        lexeme
    }

    /// See [`Parser::bump_before`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_before<const ARMS: u64>(&mut self) -> LexemeOf<'src, I> {
        let lexeme = self.lexeme();
        self.bump_before::<ARMS>();
        lexeme
    }

    /// Where the current token starts.
    #[inline(always)]
    pub fn offset(&self) -> u32 {
        self.input.current().start as u32
    }

    /// The span of the tokens consumed since `offset` was `start`.
    #[inline(always)]
    pub fn span_from(&self, start: u32) -> Span {
        let end = self.sink.last_end as u32;
        Span::new(start.min(end), end)
    }

    /// Runs an action that may fail, for the tokens consumed since `offset` was `start`.
    #[inline(always)]
    pub fn attempt<T>(
        &mut self,
        start: u32,
        action: impl FnOnce() -> Result<T, ActionError>,
    ) -> Result<T, Stop> {
        action().map_err(|ActionError(message)| {
            self.fail(Failure::Action { span: self.span_from(start), message })
        })
    }

    /// Counts a level of nesting, until `leave`.
    #[inline(always)]
    pub fn enter(&mut self) -> Result<(), Stop> {
        if self.sink.levels_left == 0 || self.check_depth().is_err() {
            return Err(self.fail(Failure::TooDeep));
        }
        self.sink.levels_left -= 1;
        Ok(())
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.sink.levels_left += 1;
    }

    /// An LR parser does not recurse, but code that drops or walks its values does. It reports their levels here.
    #[inline(always)]
    pub(crate) fn check_nesting(&mut self, levels: u32) -> Result<(), Stop> {
        if levels > self.sink.levels_left {
            self.sink.levels_left = 0;
            return Err(self.fail(Failure::TooDeep));
        }
        Ok(())
    }

    #[cold]
    fn fail(&mut self, failure: Failure) -> Stop {
        self.sink.failure = Some(failure);
        Stop
    }

    /// The interpreter cannot evaluate predicates, so rules that have them note what they would accept.
    #[inline]
    pub fn would_accept(&mut self, kinds: &[TokenKind<'src, I>]) {
        let current = Some(self.input.current().cast().token());
        if core::mem::replace(&mut self.sink.expected_for, current) != current {
            self.sink.expected.clear();
        }
        self.sink.expected.extend(kinds.iter().map(|kind| kind.index()));
    }
}
