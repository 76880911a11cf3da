//! How the error ε is spent: on guesses, on fresh primes for each guess, and on fresh points modulo each prime.

use poly_arith::Field;

/// The stated degree may be the broken promise, so a check allows for at least this total degree.
pub(super) const ASSUMED_DEGREE: u64 = 1 << 24;

/// One of so many equal parts of ε.
pub(crate) fn part(epsilon: f64, parts: usize) -> f64 {
    (epsilon / parts as f64).max(f64::MIN_POSITIVE)
}

/// The part of ε for the guess with this number, counted from 1. These parts add up to less than ε.
pub(crate) fn of_guess(epsilon: f64, guess: usize) -> f64 {
    part(0.6 * epsilon, guess.saturating_mul(guess))
}

/// How rational coefficients are checked.
pub(crate) struct FreshPrimes {
    /// The number of random 62-bit primes that must agree.
    pub(crate) count: usize,
    /// The error left to the comparison modulo each.
    pub(crate) epsilon: f64,
}

/// There are over 2⁵⁵ primes of 62 bits, and a wrong coefficient of up to 2²⁰ bits fools fewer than 2¹⁵ of them.
pub(crate) fn fresh_primes(epsilon: f64) -> FreshPrimes {
    let epsilon = part(epsilon, 2);
    FreshPrimes { count: (-epsilon.log2() / 40.0).ceil().max(1.0) as usize, epsilon }
}

/// The total degree that a comparison in `field` allows for, where `stated` is believed to bound it.
pub(crate) fn allowed_degree(field: &impl Field, stated: u64) -> u64 {
    stated.max(ASSUMED_DEGREE).min(field.order().map_or(u64::MAX, |order| (order - 1) / 2))
}

/// The number of random points of a finite field at which two polynomials of this total degree must agree.
pub(crate) fn points(field: &impl Field, degree: u64, epsilon: f64) -> usize {
    let miss = degree.max(1) as f64 / field.order().map_or(u64::MAX, |order| order - 1) as f64;
    (epsilon.max(f64::MIN_POSITIVE).ln() / miss.min(0.5).ln()).ceil().max(1.0) as usize
}
