//! What is wrong with an input.

mod actions;
mod advice;
mod expected;
mod found;
mod messages;
#[cfg(feature = "miette")]
mod miette;
mod regions;
#[cfg(feature = "excerpts")]
mod render;
mod repair;

use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt;
use core::ops::Deref;

pub(crate) use actions::Report;
pub(crate) use advice::{Advice, Pair};
use advice::{Context, Suggestion};
pub(crate) use expected::Expectation;
pub(crate) use found::{Found, resembled_kind};
pub use repair::Repair;

use crate::language::TokenEnum;
use crate::tables::Tables;
use crate::text::Span;
use crate::text::lines::Position;
use crate::token::{END, ERROR, RawToken};

/// Errors after this many are counted, but not described. Nobody reads further, and it bounds the memory of messages
/// for a file of garbage.
const MOST_LISTED: usize = 100;

/// The errors of an input, in its order. It dereferences to a slice of [`Error`]s.
///
/// It displays as a line for each, such as ``1:7: expected `,` or `]`, found `3` ``. `E` is the type that a
/// grammar names in its item `error`.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let errors = lists::check_list("[a b,\n c,, d]").unwrap_err();
/// let places: Vec<_> = errors.iter().map(|error| (error.line(), error.column())).collect();
/// assert_eq!(places, [(1, 4), (2, 4)]);
/// ```
#[derive(Clone)]
pub struct Errors<E = Infallible> {
    list: Vec<Error<E>>,
    omitted: usize,
    pub(crate) is_incomplete: bool,
    /// Where the text that the spans count in starts, in a stream.
    origin: Position,
}

/// Lists of the same mistakes are equal, whether the tokens were scanned or the caller's own.
impl<E: PartialEq> PartialEq for Errors<E> {
    fn eq(&self, other: &Self) -> bool {
        (&self.list, self.omitted) == (&other.list, other.omitted)
    }
}

impl<E: Eq> Eq for Errors<E> {}

// For one type only, so that `Errors::default()` needs no annotation.
impl Default for Errors {
    fn default() -> Self {
        Self::listing(Vec::new())
    }
}

impl<E> Errors<E> {
    fn listing(list: Vec<Error<E>>) -> Self {
        Self { list, omitted: 0, is_incomplete: false, origin: Position::START }
    }

    /// Whether more text after the input could make it valid, as inside brackets, a block, a comment or a string.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// assert!(lists::check_list("[a, [b").unwrap_err().is_incomplete());
    /// assert!(!lists::check_list("[a b, [").unwrap_err().is_incomplete());
    /// ```
    #[must_use]
    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }

    /// The same errors, for a text that starts at `origin` in a stream.
    #[cold]
    pub(crate) fn starting_at(mut self, origin: Position) -> Self {
        self.list.iter_mut().for_each(|error| error.position = error.position.counted_from(origin));
        Self { origin, ..self }
    }

    /// How many more errors there are than the first hundred, which are listed.
    #[must_use]
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    pub(crate) fn is_full(&self) -> bool {
        self.list.len() >= MOST_LISTED
    }

    pub(crate) fn count_omitted(&mut self) {
        self.omitted += 1;
    }

    /// Notes a further repair for the last error, unless that is only counted.
    pub(crate) fn add_to_last(&mut self, repair: impl FnOnce() -> Repair) {
        if let Some(last) = self.list.last_mut().filter(|_| self.omitted == 0) {
            last.repairs.push(repair());
        }
    }

    /// Adds an error, or just counts it if the list is full.
    pub(crate) fn add(&mut self, describe: impl FnOnce() -> Error<E>) {
        if self.list.len() < MOST_LISTED {
            self.list.push(describe());
        } else {
            self.omitted += 1;
        }
    }

    fn summary(&self) -> Option<String> {
        let plural = if self.omitted == 1 { "" } else { "s" };
        (self.omitted > 0).then(|| alloc::format!("and {} more error{plural}", self.omitted))
    }
}

impl Errors {
    /// For a caller that only scans.
    #[doc(hidden)]
    #[inline]
    pub fn note_if_error_token(&mut self, tables: &Tables, text: &[u8], token: RawToken) {
        if token.kind == ERROR {
            self.add(|| Error::syntax(tables, text, token, &[], &[]));
        }
    }
}

impl<E> From<Error<E>> for Errors<E> {
    fn from(error: Error<E>) -> Self {
        Self::listing(alloc::vec![error])
    }
}

impl<E> Deref for Errors<E> {
    type Target = [Error<E>];

    fn deref(&self) -> &[Error<E>] {
        &self.list
    }
}

impl<'a, E> IntoIterator for &'a Errors<E> {
    type Item = &'a Error<E>;
    type IntoIter = core::slice::Iter<'a, Error<E>>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

impl<E> IntoIterator for Errors<E> {
    type Item = Error<E>;
    type IntoIter = alloc::vec::IntoIter<Error<E>>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}

impl<E> fmt::Display for Errors<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.list.iter().enumerate() {
            write!(formatter, "{}{error}", if index > 0 { "\n" } else { "" })?;
        }
        self.summary().map_or(Ok(()), |summary| write!(formatter, "\n{summary}"))
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print; `{:#?}` shows every field.
impl<E> fmt::Debug for Errors<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if formatter.alternate() || self.is_empty() {
            self.list.fmt(formatter)
        } else {
            fmt::Display::fmt(self, formatter)
        }
    }
}

impl<E> core::error::Error for Errors<E> {}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not in the language.
    Syntax,
    /// An action failed.
    Action,
    /// The input or an item of a stream is too long, or nested too deep for a `parse_` function.
    Limit,
    /// One of the caller's own tokens does not fit the input.
    InvalidToken,
    /// An item of a stream has bytes that are not UTF-8.
    Encoding,
}

/// One mistake in an input.
///
/// Token kinds are given as `TokenKind::name` writes them: `Number`, `"{"`, and `$` for the end of input.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let error = &lists::check_list("[a b]").unwrap_err()[0];
/// assert_eq!(error.to_string(), "1:4: expected `,` or `]`, found `b`");
/// assert_eq!((error.found(), error.help()), (Some("Name"), Some("insert `,`")));
/// assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error<E = Infallible> {
    kind: ErrorKind,
    span: Span,
    position: Position,
    message: String,
    /// What an excerpt says under the span.
    label: String,
    /// Whether the message is about the text of a token, and not about its place in the sentence.
    is_about_token: bool,
    context: Option<Context>,
    suggestion: Option<Suggestion>,
    found: Option<String>,
    expected: Vec<String>,
    repairs: Vec<Repair>,
    /// The indices of the kinds that `found` and `expected` name, in that order.
    kinds: Vec<u16>,
    action: Option<E>,
}

impl<E> Error<E> {
    /// The sort of mistake.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where it shows. For a syntax error, that is the first token that cannot continue a sentence.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The line of the span's start, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column of the span's start, from 1, in characters.
    #[must_use]
    pub fn column(&self) -> usize {
        self.position.column
    }

    /// What is wrong, without the place.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// For a syntax error, the kind of the token that was found.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// For a syntax error, exactly the kinds that could have come.
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.expected
    }

    /// Like [`found`](Self::found), as the `TokenKind` of the grammar that made the error.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// use lists::TokenKind;
    ///
    /// let error = &lists::check_list("[a b]").unwrap_err()[0];
    /// assert_eq!(error.found_kind(), Some(TokenKind::Name));
    /// assert_eq!(error.expected_kinds::<TokenKind>(), [TokenKind::Comma, TokenKind::RBracket]);
    /// ```
    #[must_use]
    pub fn found_kind<TokenKind: TokenEnum>(&self) -> Option<TokenKind> {
        self.kinds.first().copied().map(TokenKind::from_index)
    }

    /// Like [`expected`](Self::expected), as the `TokenKind` of the grammar that made the error.
    #[must_use]
    pub fn expected_kinds<TokenKind: TokenEnum>(&self) -> Vec<TokenKind> {
        self.kinds.iter().skip(1).copied().map(TokenKind::from_index).collect()
    }

    /// What an action failed with or reported, in a grammar that names a type in its item `error`.
    #[must_use]
    pub fn action(&self) -> Option<&E> {
        self.action.as_ref()
    }

    /// Like [`action`](Self::action), by value.
    #[must_use]
    pub fn into_action(self) -> Option<E> {
        self.action
    }

    /// Whether all tokens fit, and more were expected.
    pub(crate) fn is_at_end(&self) -> bool {
        matches!(self.kinds[..], [END, _, ..])
    }

    /// The change after which parsing went on, if it did.
    #[must_use]
    pub fn repair(&self) -> Option<&Repair> {
        self.repairs.first()
    }

    /// That change, and then those for the errors that only follow from this one and are not reported.
    ///
    /// ```
    /// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
    /// let errors = lists::check_list("[a,\n<<<<<<< ours\n b,\n=======\n c,\n>>>>>>> theirs\n d]").unwrap_err();
    /// assert_eq!((errors.len(), errors[0].repairs().len()), (1, 2));
    /// ```
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// A second place that explains the error, such as the opener of a missing closer, and what to say of it.
    #[must_use]
    pub fn related(&self) -> Option<(Span, &str)> {
        self.context.as_ref().map(|context| (context.span, context.label.as_str()))
    }

    /// What to do, such as ``insert `,` ``, if the writer plausibly meant that. It is mostly the repair in words.
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.suggestion.as_ref().map(|suggestion| suggestion.title.as_str())
    }

    /// The edit that [`help`](Self::help) describes: a part of the input, and the text to put there.
    #[doc(hidden)]
    #[must_use]
    pub fn patch(&self) -> Option<(Span, &str)> {
        self.suggestion.as_ref()?.patch.as_ref().map(|(span, text)| (*span, text.as_str()))
    }
}

/// An action's error shows as its message, since its type need not implement `Debug`.
impl<E> fmt::Debug for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Error")
            .field("kind", &self.kind)
            .field("span", &self.span)
            .field("position", &self.position)
            .field("message", &self.message)
            .field("label", &self.label)
            .field("is_about_token", &self.is_about_token)
            .field("context", &self.context)
            .field("suggestion", &self.suggestion)
            .field("found", &self.found)
            .field("expected", &self.expected)
            .field("repairs", &self.repairs)
            .finish_non_exhaustive()
    }
}

impl<E> fmt::Display for Error<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line(), self.column(), self.message)
    }
}

impl<E> core::error::Error for Error<E> {}
