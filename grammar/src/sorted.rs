//! A map and a set as sorted vectors.
//!
//! Each type of `BTreeMap` is about 30 kB of machine code that a user's build has to make. Inserting into these moves
//! all later entries, so they are for keys that are few, like token kinds, or that come nearly in order.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortedMap<K, V>(Vec<(K, V)>);

impl<K, V> Default for SortedMap<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Ord, V> SortedMap<K, V> {
    fn find(&self, key: &K) -> Result<usize, usize> {
        self.0.binary_search_by(|entry| entry.0.cmp(key))
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        Some(&self.0[self.find(key).ok()?].1)
    }

    /// The value for `key`, which is `absent` if it had none.
    pub fn get_or(&mut self, key: K, absent: V) -> &mut V {
        let position = self.find(&key).unwrap_or_else(|position| {
            self.0.insert(position, (key, absent));
            position
        });
        &mut self.0[position].1
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or(key, V::default())
    }

    pub fn retain(&mut self, keeps: impl FnMut(&(K, V)) -> bool) {
        self.0.retain(keeps);
    }

    /// In the order of the keys.
    pub fn entries(&self) -> &[(K, V)] {
        &self.0
    }

    /// The number of entries before `key`.
    pub fn rank(&self, key: &K) -> usize {
        self.find(key).unwrap_or_else(|position| position)
    }

    pub fn into_entries(self) -> Vec<(K, V)> {
        self.0
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortedSet<T>(Vec<T>);

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy + Ord> SortedSet<T> {
    /// Returns whether `item` is new.
    pub fn insert(&mut self, item: T) -> bool {
        self.0.binary_search(&item).map_err(|position| self.0.insert(position, item)).is_err()
    }

    pub fn insert_all(&mut self, items: &[T]) {
        for &item in items {
            self.insert(item);
        }
    }

    pub fn has(&self, item: T) -> bool {
        self.0.binary_search(&item).is_ok()
    }

    pub fn retain(&mut self, keeps: impl FnMut(&T) -> bool) {
        self.0.retain(keeps);
    }
}

impl<T> std::ops::Deref for SortedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::testing::Random;

    #[test]
    fn they_agree_with_a_tree() {
        let (mut map, mut set, mut tree) = (SortedMap::default(), SortedSet::default(), BTreeMap::new());
        let mut random = Random::new(1);
        for _ in 0..300 {
            let key = random.below(100);
            assert_eq!((map.get(&key), set.has(key)), (tree.get(&key), tree.contains_key(&key)));
            assert_eq!(map.rank(&key), tree.range(..key).count());
            assert_eq!(set.insert(key), !tree.contains_key(&key));
            *map.get_or(key, key) += 1;
            *tree.entry(key).or_insert(key) += 1;
        }
        assert!(set.iter().eq(tree.keys()));
        assert_eq!(map.into_entries(), Vec::from_iter(tree));
    }
}
