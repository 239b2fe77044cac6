//! Tokens, with and without their text.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Deref;

use crate::text::Span;

/// The kind of the end of input.
pub(crate) const END: u16 = 0;
/// The kind of text that is no token.
pub(crate) const ERROR: u16 = 1;
/// The kind of trivia that no token describes.
pub(crate) const GAP: u16 = 2;

/// Where tokens cannot be counted, so many bytes stand for one. Source code has a few more, and dense data fewer.
pub(crate) const USUAL_TOKEN_BYTES: usize = 4;

/// The most bytes of input. Offsets are 32 bits wide.
pub(crate) const LONGEST_INPUT: usize = u32::MAX as usize;

/// A piece of the input, and its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<Kind> {
    /// What it is.
    pub kind: Kind,
    /// Where it is.
    pub span: Span,
}

impl<Kind> Token<Kind> {
    /// A token, for the functions that take the caller's own.
    #[inline]
    pub const fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span }
    }
}

/// A token whose kind is an index into the tables.
#[doc(hidden)]
pub type RawToken = Token<u16>;

/// A token's value in an action. It dereferences to its text.
///
/// ```
/// mod words {
///     descant_macros::grammar! {
///         token Word = r"[a-z]+";
///         pub shout -> (String, u32) = "!" word:Word => { (word.to_uppercase(), word.span.start) };
///     }
/// }
/// assert_eq!(words::parse_shout("!hey"), Ok(("HEY".to_owned(), 1)));
/// ```
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Lexeme<'src, Kind, Text: ?Sized = str> {
    /// Its part of the input.
    pub text: &'src Text,
    /// Where it is.
    pub span: Span,
    /// What it is.
    pub kind: Kind,
}

impl<Kind: Copy, Text: ?Sized> Clone for Lexeme<'_, Kind, Text> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Kind: Copy, Text: ?Sized> Copy for Lexeme<'_, Kind, Text> {}

impl<Kind, Text: ?Sized> Deref for Lexeme<'_, Kind, Text> {
    type Target = Text;

    #[inline]
    fn deref(&self) -> &Text {
        self.text
    }
}

impl<Kind> fmt::Display for Lexeme<'_, Kind> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(formatter)
    }
}

/// How many of some tokens, which are in the order of the input, start before `offset`.
pub(crate) fn count_before(tokens: &[RawToken], offset: u32) -> usize {
    tokens.partition_point(|token| token.span.start < offset)
}

pub(crate) fn kinds_of(tokens: &[RawToken]) -> Vec<u16> {
    let mut kinds = Vec::with_capacity(tokens.len());
    for token in tokens {
        kinds.push(token.kind);
    }
    kinds
}

/// Like `extend_from_slice`, which clones a generic token field by field.
pub(crate) fn append(tokens: &mut Vec<RawToken>, more: &[RawToken]) {
    tokens.extend(more.iter().copied());
}
