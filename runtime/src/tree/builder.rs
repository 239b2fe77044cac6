//! A tree under construction.

use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;

use super::element::{Element, FAR, IS_MISSING, IS_NODE, close_again, list_tokens};
use super::storage::{Elements, Storage};
use crate::parser::Sink;
use crate::token::RawToken;

/// A tree of fewer elements always gives its spare room back. A larger one keeps a little: where the allocator maps
/// large blocks itself, freeing a smaller one than the next parse asks for makes it map fresh pages every time.
const SMALL_TREE: usize = 8192;

#[doc(hidden)]
pub struct Builder {
    elements: Vec<Element>,
    /// The index and the end of each token whose length does not fit.
    long_tokens: Vec<(u32, u32)>,
    input_length: usize,
}

impl Builder {
    /// A builder for an input of so many bytes.
    #[inline]
    #[must_use]
    pub fn new(input_length: usize) -> Self {
        // A short input gets an element for every three bytes, which is usually all that it needs. A long one gets
        // enough for `grow_and_push` to predict the rest from.
        Self::with_capacity(input_length, (input_length / 3 + 16).min(input_length / 64 + 4096))
    }

    /// With room for so many elements.
    #[inline]
    pub(crate) fn with_capacity(input_length: usize, capacity: usize) -> Self {
        Self { elements: Vec::with_capacity(capacity), long_tokens: Vec::new(), input_length }
    }

    #[inline(always)]
    fn push(&mut self, tag: u16, extent: u16, start: u32, link: u32) {
        if self.elements.len() == self.elements.capacity() {
            self.grow_and_push(tag, extent, start, link);
        } else {
            self.elements.push(Element::new(tag, extent, start, link));
        }
    }

    /// Grows to the size that the input so far predicts, which wastes less than doubling and copies less often.
    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, tag: u16, extent: u16, start: u32, link: u32) {
        let count = self.elements.len() as u64;
        let reached = u64::from(
            self.elements.iter().rfind(|element| !element.is_node()).map_or(0, |token| token.start),
        ) + 1;
        // The bound keeps a dense start from reserving far too much. A sixteenth more allows for a guess that is low.
        let predicted =
            (count * (self.input_length as u64).saturating_sub(reached) / reached).min(count * 64);
        self.elements.reserve_exact((predicted + (count + predicted) / 16 + 16) as usize);
        self.elements.push(Element::new(tag, extent, start, link));
    }

    #[cold]
    #[inline(never)]
    fn push_long(&mut self, kind: u16, start: usize, end: usize) {
        self.long_tokens.push((self.mark(), end as u32));
        self.push(kind, FAR, start as u32, self.mark());
    }

    /// A token that a repair inserts.
    pub(crate) fn missing(&mut self, kind: u16, offset: u32) {
        self.push(kind | IS_MISSING, 0, offset, self.mark());
    }

    /// The tokens so far, with room for at least `capacity`.
    pub(crate) fn tokens(&self, capacity: usize) -> Vec<RawToken> {
        let mut tokens = Vec::with_capacity(capacity);
        list_tokens(&self.elements, &self.long_tokens, 0, &mut tokens);
        tokens
    }

    pub(crate) fn count_tokens(&self, elements: Range<u32>) -> usize {
        self.elements[elements.start as usize..elements.end as usize]
            .iter()
            .filter(|element| !element.is_node())
            .count()
    }

    /// The mark before the last `count` tokens, or zero if there are fewer.
    pub(crate) fn mark_before_last(&self, mut count: usize) -> u32 {
        let mut mark = self.elements.len();
        while count > 0 && mark > 0 {
            mark -= 1;
            count -= usize::from(!self.elements[mark].is_node());
        }
        mark as u32
    }

    /// The kind of the outermost node that begins at `mark`, unless there is only a token; and the mark after it.
    pub(crate) fn outermost_at(&self, mark: u32) -> (Option<u16>, u32) {
        let index = Elements(&self.elements).outermost(mark);
        let element = &self.elements[index as usize];
        (element.is_node().then_some(element.kind()), index + 1)
    }

    /// Begins with the first `count` elements of another tree, whose parents are not linked.
    #[inline]
    pub(crate) fn copy_head(&mut self, other: &Storage<'_>, count: u32) {
        self.elements.extend_from_slice(&other.elements[..count as usize]);
        self.long_tokens.extend_from_slice(other.long_tokens_in(0..count));
        // The nodes that close later leave their chains, the outermost first.
        for node in other.nodes_across(count).into_iter().rev().map(|index| other.elements().at(index)) {
            *self.elements[node.start as usize].link.get_mut() = node.link.load(Relaxed);
        }
    }

    /// Ends with the elements of such a tree from `first` on, whose text has moved by `text_growth`. A node that began
    /// before them begins at the `moved` mark.
    pub(crate) fn copy_tail(
        &mut self,
        other: &Storage<'_>,
        first: u32,
        text_growth: u32,
        moved: impl Fn(u32) -> u32,
    ) {
        let growth = self.mark().wrapping_sub(first);
        let long_tokens = other.long_tokens_in(first..other.len()).iter();
        self.long_tokens.extend(
            long_tokens.map(|&(index, end)| (index.wrapping_add(growth), end.wrapping_add(text_growth))),
        );
        self.elements.extend(
            other.elements[first as usize..].iter().map(|element| element.moved(growth, text_growth)),
        );
        for node in other.nodes_across(first) {
            close_again(&mut self.elements, node.wrapping_add(growth), moved(other.first(node)));
        }
    }

    /// Forgets all after the first `most` tokens, or after the last if there are fewer. Returns how many are left.
    pub(crate) fn keep_tokens(&mut self, most: usize) -> usize {
        let mut count = self.count_tokens(0..self.mark());
        while count > most || self.elements.last().is_some_and(Element::is_node) {
            count -= usize::from(!self.elements[self.elements.len() - 1].is_node());
            self.truncate(self.mark() - 1);
        }
        count
    }

    /// Forgets all since `mark`.
    pub(crate) fn truncate(&mut self, mark: u32) {
        while self.mark() > mark {
            if self.reopen().is_none() {
                self.elements.pop();
            }
        }
        self.long_tokens.truncate(self.long_tokens.partition_point(|&(index, _)| index < mark));
    }

    /// Undoes the last `close`, if nothing came after it, and returns its kind.
    pub(crate) fn reopen(&mut self) -> Option<u16> {
        let mut node = self.elements.pop_if(|last| last.is_node())?;
        if let Some(leaf) = self.elements.get_mut(node.start as usize) {
            *leaf.link.get_mut() = *node.link.get_mut();
        }
        Some(node.kind())
    }

    /// The last element must be a node that holds all others.
    #[inline]
    pub(super) fn finish(mut self) -> Storage<'static> {
        if self.elements.capacity() - self.elements.len() > self.elements.len() / 4
            || self.elements.len() < SMALL_TREE
        {
            self.elements.shrink_to_fit();
        }
        Storage::new(self.elements, self.long_tokens, self.input_length as u32)
    }
}

impl Sink for Builder {
    #[inline(always)]
    fn mark(&self) -> u32 {
        self.elements.len() as u32
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, kind: u16, start: usize, end: usize) {
        if end - start < usize::from(FAR) {
            self.push(kind, (end - start) as u16, start as u32, self.mark());
        } else {
            self.push_long(kind, start, end);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, kind: u16, mark: u32) {
        let index = self.mark();
        let inner = self
            .elements
            .get_mut(mark as usize)
            .map_or(index, |leaf| core::mem::replace(leaf.link.get_mut(), index));
        self.push(kind | IS_NODE, 0, mark, inner);
    }

    #[inline]
    fn rewind(&mut self, mark: u32) {
        self.truncate(mark);
    }
}
