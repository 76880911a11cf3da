//! Powers of polynomials.

use std::sync::Arc;

use super::arithmetic::Coefficients;
use super::budget::Stop;
use super::expander::{Expander, Value, open_product};
use super::polynomial::{Polynomial, Product};
use crate::method::offer::Estimate;
use crate::packed::circle;

impl Expander<'_> {
    pub(super) fn power(&self, base: &Arc<Polynomial>, exponent: u64) -> Result<Value, Stop> {
        /// Up to this exponent, binomials save nothing.
        const LOW: u64 = 3;
        match self.adder.format.coefficients {
            _ if exponent == 0 => Ok(Value::Held(self.number(&[1]))),
            _ if base.len() <= 1 || exponent == 1 => self.by_squaring(base, exponent).map(Value::Held),
            Coefficients::Residues(field) if exponent >= field.modulus() => {
                self.by_frobenius(base, exponent, field.modulus())
            }
            _ if exponent > LOW && self.has_few_terms_for_its_variables(base) => {
                self.by_binomials(base, exponent)
            }
            _ => self.step_by_step(base.clone(), base, exponent - 1),
        }
    }

    fn by_squaring(&self, base: &Arc<Polynomial>, exponent: u64) -> Result<Arc<Polynomial>, Stop> {
        (0..exponent.ilog2()).rev().try_fold(base.clone(), |power, bit| {
            let square = self.held_product(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.held_product(&square, base) } else { Ok(square) }
        })
    }

    /// `start` times a power with a positive exponent. For a sum, multiplying by the base again and again takes fewer
    /// products than squaring does.
    pub(super) fn step_by_step(
        &self,
        start: Arc<Polynomial>,
        base: &Arc<Polynomial>,
        exponent: u64,
    ) -> Result<Value, Stop> {
        let mut product = start;
        let degree_of_start = u64::from(Arc::ptr_eq(&product, base));
        for step in 1..exponent {
            let next = self.held_product(&product, base)?;
            let growth = Growth::new(product.len(), next.len(), degree_of_start + step, exponent - step - 1);
            product = next;
            self.foresee_steps(&product, base, growth.total, growth.last)?;
        }
        Ok(open_product(&product, base))
    }

    /// Whether to multiply `other` by the power's base again and again, instead of forming their `product` at once. That
    /// pays where many products of terms have the same monomial.
    pub(super) fn is_cheaper_step_by_step(
        &self,
        product: Product<&Polynomial>,
        other: &Polynomial,
        base: &Polynomial,
        exponent: u64,
    ) -> bool {
        let steps_cost = |terms: f64| base.len() as f64 * exponent as f64 * (other.len() as f64 + terms);
        steps_cost(product.long.len() as f64) < product.size()
            && steps_cost(self.adder.estimate(&[product])) < product.size()
    }

    /// Modulo p, the p-th power of a sum is the sum of the p-th powers, and each coefficient is its own.
    fn by_frobenius(&self, base: &Arc<Polynomial>, exponent: u64, prime: u64) -> Result<Value, Stop> {
        let high = self.hold(self.power(base, exponent / prime)?)?;
        let low = self.hold(self.power(base, exponent % prime)?)?;
        let mut terms: Vec<&[u64]> = high.terms().collect();
        terms.sort_unstable_by_key(|term| term[0].wrapping_mul(prime));
        let mut words = Vec::new();
        for term in terms {
            let (key, coefficient) = term.split_at(self.adder.format.layout.words);
            words.extend(key.iter().map(|word| word.wrapping_mul(prime)));
            words.extend(coefficient);
        }
        Ok(open_product(&self.adder.polynomial(words), &low))
    }

    /// Whether its terms may be affinely independent. Few products of them are then equal.
    fn has_few_terms_for_its_variables(&self, polynomial: &Polynomial) -> bool {
        let layout = &self.adder.format.layout;
        let mut occurring = vec![0; layout.words];
        for key in polynomial.terms().map(|term| &term[..layout.words]) {
            occurring[0] |= circle::first_word(key);
            (1..layout.words).for_each(|word| occurring[word] |= key[word]);
        }
        polynomial.len() <= 1 + layout.powers(&occurring).count()
    }

    /// (u + v)ⁿ = Σ C(n, k)·uᵏ·vⁿ⁻ᵏ, where u and v have half of the terms each. If few products are equal, the powers of
    /// u and v are far smaller than the result.
    fn by_binomials(&self, base: &Polynomial, exponent: u64) -> Result<Value, Stop> {
        let half = |skipped: usize, taken: usize| {
            self.adder.polynomial(base.terms().skip(skipped).take(taken).flatten().copied().collect())
        };
        let rising = self.all_powers(&half(0, base.len() / 2), exponent)?;
        let falling = self.all_powers(&half(base.len() / 2, base.len()), exponent)?.into_iter().rev();
        let binomials = self.adder.format.coefficients.binomials(exponent);
        let mut sum = Vec::with_capacity(rising.len());
        for ((first, second), binomial) in rising.into_iter().zip(falling).zip(binomials) {
            let Product { short, long, .. } = Product::new(first, second, false);
            sum.push(Product::new(self.held_product(&short, &self.constant(&binomial))?, long, false));
        }
        Ok(Value::Open(sum))
    }

    /// From the exponent 0 up to `highest`.
    fn all_powers(&self, base: &Arc<Polynomial>, highest: u64) -> Result<Vec<Arc<Polynomial>>, Stop> {
        let mut powers = vec![self.number(&[1])];
        for exponent in 1..=highest {
            let lower = &powers[powers.len() - 1];
            let power = self.held_product(lower, base)?;
            let growth = Growth::new(lower.len(), power.len(), exponent, highest - exponent);
            self.foresee_steps(&power, base, growth.total, growth.total)?;
            powers.push(power);
        }
        Ok(powers)
    }

    /// Stops if further products with `base` would cost too much. They write and hold these multiples of `latest`.
    fn foresee_steps(
        &self,
        latest: &Polynomial,
        base: &Polynomial,
        written: f64,
        held: f64,
    ) -> Result<(), Stop> {
        let format = self.adder.format;
        let nanoseconds =
            written * format.nanoseconds(&[Product::new(latest, base, false)], Some(latest.len() as f64));
        let bytes = held * (latest.len() as f64 * format.bytes() + Polynomial::OWN_BYTES as f64);
        self.budget.foresee(Estimate { nanoseconds, bytes })
    }
}

/// The sizes of the powers that are still to come, as multiples of the latest.
struct Growth {
    last: f64,
    total: f64,
}

impl Growth {
    /// The terms of the k-th power come to be a polynomial in k. So they are taken to go on with the degree that the step
    /// to the `exponent` shows, once it is large enough to show one.
    fn new(before: usize, after: usize, exponent: u64, steps_left: u64) -> Self {
        const FEWEST_TERMS: usize = 1 << 14;
        const LOWEST_EXPONENT: u64 = 8;
        /// The first powers of a sparse base grow faster than the later ones.
        const CAUTION: f64 = 0.8;
        let reached = exponent as f64;
        let is_telling = after >= FEWEST_TERMS && after > before && exponent >= LOWEST_EXPONENT;
        let degree = match is_telling {
            true => CAUTION * (after as f64 / before as f64).ln() / (reached / (reached - 1.0)).ln(),
            false => 0.0,
        };
        let ratio = 1.0 + steps_left as f64 / reached;
        Self { last: ratio.powf(degree), total: reached * (ratio.powf(degree + 1.0) - 1.0) / (degree + 1.0) }
    }
}
