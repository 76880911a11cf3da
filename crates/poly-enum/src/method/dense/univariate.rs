//! Dense polynomials modulo a prime, as their coefficients from the lowest up.

use poly_arith::{PrimeField, Ring};

use super::span::Span;

/// A polynomial whose coefficients begin with that of x^`low`.
#[derive(Clone, Copy, Default)]
pub(super) struct Shifted<'a> {
    pub(super) low: usize,
    pub(super) coefficients: &'a [u64],
}

impl Shifted<'_> {
    pub(super) fn coefficient(self, exponent: usize) -> u64 {
        exponent.checked_sub(self.low).and_then(|index| self.coefficients.get(index)).copied().unwrap_or(0)
    }

    /// The coefficients of these exponents.
    pub(super) fn within(self, span: Span) -> Vec<u64> {
        (span.low..span.end).map(|exponent| self.coefficient(exponent)).collect()
    }

    pub(super) fn at(self, field: &PrimeField, point: u64) -> u64 {
        let Some((&leading, lower)) = self.coefficients.split_last() else { return 0 };
        let value = lower.iter().rfold(leading, |high, low| field.add(&field.mul(&high, &point), low));
        if self.low == 0 { value } else { field.mul(&value, &field.pow(&point, self.low as u64)) }
    }
}

/// `start`, `start`·`ratio`, `start`·`ratio`², and so on.
pub(super) fn geometric(field: &PrimeField, start: u64, ratio: u64) -> impl Iterator<Item = u64> + Clone {
    std::iter::successors(Some(start), move |term| Some(field.mul(term, &ratio)))
}

/// Multiplies each value by its factor.
pub(super) fn scale(field: &PrimeField, values: &mut [u64], factors: impl IntoIterator<Item = u64>) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value = field.mul(value, &factor));
}

pub(super) fn product(field: &PrimeField, a: &[u64], b: &[u64]) -> Vec<u64> {
    /// Up to this length of one factor, updates of whole rows are faster than dot products.
    const SHORT: usize = 6;
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let length = if short.is_empty() { 0 } else { a.len() + b.len() - 1 };
    if short.len() > SHORT {
        return field.polynomial_products(&[a], &[b], 1, 0..length).swap_remove(0);
    }
    let mut product = vec![0; length];
    for (shift, factor) in short.iter().enumerate() {
        field.add_scaled(&mut product[shift..], factor, long);
    }
    product
}

/// Roughly the time of a product of polynomials of these lengths.
pub(super) fn nanoseconds_of_product(a: usize, b: usize) -> f64 {
    let (a, b) = (a as f64, b as f64);
    (0.5 * a * b + 2.0 * (a + b)).min(4.0 * (a + b) * (a + b + 1.0).log2())
}

/// The product of any number of factors, as a balanced tree.
pub(super) fn product_of_all(field: &PrimeField, factors: &[&[u64]]) -> Vec<u64> {
    match factors {
        [] => vec![1],
        [single] => single.to_vec(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(field, &product_of_all(field, left), &product_of_all(field, right))
        }
    }
}

pub(super) fn power(field: &PrimeField, base: &[u64], exponent: u64) -> Vec<u64> {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(vec![1], |power, bit| {
        let square = product(field, &power, &power);
        if exponent >> bit & 1 == 1 { product(field, &square, base) } else { square }
    })
}

/// Replaces f(x) by f(x + `shift`), in quadratic time.
pub(super) fn translate(field: &PrimeField, coefficients: &mut [u64], shift: u64) {
    for first in (1..coefficients.len()).rev() {
        for index in first..coefficients.len() {
            coefficients[index - 1] =
                field.add(&coefficients[index - 1], &field.mul(&shift, &coefficients[index]));
        }
    }
}
