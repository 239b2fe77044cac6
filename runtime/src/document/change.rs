//! Says which part of a tree has changed, by comparing the elements before and after an edit from both ends.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

use crate::tree::Record;

/// The text from `start` to `old_end` has been replaced by that up to `new_end`.
#[derive(Clone, Copy)]
pub(super) struct Replacement {
    pub(super) start: u32,
    pub(super) old_end: u32,
    pub(super) new_end: u32,
}

impl Replacement {
    /// To be added with wrapping.
    #[inline]
    pub(super) fn growth(self) -> u32 {
        self.new_end.wrapping_sub(self.old_end)
    }

    /// One replacement for this and the `next`, and all between them.
    #[inline]
    pub(super) fn then(self, next: Self) -> Self {
        let end = self.new_end.max(next.old_end);
        Self {
            start: self.start.min(next.start),
            old_end: end.wrapping_sub(self.growth()),
            new_end: end.wrapping_add(next.growth()),
        }
    }
}

/// The elements of a tree up to the index `end`.
pub(super) struct Side<F> {
    pub(super) end: u32,
    pub(super) record: F,
}

/// So many elements at the two ends of a tree are known to be those of another, apart from where nodes begin.
#[derive(Clone, Copy, Default)]
pub(super) struct Common {
    pub(super) head: u32,
    pub(super) tail: u32,
}

impl Common {
    /// What two trees have in common that each have something in common with a third.
    #[inline]
    pub(super) fn and(self, other: Self) -> Self {
        Self { head: self.head.min(other.head), tail: self.tail.min(other.tail) }
    }
}

/// The elements of the `new` tree outside which a walk meets what it met in the `old`.
#[inline]
pub(super) fn changed_elements(
    Common { head, tail }: Common,
    old: &Side<impl Fn(u32) -> Record>,
    new: &Side<impl Fn(u32) -> Record>,
    edit: Replacement,
) -> Range<u32> {
    let shorter = old.end.min(new.end);
    let is_kept = |index| (old.record)(index) == (new.record)(index) && (new.record)(index).end <= edit.start;
    let start = (head..shorter).find(|&index| !is_kept(index)).unwrap_or(shorter);

    // So many elements at the end are alike. A node whose size differs must begin before all of them.
    let most_alike = |before: Record, after: Record| {
        let (old_size, new_size) = (old.end - before.start, new.end - after.start);
        if old_size == new_size { u32::MAX } else { old_size.min(new_size) - 1 }
    };
    let mut most = shorter - start;
    for (before, after) in old.nodes_across(old.end - tail).into_iter().zip(new.nodes_across(new.end - tail))
    {
        most = most.min(most_alike(before, after));
    }
    let mut count = most.min(tail);
    while count < most {
        let (before, after) = ((old.record)(old.end - count - 1), (new.record)(new.end - count - 1));
        let (is_node, growth) = (before.is_node(), edit.growth());
        // Whether a node or a token comes next is hard to predict, so the usual case does not branch on it.
        let (start_growth, end_growth, earliest) = select_unpredictable(
            is_node,
            (new.end.wrapping_sub(old.end), 0, 0),
            (growth, growth, edit.old_end),
        );
        let (start, end) = (before.start.wrapping_add(start_growth), before.end.wrapping_add(end_growth));
        if after != (Record { start, end, ..before }) || before.start < earliest {
            if before.tag != after.tag || !is_node {
                break;
            }
            most = most.min(most_alike(before, after));
        }
        count = most.min(count + 1);
    }

    // A walk enters a node where that begins, which may be far before the edit.
    let (before, after) = (old.nodes_across(start), new.nodes_across(start));
    let same = before.iter().zip(&after).take_while(|(one, other)| one == other).count();
    let others = before.get(same).into_iter().chain(after.get(same));
    others.map(|node| node.start).min().unwrap_or(start)..new.end - count
}

impl<F: Fn(u32) -> Record> Side<F> {
    /// The outermost is first.
    fn nodes_across(&self, index: u32) -> Vec<Record> {
        let (mut nodes, mut end) = (Vec::new(), self.end);
        while end > index {
            end -= 1;
            let record = (self.record)(end);
            if record.is_node() && record.start < index {
                nodes.push(record);
            } else if record.is_node() {
                end = record.start.min(end);
            }
        }
        nodes
    }
}
