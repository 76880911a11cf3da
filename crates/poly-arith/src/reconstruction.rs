//! Rational reconstruction.

use crate::backend::euclid;
use crate::{Fraction, Integers, Rationals};

impl<Z: Integers> Rationals<Z> {
    /// The fraction a/b ≡ `residue` (mod `modulus`) with |a| ≤ `max_numerator` and 0 < b ≤ `max_denominator`,
    /// if there is one. It is unique and is found whenever twice the product of the bounds is below the
    /// modulus. The time is that of O(log n) products of the modulus's length n.
    pub fn reconstruct(
        &self,
        residue: &Z::Elem,
        modulus: &Z::Elem,
        max_numerator: &Z::Elem,
        max_denominator: &Z::Elem,
    ) -> Option<Fraction<Z::Elem>> {
        let z = &self.0;
        if z.is_negative(modulus) || z.is_negative(max_numerator) {
            return None;
        }
        let (numerator, denominator) =
            first_remainder_within(z, modulus, &z.div_rem(residue, modulus)?.1, max_numerator);
        let size = z.abs(&denominator);
        (size <= *max_denominator)
            .then(|| self.fraction(&numerator, &denominator))?
            .filter(|fraction| *fraction.denominator() == size)
    }
}

/// The first remainder r ≤ `bound` of Euclid's algorithm on a > b ≥ 0, and the t with r ≡ t·b (mod a).
pub(crate) fn first_remainder_within<Z: Integers>(
    z: &Z,
    a: &Z::Elem,
    b: &Z::Elem,
    bound: &Z::Elem,
) -> (Z::Elem, Z::Elem) {
    let [[_, remainder], [_, cofactor]] = euclid(z, [[a.clone(), b.clone()], [z.zero(), z.one()]], bound);
    (remainder, cofactor)
}
