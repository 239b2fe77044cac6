//! Stacks that share their lower entries, so that a scanner's state is copied in constant time.
//! They allocate only when they are unusually deep, or keep old entries for such copies.

use alloc::vec::Vec;

/// Deeper than people nest blocks or modes.
const INLINE: usize = 32;

/// One of the stacks: the number of its top entry, from 1. The default is the empty stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Top(u32);

#[derive(Clone, Debug)]
pub(super) struct Stacks<T> {
    first: [(T, Top); INLINE],
    others: Vec<(T, Top)>,
    count: u32,
    /// The entries up to this number may belong to a copy, and outlive a `pop`.
    protected: u32,
}

impl<T: Copy + Default> Default for Stacks<T> {
    fn default() -> Self {
        Self { first: [Default::default(); INLINE], others: Vec::new(), count: 0, protected: 0 }
    }
}

impl<T: Copy + PartialEq> Stacks<T> {
    pub(super) fn push(&mut self, stack: &mut Top, item: T) {
        match self.first.get_mut(self.count as usize) {
            Some(slot) => *slot = (item, *stack),
            None => self.others.push((item, *stack)),
        }
        self.count += 1;
        *stack = Top(self.count);
    }

    pub(super) fn pop(&mut self, stack: &mut Top) -> Option<T> {
        let (item, below) = self.entry(*stack)?;
        if stack.0 > self.protected {
            self.truncate(stack.0 - 1);
        }
        *stack = below;
        Some(item)
    }

    /// The entries of all stacks together.
    pub(super) fn len(&self) -> usize {
        self.count as usize
    }

    pub(super) fn top(&self, stack: Top) -> Option<T> {
        Some(self.entry(stack)?.0)
    }

    fn entry(&self, stack: Top) -> Option<(T, Top)> {
        let index = (stack.0 as usize).checked_sub(1)?;
        self.first.get(index).or_else(|| self.others.get(index - INLINE)).copied()
    }

    fn truncate(&mut self, count: u32) {
        self.count = count;
        self.others.truncate((count as usize).saturating_sub(INLINE));
    }

    /// Keeps every present stack valid, until `release`.
    pub(super) fn protect(&mut self) {
        self.protected = self.count;
    }

    /// Frees all that was pushed since `protect`.
    pub(super) fn release(&mut self) {
        let count = core::mem::take(&mut self.protected);
        self.truncate(count);
    }

    /// Whether two stacks are known to hold the same. Those that part far below their tops are taken to differ.
    pub(super) fn are_equal(&self, mut one: Top, mut other: Top) -> bool {
        for _ in 0..INLINE {
            match (self.entry(one), self.entry(other)) {
                (Some(ours), Some(theirs)) if one != other && ours.0 == theirs.0 => {
                    (one, other) = (ours.1, theirs.1);
                }
                _ => break,
            }
        }
        one == other
    }
}
