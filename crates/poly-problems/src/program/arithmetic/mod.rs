//! What the states carry. A join first finds which pairs of states give which, and then has the arithmetic add up their
//! products in one loop. So any semiring can be used with any rules, and neither is compiled once for each of the other.

mod exact;
mod recording;
mod rounding;
mod words;

use std::ops::Range;

pub(super) use exact::Exact;
pub(super) use recording::Recording;
pub(super) use rounding::Rounding;

/// A semiring, on lists of its elements.
pub(super) trait Arithmetic: Sync {
    /// One element for each state of a table. The default is empty.
    type Values: Default + Send + Sync;

    /// The value of each label, and 1 where there is none.
    fn of_labels(&self, labels: impl Iterator<Item = Option<u32>>) -> Self::Values;

    fn clear(&self, values: &mut Self::Values);

    /// Appends some of `from`.
    fn extend(&self, values: &mut Self::Values, from: &Self::Values, picks: Picks);

    /// Empties `sums`, for sums of products of `left` and `right` in which no pair occurs twice.
    fn begin(&self, sums: &mut Self::Values, _left: &Self::Values, _right: &Self::Values) {
        self.clear(sums);
    }

    /// Fills `sums` up with zeros.
    fn pad(&self, sums: &mut Self::Values, length: usize);

    fn set_zero(&self, sums: &mut Self::Values, index: usize);

    /// Adds to each target its source in `left`, times the element of `right` at `index`.
    fn add_products(
        &self,
        sums: &mut Self::Values,
        pairs: Pairs,
        left: &Self::Values,
        right: &Self::Values,
        index: usize,
    );

    /// About what they take.
    fn bytes(&self, values: &Self::Values) -> u64;

    /// Whether the arithmetic itself has run out of memory.
    fn is_full(&self) -> bool {
        false
    }
}

/// Some indices of a list.
#[derive(Clone)]
pub(super) enum Picks<'a> {
    Range(Range<usize>),
    Listed(&'a [u32]),
}

impl Picks<'_> {
    #[inline]
    pub(super) fn append<T: Clone>(self, to: &mut Vec<T>, from: &[T]) {
        match self {
            Self::Range(range) => to.extend_from_slice(&from[range]),
            Self::Listed(indices) => to.extend(indices.iter().map(|&index| from[index as usize].clone())),
        }
    }
}

/// Indices of states, and of the states that they become.
#[derive(Clone, Copy)]
pub(super) struct Pairs<'a> {
    /// The sources count from this index.
    pub(super) first: usize,
    pub(super) sources: &'a [u32],
    pub(super) targets: &'a [u32],
}

impl Pairs<'_> {
    #[inline(always)]
    fn iter(self) -> impl Iterator<Item = (usize, usize)> {
        self.sources
            .iter()
            .zip(self.targets)
            .map(move |(&source, &target)| (self.first + source as usize, target as usize))
    }
}
