//! Stable sorting through one copy of the algorithm.
//!
//! The standard sorts are compiled anew for each element type and comparison, which made up a fourteenth of the
//! WebAssembly. These sort positions instead, and then move each element once.

use std::cmp::Ordering;

#[inline(never)]
fn sorted_positions(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

fn arrange<T>(items: &mut [T], mut positions: Vec<usize>) {
    for start in 0..items.len() {
        let mut at = start;
        while positions[at] != start {
            let from = std::mem::replace(&mut positions[at], at);
            items.swap(at, from);
            at = from;
        }
        positions[at] = at;
    }
}

pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if !items.is_sorted_by(|a, b| compare(a, b).is_le()) {
        arrange(items, sorted_positions(items.len(), &|a, b| compare(&items[a], &items[b])));
    }
}

/// Computes each key once.
pub fn by_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    let keys: Vec<Key> = items.iter().map(key).collect();
    arrange(items, sorted_positions(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
}

pub fn ascending<T: Ord>(items: &mut [T]) {
    by(items, T::cmp);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn agrees_with_the_standard_stable_sort(items in any::<Vec<(bool, bool, u8)>>()) {
            let (mut expected, mut first, mut second) = (items.clone(), items.clone(), items);
            expected.sort_by_key(|item| (item.0, item.1));
            super::by_key(&mut first, |item| (item.0, item.1));
            super::by(&mut second, |a, b| (a.0, a.1).cmp(&(b.0, b.1)));
            prop_assert_eq!((&first, &second), (&expected, &expected));
        }
    }
}
