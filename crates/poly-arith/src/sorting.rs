//! One compiled sort for all the places where its speed does not matter. The standard one is some 10 KB of code at each call.

use std::cmp::Ordering;

/// Stable sorts that go through a `dyn` comparison of indices.
pub trait LeanSort<T> {
    /// As [`slice::sort_by`].
    fn lean_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As [`slice::sort_by_cached_key`].
    fn lean_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> LeanSort<T> for [T] {
    fn lean_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps_that_sort(self.len(), &|a, b| compare(&self[a], &self[b]));
        swaps.into_iter().enumerate().for_each(|(position, other)| self.swap(position, other));
    }

    fn lean_sort_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let swaps = swaps_that_sort(self.len(), &|a, b| keys[a].cmp(&keys[b]));
        swaps.into_iter().enumerate().for_each(|(position, other)| self.swap(position, other));
    }
}

/// For each position in turn, the one to swap it with.
fn swaps_that_sort(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for position in 0..length {
        // An earlier swap may have moved the item on.
        while sources[position] < position {
            sources[position] = sources[sources[position]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::LeanSort;

    #[test]
    fn equal_to_the_standard_sort_with_ties() {
        let mut rng = StdRng::seed_from_u64(1);
        for length in 0..100 {
            let items: Vec<(u8, usize)> = (0..length).map(|index| (rng.random_range(0..20), index)).collect();
            let [mut expected, mut by_key, mut compared] = [(); 3].map(|()| items.clone());
            expected.sort_by_key(|item| item.0);
            by_key.lean_sort_by_key(|item| item.0);
            compared.lean_sort_by(|a, b| a.0.cmp(&b.0));
            assert_eq!([&by_key, &compared], [&expected; 2]);
        }
    }
}
