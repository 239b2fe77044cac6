//! Sorting that is compiled once.
//!
//! The standard library's sorts are compiled anew for each type and each closure, and all of those copies end up in the
//! user's program: they add 38 kB to the stripped release build of the JSON example. They also slow down the build of the
//! generator, which therefore uses these too. These sort positions through one copy, and then move the items. They are
//! stable.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts `items` by their own order.
pub fn ascending<T: Ord>(items: &mut [T]) {
    let order = order(items.len(), &|one, other| items[one].cmp(&items[other]));
    arrange(order, &mut |one, other| items.swap(one, other));
}

/// Sorts `items` by a key, which is computed for each comparison.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let order = order(items.len(), &|one, other| key(&items[one]).cmp(&key(&items[other])));
    arrange(order, &mut |one, other| items.swap(one, other));
}

/// For each position, that of the item which belongs there. Empty if all are in place.
fn order(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|position| compare(position - 1, position).is_le()) {
        return Vec::new();
    }
    // A bottom-up merge sort. Even one copy of the standard library's adds 10 kB to that program.
    let (mut order, mut merged): (Vec<usize>, _) = ((0..count).collect(), Vec::with_capacity(count));
    let mut width = 1;
    while width < count {
        while merged.len() < count {
            let middle = count.min(merged.len() + width);
            let (mut left, mut right, end) = (merged.len(), middle, count.min(middle + width));
            while left < middle && right < end {
                let next = if compare(order[left], order[right]).is_le() { &mut left } else { &mut right };
                merged.push(order[*next]);
                *next += 1;
            }
            merged.extend_from_slice(&order[left..middle]);
            merged.extend_from_slice(&order[right..end]);
        }
        core::mem::swap(&mut order, &mut merged);
        merged.clear();
        width *= 2;
    }
    order
}

/// Carries out a permutation, a cycle at a time.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut position = start;
        loop {
            let source = core::mem::replace(&mut order[position], position);
            if source == start {
                break;
            }
            swap(position, source);
            position = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_is_sorted_as_by_the_standard_library() {
        for length in 0..=6 {
            for digits in 0..4usize.pow(length) {
                let list: Vec<_> =
                    (0..length).map(|place| (digits >> (2 * place) & 3, length - place)).collect();
                let (mut ours, mut theirs) = (list.clone(), list.clone());
                by_key(&mut ours, |item| item.0);
                theirs.sort_by_key(|item| item.0);
                assert_eq!(ours, theirs);
                ascending(&mut ours);
                theirs.sort_unstable();
                assert_eq!(ours, theirs);
            }
        }
    }
}
