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

#[cfg(test)]
mod tests {
    use poly_arith::{Extension, PrimeField};

    use super::*;

    fn field(prime: u64) -> PrimeField {
        PrimeField::new(prime).unwrap()
    }

    #[test]
    fn the_parts_add_up_to_at_most_epsilon() {
        assert_eq!(part(0.75, 3), 0.25);
        assert_eq!(part(f64::MIN_POSITIVE, 3), f64::MIN_POSITIVE);
        // The sum of 0.6/n² over all n is 0.987.
        let share = (1..=1000).map(|guess| of_guess(1e-9, guess)).sum::<f64>() / 1e-9;
        assert!((0.98..0.99).contains(&share), "{share}");
    }

    #[test]
    fn each_fresh_prime_gives_forty_bits_towards_half_of_epsilon() {
        for (bits, count) in [(1.0, 1), (38.5, 1), (39.5, 2), (200.0, 6)] {
            let epsilon = f64::exp2(-bits);
            let primes = fresh_primes(epsilon);
            assert_eq!((primes.count, primes.epsilon), (count, epsilon / 2.0), "{bits}");
        }
    }

    #[test]
    fn a_low_stated_degree_is_not_believed_unless_the_field_is_small() {
        let large = field((1 << 61) - 1);
        assert_eq!(allowed_degree(&large, 3), 16_777_216);
        assert_eq!(allowed_degree(&large, 1 << 40), 1 << 40);
        assert_eq!(allowed_degree(&field(101), 1 << 40), 50);
        assert_eq!(allowed_degree(&field(2), 3), 0);
    }

    #[test]
    fn the_points_together_miss_with_a_chance_below_epsilon() {
        // One point misses with chance 1/4, and 4¹⁴ < 10⁹ < 4¹⁵.
        assert_eq!(points(&field(5), 1, 1e-9), 15);
        assert_eq!(points(&field(101), 25, 1e-9), 15);
        // The chance is taken to be at most 1/2.
        assert_eq!(points(&field(101), 1000, 1e-9), 30);
        // A field beyond a word counts as 2⁶⁴ elements, which leaves 10 bits for each point.
        assert_eq!(points(&Extension::beyond_a_word(field(65_537)), 1 << 54, 1e-10), 4);
    }
}
