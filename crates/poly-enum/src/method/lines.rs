//! Quotients and several outputs, from their values along lines. [`quotient`] has the method.

use poly_arith::univariate::{factor_degrees, square_free_parts};
use poly_arith::{BigPrimeField, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::offer::{About, Cost, Method, Offer, Refusal};
use super::quotient::{self, Found, Quotient, QuotientBox};
use crate::answer::{Polynomial, Summary, Terms};
use crate::engine::Report;
use crate::input::{Askable, Source, Task};
use crate::modulus::Modulus;
use crate::{Error, Term};

pub(crate) struct Lines {
    /// Whether it leaves a denominator of many small factors to the next method.
    pub(super) yields: bool,
}

/// Whether another method may be better.
pub(super) fn may_yield<Z: Integers>(task: &Task<Z>) -> bool {
    task.input.modulus.is_none()
        && task.options.call_sequence >= 2
        && view::<Z, PrimeField>(task).is_ok_and(|black_box| black_box.variables() > 1)
}

/// Whether a denominator on a line looks like a product of many small factors. Modulo a prime, an irreducible one of
/// degree d has only about ln d factors.
fn has_many_factors(field: &PrimeField, below: &[u64]) -> bool {
    const FEWEST_FACTORS: usize = 8;
    /// A part of a higher degree takes cubic time to look into, and too many lines for a plane.
    const HIGHEST_DEGREE: usize = 256;
    let factors =
        |part: &[u64]| if part.len() > HIGHEST_DEGREE { 1 } else { factor_degrees(field, part).len() };
    let parts = square_free_parts(field, below);
    let of_parts = parts.iter().map(|(part, multiplicity)| (factors(part), multiplicity));
    let (distinct, all) =
        of_parts.fold((0, 0), |(distinct, all), (own, times)| (distinct + own, all + own * times));
    distinct > 1 && all >= FEWEST_FACTORS.max(below.len() / 2)
}

impl Method for Lines {
    fn about(&self) -> About {
        About { name: "lines", summary: "", needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        if !task.input.is_quotient() {
            return Err(Refusal("this method is for quotients"));
        }
        if self.yields && !may_yield(task) {
            return Err(Refusal("there is no other method to yield to"));
        }
        let (yields, name) = (self.yields, self.about().name);
        Ok(Offer::new(Cost::Least, move |_, rng| {
            let found = quotients(task, yields, rng)?;
            Ok(found.map(|found| found.into_iter().map(|quotient| answer(task, quotient, name)).collect()))
        }))
    }
}

fn quotients<Z: Integers>(task: &Task<Z>, yields: bool, rng: &mut dyn Rng) -> Result<Found<Z::Elem>, Error> {
    let (options, q) = (&task.options, Rationals(task.input.integers));
    Ok(Some(match &task.input.modulus {
        None => {
            let goes_on = |field: &PrimeField, below: &[u64]| !yields || !has_many_factors(field, below);
            return quotient::unless_declined(&q.0, view::<Z, PrimeField>(task)?, &goes_on, options, rng);
        }
        Some(Modulus::Word(field)) => {
            let found = quotient::over_field(field, view(task)?, options, rng)?;
            found.iter().map(|quotient| quotient.map(|_, &residue| q.integer(residue as i64))).collect()
        }
        Some(Modulus::Big(field)) => {
            let found = quotient::over_field(field, view::<Z, BigPrimeField<Z>>(task)?, options, rng)?;
            found.iter().map(|quotient| quotient.map(|_, residue| q.whole(residue.clone()))).collect()
        }
    }))
}

pub(super) fn view<'t, Z: Integers, F: Askable<Z>>(
    task: &'t Task<Z>,
) -> Result<&'t dyn QuotientBox<F>, Error> {
    match &task.input.source {
        Source::Quotient(expression) => Ok(&**expression),
        Source::QuotientBox(black_box) => F::view(*black_box),
        _ => Err(Error::Invalid("the input is no quotient".into())),
    }
}

/// A quotient that `method` has found.
pub(crate) fn answer<'a, Z: Integers>(
    task: &Task<Z>,
    quotient: Quotient<Fraction<Z::Elem>>,
    method: &'static str,
) -> Polynomial<'a, Z> {
    let (calls, report) = (task.options.progress.calls(), Report::bounded_by(task.options.epsilon));
    let summary = Summary { method, calls, report, ..Summary::default() };
    let side = |terms: Vec<Term<_>>| {
        Polynomial::new(task, Terms::Listed(terms.into_iter().collect()), summary.clone())
    };
    side(quotient.numerator).over(side(quotient.denominator))
}
