//! Rational reconstruction, by Lehmer's form of Euclid's algorithm.

use crate::{Fraction, Integers, Rationals};

impl<Z: Integers> Rationals<Z> {
    /// The fraction a/b ≡ `residue` (mod `modulus`) with |a| ≤ `max_numerator` and 0 < b ≤ `max_denominator`,
    /// if there is one. It is unique and is found whenever twice the product of the bounds is below the
    /// modulus. The time is quadratic in the modulus's length.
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

/// Runs Euclid's algorithm on the first pair, a ≥ b ≥ 0, until b ≤ `bound`, and the same steps on the others.
pub(crate) fn euclid<Z: Integers, const PAIRS: usize>(
    z: &Z,
    mut pairs: [[Z::Elem; 2]; PAIRS],
    bound: &Z::Elem,
) -> [[Z::Elem; 2]; PAIRS] {
    const HEAD_BITS: u64 = 61;
    while pairs[0][1] > *bound {
        // A batch shortens the larger remainder by at most the head's length, so it cannot pass the bound.
        let length = z.bits(&pairs[0][0]);
        let head = |side: usize| z.to_i64(&z.shift_right(&pairs[0][side], (length - HEAD_BITS) as usize));
        let heads = (length > z.bits(bound) + HEAD_BITS + 2).then(|| head(0).zip(head(1))).flatten();
        pairs = if let Some(steps) = heads.and_then(certain_steps) {
            let steps = steps.map(|row| row.map(|entry| z.integer(entry)));
            pairs
                .map(|[a, b]| [0, 1].map(|row| z.add(&z.mul(&steps[row][0], &a), &z.mul(&steps[row][1], &b))))
        } else {
            let quotient = z.quotient(&pairs[0][0], &pairs[0][1]).expect("it is above a bound of at least 0");
            pairs.map(|[a, b]| {
                let rest = z.sub(&a, &z.mul(&quotient, &b));
                [b, rest]
            })
        };
    }
    pairs
}

/// The product of the steps whose quotients the leading bits determine, if there are any.
fn certain_steps((mut x, mut y): (i64, i64)) -> Option<[[i64; 2]; 2]> {
    let (mut upper, mut lower) = ([1, 0], [0, 1]);
    while y + lower[0] > 0 && y + lower[1] > 0 {
        let quotient = (x + upper[0]) / (y + lower[0]);
        if quotient != (x + upper[1]) / (y + lower[1]) {
            break;
        }
        (upper, lower) = (lower, [0, 1].map(|column| upper[column] - quotient * lower[column]));
        (x, y) = (y, x - quotient * y);
    }
    (upper != [1, 0]).then_some([upper, lower])
}
