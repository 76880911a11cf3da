//! Ring operations on dense polynomials. Unless it is a series, a polynomial has no leading zero.

use std::ops::Range;

use crate::ring::SHORT;
use crate::{Field, Ring};

pub fn trimmed<R: Ring>(ring: &R, mut polynomial: Vec<R::Elem>) -> Vec<R::Elem> {
    polynomial.truncate(
        polynomial.iter().rposition(|coefficient| !ring.is_zero(coefficient)).map_or(0, |top| top + 1),
    );
    polynomial
}

pub(crate) fn reversed<E: Clone>(polynomial: &[E]) -> Vec<E> {
    polynomial.iter().rev().cloned().collect()
}

pub fn sub<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
    let mut difference = a.to_vec();
    difference.resize(a.len().max(b.len()), ring.zero());
    difference.iter_mut().zip(b).for_each(|(entry, term)| *entry = ring.sub(entry, term));
    trimmed(ring, difference)
}

pub(crate) fn derivative<R: Ring>(ring: &R, polynomial: &[R::Elem]) -> Vec<R::Elem> {
    polynomial
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(coefficient, power)| ring.mul(coefficient, &ring.integer(power)))
        .collect()
}

/// The coefficients of a·b in `window`.
pub(crate) fn mul_window<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    window: Range<usize>,
) -> Vec<R::Elem> {
    let [a, b] = [a, b].map(|factor| &factor[..factor.len().min(window.end)]);
    ring.polynomial_products(&[a], &[b], 1, window).swap_remove(0)
}

pub fn mul<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
    if a.is_empty() || b.is_empty() { Vec::new() } else { mul_window(ring, a, b, 0..a.len() + b.len() - 1) }
}

/// The first `length` coefficients of 1/`series` by Newton's iteration, if its constant term is not zero.
pub(crate) fn series_inverse<F: Field>(field: &F, series: &[F::Elem], length: usize) -> Option<Vec<F::Elem>> {
    if length <= 1 {
        return Some(vec![field.inverse(series.first()?)?]);
    }
    let mut inverse = series_inverse(field, series, length.div_ceil(2))?;
    let error = mul_window(field, series, &inverse, inverse.len()..length);
    inverse.extend(mul_window(field, &inverse, &error, 0..error.len()).iter().map(|entry| field.neg(entry)));
    Some(inverse)
}

/// The quotient and the remainder, or `None` when `b` is zero.
pub fn div_rem<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Option<[Vec<F::Elem>; 2]> {
    let length = (a.len() + 1).saturating_sub(b.len());
    if length.min(b.len()) > SHORT {
        return Some(div_rem_by(field, a, b, &series_inverse(field, &reversed(b), length)?));
    }
    let inverse = field.inverse(b.last()?)?;
    let (mut rest, mut quotient) = (a.to_vec(), vec![field.zero(); length]);
    for (shift, entry) in quotient.iter_mut().enumerate().rev() {
        *entry = field.mul(&rest[shift + b.len() - 1], &inverse);
        field.add_scaled(&mut rest[shift..], &field.neg(entry), b);
    }
    Some([quotient, trimmed(field, rest)])
}

/// The same, given the series 1/reversed(b) to the length of the quotient.
pub(crate) fn div_rem_by<F: Field>(
    field: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    inverse: &[F::Elem],
) -> [Vec<F::Elem>; 2] {
    let (length, low) = ((a.len() + 1).saturating_sub(b.len()), a.len().min(b.len() - 1));
    let quotient = reversed(&mul_window(field, &reversed(a), inverse, 0..length));
    let rest = sub(field, &a[..low], &mul_window(field, &quotient, b, 0..low));
    [quotient, rest]
}

/// A greatest common divisor, not made monic, in quadratic time.
pub fn gcd<F: Field>(field: &F, mut a: Vec<F::Elem>, mut b: Vec<F::Elem>) -> Vec<F::Elem> {
    while let Some([_, rest]) = div_rem(field, &a, &b) {
        a = std::mem::replace(&mut b, rest);
    }
    a
}

/// The quotient without the remainder. It is zero if `b` is.
pub fn quotient<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    div_rem(field, a, b).map(|[quotient, _]| quotient).unwrap_or_default()
}

/// It is `a` itself if `b` is zero.
pub fn remainder<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    div_rem(field, a, b).map_or_else(|| a.to_vec(), |[_, rest]| rest)
}

pub fn monic<F: Field>(field: &F, mut polynomial: Vec<F::Elem>) -> Vec<F::Elem> {
    if let Some(scale) = polynomial.last().and_then(|top| field.inverse(top)) {
        polynomial.iter_mut().for_each(|coefficient| *coefficient = field.mul(coefficient, &scale));
    }
    polynomial
}

/// There is none unless the two are coprime.
pub fn inverse_modulo<F: Field>(field: &F, a: &[F::Elem], modulus: &[F::Elem]) -> Option<Vec<F::Elem>> {
    // Each remainder of Euclid's algorithm is its factor times `a`.
    let (mut before, mut rest) = (modulus.to_vec(), remainder(field, a, modulus));
    let (mut factor_before, mut factor) = (Vec::new(), vec![field.one()]);
    while rest.len() != 1 {
        let [quotient, next] = div_rem(field, &before, &rest)?;
        let next_factor = sub(field, &factor_before, &mul(field, &quotient, &factor));
        before = std::mem::replace(&mut rest, next);
        factor_before = std::mem::replace(&mut factor, next_factor);
    }
    Some(mul(field, &factor, &[field.inverse(&rest[0])?]))
}

pub fn value<R: Ring>(ring: &R, polynomial: &[R::Elem], at: &R::Elem) -> R::Elem {
    polynomial.iter().rfold(ring.zero(), |higher, coefficient| ring.add(&ring.mul(&higher, at), coefficient))
}

/// 1, base, base², and so on.
pub fn powers<'a, R: Ring>(ring: &'a R, base: &'a R::Elem) -> impl Iterator<Item = R::Elem> + 'a {
    std::iter::successors(Some(ring.one()), move |power| Some(ring.mul(power, base)))
}
