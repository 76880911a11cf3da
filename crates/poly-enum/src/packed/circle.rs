//! The position of each monomial on a circle of 2⁶⁴ points, and the slices of that circle.
//!
//! A position is the sum of the exponents times fixed weights, modulo 2⁶⁴. Positions are scattered as hashes are, and
//! those of two monomials add up to that of their product. So multiplying by a monomial only turns the circle.

use super::layout::Layout;

/// The odd number by which one word of a key is multiplied. Shards depend on these, so all machines have the same.
#[inline]
const fn multiplier(word: usize) -> u64 {
    // SplitMix64.
    let mut mixed = (word as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (mixed ^ mixed >> 31) | 1
}

/// The inverse of the first multiplier modulo 2⁶⁴, by Newton's iteration.
const INVERSE: u64 = {
    let mut inverse = 1u64;
    while inverse.wrapping_mul(multiplier(0)) != 1 {
        inverse = inverse.wrapping_mul(2u64.wrapping_sub(inverse.wrapping_mul(multiplier(0))));
    }
    inverse
};

#[inline]
fn of_later_words(key: &[u64]) -> u64 {
    (1..key.len()).fold(0, |sum, word| sum.wrapping_add(key[word].wrapping_mul(multiplier(word))))
}

pub(crate) fn position(key: &[u64]) -> u64 {
    key[0].wrapping_mul(multiplier(0)).wrapping_add(of_later_words(key))
}

/// The first word of a key that holds its position in that word's stead.
#[inline]
pub(crate) fn first_word(positioned: &[u64]) -> u64 {
    positioned[0].wrapping_sub(of_later_words(positioned)).wrapping_mul(INVERSE)
}

/// Puts the first word of its key back into each of these terms.
pub(crate) fn restore_first_words(terms: &mut [u64], words: usize, key_words: usize) {
    terms.chunks_exact_mut(words).for_each(|term| term[0] = first_word(&term[..key_words]));
}

/// The position of each variable.
pub(crate) fn weights(layout: &Layout) -> Vec<u64> {
    layout.fields().iter().map(|field| multiplier(field.word) << field.shift).collect()
}

/// The positions from `first` to `last`, both included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Slice {
    pub(crate) first: u64,
    pub(crate) last: u64,
}

impl Slice {
    pub(crate) const WHOLE: Self = Self { first: 0, last: u64::MAX };

    /// One of so many equal parts, which must be no more than it has positions.
    pub(crate) fn part(self, index: usize, parts: usize) -> Self {
        let length = u128::from(self.last - self.first) + 1;
        let start = |index: usize| u128::from(self.first) + length * index as u128 / parts as u128;
        Self { first: start(index) as u64, last: (start(index + 1) - 1) as u64 }
    }

    /// The part of the circle that it takes.
    pub(crate) fn share(self) -> f64 {
        ((self.last - self.first) as f64 + 1.0) / 2f64.powi(64)
    }

    pub(crate) fn contains(self, position: u64) -> bool {
        (self.first..=self.last).contains(&position)
    }
}
