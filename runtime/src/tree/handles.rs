//! References to the nodes and tokens of a tree.

use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;

use super::element::Element;
use super::{ERROR_NODE, Tree, Walk};
use crate::language::{Kind, Language, Source};
use crate::text::Span;
use crate::token::RawToken;

/// A node of a [`Tree`]. Two are equal if they are the same node of the same tree.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let tree = lists::tree_list(" [a, [b, c]] ");
/// let inner = tree.root().children().find_map(|child| child.node()).unwrap();
/// assert_eq!((inner.kind(), inner.text()), (lists::NodeKind::List, "[b, c]"));
/// assert_eq!(inner.parent(), Some(tree.root()));
/// assert_eq!(inner.next_sibling().unwrap().text(), "]");
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t, L: Language> {
    pub(super) tree: &'t Tree<'t, L>,
    pub(super) index: u32,
    shape: u16,
}

impl<'t, L: Language> Node<'t, L> {
    #[inline]
    pub(super) fn new(tree: &'t Tree<'t, L>, index: u32) -> Self {
        Self::of(tree, index, tree.storage.elements().at(index))
    }

    #[inline(always)]
    pub(super) fn of(tree: &'t Tree<'t, L>, index: u32, element: &Element) -> Self {
        Self { tree, index, shape: element.kind() }
    }

    /// What it is.
    #[inline]
    #[must_use]
    pub fn kind(self) -> L::NodeKind {
        Kind::from_index(self.shape)
    }

    /// Its kind, and which of the rules that make this kind it comes from.
    pub(crate) fn shape(self) -> u16 {
        self.shape
    }

    pub(crate) fn end_of_last_token_in_tree(self) -> u32 {
        self.tree.storage.text_end_before(self.tree.storage.root())
    }

    /// Whether it holds tokens that a repair skipped.
    #[inline]
    #[must_use]
    pub fn is_error(self) -> bool {
        self.shape == ERROR_NODE
    }

    /// Where it is, without trivia at either end; for the root, the whole input.
    #[inline]
    #[must_use]
    pub fn span(self) -> Span {
        self.tree.storage.span(self.index)
    }

    /// Its part of the input.
    #[inline]
    #[must_use]
    pub fn text(self) -> &'t L::Source {
        self.tree.source.slice(self.span())
    }

    /// The node around it. `None` for the root.
    #[inline]
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        Some(Self::new(self.tree, self.tree.storage.parent(self.index)?))
    }

    /// The nodes and tokens directly inside it, without trivia.
    #[inline]
    pub fn children(self) -> Children<'t, L> {
        Children { tree: self.tree, ends: self.tree.storage.children(self.index) }
    }

    /// The next child of its parent.
    #[inline]
    #[must_use]
    pub fn next_sibling(self) -> Option<Child<'t, L>> {
        Some(Child::new(self.tree, self.tree.storage.next_sibling(self.index)?))
    }

    /// The previous child of its parent.
    #[inline]
    #[must_use]
    pub fn previous_sibling(self) -> Option<Child<'t, L>> {
        Some(Child::new(self.tree, self.tree.storage.previous_sibling(self.index)?))
    }

    /// Visits it and all inside it, in the order of the input.
    #[inline]
    pub fn walk(self) -> Walk<'t, L> {
        Walk::new(self)
    }
}

impl<L: Language> PartialEq for Node<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<L: Language> Eq for Node<'_, L> {}

impl<L: Language> Hash for Node<'_, L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

/// A token of a [`Tree`], or a piece of its trivia. Two are equal if they are the same one of the same tree.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let tree = lists::tree_list("[a, b");
/// assert!(tree.token_at(3).unwrap().is_trivia());
///
/// let last = tree.walk().tokens().last().unwrap();
/// assert_eq!((last.kind(), last.is_missing(), last.text()), (lists::TokenKind::RBracket, true, ""));
/// ```
#[derive(Clone, Copy)]
pub struct Leaf<'t, L: Language> {
    pub(super) tree: &'t Tree<'t, L>,
    /// Trivia is no element of the tree, and has the index of its parent.
    pub(super) index: u32,
    kind: u16,
    is_trivia: bool,
    /// Empty if it has to be worked out, as it does for a token that is very long or has no text.
    span: Span,
}

impl<'t, L: Language> Leaf<'t, L> {
    #[inline]
    pub(super) fn new(tree: &'t Tree<'t, L>, index: u32) -> Self {
        Self::of(tree, index, tree.storage.elements().at(index))
    }

    #[inline(always)]
    pub(super) fn of(tree: &'t Tree<'t, L>, index: u32, element: &Element) -> Self {
        Self { tree, index, kind: element.kind(), is_trivia: false, span: element.ordinary_span() }
    }

    #[inline]
    pub(super) fn trivia(tree: &'t Tree<'t, L>, parent: u32, trivia: RawToken) -> Self {
        Self { tree, index: parent, kind: trivia.kind, is_trivia: true, span: trivia.span }
    }

    /// What it is.
    #[inline]
    #[must_use]
    pub fn kind(self) -> L::TokenKind {
        Kind::from_index(self.kind)
    }

    /// Whether the parser never saw it.
    #[inline]
    #[must_use]
    pub fn is_trivia(self) -> bool {
        self.is_trivia
    }

    /// Whether a repair inserted it. If so, it has no text.
    #[inline]
    #[must_use]
    pub fn is_missing(self) -> bool {
        self.tree.storage.is_missing(self.index)
    }

    /// Where it is.
    #[inline]
    #[must_use]
    pub fn span(self) -> Span {
        if self.span.is_empty() { self.tree.storage.span(self.index) } else { self.span }
    }

    /// Its part of the input.
    #[inline]
    #[must_use]
    pub fn text(self) -> &'t L::Source {
        self.tree.source.slice(self.span())
    }

    /// The innermost node around it.
    #[inline]
    #[must_use]
    pub fn parent(self) -> Node<'t, L> {
        let parent = if self.is_trivia() { None } else { self.tree.storage.parent(self.index) };
        Node::new(self.tree, parent.unwrap_or(self.index))
    }

    /// The next child of its parent that is not trivia.
    #[must_use]
    pub fn next_sibling(self) -> Option<Child<'t, L>> {
        if self.is_trivia {
            self.parent().children().find(|child| child.span().start >= self.span.end)
        } else {
            Node::new(self.tree, self.index).next_sibling()
        }
    }

    /// The previous child of its parent that is not trivia.
    #[must_use]
    pub fn previous_sibling(self) -> Option<Child<'t, L>> {
        if self.is_trivia {
            self.parent().children().rfind(|child| child.span().end <= self.span.start)
        } else {
            Node::new(self.tree, self.index).previous_sibling()
        }
    }
}

impl<L: Language> PartialEq for Leaf<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && (self.index, self.span) == (other.index, other.span)
    }
}

impl<L: Language> Eq for Leaf<'_, L> {}

impl<L: Language> Hash for Leaf<'_, L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.span).hash(state);
    }
}

/// A node or a token inside a node.
#[derive(Clone, Copy)]
pub enum Child<'t, L: Language> {
    /// A node.
    Node(Node<'t, L>),
    /// A token.
    Token(Leaf<'t, L>),
}

impl<'t, L: Language> Child<'t, L> {
    #[inline]
    fn new(tree: &'t Tree<'t, L>, index: u32) -> Self {
        if tree.storage.is_node(index) {
            Self::Node(Node::new(tree, index))
        } else {
            Self::Token(Leaf::new(tree, index))
        }
    }

    /// The node, if it is one.
    #[inline]
    #[must_use]
    pub fn node(self) -> Option<Node<'t, L>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    #[inline]
    #[must_use]
    pub fn token(self) -> Option<Leaf<'t, L>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }

    /// Where it is.
    #[inline]
    #[must_use]
    pub fn span(self) -> Span {
        match self {
            Self::Node(node) => node.span(),
            Self::Token(token) => token.span(),
        }
    }

    /// Its part of the input.
    #[inline]
    #[must_use]
    pub fn text(self) -> &'t L::Source {
        match self {
            Self::Node(node) => node.text(),
            Self::Token(token) => token.text(),
        }
    }
}

impl<L: Language> PartialEq for Child<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        (self.node(), self.token()) == (other.node(), other.token())
    }
}

impl<L: Language> Eq for Child<'_, L> {}

impl<L: Language> Hash for Child<'_, L> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.node(), self.token()).hash(state);
    }
}

/// The children of a node.
#[derive(Clone)]
#[must_use]
pub struct Children<'t, L: Language> {
    tree: &'t Tree<'t, L>,
    /// The first and the last that are left.
    ends: Option<(u32, u32)>,
}

impl<'t, L: Language> Iterator for Children<'t, L> {
    type Item = Child<'t, L>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (first, last) = self.ends.take()?;
        if first != last {
            self.ends = self.tree.storage.next_sibling(first).zip(Some(last));
        }
        Some(Child::new(self.tree, first))
    }
}

impl<L: Language> DoubleEndedIterator for Children<'_, L> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, last) = self.ends.take()?;
        if first != last {
            self.ends = Some(first).zip(self.tree.storage.previous_sibling(last));
        }
        Some(Child::new(self.tree, last))
    }
}

impl<L: Language> FusedIterator for Children<'_, L> {}
