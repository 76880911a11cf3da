//! Algorithm 4, and the incremental algorithm for degree 2.

use poly_arith::Field;
use rand::Rng;

use super::find_monomial::minimal_support;
use super::incremental::subtracting;
use super::leading::Leading;
use super::tree::Probe;
use crate::black_box::Ask;
use crate::check::{Check, Promise};
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term, Terms};

const DEGREE_TWO: Promise =
    Promise { class: "of degree 2 within the stated total degree", alternative: Promise::ANY_POLYNOMIAL };

/// The terms of a polynomial of degree at most 2 in each variable, with incremental delay (class IncPP).
///
/// Between two terms it makes at most (n + 1)(D + 3)·r calls, where r = ⌈n·log₂3 + 1 + log₂((2n + 1)/ε)⌉
/// with small points: there may be 3ⁿ terms to share ε.
///
/// # Errors
/// If the field has at most 2D elements, or the box fails or has a higher degree.
pub fn degree_two<F: Field, B: BlackBox<F>, R: Rng + ?Sized>(
    field: &F,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<F::Elem> + use<F, B, R>, Error> {
    let variables = black_box.variables();
    let mut leading = probe(field, variables, options, searches_log2(variables), rng)?;
    let check = Check::new(field, variables, options, DEGREE_TWO, rng)?;
    check.degree_at_most(field, &black_box, 2)?;
    Ok(subtracting(field.clone(), black_box, check, move |field, rest, _| find(field, rest, &mut leading)))
}

/// Algorithm 4: one term of a polynomial of degree at most 2 in each variable, or `None` if it is zero.
///
/// # Errors
/// If the field has at most 2D elements, or the box fails.
pub fn find_degree_two_monomial<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<Option<Term<F::Elem>>, Error> {
    find(field, &black_box, &mut probe(field, black_box.variables(), options, 0.0, rng)?)
}

/// A run makes at most 3ⁿ + 1 searches.
fn searches_log2(variables: usize) -> f64 {
    variables as f64 * 3f64.log2() + 1.0
}

fn probe<F: Field, R: Rng + ?Sized>(
    field: &F,
    variables: usize,
    options: &InterpolationOptions,
    searches_log2: f64,
    rng: &mut R,
) -> Result<Leading<F::Elem>, Error> {
    let confidence = options.confidence()? + searches_log2 + (2.0 * variables as f64 + 1.0).log2();
    Ok(Leading::new(Sampler::new(
        field,
        options.points,
        options.total_degree_within(variables, 2),
        confidence,
        rng,
    )?))
}

/// On a minimal support L the box is Xᴸ·Q with Q multilinear; a maximal support in Q gives the squares.
fn find<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    leading: &mut Leading<F::Elem>,
) -> Result<Option<Term<F::Elem>>, Error> {
    let Some(support) = minimal_support(field, black_box, &mut leading.sampler)? else { return Ok(None) };
    let quotient = Quotient { inner: black_box, support: Monomial::multilinear(&support) };
    // The rest of L stays non-zero throughout: Q's monomials may need it, and Q cannot be evaluated at 0.
    let rest = |squared: &[u32]| -> Vec<u32> {
        support.iter().copied().filter(|variable| !squared.contains(variable)).collect()
    };
    let mut squared = Vec::new();
    for &variable in &support {
        squared.push(variable);
        if !leading.has_monomial(field, &quotient, &rest(&squared), &squared)? {
            squared.pop();
        }
    }
    let coefficient = leading.leading(field, &quotient, &rest(&squared), &squared)?;
    Ok(Some(Term { coefficient, monomial: Monomial::multilinear(&[support, squared].concat()) }))
}

struct Quotient<B> {
    inner: B,
    support: Monomial,
}

impl<F: Field, B: BlackBox<F>> BlackBox<F> for Quotient<B> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        field
            .div(&self.inner.value_at(field, point)?, &self.support.evaluate(field, point))
            .ok_or_else(|| DEGREE_TWO.broken())
    }
}
