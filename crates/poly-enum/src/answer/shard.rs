//! Picks the terms of one shard, for the methods that find them all.

use crate::Formula;
use crate::packed::circle::{self, Slice};
use crate::packed::layout::Layout;

/// A term is in the shard if its position is, as a term of the formula's numerator. So all methods agree on it.
pub(super) struct ShardFilter {
    slice: Slice,
    /// The position of each variable, and that of the formula's divisor.
    weights: Vec<u64>,
    of_divisor: u64,
}

impl ShardFilter {
    pub(super) fn new(formula: &Formula, slice: Slice) -> Self {
        let weights = circle::weights(&Layout::new(&formula.numerator().bounds.degrees));
        let mut filter = Self { slice, weights, of_divisor: 0 };
        filter.of_divisor = filter.position(super::term::signed(formula.divisor(), 1));
        filter
    }

    pub(super) fn accepts(&self, powers: &[(u32, i64)]) -> bool {
        self.slice.contains(self.position(powers.iter().copied()))
    }

    fn position(&self, powers: impl Iterator<Item = (u32, i64)>) -> u64 {
        powers.fold(self.of_divisor, |sum, (variable, exponent)| {
            sum.wrapping_add(self.weights[variable as usize].wrapping_mul(exponent as u64))
        })
    }
}
