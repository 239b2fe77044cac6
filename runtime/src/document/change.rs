//! Says which part of a tree has changed, by comparing the elements before and after an edit from both ends.

use alloc::vec::Vec;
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
    pub(super) fn growth(self) -> u32 {
        self.new_end.wrapping_sub(self.old_end)
    }

    /// One replacement for this and the `next`, and all between them.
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

/// The elements of the `new` tree outside which a walk meets what it met in the `old`. Those before `first` are equal.
pub(super) fn changed_elements(
    first: u32,
    old: &Side<impl Fn(u32) -> Record>,
    new: &Side<impl Fn(u32) -> Record>,
    edit: Replacement,
) -> Range<u32> {
    let shorter = old.end.min(new.end);
    let is_kept = |index| (old.record)(index) == (new.record)(index) && (new.record)(index).end <= edit.start;
    let start = (first..shorter).find(|&index| !is_kept(index)).unwrap_or(shorter);

    // So many elements at the end are alike. A node whose size differs must begin before all of them.
    let (mut count, mut most) = (0, shorter - start);
    while count < most {
        let (before, after) = ((old.record)(old.end - count - 1), (new.record)(new.end - count - 1));
        let moved = |offset: u32| offset.wrapping_add(edit.growth());
        let is_moved = before.start >= edit.old_end
            && (moved(before.start), moved(before.end)) == (after.start, after.end);
        if before.tag != after.tag || !before.is_node() && !is_moved {
            break;
        } else if before.is_node() && old.end - before.start != new.end - after.start {
            most = most.min((old.end - before.start).min(new.end - after.start) - 1);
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
        (index..self.end)
            .rev()
            .map(&self.record)
            .filter(|record| record.is_node() && record.start < index)
            .collect()
    }
}
