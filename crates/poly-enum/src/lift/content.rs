//! What a list of fractions has in common.

use poly_arith::{Fraction, Integers, Rationals};

/// A number that is not negative, and coprime integers whose products with it are these numbers.
pub(crate) fn without_content<Z: Integers>(
    z: &Z,
    numbers: &[Fraction<Z::Elem>],
) -> (Fraction<Z::Elem>, Vec<Z::Elem>) {
    let (q, one) = (Rationals(*z), z.one());
    let exactly = |a: &Z::Elem, b: &Z::Elem| {
        if *b == one { a.clone() } else { z.quotient(a, b).unwrap_or_else(|| z.zero()) }
    };
    let (mut above, mut below) = (z.zero(), z.one());
    for number in numbers {
        if above != one {
            above = z.gcd(&above, number.numerator());
        }
        if !q.is_whole(number) {
            below = z.mul(&below, &exactly(number.denominator(), &z.gcd(&below, number.denominator())));
        }
    }
    let integer = |number: &Fraction<Z::Elem>| {
        z.mul(&exactly(number.numerator(), &above), &exactly(&below, number.denominator()))
    };
    (q.fraction(&above, &below).expect("no denominator is zero"), numbers.iter().map(integer).collect())
}
