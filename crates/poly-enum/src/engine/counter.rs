//! The numbers that solutions are counted in.

use poly_arith::Integers;

/// What counting needs of its numbers.
pub(crate) trait Counter: Copy + Send + Sync {
    type Elem: Clone + Ord + Send + Sync;

    fn number(&self, value: usize) -> Self::Elem;
    fn sum(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn product(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn length(&self, a: &Self::Elem) -> u64;
}

impl<Z: Integers> Counter for Z {
    type Elem = Z::Elem;

    fn number(&self, value: usize) -> Z::Elem {
        self.natural(value as u128)
    }
    fn sum(&self, a: &Z::Elem, b: &Z::Elem) -> Z::Elem {
        self.add(a, b)
    }
    fn product(&self, a: &Z::Elem, b: &Z::Elem) -> Z::Elem {
        self.mul(a, b)
    }
    fn length(&self, a: &Z::Elem) -> u64 {
        self.bits(a)
    }
}

/// Saturating words, which need no backend and hold any number of solutions that can be listed.
#[derive(Clone, Copy)]
pub(crate) struct Word;

impl Counter for Word {
    type Elem = u64;

    fn number(&self, value: usize) -> u64 {
        value as u64
    }
    fn sum(&self, a: &u64, b: &u64) -> u64 {
        a.saturating_add(*b)
    }
    fn product(&self, a: &u64, b: &u64) -> u64 {
        a.saturating_mul(*b)
    }
    fn length(&self, a: &u64) -> u64 {
        (64 - a.leading_zeros()).into()
    }
}
