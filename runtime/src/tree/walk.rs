//! Visits a subtree in the order of the input, without recursion.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::storage::Elements;
use super::trivia::Trivia;
use super::{Leaf, Node, Tree};
use crate::language::Language;
use crate::text::Span;

/// A step of a [`Walk`].
#[derive(Clone, Copy)]
pub enum Event<'t, L: Language> {
    /// A node begins.
    Enter(Node<'t, L>),
    /// A token.
    Token(Leaf<'t, L>),
    /// A node ends.
    Leave(Node<'t, L>),
}

impl<L: Language> PartialEq for Event<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Enter(one), Self::Enter(other)) | (Self::Leave(one), Self::Leave(other)) => one == other,
            (Self::Token(one), Self::Token(other)) => one == other,
            _ => false,
        }
    }
}

impl<L: Language> Eq for Event<'_, L> {}

/// A node and all inside it, without trivia.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// use descant_runtime::Event;
///
/// let (mut depth, mut deepest) = (0, 0);
/// for event in lists::tree_list("[[], [[a]]]").walk() {
///     match event {
///         Event::Enter(_) => depth += 1,
///         Event::Token(_) => deepest = deepest.max(depth),
///         Event::Leave(_) => depth -= 1,
///     }
/// }
/// assert_eq!(deepest, 3);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Walk<'t, L: Language> {
    tree: &'t Tree<'t, L>,
    elements: Elements<'t>,
    /// The next element in postorder, which is the order of tokens and of leaving nodes.
    next: u32,
    /// The next node to enter among those that begin at `next`; when none is left, `next` itself.
    entering: u32,
    /// Whether `next` is an empty node that has been entered.
    is_in_empty_node: bool,
    top: u32,
}

impl<'t, L: Language> Walk<'t, L> {
    #[inline]
    pub(super) fn new(Node { tree, index, .. }: Node<'t, L>) -> Self {
        let elements = tree.storage.elements();
        Self {
            tree,
            elements,
            next: elements.first(index),
            entering: index,
            is_in_empty_node: false,
            top: index,
        }
    }

    /// Includes trivia, so that the tokens' texts add up to the node's. Call this before the first step.
    pub fn with_trivia(self) -> WalkWithTrivia<'t, L> {
        let start = self.tree.storage.span(self.top).start;
        WalkWithTrivia {
            trivia: Trivia::new(self.tree, Span::new(start, start)),
            open: Vec::new(),
            waiting: None,
            walk: self,
        }
    }

    /// Only the tokens.
    #[inline]
    pub fn tokens(self) -> impl Iterator<Item = Leaf<'t, L>> + Clone {
        self.filter_map(Event::token)
    }

    /// Only the nodes, each before those inside it.
    #[inline]
    pub fn nodes(self) -> impl Iterator<Item = Node<'t, L>> + Clone {
        self.filter_map(|event| if let Event::Enter(node) = event { Some(node) } else { None })
    }
}

impl<'t, L: Language> Event<'t, L> {
    #[inline]
    fn token(self) -> Option<Leaf<'t, L>> {
        if let Self::Token(token) = self { Some(token) } else { None }
    }
}

impl<'t, L: Language> Iterator for Walk<'t, L> {
    type Item = Event<'t, L>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Self::Item> {
        let (tree, index) = (self.tree, self.next);
        if self.entering != index {
            let node = self.entering;
            self.entering = self.elements.inward(node);
            return Some(Event::Enter(Node::of(tree, node, self.elements.at(node))));
        } else if index > self.top {
            return None;
        }
        let element = self.elements.at(index);
        let is_node = element.is_node();
        if is_node && element.start == index {
            self.is_in_empty_node = !self.is_in_empty_node;
            if self.is_in_empty_node {
                return Some(Event::Enter(Node::of(tree, index, element)));
            }
        }
        self.next += 1;
        self.entering = if index < self.top { self.elements.outermost(self.next) } else { self.next };
        Some(if is_node {
            Event::Leave(Node::of(tree, index, element))
        } else {
            Event::Token(Leaf::of(tree, index, element))
        })
    }
}

impl<L: Language> FusedIterator for Walk<'_, L> {}

/// A node and all inside it. Trivia belongs to the innermost node that has tokens on both sides of it, or to the root.
///
/// ```
/// # mod lists { descant_macros::grammar!(file = "src/lists.descant"); }
/// let tree = lists::tree_list("[a, ? b]\n");
/// let text: String = tree.walk().with_trivia().tokens().map(|token| token.text()).collect();
/// assert_eq!(text, tree.text());
/// ```
#[derive(Clone)]
#[must_use]
pub struct WalkWithTrivia<'t, L: Language> {
    walk: Walk<'t, L>,
    trivia: Trivia<'t, L>,
    /// The nodes that are open.
    open: Vec<u32>,
    /// The event that follows the trivia.
    waiting: Option<Event<'t, L>>,
}

impl<'t, L: Language> WalkWithTrivia<'t, L> {
    /// Only the tokens and the trivia.
    #[inline]
    pub fn tokens(self) -> impl Iterator<Item = Leaf<'t, L>> + Clone {
        self.filter_map(Event::token)
    }
}

impl<'t, L: Language> Iterator for WalkWithTrivia<'t, L> {
    type Item = Event<'t, L>;

    fn next(&mut self) -> Option<Self::Item> {
        let storage = &self.walk.tree.storage;
        if self.waiting.is_none() {
            let event = self.walk.next()?;
            self.trivia.gap.end = match event {
                Event::Enter(node) => node.span().start,
                Event::Token(token) => token.span().start,
                Event::Leave(node) if node.index == storage.root() => node.span().end,
                Event::Leave(_) => 0,
            };
            self.waiting = Some(event);
        }
        if let Some(trivia) = self.trivia.next() {
            return Some(Event::Token(Leaf::trivia(self.walk.tree, *self.open.last()?, trivia)));
        }
        let event = self.waiting.take()?;
        match event {
            Event::Enter(node) => self.open.push(node.index),
            Event::Token(token) => self.trivia.gap.start = self.trivia.gap.start.max(token.span().end),
            Event::Leave(_) => _ = self.open.pop(),
        }
        Some(event)
    }
}

impl<L: Language> FusedIterator for WalkWithTrivia<'_, L> {}
