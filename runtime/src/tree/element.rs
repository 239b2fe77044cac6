//! The twelve bytes of a token or a node.
//!
//! Elements lie in postorder: a node comes right after its last child. It records where it began, which is at a *leaf*:
//! a token or an empty node. This is the input `a+b`:
//!
//! ```text
//!       sum             index             0    1     2    3    4     5
//!     /  |  \           element           a    name  +    b    name  sum
//!  name  +  name        start of a node        0               3     0
//!   |        |          link              5    0     2    4    3     1
//!   a        b          with parents      5    0     5    4    5     1
//! ```
//!
//! A leaf links to the outermost node that begins there, and a node to its first child. So the elements that begin at
//! one leaf form a circular list, its *chain*: 0 → 5 → 1 → 0, and 3 → 4 → 3, and 2 → 2. Closing a node inserts it after
//! its leaf, in constant time. The next sibling of 2 begins at 3, whose link says that it is 4.
//!
//! The link that leads back to the leaf is redundant. When a parent is first asked for, it is pointed at the parent of
//! the chain's outermost node, as in the last row. The parent of an element is then found in the chain of its next
//! sibling; a last child has its parent right after it. Atomics let links change through a shared reference without a
//! lock: threads that race write the same values, and readers understand a link in either state.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicU16, AtomicU32};

use crate::text::Span;
use crate::token::{END, RawToken, append};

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

    /// What it is after so many more elements and bytes of text have come before it and all that it links to.
    #[inline(always)]
    pub(super) fn moved(&self, growth: u32, text_growth: u32) -> Self {
        // Whether a node or a token comes next is hard to predict.
        let start = self.start.wrapping_add(select_unpredictable(self.is_node(), growth, text_growth));
        Self::new(self.tag, self.extent.load(Relaxed), start, self.link.load(Relaxed).wrapping_add(growth))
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

/// Makes a node the outermost of those that begin at `mark`.
#[inline]
pub(super) fn close_again(elements: &mut [Element], node: u32, mark: u32) {
    let inner = core::mem::replace(elements[mark as usize].link.get_mut(), node);
    let element = &mut elements[node as usize];
    (element.start, *element.link.get_mut()) = (mark, inner);
}

/// Adds the tokens among `elements` to `tokens`, moved by `text_growth`. `long_tokens` are those among the same.
pub(super) fn list_tokens(
    elements: &[Element],
    long_tokens: &[(u32, u32)],
    text_growth: u32,
    tokens: &mut Vec<RawToken>,
) {
    // Few enough for the stack, and enough to make the copy of each batch cheap.
    const BATCH: usize = 256;
    let (mut batch, mut long_ends) = ([RawToken::new(END, Span::default()); BATCH], long_tokens.iter());
    for elements in elements.chunks(BATCH) {
        let mut count = 0;
        // A node is written too, and then overwritten: whether one comes is hard to predict.
        for element in elements {
            let end = match element.extent.load(Relaxed) {
                FAR if !element.is_node() => long_ends.next().map_or(element.start, |&(_, end)| end),
                length => element.start.wrapping_add(length.into()),
            };
            let span =
                Span { start: element.start.wrapping_add(text_growth), end: end.wrapping_add(text_growth) };
            batch[count % BATCH] = RawToken::new(element.tag, span);
            count += usize::from(!element.is_node());
        }
        append(tokens, &batch[..count]);
    }
}
