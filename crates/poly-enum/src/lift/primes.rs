//! The primes that the methods work modulo.

use poly_arith::PrimeField;
use rand::{Rng, RngExt};

/// The primes σ·2ᵏ + 1 between 2⁶⁰ and 2⁶², by ascending odd σ. They have the largest discrete logarithms.
pub(crate) fn smooth() -> impl Iterator<Item = PrimeField> {
    let candidates =
        (1..1u64 << 32).step_by(2).flat_map(|odd| [61, 60].map(|top| (odd << (top - odd.ilog2())) + 1));
    candidates.filter_map(|candidate| PrimeField::new(candidate).ok())
}

/// The prime for a search after so many others. A coefficient can be made to contain any fixed primes, so after the first
/// smooth ones they are random.
pub(crate) fn for_search(searches: usize, rng: &mut dyn Rng) -> PrimeField {
    smooth().take(super::PATIENCE / 2).nth(searches).unwrap_or_else(|| with_transforms(rng))
}

/// A random prime of 62 bits that has transforms of its own.
pub(crate) fn with_transforms(rng: &mut dyn Rng) -> PrimeField {
    with_roots(24, 38, rng)
}

/// A random prime m·2^`twos` + 1, where m has so many `bits`.
pub(crate) fn with_roots(twos: u32, bits: u32, rng: &mut dyn Rng) -> PrimeField {
    loop {
        if let Ok(field) = PrimeField::new((rng.random_range(1 << (bits - 1)..1u64 << bits) << twos) + 1) {
            return field;
        }
    }
}
