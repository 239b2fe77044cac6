//! Finds the children that an accessor returns.

use alloc::vec;
use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::{View, matcher};
use crate::language::{Kind, Language};
use crate::tables::Table;
use crate::tree::{Child, Children, Node};

/// How an accessor tells its children from the others. The generator picks the cheapest way that is right.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Select<L: Language> {
    /// Those that fit the accessor's type.
    Type,
    /// The tokens of one kind.
    Token(L::TokenKind),
    /// The child after so many others.
    Position(usize),
    /// Those that have a role, when all are matched against a program: its steps, its start, and the role.
    Role(&'static Table, u32, u32),
}

impl<L: Language> Select<L> {
    #[inline]
    #[must_use]
    pub fn one<'t, V: View<'t, Language = L>>(self, node: Node<'t, L>) -> Option<V> {
        self.all(node).next()
    }

    #[inline]
    pub fn all<'t, V: View<'t, Language = L>>(self, node: Node<'t, L>) -> Views<'t, V> {
        let candidates = match self {
            Self::Type => Candidates::All(node.children()),
            Self::Token(kind) => Candidates::Tokens(node.children(), kind),
            Self::Position(before) => Candidates::One(parsed_children(node).nth(before)),
            Self::Role(steps, start, role) => Candidates::Listed(with_role(node, steps, start, role)),
        };
        Views { candidates, view: PhantomData }
    }
}

/// The children that the node's rule accounts for, which leaves out what a repair skipped.
#[inline]
fn parsed_children<L: Language>(node: Node<'_, L>) -> impl Iterator<Item = Child<'_, L>> {
    node.children().filter(|child| !child.node().is_some_and(Node::is_error))
}

fn with_role<'t, L: Language>(
    node: Node<'t, L>,
    steps: &Table,
    start: u32,
    role: u32,
) -> vec::IntoIter<Child<'t, L>> {
    let children: vec::Vec<_> = parsed_children(node).collect();
    let mut word = children.iter().map(|child| match child {
        Child::Node(node) => matcher::Step::Node(node.shape().into()),
        Child::Token(token) => matcher::Step::Token(token.kind().index().into()),
    });
    let is_at_end = |matched: usize| {
        let offset = children[..matched].last().map_or_else(|| node.span().start, |child| child.span().end);
        offset >= node.end_of_last_token_in_tree()
    };
    let positions = matcher::run(steps, start, node.shape().into(), role, &mut word, &is_at_end);
    positions.into_iter().map(|position| children[position]).collect::<vec::Vec<_>>().into_iter()
}

/// The children that an accessor returns, in the order of the input.
#[derive(Clone)]
#[must_use]
pub struct Views<'t, V: View<'t>> {
    candidates: Candidates<'t, V::Language>,
    view: PhantomData<V>,
}

#[derive(Clone)]
enum Candidates<'t, L: Language> {
    All(Children<'t, L>),
    Tokens(Children<'t, L>, L::TokenKind),
    One(Option<Child<'t, L>>),
    Listed(vec::IntoIter<Child<'t, L>>),
}

#[inline]
fn is_token<L: Language>(child: Child<'_, L>, kind: L::TokenKind) -> bool {
    child.token().is_some_and(|token| token.kind() == kind)
}

impl<'t, V: View<'t>> Iterator for Views<'t, V> {
    type Item = V;

    #[inline]
    fn next(&mut self) -> Option<V> {
        match &mut self.candidates {
            Candidates::All(children) => children.find_map(Child::cast),
            Candidates::Tokens(children, kind) => children.find(|&child| is_token(child, *kind))?.cast(),
            Candidates::One(child) => child.take()?.cast(),
            Candidates::Listed(children) => children.find_map(Child::cast),
        }
    }
}

impl<'t, V: View<'t>> DoubleEndedIterator for Views<'t, V> {
    #[inline]
    fn next_back(&mut self) -> Option<V> {
        match &mut self.candidates {
            Candidates::All(children) => children.rev().find_map(Child::cast),
            Candidates::Tokens(children, kind) => children.rfind(|&child| is_token(child, *kind))?.cast(),
            Candidates::One(child) => child.take()?.cast(),
            Candidates::Listed(children) => children.rev().find_map(Child::cast),
        }
    }
}

impl<'t, V: View<'t>> FusedIterator for Views<'t, V> {}

impl<'t, V: View<'t> + fmt::Debug> fmt::Debug for Views<'t, V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}
