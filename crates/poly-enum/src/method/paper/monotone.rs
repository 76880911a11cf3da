//! The deterministic forms. A polynomial whose coefficients share a sign is zero exactly when it is zero at
//! (1, …, 1). That holds over ℚ only, so these functions take no other field.

use poly_arith::{Fraction, Integers, Rationals};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::incremental::by_supports;
use super::leading::Leading;
use super::tree::leaves;
use crate::check::{Check, Promise};
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Terms};

/// Algorithm 3 for a monotone multilinear polynomial, with no randomness (class DelayP).
///
/// Between two terms it makes at most (2n + 1)(D + 1) calls, at points up to D + 1. The final check uses a
/// fixed point with large coordinates.
///
/// # Errors
/// If the box fails, or is outside the class in a way that loses a term.
pub fn monotone<Z: Integers, B: BlackBox<Rationals<Z>>>(
    field: &Rationals<Z>,
    black_box: B,
    options: &InterpolationOptions,
) -> Result<impl Terms<Fraction<Z::Elem>> + use<Z, B>, Error> {
    let variables = black_box.variables();
    let check =
        fixed_check(field, variables, options, "monotone and multilinear within the stated total degree")?;
    check.degree_at_most(field, &black_box, 1)?;
    Ok(leaves(
        *field,
        black_box,
        Leading::new(Sampler::ones()),
        options.total_degree_within(variables, 1),
        check,
    ))
}

/// Algorithm 2 for a monotone polynomial with distinct supports, with no randomness (class IncP).
///
/// Between two terms it makes at most 2(n + 1) calls, at points up to 2.
///
/// # Errors
/// If no bound on the degree is given, or the box fails or is outside the class.
pub fn monotone_incremental<Z: Integers, B: BlackBox<Rationals<Z>>>(
    field: &Rationals<Z>,
    black_box: B,
    options: &InterpolationOptions,
) -> Result<impl Terms<Fraction<Z::Elem>> + use<Z, B>, Error> {
    let check = fixed_check(
        field,
        black_box.variables(),
        options,
        "monotone with distinct supports, within the stated degrees",
    )?;
    by_supports(*field, black_box, options, Sampler::ones(), check)
}

fn fixed_check<Z: Integers>(
    field: &Rationals<Z>,
    variables: usize,
    options: &InterpolationOptions,
    class: &'static str,
) -> Result<Check<Fraction<Z::Elem>>, Error> {
    let promise = Promise { class, alternative: Promise::ANY_POLYNOMIAL };
    Check::new(field, variables, options, promise, &mut Xoshiro256PlusPlus::seed_from_u64(0))
}
