//! Algorithm 3.

use poly_arith::Field;
use rand::Rng;

use super::leading::Leading;
use super::tree::leaves;
use crate::check::{Check, Promise};
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Terms};

const MULTILINEAR: Promise =
    Promise { class: "multilinear within the stated total degree", alternative: Promise::ANY_POLYNOMIAL };

/// Algorithm 3: the terms of a multilinear polynomial, with polynomial delay (class DelayPP).
///
/// Between two terms it makes at most (2n + 1)(D + 1)·r calls, where r = ⌈n + log₂(n/ε)⌉ with small points,
/// which are at most 2D. It holds O(nD) words. A term is never wrong; with chance at most ε one is missed.
///
/// # Errors
/// If ε is out of range, the field has at most 2D elements, or the box fails or is not multilinear.
pub fn delay<F: Field, B: BlackBox<F>, R: Rng + ?Sized>(
    field: &F,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<F::Elem> + use<F, B, R>, Error> {
    let (sampler, total_degree, check) = prepare(field, &black_box, options, rng)?;
    Ok(leaves(field.clone(), black_box, Leading::new(sampler), total_degree, check))
}

/// Each of the at most n·2ⁿ non-empty nodes gets an equal share of ε.
pub(super) fn share(options: &InterpolationOptions, variables: usize) -> Result<f64, Error> {
    Ok(options.confidence()? + variables as f64 + (variables.max(1) as f64).log2())
}

/// The sampler for the tests, the bound on the total degree, and the check of a box seen to be multilinear.
pub(super) fn prepare<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<(Sampler, u64, Check<F::Elem>), Error> {
    let variables = black_box.variables();
    let total_degree = options.total_degree_within(variables, 1);
    let sampler = Sampler::new(field, options.points, total_degree, share(options, variables)?, rng)?;
    let check = Check::new(field, variables, options, MULTILINEAR, rng)?;
    check.degree_at_most(field, black_box, 1)?;
    Ok((sampler, total_degree, check))
}
