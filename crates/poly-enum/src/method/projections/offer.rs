//! What projections would find, and what they would cost.

use std::cell::LazyCell;

use poly_arith::{Integers, PrimeField, Registers};
use rand::Rng;

use super::{
    Enough, available, bytes_per_term, first_throw, logarithms, over_rationals, shape, smooth_primes,
};
use crate::adapters::Spread;
use crate::input::Task;
use crate::method::offer::{
    About, Cost, Estimate, Method, NO_POLYNOMIAL, Offer, Refusal, is_best_over_rationals, primes, run_packed,
};
use crate::packed::Run;
use crate::packed::layout::Layout;
use crate::probing::degrees;
use crate::sampling::random_point;
use crate::{Algorithm, Error, Expression};

pub(crate) struct Projections;

impl Method for Projections {
    fn about(&self) -> About {
        Algorithm::Projections.about()
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        /// Beyond this, a polynomial that is wanted modulo a prime is never found over ℚ.
        const MAX_BITS: u64 = 1 << 16;
        task.input.black_box().ok_or(NO_POLYNOMIAL)?;
        let is_reducible = |polynomial: &Expression| polynomial.coefficient_bits() <= MAX_BITS;
        if !is_best_over_rationals(task) && !task.input.polynomial().is_some_and(is_reducible) {
            return Err(Refusal(
                "it is found over the rationals, and its coefficients there may be too long",
            ));
        }
        let cost = task.input.polynomial().map_or(Cost::ByNameOnly, |polynomial| {
            let of_term = LazyCell::new(move || cost_of_a_term(task, polynomial));
            Cost::BySize { estimate: Box::new(move |terms| of_term.times(terms)), patience: None }
        });
        Ok(Offer::new(cost, |_, rng| {
            run_packed(task, Self.about(), |run| over_rationals(&task.input.integers, run, rng))
        }))
    }
}

fn first_prime() -> PrimeField {
    smooth_primes().next().expect("63·2⁴⁴ + 1 is prime")
}

/// The number of words in which the exponents of a term are read.
fn codes(polynomial: &Expression) -> usize {
    shape::codes(&polynomial.bounds.degrees, None, logarithms::capacity(&first_prime())).len()
}

fn bytes_of_term(polynomial: &Expression) -> f64 {
    bytes_per_term(codes(polynomial), Layout::new(&polynomial.bounds.degrees).words)
}

fn cost_of_a_term<Z: Integers>(task: &Task<Z>, polynomial: &Expression) -> Estimate {
    /// The calls for each term and each sum of a bucket.
    const CALLS: f64 = 1.75;
    /// Our own time for each call, on scalars and in vector lanes.
    const SCALAR_NANOSECONDS: f64 = 170.0;
    const VECTOR_NANOSECONDS: f64 = 30.0;
    /// For each pair of primes that a coefficient is combined from.
    const NANOSECONDS_TO_COMBINE: f64 = 4.0;
    let own = SCALAR_NANOSECONDS + VECTOR_NANOSECONDS * Registers::slowdown();
    let per_sum = CALLS * (polynomial.batch_cost(&first_prime()) + own);
    // Each prime has a plain sum, and only the first has marked ones.
    let sums = primes(task) + codes(polynomial) as f64;
    let coefficient_bytes = polynomial.least_coefficient_bytes(&task.input.integers);
    let to_combine = NANOSECONDS_TO_COMBINE * (coefficient_bytes / 6.0).powi(2);
    Estimate {
        nanoseconds: per_sum * sums + to_combine,
        bytes: bytes_of_term(polynomial) + coefficient_bytes,
    }
}

/// The number of terms over ℚ.
#[derive(Clone, Copy)]
pub(crate) enum Size {
    About(f64),
    /// Too many for the memory, or to be estimated in the time allowed.
    AtLeast(f64),
    /// The prime is unfit for this expression.
    Unknown,
}

/// Estimates the terms of an expression from one projection, in about these nanoseconds at most. It also ends once they
/// are seen to be `enough`.
pub(crate) fn size<Z: Integers>(
    task: &Task<Z>,
    enough: f64,
    nanoseconds: f64,
    rng: &mut dyn Rng,
) -> Result<Size, Error> {
    const TERMS_PER_CALL: f64 = 4.0;
    /// Our own time for each call.
    const OWN_NANOSECONDS: f64 = 40.0;
    let Some(polynomial) = task.input.polynomial() else { return Ok(Size::Unknown) };
    let (field, options, degrees) = (first_prime(), task.certain_options(), &polynomial.bounds.degrees);
    let spread = Spread::new(polynomial, &options)?;
    let run = Run { black_box: &spread, options: &options, threads: &spread.threads };
    let bytes = bytes_of_term(polynomial);
    let in_time = TERMS_PER_CALL * nanoseconds / (polynomial.batch_cost(&field) + OWN_NANOSECONDS);
    let too_many = in_time.min(enough).min(available(bytes, &options) as f64 / bytes);
    let enough = Enough { load: f64::MAX, most_terms: degrees::max_terms(degrees, &options), too_many };
    let start = random_point(&field, degrees.len(), rng);
    Ok(match first_throw(&field, run, &vec![0; degrees.len()], &start, enough, rng) {
        Ok(Some(first)) if first.terms > too_many => Size::AtLeast(first.terms),
        Ok(Some(first)) => Size::About(first.terms),
        Ok(None) | Err(Error::Undefined(_)) => Size::Unknown,
        Err(error) => return Err(error),
    })
}
