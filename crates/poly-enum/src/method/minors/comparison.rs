//! The check of a run: the terms that it has given out, against the expression at fresh points.
//!
//! A run over only a part of the circle is checked in two steps. The factors of the last products must give the
//! expression, and the terms must be what the products have in that part.

use poly_arith::{Extension, Field, Integers, Montgomery, PrimeField, Ring};
use rand::{Rng, RngExt};

use super::polynomial::{Format, Polynomial, Product};
use crate::check::budget;
use crate::packed::circle::{self, Slice};
use crate::packed::layout::MonomialValues;
use crate::{BlackBox, Error, Expression};

/// A random point, with the value that all terms together must have there.
pub(super) struct Point<F: Field> {
    pub(super) field: F,
    monomials: MonomialValues<F>,
    key_words: usize,
    /// 2⁶⁴.
    radix: F::Elem,
    /// What a coefficient's words, read as a natural number, lack if its sign bit is 0 and if it is 1.
    of_sign: [F::Elem; 2],
    expected: F::Elem,
}

/// For an expression that has been multiplied by `denominator` and expanded over the integers.
pub(super) fn of_integers<Z: Integers>(
    format: &Format,
    expression: &Expression,
    denominator: &Z::Elem,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<Vec<Point<Montgomery>>, Error> {
    let (primes, mut all_points) = (budget::fresh_primes(epsilon), Vec::new());
    for _ in 0..primes.count {
        let own = loop {
            let prime = PrimeField::random(62, rng);
            let field = Montgomery::new(prime).expect("the prime is odd");
            let scale = field.element(Z::default().residue(denominator, &prime));
            match points(field, format, expression, &scale, primes.epsilon, rng) {
                Err(Error::Undefined(_)) => {}
                own => break own?,
            }
        };
        all_points.extend(own);
    }
    Ok(all_points)
}

/// The field for the points of an expansion modulo `prime`, unless that is too small and an [`Extension`] must serve.
pub(super) fn own_field(prime: PrimeField, expression: &Expression) -> Option<Montgomery> {
    Montgomery::new(prime).ok().filter(|_| (prime.modulus() - 1) / 2 >= expression.total_degree())
}

/// Roughly the time to check one term of an expansion modulo `prime`, as a multiple of that at one point of a word.
pub(super) fn slowdown(prime: PrimeField, expression: &Expression, epsilon: f64) -> f64 {
    const PRODUCT_IN_EXTENSION: f64 = 50.0;
    match own_field(prime, expression) {
        Some(field) => budget::points(&field, expression.total_degree(), epsilon) as f64,
        None => PRODUCT_IN_EXTENSION + (64.0 / (prime.modulus() as f64).log2()).powi(2),
    }
}

/// The points in one field, where the terms add up to `scale` times the expression. Coefficients of several words need a
/// prime field.
pub(super) fn points<F: Field>(
    field: F,
    format: &Format,
    expression: &Expression,
    scale: &F::Elem,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<Vec<Point<F>>, Error> {
    let radix = field.pow(&field.integer(2), 64);
    let of_sign = [field.zero(), field.neg(&field.pow(&radix, format.coefficients.words() as u64))];
    let point = |_| {
        let coordinate = |_| field.element(rng.random_range(1..field.order().unwrap_or(u64::MAX)));
        let point: Vec<F::Elem> = expression.names().iter().map(coordinate).collect();
        Ok(Point {
            field: field.clone(),
            expected: field.mul(scale, &expression.evaluate(&field, &point)?),
            monomials: MonomialValues::in_field(field.clone(), &format.layout, &point),
            key_words: format.layout.words,
            radix: radix.clone(),
            of_sign: of_sign.clone(),
        })
    };
    (0..budget::points(&field, expression.total_degree(), epsilon)).map(point).collect()
}

/// The same for a prime that has no [`own_field`].
pub(super) fn in_extension(
    prime: PrimeField,
    format: &Format,
    expression: &Expression,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<Vec<Point<Extension>>, Error> {
    let field = Extension::beyond_a_word(prime);
    points(field.clone(), format, expression, &field.one(), epsilon, rng)
}

impl<F: Field> Point<F> {
    /// Of a term whose key has its first word, and not its position.
    #[inline]
    fn value(&self, term: &[u64]) -> F::Elem {
        let (field, (key, coefficient)) = (&self.field, term.split_at(self.key_words));
        let (&top, lower) = coefficient.split_last().expect("a coefficient has a word");
        let natural = lower.iter().rfold(field.element(top), |high, &low| {
            field.add(&field.mul(&high, &self.radix), &field.element(low))
        });
        self.monomials.times(field.add(&natural, &self.of_sign[(top >> 63) as usize]), key)
    }

    /// Adds the values of such terms.
    pub(super) fn add(&self, sum: &mut F::Elem, terms: std::slice::ChunksExact<u64>) {
        *sum = terms.fold(sum.clone(), |sum, term| self.field.add(&sum, &self.value(term)));
    }

    /// Whether `sum` is the value of the terms that these products have in these disjoint parts of the circle.
    pub(super) fn confirms(&self, sum: &F::Elem, products: &[Product<&Polynomial>], parts: &[Slice]) -> bool {
        if parts == [Slice::WHOLE] {
            return *sum == self.expected;
        }
        let field = &self.field;
        let (mut whole, mut in_parts) = (field.zero(), field.zero());
        for &Product { short, long, is_negated } in products {
            let mut prefixes = vec![field.zero()];
            for value in self.values(long) {
                prefixes.push(field.add(&prefixes[prefixes.len() - 1], &value));
            }
            for (term, value) in short.terms().zip(self.values(short)) {
                let factor = if is_negated { field.neg(&value) } else { value };
                whole = field.add(&whole, &field.mul(&factor, &prefixes[long.len()]));
                for part in parts {
                    let turned = [part.first, part.last].map(|position| position.wrapping_sub(term[0]));
                    in_parts =
                        field.add(&in_parts, &field.mul(&factor, &self.between(long, &prefixes, turned)));
                }
            }
        }
        whole == self.expected && in_parts == *sum
    }

    fn values(&self, polynomial: &Polynomial) -> impl Iterator<Item = F::Elem> {
        let mut plain = Vec::new();
        polynomial.terms().map(move |term| {
            term.clone_into(&mut plain);
            plain[0] = circle::first_word(&term[..self.key_words]);
            self.value(&plain)
        })
    }

    /// The value of the terms from one position to another, which may lie past the end of the circle.
    fn between(&self, polynomial: &Polynomial, prefixes: &[F::Elem], [first, last]: [u64; 2]) -> F::Elem {
        let end = last.checked_add(1).map_or(polynomial.len(), |after| polynomial.rank(after));
        let difference = self.field.sub(&prefixes[end], &prefixes[polynomial.rank(first)]);
        if first <= last { difference } else { self.field.add(&difference, &prefixes[polynomial.len()]) }
    }
}
