//! Lossless syntax trees.

mod builder;
mod element;
mod handles;
mod parts;
mod print;
mod splice;
mod storage;
mod surroundings;
mod trivia;
mod walk;

use alloc::borrow::Cow;
use alloc::vec::Vec;

pub use builder::Builder;
pub use handles::{Child, Children, Leaf, Node};
pub(crate) use parts::{Parts, splice_trivia};
pub use print::WithTrivia;
pub(crate) use splice::Record;
pub(crate) use storage::Storage;
use trivia::Trivia;
pub use walk::{Event, Walk, WalkWithTrivia};

use crate::errors::Errors;
use crate::language::{Language, Source};
use crate::parser::Sink;
use crate::text::Span;
use crate::token::{LONGEST_INPUT, RawToken};

/// The kind of the nodes that hold skipped tokens.
pub(crate) const ERROR_NODE: u16 = 0;

/// The syntax of an input, whether or not it has errors. Its tokens and trivia give the input back byte for byte.
///
/// The tree is one flat array, so neither building, walking nor dropping it recurses. `{:?}` prints it on one
/// line, and `{:#?}` as an outline.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let tree = lists::tree_list("[a [b]]");
/// assert_eq!(format!("{tree:?}"), r#"(list "[" "a" (MISSING ",") (list "[" "b" "]") "]")"#);
/// assert_eq!(tree.errors().len(), 1);
/// assert_eq!(tree.token_at(4).unwrap().parent().text(), "[b]");
/// ```
#[derive(Clone)]
#[must_use]
pub struct Tree<'src, L: Language> {
    language: L,
    source: &'src L::Source,
    storage: Storage<'src>,
    /// `None` if trivia is found by scanning between two tokens.
    trivia: Option<Cow<'src, [RawToken]>>,
    errors: Cow<'src, Errors>,
}

impl<'src, L: Language> Tree<'src, L> {
    #[doc(hidden)]
    #[inline]
    pub fn new(
        language: L,
        source: &'src L::Source,
        builder: Builder,
        trivia: Option<Vec<RawToken>>,
        errors: Errors,
    ) -> Self {
        Self {
            language,
            source,
            storage: builder.finish(),
            trivia: trivia.map(Cow::Owned),
            errors: Cow::Owned(errors),
        }
    }

    /// A root without children, for an input that cannot be parsed at all.
    #[cold]
    pub(crate) fn empty(language: L, source: &'src L::Source, entry: usize, errors: Errors) -> Self {
        let length = Some(source.as_ref().len()).filter(|&length| length <= LONGEST_INPUT).unwrap_or(0);
        let whole = Span::new(0, length as u32);
        let mut builder = Builder::new(length);
        builder.close(language.tables().roots[entry], 0);
        Self::new(
            language,
            source.slice(whole),
            builder,
            Some(alloc::vec![RawToken::new(crate::token::GAP, whole)]),
            errors,
        )
    }

    /// The node of the entry point. Its span is the whole input.
    #[inline]
    pub fn root(&self) -> Node<'_, L> {
        Node::new(self, self.storage.root())
    }

    /// The syntax errors, in the order of the input.
    #[inline]
    pub fn errors(&self) -> &Errors {
        &self.errors
    }

    /// The input.
    #[inline]
    pub fn text(&self) -> &'src L::Source {
        self.source
    }

    /// Visits all nodes and tokens, in the order of the input.
    #[inline]
    pub fn walk(&self) -> Walk<'_, L> {
        self.root().walk()
    }

    /// The token or trivia that holds the byte at `offset`. `None` at or past the end of input.
    pub fn token_at(&self, offset: u32) -> Option<Leaf<'_, L>> {
        let (storage, root) = (&self.storage, self.storage.root());
        // The first element whose text ends after the offset: a token, or the root if there is none.
        let (mut next, mut high) = (0, root);
        while next < high {
            let middle = next + (high - next) / 2;
            (next, high) =
                if storage.text_end_before(middle) > offset { (next, middle) } else { (middle + 1, high) };
        }
        let gap_end = if next == root { storage.span(root).end } else { storage.span(next).start };
        if next != root && gap_end <= offset {
            return Some(Leaf::new(self, next));
        }
        let previous = next.checked_sub(1).and_then(|before| storage.last_text(before));
        let gap = Span::new(previous.map_or(0, |token| storage.span(token).end), gap_end);
        let trivia = Trivia::new(self, gap).find(|trivia| trivia.span.end > offset)?;
        let mut ancestors = core::iter::successors(storage.parent(next), |&node| storage.parent(node));
        let parent = ancestors.find(|&node| Some(storage.first(node)) <= previous).unwrap_or(root);
        Some(Leaf::trivia(self, parent, trivia))
    }
}
