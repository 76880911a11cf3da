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

/// So many fit the fastest cache.
const TERMS_AT_ONCE: usize = 256;

/// A random point, with the value that all terms together must have there.
pub(super) struct Point<F: Field> {
    pub(super) field: F,
    monomials: MonomialValues<F>,
    /// Of a term, and of its key.
    words: usize,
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
            words: format.words(),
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
    /// Of terms whose keys have their first word, and not their position.
    fn values(&self, words: &[u64]) -> Vec<F::Elem> {
        let (field, terms) = (&self.field, words.chunks_exact(self.words));
        let coefficient = |term: &[u64]| {
            let (top, lower) = (term[self.words - 1], &term[self.key_words..self.words - 1]);
            let shift_in = |high, &low| field.add(&field.mul(&high, &self.radix), &field.element(low));
            field.add(&lower.iter().rfold(field.element(top), shift_in), &self.of_sign[(top >> 63) as usize])
        };
        let mut values: Vec<F::Elem> = terms.clone().map(coefficient).collect();
        self.monomials.multiply_each(&mut values, terms);
        values
    }

    /// Adds the values of such terms.
    pub(super) fn add(&self, sum: &mut F::Elem, words: &[u64]) {
        for some in words.chunks(TERMS_AT_ONCE * self.words) {
            self.values(some).iter().for_each(|value| *sum = self.field.add(sum, value));
        }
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
            for value in self.values_of_held(long) {
                prefixes.push(field.add(&prefixes[prefixes.len() - 1], &value));
            }
            for (term, value) in short.terms().zip(self.values_of_held(short)) {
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

    fn values_of_held(&self, polynomial: &Polynomial) -> impl Iterator<Item = F::Elem> {
        polynomial.words().chunks(TERMS_AT_ONCE * self.words).flat_map(|some| {
            let mut plain = some.to_vec();
            circle::restore_first_words(&mut plain, self.words, self.key_words);
            self.values(&plain)
        })
    }

    /// The value of the terms from one position to another, which may lie past the end of the circle.
    fn between(&self, polynomial: &Polynomial, prefixes: &[F::Elem], [first, last]: [u64; 2]) -> F::Elem {
        let end = last.checked_add(1).map_or(polynomial.len(), |after| polynomial.rank(after));
        let difference = self.field.sub(&prefixes[end], &prefixes[polynomial.rank(first)]);
        if first <= last { difference } else { self.field.add(&difference, &prefixes[polynomial.len()]) }
    }
}
