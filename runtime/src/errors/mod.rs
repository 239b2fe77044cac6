//! What is wrong with an input.

mod advice;
mod messages;
#[cfg(feature = "excerpts")]
mod render;
mod repair;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Deref;

pub(crate) use advice::Pair;
use advice::{Context, Suggestion};
pub use repair::Repair;

use crate::tables::Tables;
use crate::text::Span;
use crate::text::lines::Position;
use crate::token::{ERROR, RawToken};

/// Errors after this many are counted, but not described. Nobody reads further, and it bounds the memory of messages
/// for a file of garbage.
const MOST_LISTED: usize = 100;

/// The errors of an input, in its order. It dereferences to a slice of [`Error`]s.
///
/// It displays as a line for each, such as ``1:7: expected `,` or `]`, found `3` ``.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let errors = lists::check_list("[a b,\n c,, d]").unwrap_err();
/// let places: Vec<_> = errors.iter().map(|error| (error.line(), error.column())).collect();
/// assert_eq!(places, [(1, 4), (2, 4)]);
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Errors {
    list: Vec<Error>,
    omitted: usize,
}

impl Errors {
    /// How many more errors there are than the first hundred, which are listed.
    #[must_use]
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Adds an error, or just counts it if the list is full.
    pub(crate) fn add(&mut self, describe: impl FnOnce() -> Error) {
        if self.list.len() < MOST_LISTED {
            self.list.push(describe());
        } else {
            self.omitted += 1;
        }
    }

    /// For a caller that only scans.
    #[doc(hidden)]
    #[inline]
    pub fn note_if_error_token(&mut self, tables: &Tables, text: &[u8], token: RawToken) {
        if token.kind == ERROR {
            self.add(|| Error::syntax(tables, text, token, &[], &[]));
        }
    }

    fn summary(&self) -> Option<String> {
        let plural = if self.omitted == 1 { "" } else { "s" };
        (self.omitted > 0).then(|| alloc::format!("and {} more error{plural}", self.omitted))
    }
}

impl From<Error> for Errors {
    fn from(error: Error) -> Self {
        Self { list: alloc::vec![error], omitted: 0 }
    }
}

impl Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.list
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = core::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = alloc::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.list.iter().enumerate() {
            write!(formatter, "{}{error}", if index > 0 { "\n" } else { "" })?;
        }
        self.summary().map_or(Ok(()), |summary| write!(formatter, "\n{summary}"))
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` print; `{:#?}` shows every field.
impl fmt::Debug for Errors {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if formatter.alternate() || self.is_empty() {
            self.list.fmt(formatter)
        } else {
            fmt::Display::fmt(self, formatter)
        }
    }
}

impl core::error::Error for Errors {}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not in the language.
    Syntax,
    /// An action failed.
    Action,
    /// The input is too long, or nested too deep for a `parse_` function.
    Limit,
    /// One of the caller's own tokens does not fit the input.
    InvalidToken,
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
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
    repair: Option<Repair>,
}

impl Error {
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

    /// The change after which parsing went on, if it did.
    #[must_use]
    pub fn repair(&self) -> Option<&Repair> {
        self.repair.as_ref()
    }

    /// A second place that explains the error, such as the opener of a missing closer, and what to say of it.
    #[must_use]
    pub fn related(&self) -> Option<(Span, &str)> {
        self.context.as_ref().map(|context| (context.span, context.label.as_str()))
    }

    /// The repair in words, such as ``insert `,` ``, if it is plausible enough to suggest.
    #[must_use]
    pub fn help(&self) -> Option<&str> {
        self.suggestion.as_ref().map(|suggestion| suggestion.title.as_str())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}: {}", self.line(), self.column(), self.message)
    }
}

impl core::error::Error for Error {}
