//! Dense univariate polynomials over any field, by the schoolbook algorithms.
//!
//! A polynomial is its coefficients from the constant term up, with no leading zero.

use crate::Field;

pub(crate) fn trimmed<F: Field>(field: &F, mut polynomial: Vec<F::Elem>) -> Vec<F::Elem> {
    polynomial.truncate(
        polynomial.iter().rposition(|coefficient| !field.is_zero(coefficient)).map_or(0, |top| top + 1),
    );
    polynomial
}

pub(crate) fn sub<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    let mut difference = a.to_vec();
    difference.resize(a.len().max(b.len()), field.zero());
    difference.iter_mut().zip(b).for_each(|(entry, term)| *entry = field.sub(entry, term));
    trimmed(field, difference)
}

pub(crate) fn mul<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let reversed: Vec<F::Elem> = b.iter().rev().cloned().collect();
    let coefficient = |k: usize| {
        field.dot(&a[(k + 1).saturating_sub(b.len())..], &reversed[(b.len() - 1).saturating_sub(k)..])
    };
    (0..a.len() + b.len() - 1).map(coefficient).collect()
}

/// The quotient and the remainder, or `None` when `b` is zero.
pub(crate) fn div_rem<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Option<[Vec<F::Elem>; 2]> {
    let inverse = field.inverse(b.last()?)?;
    let (mut rest, mut quotient) = (a.to_vec(), vec![field.zero(); (a.len() + 1).saturating_sub(b.len())]);
    for (shift, entry) in quotient.iter_mut().enumerate().rev() {
        *entry = field.mul(&rest[shift + b.len() - 1], &inverse);
        field.add_scaled(&mut rest[shift..], &field.neg(entry), b);
    }
    Some([quotient, trimmed(field, rest)])
}

/// A greatest common divisor, not made monic.
pub(crate) fn gcd<F: Field>(field: &F, mut a: Vec<F::Elem>, mut b: Vec<F::Elem>) -> Vec<F::Elem> {
    while let Some([_, rest]) = div_rem(field, &a, &b) {
        a = std::mem::replace(&mut b, rest);
    }
    a
}
