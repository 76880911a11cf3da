//! The permanent of a small dense matrix. `ryser` suits integers whose sums are often equal, and `glynn` all other numbers.

pub(crate) mod glynn;
pub(crate) mod ryser;

/// Smaller matrices are left to other methods, and larger ones are hopeless.
pub(crate) const ORDERS: std::ops::RangeInclusive<usize> = 12..=50;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Value,
    /// For each entry, row by row, the permanent without its row and its column.
    Minors,
}

/// What a row with so many ones adds to the bits of Bregman's bound.
fn bits_by_bregman(ones: usize) -> f64 {
    (1..=ones).map(|factor| (factor as f64).log2()).sum::<f64>() / ones.max(1) as f64
}
