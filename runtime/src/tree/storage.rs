//! How to move around in the flat array of a finished tree. `element.rs` has a picture of it.
//!
//! Each step between relatives takes constant time; for parents, when averaged over a traversal.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU32};

use super::element::{Element, FAR, IS_MISSING};
use crate::text::Span;

/// A node's last token is sought among so many elements before the distances of all nodes are worked out. Only a
/// long run of nodes that end together needs more, so most trees are spared that pass and no search is slow.
const SHORT_SEARCH: u32 = 32;

/// A document lends its own for `'t`.
#[derive(Clone)]
pub(crate) struct Storage<'t> {
    pub(super) elements: Cow<'t, [Element]>,
    /// The index and the end of each token whose length does not fit.
    pub(super) long_tokens: Cow<'t, [(u32, u32)]>,
    pub(crate) input_length: u32,
    is_linked: Cow<'t, Flag>,
}

/// It is not set in a copy, whose links may have been copied before they were all made.
#[derive(Default)]
struct Flag(AtomicBool);

impl Clone for Flag {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The steps that need nothing but the elements. A walk keeps this in registers.
#[derive(Clone, Copy)]
pub(super) struct Elements<'t>(pub(super) &'t [Element]);

impl<'t> Elements<'t> {
    #[inline(always)]
    pub(super) fn at(self, index: u32) -> &'t Element {
        &self.0[index as usize]
    }

    /// Where the subtree of an element begins.
    #[inline(always)]
    pub(super) fn first(self, index: u32) -> u32 {
        let element = self.at(index);
        if element.is_node() { element.start } else { index }
    }

    /// The outermost node that begins at an element, or else the element itself.
    #[inline(always)]
    pub(super) fn outermost(self, index: u32) -> u32 {
        let link = self.at(index).link.load(Relaxed);
        if link > index && self.at(link).start == index { link } else { index }
    }

    /// The first child of a node, or the node itself if it is empty.
    #[inline(always)]
    pub(super) fn inward(self, node: u32) -> u32 {
        let element = self.at(node);
        let link = element.link.load(Relaxed);
        if link < node { link } else { element.start }
    }

    /// The element that holds the last link of the chain of which `outermost` is the head.
    fn chain_end(self, outermost: u32) -> u32 {
        let leaf = self.first(outermost);
        let inward = |&node: &u32| (node != leaf).then(|| self.inward(node)).filter(|&inner| inner != leaf);
        core::iter::successors(Some(outermost), inward).last().unwrap_or(leaf)
    }
}

impl Storage<'_> {
    #[inline]
    pub(super) fn new(elements: Vec<Element>, long_tokens: Vec<(u32, u32)>, input_length: u32) -> Self {
        Self {
            elements: elements.into(),
            long_tokens: long_tokens.into(),
            input_length,
            is_linked: Cow::default(),
        }
    }

    pub(super) fn into_owned(self) -> Storage<'static> {
        Storage::new(self.elements.into_owned(), self.long_tokens.into_owned(), self.input_length)
    }

    #[inline]
    pub(super) fn lend(&self) -> Storage<'_> {
        Storage {
            elements: Cow::Borrowed(&self.elements),
            long_tokens: Cow::Borrowed(&self.long_tokens),
            input_length: self.input_length,
            is_linked: Cow::Borrowed(&self.is_linked),
        }
    }

    #[inline(always)]
    pub(super) fn elements(&self) -> Elements<'_> {
        Elements(&self.elements)
    }

    #[inline(always)]
    fn at(&self, index: u32) -> &Element {
        self.elements().at(index)
    }

    #[inline]
    pub(super) fn root(&self) -> u32 {
        self.elements.len() as u32 - 1
    }

    #[inline]
    pub(super) fn is_node(&self, index: u32) -> bool {
        self.at(index).is_node()
    }

    #[inline]
    pub(super) fn is_missing(&self, index: u32) -> bool {
        self.at(index).tag & IS_MISSING != 0
    }

    #[inline]
    pub(super) fn first(&self, index: u32) -> u32 {
        self.elements().first(index)
    }

    /// The first and the last child of a node, unless it is empty.
    #[inline]
    pub(super) fn children(&self, node: u32) -> Option<(u32, u32)> {
        (self.first(node) < node).then(|| (self.elements().inward(node), node - 1))
    }

    /// After an element comes either its parent, or the leaf where its next sibling begins.
    #[inline]
    pub(super) fn next_sibling(&self, index: u32) -> Option<u32> {
        (index < self.root() && self.first(index + 1) > index).then(|| self.elements().outermost(index + 1))
    }

    #[inline]
    pub(super) fn previous_sibling(&self, index: u32) -> Option<u32> {
        let first = self.first(index);
        first.checked_sub(1).filter(|_| self.elements().outermost(first) == index)
    }

    pub(super) fn parent(&self, index: u32) -> Option<u32> {
        let Some(sibling) = self.next_sibling(index) else { return (index < self.root()).then(|| index + 1) };
        self.ensure_linked();
        Some(self.at(self.elements().chain_end(sibling)).link.load(Relaxed))
    }

    #[inline]
    pub(super) fn is_linked(&self) -> bool {
        self.is_linked.0.load(Acquire)
    }

    pub(super) fn set_linked(&self, is_linked: bool) {
        self.is_linked.0.store(is_linked, Release);
    }

    #[inline]
    fn ensure_linked(&self) {
        if !self.is_linked() {
            self.link();
        }
    }

    #[cold]
    fn link(&self) {
        self.note_distances(0..self.root() + 1);
        (0..=self.root()).filter(|&index| self.is_node(index)).for_each(|node| self.link_children(node));
        self.set_linked(true);
    }

    /// Gives each node among `elements` the distance back to the last token with text.
    pub(super) fn note_distances(&self, elements: Range<u32>) {
        let last_text = elements.start.checked_sub(1).and_then(|before| self.last_text(before));
        let mut after_text = last_text.map_or(0, |token| token + 1);
        for index in elements {
            let element = self.at(index);
            if element.is_node() {
                element.extent.store(u16::try_from(index + 1 - after_text).unwrap_or(FAR), Relaxed);
            } else if element.has_text() {
                after_text = index + 1;
            }
        }
    }

    #[inline]
    pub(super) fn link_children(&self, node: u32) {
        self.for_later_children(node, |_, link| link.store(node, Relaxed));
    }

    /// Visits each child that begins after `node` does, with the last link of its chain.
    #[inline]
    pub(super) fn for_later_children(&self, node: u32, visit: impl Fn(u32, &AtomicU32)) {
        let mut later_child = self.children(node).map(|(_, last)| last);
        while let Some(child) = later_child.filter(|&child| self.first(child) > self.first(node)) {
            visit(child, &self.at(self.elements().chain_end(child)).link);
            later_child = Some(self.first(child) - 1);
        }
    }

    /// The span of an element. One without text stays inside that of its parent, which has no trivia at its ends.
    pub(super) fn span(&self, index: u32) -> Span {
        self.text_span(index).unwrap_or_else(|| self.empty_span(index))
    }

    pub(super) fn token_end(&self, index: u32) -> u32 {
        let element = self.at(index);
        match element.extent.load(Relaxed) {
            FAR => self.long_tokens[self.long_tokens.partition_point(|&(long, _)| long < index)].1,
            length => element.start + u32::from(length),
        }
    }

    /// From the first to the last token with text inside an element.
    fn text_span(&self, index: u32) -> Option<Span> {
        if index == self.root() {
            return Some(Span::new(0, self.input_length));
        }
        let first = self.first(index);
        let last = Some(index)
            .filter(|&index| first < index || self.at(index).has_text())
            .and_then(|index| self.last_text(index))
            .filter(|&last| last >= first)?;
        let first = (first..last).find(|&candidate| self.at(candidate).has_text()).unwrap_or(last);
        Some(Span::new(self.at(first).start, self.token_end(last)))
    }

    /// All of a subtree without text lies at one offset: that of its last token, or else the end of what precedes it,
    /// or else the first token of the input. That offset is then moved into the nearest ancestor that has text.
    #[cold]
    fn empty_span(&self, mut index: u32) -> Span {
        let mut around = Span::default();
        while let Some(parent) = self.parent(index) {
            if let Some(span) = self.text_span(parent) {
                around = span;
                break;
            }
            index = parent;
        }
        let end = |earlier: u32| {
            if self.is_node(earlier) {
                Some(self.text_span(earlier)?.end)
            } else {
                Some(self.token_end(earlier))
            }
        };
        let first_token =
            || (index..self.root()).find(|&later| !self.is_node(later)).map(|token| self.at(token).start);
        let offset =
            (0..=index).rev().find_map(end).or_else(first_token).unwrap_or(0).clamp(around.start, around.end);
        Span::new(offset, offset)
    }

    /// The last token with text, up to and including `index`.
    pub(super) fn last_text(&self, mut index: u32) -> Option<u32> {
        let far = index.saturating_sub(SHORT_SEARCH);
        while !self.at(index).has_text() {
            if index < far {
                self.ensure_linked();
            }
            index = index.checked_sub(self.at(index).extent.load(Relaxed).max(1).into())?;
        }
        Some(index)
    }

    /// Where the text ends that the elements up to and including `index` hold.
    pub(super) fn text_end_before(&self, index: u32) -> u32 {
        self.last_text(index).map_or(0, |token| self.token_end(token))
    }
}
