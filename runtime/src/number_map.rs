//! What a search remembers, in a map that is compiled once.
//!
//! Each type of `BTreeMap` is about 25 kB of unoptimised machine code, which a user's first build has to make.

use alloc::collections::BTreeMap;

/// A map from up to four numbers to a number.
#[derive(Clone, Debug, Default)]
pub(crate) struct NumberMap(BTreeMap<u128, u32>);

impl NumberMap {
    #[inline]
    pub(crate) fn get<const N: usize>(&self, key: [u32; N]) -> Option<u32> {
        self.get_packed(packed(key))
    }

    /// Returns the value that it replaces.
    #[inline]
    pub(crate) fn set<const N: usize>(&mut self, key: [u32; N], value: u32) -> Option<u32> {
        self.set_packed(packed(key), value)
    }

    /// For use as a set. Returns whether `key` is new.
    #[inline]
    pub(crate) fn note<const N: usize>(&mut self, key: [u32; N]) -> bool {
        self.set(key, 0).is_none()
    }

    #[inline]
    pub(crate) fn has<const N: usize>(&self, key: [u32; N]) -> bool {
        self.get(key).is_some()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    fn get_packed(&self, key: u128) -> Option<u32> {
        self.0.get(&key).copied()
    }

    fn set_packed(&mut self, key: u128, value: u32) -> Option<u32> {
        self.0.insert(key, value)
    }
}

#[inline]
fn packed<const N: usize>(key: [u32; N]) -> u128 {
    const { assert!(N <= 4) };
    let (mut packed, mut index) = (0, 0);
    while index < N {
        packed = packed << u32::BITS | u128::from(key[index]);
        index += 1;
    }
    packed
}
