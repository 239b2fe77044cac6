//! The flat array behind a tree, and how to move around in it.
//!
//! Tokens and nodes lie in postorder, twelve bytes each, and a node records only where it began. The links to
//! parents are filled in when the tree is first entered. They are atomics so that this works through a shared
//! reference with no lock: threads that race write the same values.

use alloc::vec::Vec;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU16, AtomicU32};

use crate::parser::Sink;
use crate::text::Span;

const IS_NODE: u16 = 1 << 15;
const IS_MISSING: u16 = 1 << 14;
/// In place of a length or a distance that does not fit.
const FAR: u16 = u16::MAX;
/// The parent of the root.
const NOTHING: u32 = u32::MAX;

struct Element {
    /// The kind, and the flags above.
    tag: u16,
    /// A token's length. For a node, the distance back to the last token that has text.
    extent: AtomicU16,
    /// A token's offset. For a node, the index of its first descendant, or its own.
    start: u32,
    parent: AtomicU32,
}

const _: () = assert!(size_of::<Element>() == 12);

impl Element {
    #[inline(always)]
    fn new(tag: u16, extent: u16, start: u32) -> Self {
        Self { tag, extent: AtomicU16::new(extent), start, parent: AtomicU32::new(NOTHING) }
    }

    #[inline(always)]
    fn is_node(&self) -> bool {
        self.tag & IS_NODE != 0
    }

    #[inline(always)]
    fn has_text(&self) -> bool {
        !self.is_node() && self.extent.load(Relaxed) != 0
    }
}

/// A tree under construction.
#[doc(hidden)]
pub struct Builder {
    elements: Vec<Element>,
    /// The index and the end of each token whose length does not fit.
    long_tokens: Vec<(u32, u32)>,
    input_length: usize,
}

impl Builder {
    #[inline]
    #[must_use]
    pub fn new(input_length: usize) -> Self {
        Self {
            elements: Vec::with_capacity((input_length / 3 + 16).min(input_length / 32 + 1024)),
            long_tokens: Vec::new(),
            input_length,
        }
    }

    #[inline(always)]
    fn push(&mut self, element: Element) {
        if self.elements.len() < self.elements.capacity() {
            self.elements.push(element);
        } else {
            self.grow_and_push(element);
        }
    }

    /// Grows to the size that the input so far predicts, which wastes less than doubling and copies less often.
    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, element: Element) {
        let count = self.elements.len();
        let reached = self.elements.iter().rfind(|element| !element.is_node()).map_or(0, |token| token.start)
            as usize
            + 1;
        let predicted = (count as u64 * self.input_length.saturating_sub(reached) as u64 / reached as u64)
            .min(count as u64 * 16) as usize;
        self.elements.reserve_exact(predicted + (count + predicted) / 16 + 16);
        self.elements.push(element);
    }

    #[cold]
    #[inline(never)]
    fn push_long(&mut self, kind: u16, start: usize, end: usize) {
        self.long_tokens.push((self.mark(), end as u32));
        self.push(Element::new(kind, FAR, start as u32));
    }

    /// A token that a repair inserts.
    pub(crate) fn missing(&mut self, kind: u16, offset: u32) {
        self.push(Element::new(kind | IS_MISSING, 0, offset));
    }

    /// Forgets all since `mark`.
    pub(crate) fn truncate(&mut self, mark: u32) {
        self.elements.truncate(mark as usize);
        self.long_tokens.truncate(self.long_tokens.partition_point(|&(index, _)| index < mark));
    }

    /// Undoes the last `close`, and returns its kind.
    pub(crate) fn reopen(&mut self) -> Option<u16> {
        self.elements.pop_if(|last| last.is_node()).map(|node| node.tag & !IS_NODE)
    }

    /// The last element must be a node that holds all others.
    #[inline]
    pub(super) fn finish(mut self) -> Storage {
        if self.elements.capacity() - self.elements.len() > self.elements.len() / 4 + 1024 {
            self.elements.shrink_to_fit();
        }
        let (elements, long_tokens) = (self.elements, self.long_tokens);
        Storage {
            elements,
            long_tokens,
            input_length: self.input_length as u32,
            is_linked: AtomicBool::new(false),
        }
    }
}

impl Sink for Builder {
    #[inline(always)]
    fn mark(&self) -> u32 {
        self.elements.len() as u32
    }

    #[inline(always)]
    fn token(&mut self, kind: u16, start: usize, end: usize) {
        if end - start < usize::from(FAR) {
            self.push(Element::new(kind, (end - start) as u16, start as u32));
        } else {
            self.push_long(kind, start, end);
        }
    }

    #[inline(always)]
    fn close(&mut self, kind: u16, mark: u32) {
        self.push(Element::new(kind | IS_NODE, 0, mark));
    }
}

/// A finished tree. Each step between relatives takes constant time, averaged over a traversal.
pub(super) struct Storage {
    elements: Vec<Element>,
    long_tokens: Vec<(u32, u32)>,
    input_length: u32,
    is_linked: AtomicBool,
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        let elements = self
            .elements
            .iter()
            .map(|element| Element::new(element.tag, element.extent.load(Relaxed), element.start));
        Self {
            elements: elements.collect(),
            long_tokens: self.long_tokens.clone(),
            is_linked: AtomicBool::new(false),
            ..*self
        }
    }
}

impl Storage {
    /// The index of the root. The other methods may be used once this has returned.
    #[inline]
    pub(super) fn enter(&self) -> u32 {
        if !self.is_linked.load(Acquire) {
            self.link();
            self.is_linked.store(true, Release);
        }
        self.root()
    }

    fn link(&self) {
        let elements = self.elements.as_slice();
        let mut after_text = 0;
        for (index, element) in elements.iter().enumerate() {
            if !element.is_node() {
                after_text = if element.has_text() { index + 1 } else { after_text };
                continue;
            }
            element.extent.store(u16::try_from(index + 1 - after_text).unwrap_or(FAR), Relaxed);
            let mut after_child = index;
            while after_child > element.start as usize {
                let child = &elements[after_child - 1];
                child.parent.store(index as u32, Relaxed);
                after_child = if child.is_node() { child.start as usize } else { after_child - 1 };
            }
        }
    }

    #[inline(always)]
    fn at(&self, index: u32) -> &Element {
        &self.elements[index as usize]
    }

    #[inline]
    pub(super) fn root(&self) -> u32 {
        self.elements.len() as u32 - 1
    }

    #[inline]
    pub(super) fn kind(&self, index: u32) -> u16 {
        self.at(index).tag & !(IS_NODE | IS_MISSING)
    }

    #[inline]
    pub(super) fn is_node(&self, index: u32) -> bool {
        self.at(index).is_node()
    }

    #[inline]
    pub(super) fn is_missing(&self, index: u32) -> bool {
        self.at(index).tag & IS_MISSING != 0
    }

    /// Where the subtree of an element begins.
    #[inline]
    pub(super) fn first(&self, index: u32) -> u32 {
        let element = self.at(index);
        if element.is_node() { element.start } else { index }
    }

    #[inline]
    pub(super) fn parent(&self, index: u32) -> Option<u32> {
        Some(self.at(index).parent.load(Relaxed)).filter(|&parent| parent != NOTHING)
    }

    /// Climbs from the first descendant while stepping back from the last child, since either way can be long.
    pub(super) fn first_child(&self, node: u32) -> Option<u32> {
        let first = self.first(node);
        let (mut climbing, mut stepping) = (first, self.last_child(node)?);
        loop {
            let (above, before) = (self.parent(climbing)?, self.first(stepping));
            if above == node {
                return Some(climbing);
            } else if before == first {
                return Some(stepping);
            }
            (climbing, stepping) = (above, before - 1);
        }
    }

    #[inline]
    pub(super) fn last_child(&self, node: u32) -> Option<u32> {
        (self.first(node) < node).then(|| node - 1)
    }

    #[inline]
    pub(super) fn next_sibling(&self, index: u32) -> Option<u32> {
        let parent = self.parent(index).filter(|&parent| parent != index + 1)?;
        core::iter::successors(Some(index + 1), |&below| self.parent(below).filter(|&above| above != parent))
            .last()
    }

    #[inline]
    pub(super) fn previous_sibling(&self, index: u32) -> Option<u32> {
        let first = self.first(index);
        (first > self.first(self.parent(index)?)).then(|| first - 1)
    }

    /// The span of an element. One without text stays inside that of its parent, which has no trivia at its ends.
    #[inline]
    pub(super) fn span(&self, index: u32) -> Span {
        if self.at(index).has_text() {
            self.token_span(index)
        } else {
            self.text_span(index).unwrap_or_else(|| self.empty_span(index))
        }
    }

    #[inline]
    fn token_span(&self, index: u32) -> Span {
        let element = self.at(index);
        let end = match element.extent.load(Relaxed) {
            FAR => self.long_tokens[self.long_tokens.partition_point(|&(long, _)| long < index)].1,
            length => element.start + u32::from(length),
        };
        Span::new(element.start, end)
    }

    /// From the first to the last token with text inside an element.
    fn text_span(&self, index: u32) -> Option<Span> {
        if index == self.root() {
            return Some(Span::new(0, self.input_length));
        }
        let first = self.first(index);
        let last = Some(index)
            .filter(|&node| self.is_node(node))
            .and_then(|node| self.last_text(node))
            .filter(|&last| last >= first)?;
        let first = (first..last).find(|&candidate| self.at(candidate).has_text()).unwrap_or(last);
        Some(Span::new(self.at(first).start, self.token_span(last).end))
    }

    #[cold]
    fn empty_span(&self, index: u32) -> Span {
        let offset = if self.is_node(index) { self.text_end_before(index) } else { self.at(index).start };
        let mut ancestors = core::iter::successors(self.parent(index), |&node| self.parent(node));
        let around = ancestors.find_map(|node| self.text_span(node)).unwrap_or_default();
        let offset = offset.clamp(around.start, around.end);
        Span::new(offset, offset)
    }

    /// The last token with text, up to and including `index`.
    pub(super) fn last_text(&self, mut index: u32) -> Option<u32> {
        loop {
            let element = self.at(index);
            if element.has_text() {
                return Some(index);
            }
            index = index.checked_sub(element.extent.load(Relaxed).max(1).into())?;
        }
    }

    /// Where the text ends that the elements up to and including `index` hold.
    pub(super) fn text_end_before(&self, index: u32) -> u32 {
        self.last_text(index).map_or(0, |token| self.token_span(token).end)
    }
}
