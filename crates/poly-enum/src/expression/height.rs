//! Shows that a coefficient is too long, without finding any.
//!
//! The loop over primes would learn it only after thousands of images, each with all the terms. The value at a point with
//! small coordinates takes one call for each prime instead.

use poly_arith::{Crt, Integers, PrimeField, Rationals, Ring};
use poly_linalg::Form;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{Expression, Gate};
use crate::BlackBox;
use crate::lift::short_fraction;
use crate::options::Progress;

/// A monomial's value at the point has at most so many bits.
const MONOMIAL_BITS: u64 = 1 << 13;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Numerator,
    Denominator,
}

impl Expression {
    /// Whether some coefficient is seen to be too long to be found modulo so many primes.
    ///
    /// A long term may cancel, and a long value may come from many short denominators, so it takes both.
    pub(crate) fn has_too_long_coefficient<Z: Integers>(
        &self,
        integers: &Z,
        primes: u64,
        progress: &Progress,
    ) -> bool {
        // A fraction is found if each side has half the bits of the primes.
        let bits_of_side = primes.saturating_mul(30);
        let is_long = |side: Side| self.uncombined_bits(side) > bits_of_side as f64;
        self.coefficient_bits() > bits_of_side
            && (is_long(Side::Numerator) || is_long(Side::Denominator))
            && self
                .small_points()
                .iter()
                .any(|point| self.has_too_long_value(integers, point, primes, progress))
    }

    /// About the bits of the longest term, if no fractions were ever added or reduced.
    fn uncombined_bits(&self, side: Side) -> f64 {
        let mut lengths: Vec<[f64; 2]> = Vec::with_capacity(self.gates.len());
        for (gate, &(_, whole_bits)) in self.gates.iter().zip(&self.bounds.gates) {
            let length = |side: Side| {
                let of = |operand: &usize| lengths[*operand][side as usize];
                let longest = |operands: &[usize]| operands.iter().map(of).fold(0.0, f64::max);
                match gate {
                    Gate::Integer(_) if side == Side::Numerator => whole_bits,
                    Gate::Integer(_) | Gate::Variable(_) => 0.0,
                    Gate::Sum(operands) if side == Side::Numerator => {
                        longest(&gate.operands()) + (operands.len() as f64).log2()
                    }
                    Gate::Sum(_) => longest(&gate.operands()),
                    Gate::Product(operands) => operands.iter().map(of).sum(),
                    Gate::Power(base, exponent) => of(base) * *exponent as f64,
                    Gate::Reciprocal(operand, _) => lengths[*operand][1 - side as usize],
                    Gate::Alternating(form, matrix, _) => {
                        let of_rows: f64 = (0..matrix.rows()).map(|row| longest(matrix.row(row))).sum();
                        if *form == Form::Pfaffian { of_rows / 2.0 } else { of_rows }
                    }
                }
            };
            lengths.push([Side::Numerator, Side::Denominator].map(|side| length(side).min(f64::MAX)));
        }
        lengths[self.gates.len() - 1][side as usize]
    }

    /// Points of which at least one is unlikely to be a root. A high degree leaves room for little more than signs, so
    /// several patterns of them are tried.
    fn small_points(&self) -> Vec<Vec<i64>> {
        const ENOUGH_BITS: u64 = 8;
        let bits = (MONOMIAL_BITS / self.total_degree().max(1)).min(32);
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let point = |pattern: usize| {
            let sign = |variable: usize| (-1i64).pow((pattern & variable).count_ones());
            (1..=self.names.len())
                .map(|variable| sign(variable) * rng.random_range(1..=1i64 << bits))
                .collect()
        };
        (0..if bits >= ENOUGH_BITS { 1 } else { 4 }).map(point).collect()
    }

    /// Whether so many primes, and those that the monomials add, are too few to find the value at `point`.
    fn has_too_long_value<Z: Integers>(
        &self,
        integers: &Z,
        point: &[i64],
        primes: u64,
        progress: &Progress,
    ) -> bool {
        const SPARE_BITS: u64 = 32;
        let primes = primes + 2 * MONOMIAL_BITS / 60;
        let (mut fields, mut values) = (Vec::new(), Vec::new());
        for field in PrimeField::descending().take(primes as usize) {
            if progress.proceed().is_err() {
                return false;
            }
            let residues: Vec<u64> = point.iter().map(|&coordinate| field.integer(coordinate)).collect();
            // A prime that divides a denominator is left out.
            if let Ok(value) = self.evaluate(&field, &residues) {
                fields.push(field);
                values.push(value);
            }
        }
        Crt::new(*integers, &fields).is_some_and(|crt| {
            short_fraction(&Rationals(*integers), &crt, SPARE_BITS, |prime| values[prime]).is_none()
        })
    }
}

#[cfg(all(test, feature = "num-bigint"))]
mod tests {
    use poly_arith::NumBigint;

    use super::*;

    #[test]
    fn only_a_coefficient_that_the_primes_cannot_hold_is_too_long() {
        // So many primes hold an integer of 6,200 bits, and those for the monomials bring that to 23,000.
        const PRIMES: u64 = 100;
        for (text, expected) in [
            ("2^30000*x + y", true),
            ("x/3^10000 + y", true),
            ("2^30000*(x - y)*(x + y)*(x - 1)", true),
            ("det([[2^15000, x], [y, 3^10000]])", true),
            ("(x - y)^30000", true),
            ("(x + y - z)^30000", true),
            ("2^6000*x^8000 + y", false),
            ("(2^30000 + x)^2 - 2^30000*(2^30000 + 2*x)", false),
            ("3^20000/3^19999*x + y/7", false),
            // The value is long, but no coefficient is.
            ("a/3^1800 + b/5^1200 + c/7^1000 + d/11^800 + e/13^800 + f/17^700", false),
        ] {
            let expression = Expression::parse(text).unwrap();
            assert_eq!(
                expression.has_too_long_coefficient(&NumBigint, PRIMES, &Progress::default()),
                expected,
                "{text}"
            );
        }
    }
}
