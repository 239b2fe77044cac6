//! What the rules behind `parse_` functions call: values of tokens, spans and the nesting limit.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::convert::Infallible;

use super::predicates::Forecast;
use super::{Input, Parser, Sink, Stop, TokenKind};
use crate::errors::Report;
use crate::interpreter::{Interpreter, Recovery};
use crate::language::{Kind, Language, Source};
use crate::lr::leading_reductions;
use crate::scanner::Expected;
use crate::tables::ParserTables;
use crate::text::Span;
use crate::token::Lexeme;

/// Drops a value that nothing wants. Unlike `drop` or a `;`, this draws no lint for any type.
#[doc(hidden)]
#[inline(always)]
pub fn discard<T>(_value: T) {}

/// The value of a counted repetition: the items of some rounds, and the list of those that follow.
#[doc(hidden)]
#[inline]
pub fn gathered<T, const COUNT: usize>(first: [T; COUNT], rest: Option<Vec<T>>) -> Vec<T> {
    first.into_iter().chain(rest.into_iter().flatten()).collect()
}

/// Why a `parse_` function stopped, other than for a syntax error.
pub(super) enum Failure {
    /// Its error is the last of the reports.
    Action,
    TooDeep,
}

/// The sink of a parser that runs actions. `E` is the grammar's type of errors, if it names one.
#[doc(hidden)]
pub struct Actions<E = Infallible> {
    /// The end of the last token with any text.
    last_end: usize,
    /// In recursive descent: the start of the last token that was announced as the first of a node.
    node_start: usize,
    pub(crate) lr: LrProgress,
    pub(super) levels_left: u32,
    pub(super) failure: Option<Failure>,
    /// The errors of actions so far. The closures inside one action may all hold `report`.
    pub(super) reports: RefCell<Vec<Report<E>>>,
    /// The entry point, and what a grammar with predicates has found out about its later choices.
    pub(super) entry: usize,
    pub(super) forecast: Option<Box<Forecast>>,
}

/// What an LR parser needs in order to place an empty match.
#[derive(Default)]
pub(crate) struct LrProgress {
    pub(crate) entry: u32,
    /// How many are done, which is the number of the current one.
    pub(crate) reductions: usize,
    /// By reduction. It is worked out on first use.
    is_leading: Option<Vec<bool>>,
}

impl<E> Actions<E> {
    #[inline]
    pub(super) fn new(entry: usize, levels_left: u32) -> Self {
        Self {
            last_end: 0,
            node_start: 0,
            lr: LrProgress::default(),
            levels_left,
            failure: None,
            reports: RefCell::default(),
            entry,
            forecast: None,
        }
    }
}

impl<E> Sink for Actions<E> {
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
impl<'src, I: Input<'src>, E> Parser<I, Actions<E>> {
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

    /// See [`Parser::bump_into`].
    #[inline]
    pub fn take_into<const WORDS: usize>(&mut self, expected: Expected<WORDS>) -> LexemeOf<'src, I> {
        let lexeme = self.lexeme();
        self.bump_into(expected);
        lexeme
    }

    /// Where the current token starts.
    #[inline(always)]
    pub fn offset(&self) -> u32 {
        self.input.current().start as u32
    }

    /// The span of the tokens consumed since `offset` was `start`.
    #[inline(always)]
    pub fn span_from(&mut self, start: u32) -> Span {
        let end = self.sink.last_end as u32;
        if start <= end {
            return Span::new(start, end);
        }
        // An empty match beside trivia. It lies where a tree would put it.
        let offset = if self.begins_node(start) { start } else { end };
        Span::new(offset, offset)
    }

    /// Says that the current token will be the first of a node, which the empty matches before it then belong to.
    #[inline]
    pub fn begin_node(&mut self) {
        let (token, language) = (self.input.current(), self.language());
        // A token without text may be all that the node has, but text follows an indent.
        let is_indent = || {
            language
                .tables()
                .scanner
                .layout
                .as_ref()
                .is_some_and(|layout| layout.indent == token.kind.index())
        };
        if token.end > token.start || is_indent() {
            self.sink.node_start = token.start;
        }
    }

    /// Whether the empty match before the token at `start` lies inside a node that has no text before it.
    #[cold]
    #[inline(never)]
    fn begins_node(&mut self, start: u32) -> bool {
        let language = self.language();
        let ParserTables::Lr(tables) = &language.tables().parser else {
            return self.sink.node_start == start as usize;
        };
        let LrProgress { entry, reductions, is_leading } = &mut self.sink.lr;
        let is_leading = is_leading.get_or_insert_with(|| {
            let list = Interpreter::new(*entry as usize, Recovery::None).tokens(&self.input);
            leading_reductions(tables, *entry, &list.tokens)
        });
        is_leading.get(*reductions) == Some(&true)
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
    pub(super) fn fail(&mut self, failure: Failure) -> Stop {
        self.sink.failure = Some(failure);
        Stop
    }
}
