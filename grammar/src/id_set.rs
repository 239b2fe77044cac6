//! Sets of dense indices, as bits.

use std::fmt;
use std::marker::PhantomData;

use crate::index::Id;
use crate::lists::CollectVec;

/// A set of `I`s. It grows as needed and never ends in a zero word, so equal sets compare and hash alike.
///
/// The loops are plain `while` loops because these sets are the inner loop of an unoptimised build script.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IdSet<I> {
    words: Vec<u64>,
    id: PhantomData<fn(I)>,
}

impl<I> Default for IdSet<I> {
    fn default() -> Self {
        Self { words: Vec::new(), id: PhantomData }
    }
}

impl<I: Id> IdSet<I> {
    pub fn single(id: I) -> Self {
        let mut set = Self::default();
        set.insert(id);
        set
    }

    /// Returns whether `id` is new.
    pub fn insert(&mut self, id: I) -> bool {
        let (word, bit) = (id.index() / 64, 1 << (id.index() % 64));
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        let word = &mut self.words.as_mut_slice()[word];
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    pub fn remove(&mut self, id: I) {
        if let Some(word) = self.words.get_mut(id.index() / 64) {
            *word &= !(1 << (id.index() % 64));
        }
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }

    pub fn contains(&self, id: I) -> bool {
        let (words, word) = (self.words.as_slice(), id.index() / 64);
        word < words.len() && words[word] >> (id.index() % 64) & 1 == 1
    }

    /// Adds all of `other`, and returns whether any was new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        if other.words.len() > self.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        let (ours, theirs) = (self.words.as_mut_slice(), other.words.as_slice());
        let (mut index, mut added) = (0, 0);
        while index < theirs.len() {
            added |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
            index += 1;
        }
        added != 0
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let (ours, theirs, mut index) = (self.words.as_slice(), other.words.as_slice(), 0);
        while index < ours.len() && index < theirs.len() && ours[index] & !theirs[index] == 0 {
            index += 1;
        }
        index == ours.len()
    }

    /// The members of more than one of `sets`.
    pub fn overlap<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self
    where
        I: 's,
    {
        let (mut seen, mut overlap) = (Self::default(), Self::default());
        for set in sets {
            overlap.union_with(&seen.intersection(set));
            seen.union_with(set);
        }
        overlap
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut words = self.words.iter().zip(&other.words).map(|(ours, theirs)| ours & theirs).collect_vec();
        while words.last() == Some(&0) {
            words.pop();
        }
        Self { words, id: PhantomData }
    }

    pub fn without(&self, other: &Self) -> Self {
        let mut words = self.words.clone();
        words.iter_mut().zip(&other.words).for_each(|(ours, theirs)| *ours &= !theirs);
        while words.last() == Some(&0) {
            words.pop();
        }
        Self { words, id: PhantomData }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = I> + Clone + '_ {
        let words = self.words.as_slice();
        let (mut next_word, mut bits) = (0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                if next_word == words.len() {
                    return None;
                }
                bits = words[next_word];
                next_word += 1;
            }
            let index = (next_word - 1) * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(I::new(index))
        })
    }
}

impl<I: Id> FromIterator<I> for IdSet<I> {
    fn from_iter<Ids: IntoIterator<Item = I>>(ids: Ids) -> Self {
        let mut set = Self::default();
        for id in ids {
            set.insert(id);
        }
        set
    }
}

impl<I: Id> fmt::Debug for IdSet<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter().map(Id::index)).finish()
    }
}
