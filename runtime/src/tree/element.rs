//! The twelve bytes of a token or a node.
//!
//! Elements lie in postorder, and a node records where it began: at a *leaf*, which is a token or an empty node.
//! The nodes that begin at one leaf form a *chain* through their links, from the leaf to the outermost node and from
//! there inwards, back to the leaf. Closing a node adds it to its chain in constant time, and the chains give every
//! step downwards and sideways.
//!
//! A chain's last link is redundant. When a parent is first asked for, it is pointed at the parent of the chain's
//! outermost node. Atomics let that happen through a shared reference without a lock: threads that race write the
//! same values, and readers understand a link in either state.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicU16, AtomicU32};

use crate::text::Span;

pub(super) const IS_NODE: u16 = 1 << 15;
pub(super) const IS_MISSING: u16 = 1 << 14;
/// In place of a length or a distance that does not fit.
pub(super) const FAR: u16 = u16::MAX;

pub(super) struct Element {
    /// The kind, and the flags above.
    pub(super) tag: u16,
    /// A token's length. For a node, once parents are linked, the distance back to the last token that has text.
    pub(super) extent: AtomicU16,
    /// A token's offset. For a node, the index of the leaf where it began.
    pub(super) start: u32,
    pub(super) link: AtomicU32,
}

const _: () = assert!(size_of::<Element>() == 12);

impl Element {
    #[inline(always)]
    pub(super) fn new(tag: u16, extent: u16, start: u32, link: u32) -> Self {
        Self { tag, extent: AtomicU16::new(extent), start, link: AtomicU32::new(link) }
    }

    #[inline(always)]
    pub(super) fn kind(&self) -> u16 {
        self.tag & !(IS_NODE | IS_MISSING)
    }

    #[inline(always)]
    pub(super) fn is_node(&self) -> bool {
        self.tag & IS_NODE != 0
    }

    /// A token's span, or an empty one if its length does not fit.
    #[inline(always)]
    pub(super) fn ordinary_span(&self) -> Span {
        let length = self.extent.load(Relaxed);
        Span::new(self.start, self.start + if length == FAR { 0 } else { u32::from(length) })
    }

    #[inline(always)]
    pub(super) fn has_text(&self) -> bool {
        !self.is_node() && self.extent.load(Relaxed) != 0
    }
}

impl Clone for Element {
    fn clone(&self) -> Self {
        Self::new(self.tag, self.extent.load(Relaxed), self.start, self.link.load(Relaxed))
    }
}
