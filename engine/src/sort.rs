//! Sorting for code that is generic and not hot.
//!
//! Each use of the standard sort compiles into several kilobytes, again for each ring. This one is compiled once.

use std::cmp::Ordering;

#[inline(never)]
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Sorts stably by a key, which is computed once for each item.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl FnMut(&T) -> K) {
    let keys: Vec<K> = items.iter().map(key).collect();
    let mut sources = order(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
    // Each cycle of the permutation is closed by swaps, and its positions are marked as their own sources.
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            if source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn it_agrees_with_the_standard_sort() {
        let mut random = Random::seeded_by("sort");
        for length in 0..40 {
            let mut items: Vec<u64> = (0..length).map(|_| random.below(100)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item / 10);
            sort_by_key(&mut items, |item| item / 10);
            assert_eq!(items, expected);
        }
    }
}
