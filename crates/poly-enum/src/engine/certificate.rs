//! Compares what a run gave out with determinants at points that the run never used.

use std::sync::Arc;

use poly_arith::Ring;
use rand::Rng;

use super::{EngineOptions, Report};
use crate::engine::counter::Counter;
use crate::engine::source::pencil::setup::{Checks, PRIME_BITS, Setup, miss_chance};
use crate::{Error, Pencil};

/// A branching edge, and whether it was taken. Taking comes first in the order of solutions.
pub(crate) type Decision = (u32, bool);

pub(crate) fn taken_and_left(decisions: &[Decision]) -> [Vec<u32>; 2] {
    [true, false].map(|wanted| {
        decisions.iter().filter(|decision| decision.1 == wanted).map(|decision| decision.0).collect()
    })
}

/// The sum of the terms that agree with `decisions`, at each check point.
pub(crate) fn sum_of_subtree(setup: &Setup, decisions: &[Decision]) -> Checks {
    let [taken, left] = taken_and_left(decisions);
    let minor = setup.minor(&taken, &left);
    setup.checks(|check| {
        setup.monomial(check, minor.evaluate(&setup.field, &setup.check_points[check]), &taken)
    })
}

/// The sum of the terms that agree with the first `fixed` decisions, up to and including the one that all
/// of them lead to.
///
/// A run of left edges has passed all that agrees with the decisions before it but not with those after.
/// Each run therefore costs two determinants, and the first solutions have few runs.
pub(crate) fn sum_through(setup: &Setup, decisions: &[Decision], fixed: usize) -> Checks {
    let (field, mut sum, mut start) = (&setup.field, sum_of_subtree(setup, decisions), fixed);
    for run in decisions[fixed..].chunk_by(|a, b| a.1 == b.1) {
        if !run[0].1 {
            let [before, after] =
                [start, start + run.len()].map(|length| sum_of_subtree(setup, &decisions[..length]));
            sum = setup.checks(|check| field.add(&sum[check], &field.sub(&before[check], &after[check])));
        }
        start += run.len();
    }
    sum
}

/// The error bound of a run whose terms add up to `found`, if that is `expected`. It does not cover terms
/// that vanish modulo the prime.
pub(crate) fn compare(setup: &Setup, found: &Checks, expected: &Checks) -> Result<f64, Error> {
    if found == expected { Ok(error_bound(setup)) } else { Err(Error::Unlucky) }
}

/// It holds for any number of comparisons together, since a wrong run must survive its first false one.
pub(crate) fn error_bound(setup: &Setup) -> f64 {
    // The sums cannot see a term that is repeated and cancels. That takes two sets of live edges with one
    // fingerprint, among at most 2⁴⁰ look-ups in at most 2³² nodes.
    let collided = (-56f64).exp2().min(setup.options.epsilon / 4.0);
    miss_chance(&setup.pencil, &setup.field).powi(setup.check_points.len() as i32) + collided
}

/// The chance that some coefficient vanished modulo the prime, in a run that found `solutions`: if any
/// did, one of the first `solutions + 1` did.
pub(crate) fn vanishing_chance(setup: &Setup, solutions: f64, nodes: u64) -> f64 {
    /// A lower bound on the number of 60-bit primes.
    const PRIMES: f64 = 1e16;
    let pencil = &setup.pencil;
    if pencil.generic_border {
        // The border is as random as x, so the run's own zero tests bound this too.
        let tests = 3.0 * (nodes + 1) as f64 * pencil.edges() as f64;
        let degree = (2 * pencil.constants.len()) as f64;
        return 2.0 * ((solutions + 1.0) * degree).min(tests * 2.0 * (degree + pencil.dimension as f64))
            / setup.field.modulus() as f64;
    }
    // A caller who fixes the prime asks for the terms modulo it.
    match pencil.coefficient_bits() / u64::from(PRIME_BITS - 1) {
        divisors @ 1.. if setup.options.prime.is_none() => (solutions + 1.0) * divisors as f64 / PRIMES,
        _ => 0.0,
    }
}

/// Repeats a complete run with new random choices while its certificate fails, or while a term may have
/// vanished in all runs so far, and keeps the one with the most solutions.
pub(crate) fn most_complete<Z: Counter, T, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
    mut run: impl FnMut(Arc<Setup>) -> Result<(Z::Elem, T, Report), Error>,
) -> Result<(T, Report), Error> {
    const ATTEMPTS: usize = 8;
    let (mut best, mut vanished): (Option<(Z::Elem, T, Report)>, f64) = (None, 1.0);
    for _ in 0..ATTEMPTS {
        let setup = Arc::new(Setup::new(pencil, options, rng)?);
        let outcome = match run(setup.clone()) {
            Err(Error::Unlucky) => continue,
            outcome => outcome?,
        };
        vanished *=
            vanishing_chance(&setup, (integers.length(&outcome.0) as f64).exp2(), outcome.2.nodes).min(1.0);
        let (count, result, mut report) = best.take().filter(|best| best.0 >= outcome.0).unwrap_or(outcome);
        if vanished <= options.epsilon / 2.0 {
            report.error_bound += vanished;
            return Ok((result, report));
        }
        best = Some((count, result, report));
        if vanished == 1.0 {
            break;
        }
    }
    Err(best.map_or(Error::Unlucky, |_| Error::Unproven(vanished)))
}
