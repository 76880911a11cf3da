//! Compares what a run gave out with determinants at points that the run never used.

use poly_arith::Ring;

use super::setup::{Checks, PRIME_BITS, Setup, miss_chance};
use crate::Error;

/// A branching edge, and whether it was taken. Taking comes first in the order of solutions.
pub(super) type Decision = (u32, bool);

/// The sum of the terms that agree with `decisions`, at each check point.
pub(super) fn agreeing(setup: &Setup, decisions: &[Decision]) -> Checks {
    let with =
        |wanted: bool| -> Vec<u32> { decisions.iter().filter(|d| d.1 == wanted).map(|d| d.0).collect() };
    let taken = with(true);
    let minor = setup.minor(&taken, &with(false));
    setup.checks(|check| {
        setup.monomial(check, minor.evaluate(&setup.field, &setup.check_points[check]), &taken)
    })
}

/// The sum of the terms up to the one that `decisions` lead to, that one included.
///
/// A run of left edges has passed all that agrees with the decisions before it but not with those after.
/// Each run therefore costs two determinants, and the first solutions have few runs.
pub(super) fn up_to(setup: &Setup, decisions: &[Decision]) -> Checks {
    let (field, mut sum, mut start) = (&setup.field, agreeing(setup, decisions), 0);
    for run in decisions.chunk_by(|a, b| a.1 == b.1) {
        if !run[0].1 {
            let [before, after] =
                [start, start + run.len()].map(|length| agreeing(setup, &decisions[..length]));
            sum = setup.checks(|check| field.add(&sum[check], &field.sub(&before[check], &after[check])));
        }
        start += run.len();
    }
    sum
}

/// The error bound of a run that gave out `solutions` terms with the sum `found`, if that is `expected`.
pub(super) fn conclude(
    setup: &Setup,
    found: &Checks,
    expected: &Checks,
    solutions: f64,
) -> Result<f64, Error> {
    /// A lower bound on the number of 60-bit primes.
    const PRIMES: f64 = 1e16;
    if found != expected {
        return Err(Error::Unlucky);
    }
    let missed = miss_chance(&setup.pencil, &setup.field).powi(found.len() as i32);
    // The sums cannot see a term that is repeated and cancels. That takes two sets of live edges with one
    // fingerprint, among at most 2⁴⁰ look-ups in at most 2³² nodes.
    let collided = (-56f64).exp2().min(setup.options.epsilon / 4.0);
    // Nor can they see a term whose coefficient the prime divides; then one of the first
    // `solutions + 1` is lost. A caller who fixes the prime asks for the terms modulo it.
    let divisors = setup.pencil.coefficient_bits() / u64::from(PRIME_BITS - 1);
    let divided = if setup.options.prime.is_some() || divisors == 0 {
        0.0
    } else {
        (solutions + 1.0) * divisors as f64 / PRIMES
    };
    let bound = missed + collided + divided;
    if bound <= setup.options.epsilon { Ok(bound) } else { Err(Error::Unproven(bound.min(1.0))) }
}
