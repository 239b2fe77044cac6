//! Replaces a run of a tree's elements, in place. `element.rs` has a picture of them and of their links.
//!
//! The run need not be a subtree. The nodes that begin before its end and close after its start are the *spine*. They
//! are taken out of their chains, and closed again afterwards. All else only moves.
//!
//! Growths are added with wrapping, so they can be negative.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;
use core::sync::atomic::Ordering::Relaxed;

use super::element::{Element, FAR, IS_NODE, close_again, list_tokens};
use super::storage::Storage;
use crate::text::Span;
use crate::token::RawToken;

/// An element without its links.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Record {
    pub(crate) tag: u16,
    /// A token's offset. For a node, the index of the leaf where it began.
    pub(crate) start: u32,
    /// Zero for a node.
    pub(crate) end: u32,
}

impl Record {
    #[inline]
    pub(crate) fn token(RawToken { kind, span }: RawToken) -> Self {
        Self { tag: kind, start: span.start, end: span.end }
    }

    #[inline]
    pub(crate) fn node(kind: u16, mark: u32) -> Self {
        Self { tag: kind | IS_NODE, start: mark, end: 0 }
    }

    #[inline]
    pub(crate) fn is_node(self) -> bool {
        self.tag & IS_NODE != 0
    }

    /// Whether the two differ at most in where their text lies.
    #[inline]
    pub(crate) fn has_shape_of(self, other: Self) -> bool {
        let is_empty = |token: Self| token.start == token.end;
        self.tag == other.tag
            && if self.is_node() { self.start == other.start } else { is_empty(self) == is_empty(other) }
    }

    #[inline]
    fn length(self) -> u16 {
        if self.is_node() { 0 } else { u16::try_from(self.end - self.start).unwrap_or(FAR) }
    }
}

impl Storage<'_> {
    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.root() + 1
    }

    #[inline]
    pub(crate) fn record(&self, index: u32) -> Record {
        let element @ &Element { tag, start, .. } = self.elements().at(index);
        let end = match element.extent.load(Relaxed) {
            FAR if !element.is_node() => self.token_end(index),
            extent => select_unpredictable(element.is_node(), 0, start.wrapping_add(extent.into())),
        };
        Record { tag, start, end }
    }

    /// Adds the tokens in a `run` of elements to `tokens`, moved by `text_growth`.
    #[inline]
    pub(crate) fn list_tokens(&self, run: Range<u32>, text_growth: u32, tokens: &mut Vec<RawToken>) {
        let elements = &self.elements[run.start as usize..run.end as usize];
        list_tokens(elements, self.long_tokens_in(run), text_growth, tokens);
    }

    #[inline]
    pub(super) fn long_tokens_in(&self, run: Range<u32>) -> &[(u32, u32)] {
        let [start, end] =
            [run.start, run.end].map(|index| self.long_tokens.partition_point(|&(long, _)| long < index));
        &self.long_tokens[start..end]
    }

    /// The nodes that begin before the element `index` and close at it or later, the innermost first.
    #[inline]
    pub(crate) fn nodes_across(&self, mut index: u32) -> Vec<u32> {
        let (boundary, mut nodes) = (index, Vec::new());
        while index < self.len() {
            if self.first(index) < boundary {
                nodes.push(index);
            } else {
                index = self.elements().outermost(index);
            }
            index += 1;
        }
        nodes
    }

    /// From the end of the last token before `elements` to the start of the first after them.
    #[inline]
    pub(crate) fn text_around(&self, elements: Range<u32>) -> Span {
        let start = elements.start.checked_sub(1).map_or(0, |last| self.text_end_before(last));
        let next = (elements.end..self.len())
            .map(|index| self.elements().at(index))
            .find(|element| element.has_text());
        Span::new(start, next.map_or(self.input_length, |token| token.start))
    }

    /// Puts `records` in place of the elements from `first` on that have their shapes, and moves the later text.
    #[inline]
    pub(crate) fn overwrite(&mut self, first: u32, records: &[Record], text_growth: u32) {
        let end = first + records.len() as u32;
        self.splice_long_tokens(first..end, records, text_growth);
        let (run, later) = self.elements.to_mut()[first as usize..].split_at_mut(records.len());
        for (element, record) in run.iter_mut().zip(records).filter(|(_, record)| !record.is_node()) {
            (element.start, *element.extent.get_mut()) = (record.start, record.length());
        }
        if text_growth != 0 {
            for element in later {
                element.start =
                    element.start.wrapping_add(select_unpredictable(element.is_node(), 0, text_growth));
            }
        }
        self.input_length = self.input_length.wrapping_add(text_growth);
    }

    /// Puts `records` in place of `run`, and moves the later text. `across` has the index of each of the
    /// [nodes across](Self::nodes_across) the run's end, and where it begins from now on.
    #[inline]
    pub(crate) fn splice(
        &mut self,
        run: Range<u32>,
        records: &[Record],
        across: &[(u32, u32)],
        text_growth: u32,
    ) {
        let (is_linked, end) = (self.is_linked(), run.start + records.len() as u32);
        let growth = end.wrapping_sub(run.end);
        let mut spine: Vec<u32> = run.clone().filter(|&index| self.first(index) < run.start).collect();
        spine.extend(across.iter().map(|&(node, _)| node));
        for &node in spine.iter().filter(|_| is_linked) {
            self.unlink_children(node);
        }
        for &node in spine.iter().rev().filter(|&&node| self.first(node) < run.start) {
            let elements = self.elements();
            elements.at(self.first(node)).link.store(elements.at(node).link.load(Relaxed), Relaxed);
        }

        self.splice_long_tokens(run.clone(), records, text_growth);
        self.input_length = self.input_length.wrapping_add(text_growth);
        let elements = self.elements.to_mut();
        for element in &mut elements[run.end as usize..] {
            element.start =
                element.start.wrapping_add(select_unpredictable(element.is_node(), growth, text_growth));
            *element.link.get_mut() = element.link.get_mut().wrapping_add(growth);
        }
        let fresh = (run.start..end)
            .zip(records)
            .map(|(index, it)| Element::new(it.tag, it.length(), it.start, index));
        elements.splice(run.start as usize..run.end as usize, fresh);

        let nodes =
            (run.start..end).zip(records).filter(|(_, it)| it.is_node()).map(|(index, it)| (index, it.start));
        let nodes = nodes.chain(across.iter().map(|&(node, mark)| (node.wrapping_add(growth), mark)));
        nodes.clone().for_each(|(node, mark)| close_again(elements, node, mark));
        if is_linked {
            let next_text = (end..self.len()).find(|&index| self.elements().at(index).has_text());
            self.note_distances(run.start..next_text.unwrap_or(self.len()));
            nodes.for_each(|(node, _)| self.link_children(node));
        }
    }

    #[inline]
    fn splice_long_tokens(&mut self, run: Range<u32>, records: &[Record], text_growth: u32) {
        let (long_tokens, growth) =
            (self.long_tokens.to_mut(), (records.len() as u32).wrapping_sub(run.end - run.start));
        let [start, end] =
            [run.start, run.end].map(|index| long_tokens.partition_point(|&(long, _)| long < index));
        for (index, end) in &mut long_tokens[end..] {
            (*index, *end) = (index.wrapping_add(growth), end.wrapping_add(text_growth));
        }
        let long = (run.start..).zip(records).filter(|(_, record)| record.length() == FAR);
        long_tokens.splice(start..end, long.map(|(index, record)| (index, record.end)));
    }

    #[inline]
    fn unlink_children(&self, node: u32) {
        self.for_later_children(node, |child, link| link.store(self.first(child), Relaxed));
    }

    /// A copy in which parents are linked or not. Another thread may be linking the original.
    #[inline]
    pub(super) fn copy_for_splicing(&self) -> Storage<'static> {
        let (is_linked, copy) = (self.is_linked(), self.clone().into_owned());
        if is_linked {
            copy.set_linked(true);
        } else {
            copy.unlink_all();
        }
        copy
    }

    /// Makes it as it was before a parent was asked for.
    #[inline]
    pub(crate) fn unlink(&mut self) {
        if self.is_linked() {
            self.set_linked(false);
            self.unlink_all();
        }
    }

    #[inline]
    fn unlink_all(&self) {
        for node in (0..self.len()).filter(|&index| self.is_node(index)) {
            self.elements().at(node).extent.store(0, Relaxed);
            self.unlink_children(node);
        }
    }
}
