//! How to move around in the flat array of a finished tree. `element.rs` has a picture of it.
//!
//! Each step between relatives takes constant time; for parents, when averaged over a traversal.

use alloc::vec::Vec;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::element::{Element, FAR, IS_MISSING};
use crate::text::Span;

/// A node's last token is sought among so many elements before the distances of all nodes are worked out. Only a
/// long run of nodes that end together needs more, so most trees are spared that pass and no search is slow.
const SHORT_SEARCH: u32 = 32;

pub(super) struct Storage {
    elements: Vec<Element>,
    /// The index and the end of each token whose length does not fit.
    long_tokens: Vec<(u32, u32)>,
    input_length: u32,
    is_linked: AtomicBool,
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        Self::new(self.elements.clone(), self.long_tokens.clone(), self.input_length)
    }
}

/// The steps that need nothing but the elements. A walk keeps this in registers.
#[derive(Clone, Copy)]
pub(super) struct Elements<'t>(&'t [Element]);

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

impl Storage {
    #[inline]
    pub(super) fn new(elements: Vec<Element>, long_tokens: Vec<(u32, u32)>, input_length: u32) -> Self {
        Self { elements, long_tokens, input_length, is_linked: AtomicBool::new(false) }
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
    fn ensure_linked(&self) {
        if !self.is_linked.load(Acquire) {
            self.link();
            self.is_linked.store(true, Release);
        }
    }

    #[cold]
    fn link(&self) {
        let mut after_text = 0;
        for (index, element) in (0..).zip(&self.elements) {
            if !element.is_node() {
                after_text = if element.has_text() { index + 1 } else { after_text };
                continue;
            }
            element.extent.store(u16::try_from(index + 1 - after_text).unwrap_or(FAR), Relaxed);
            let mut later_child = self.children(index).map(|(_, last)| last);
            while let Some(child) = later_child.filter(|&child| self.first(child) > element.start) {
                self.at(self.elements().chain_end(child)).link.store(index, Relaxed);
                later_child = Some(self.first(child) - 1);
            }
        }
    }

    /// The span of an element. One without text stays inside that of its parent, which has no trivia at its ends.
    pub(super) fn span(&self, index: u32) -> Span {
        self.text_span(index).unwrap_or_else(|| self.empty_span(index))
    }

    fn token_end(&self, index: u32) -> u32 {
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
