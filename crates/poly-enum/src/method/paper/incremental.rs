//! Algorithm 2.

use std::collections::HashSet;

use poly_arith::Field;
use rand::Rng;

use super::find_monomial::{DISTINCT_SUPPORTS, TermReader, minimal_support};
use crate::check::Check;
use crate::sampling::Sampler;
use crate::term::until_error;
use crate::{BlackBox, Error, InterpolationOptions, Subtracted, Term, Terms};

/// Algorithm 2: the terms of a polynomial whose monomials have distinct supports, with incremental delay
/// (class IncPP).
///
/// Between two terms it makes at most (n + 1)(r + 1) calls, where r = ⌈n + 1 + log₂((n + 1)/ε)⌉ with small
/// points, which are at most 2D. Each call also evaluates the terms found so far, which it stores.
///
/// # Errors
/// If no bound on the degree is given, the field is too small for it, the box fails, or two monomials
/// share a support.
pub fn incremental<F: Field, B: BlackBox<F>, R: Rng + ?Sized>(
    field: &F,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<F::Elem> + use<F, B, R>, Error> {
    let variables = black_box.variables();
    let confidence = options.confidence()? + variables as f64 + 1.0 + (variables as f64 + 1.0).log2();
    let sampler =
        Sampler::new(field, options.points, options.required_total_degree(variables)?, confidence, rng)?;
    let check = Check::new(field, variables, options, DISTINCT_SUPPORTS, rng)?;
    by_supports(field.clone(), black_box, options, sampler, check)
}

/// Algorithm 2 with the identity test that `sampler` defines.
pub(super) fn by_supports<F: Field, B: BlackBox<F>>(
    field: F,
    black_box: B,
    options: &InterpolationOptions,
    mut sampler: Sampler,
    check: Check<F::Elem>,
) -> Result<impl Terms<F::Elem> + use<F, B>, Error> {
    let reader = TermReader::new(&field, options, black_box.variables(), check.promise)?;
    Ok(subtracting(field, black_box, check, move |field, rest, check| {
        let Some(support) = minimal_support(field, rest, &mut sampler)? else { return Ok(None) };
        let term = reader.read(field, rest, &support)?;
        check.is_alone_on_its_support(field, rest, &term)?;
        Ok(Some(term))
    }))
}

/// The loop of Algorithm 2: find a term of what is left, and subtract it.
pub(super) fn subtracting<F: Field, B: BlackBox<F>>(
    field: F,
    black_box: B,
    mut check: Check<F::Elem>,
    mut find: impl FnMut(&F, &Subtracted<B, F::Elem>, &Check<F::Elem>) -> Result<Option<Term<F::Elem>>, Error>,
) -> impl Terms<F::Elem> {
    let (mut rest, mut seen) = (Subtracted::new(black_box, Vec::new()), HashSet::new());
    until_error(move || {
        let Some(term) = find(&field, &rest, &check)? else {
            return check.finish(&field, rest.inner()).map(|()| None);
        };
        // A monomial that comes back was wrong the first time, and might come back for ever.
        if field.is_zero(&term.coefficient) || !seen.insert(term.monomial.clone()) {
            return Err(check.promise.broken());
        }
        check.add(&field, &term);
        rest.push(term.clone());
        Ok(Some(term))
    })
}
