//! What ties the runtime's types to one grammar.

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::Range;

use crate::scanner::Scanned;
use crate::tables::{Tables, TokenInfo};
use crate::text::{Editable, Span};
use crate::token::ERROR;

/// A grammar, as a type. Use it to write code that serves any grammar.
///
/// Only generated code may implement it: any release can change its hidden items.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// use descant_runtime::{Language, Tree};
///
/// fn node_count<L: Language>(tree: &Tree<'_, L>) -> usize {
///     tree.walk().nodes().count()
/// }
/// assert_eq!(node_count(&lists::tree_list("[[], []]")), 3);
/// ```
pub trait Language: Copy {
    /// The input: `str`, or `[u8]` for a `#![bytes]` grammar.
    type Source: Source + ?Sized;
    /// The grammar's enum of token kinds. Like that of node kinds, it is `Copy`, `Ord`, `Hash` and `Debug`.
    type TokenKind: Kind;
    /// The grammar's enum of node kinds.
    type NodeKind: Kind;

    /// Whether scanning can start at any token, because there are no modes and no off-side rule.
    #[doc(hidden)]
    const IS_STATELESS: bool = false;

    /// Whether it has the off-side rule, but no modes and no contextual tokens.
    #[doc(hidden)]
    const HAS_ONLY_LAYOUT: bool = false;

    /// Whether a rule has `EndOfInput`, which an LR parser then shifts without taking it.
    #[doc(hidden)]
    const HAS_END_IN_RULES: bool = false;

    /// Whether it may have contextual tokens. The tables know for sure.
    #[doc(hidden)]
    const IS_CONTEXTUAL: bool = false;

    /// Whether it may have tokens with `until` or `nested`. Other programs link no search for a closer.
    #[doc(hidden)]
    const HAS_DELIMITERS: bool = true;

    /// Whether Rust code takes part in its decisions.
    #[doc(hidden)]
    const HAS_PREDICATES: bool = false;

    /// Whether generated code has guards or trials, for which it must know where the last token has ended.
    #[doc(hidden)]
    const LOOKS_BACK: bool = false;

    #[doc(hidden)]
    fn tables(&self) -> &Tables;

    /// The scanner's direct code. It yields the error kind for whatever it leaves to the tables, such as the end
    /// of `text`, with the `start` from which they go on.
    ///
    /// `ARMS` has a bit for each way in which a token can start. The others are left out, like the end of `text`.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    fn scan<const SKIPS_TRIVIA: bool, const ARMS: u64>(
        _text: &[u8],
        start: usize,
        _mode: u16,
    ) -> Scanned<Self::TokenKind> {
        Scanned { kind: Kind::from_index(ERROR), start, end: start }
    }

    /// Runs the `extend` block of the pattern that has matched `text` with this outcome.
    #[doc(hidden)]
    fn extend(_outcome: u16, _text: &Self::Source, _rest: &Self::Source) -> Option<usize> {
        None
    }
}

/// An enum that the tables know by its indices.
#[doc(hidden)]
pub trait Kind: Copy + Ord + Hash + Debug + Send + Sync + 'static {
    fn from_index(index: u16) -> Self;
    fn index(self) -> u16;
}

/// A grammar's enum of token kinds.
#[doc(hidden)]
pub trait TokenEnum: Kind {
    /// The grammar's tokens, by index.
    fn infos() -> &'static [TokenInfo];
}

impl Kind for u16 {
    #[inline]
    fn from_index(index: u16) -> Self {
        index
    }

    #[inline]
    fn index(self) -> u16 {
        self
    }
}

/// A language whose tables were computed at run time. Its input is UTF-8 unless the tables say otherwise.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Dynamic<'t>(pub &'t Tables);

impl Language for Dynamic<'_> {
    type Source = [u8];
    type TokenKind = u16;
    type NodeKind = u16;

    const IS_CONTEXTUAL: bool = true;

    #[inline]
    fn tables(&self) -> &Tables {
        self.0
    }
}

/// What a parser reads: `str` or `[u8]`.
pub trait Source: AsRef<[u8]> + Debug + Sync + Editable + sealed::Sealed + 'static {
    #[doc(hidden)]
    fn slice(&self, span: Span) -> &Self;

    #[doc(hidden)]
    fn as_checked_text(&self) -> Option<&str>;

    /// A range of the source that has these `bytes`, and gives `text` as its `as_checked_text`.
    #[doc(hidden)]
    fn part<'a>(bytes: &'a [u8], text: Option<&'a str>, range: Range<usize>) -> Option<&'a Self>;
}

impl Source for str {
    #[inline]
    fn as_checked_text(&self) -> Option<&str> {
        Some(self)
    }

    #[inline]
    fn part<'a>(_: &'a [u8], text: Option<&'a str>, range: Range<usize>) -> Option<&'a Self> {
        text?.get(range)
    }

    #[inline]
    fn slice(&self, span: Span) -> &Self {
        &self[span.range()]
    }
}

impl Source for [u8] {
    #[inline]
    fn as_checked_text(&self) -> Option<&str> {
        None
    }

    #[inline]
    fn part<'a>(bytes: &'a [u8], _: Option<&'a str>, range: Range<usize>) -> Option<&'a Self> {
        bytes.get(range)
    }

    #[inline]
    fn slice(&self, span: Span) -> &Self {
        &self[span.range()]
    }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
}
