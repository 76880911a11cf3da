//! Quotients and several outputs, from their values along lines. [`quotient`] has the method.

use poly_arith::{BigPrimeField, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::offer::{About, Cost, Method, Offer, Refusal};
use super::quotient::{self, Quotient, QuotientBox};
use crate::answer::{Polynomial, Summary, Terms};
use crate::engine::Report;
use crate::input::{Askable, Source, Task};
use crate::modulus::Modulus;
use crate::{Error, Term};

pub(crate) struct Lines;

impl Method for Lines {
    fn about(&self) -> About {
        About { name: "lines", summary: "", needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        if !task.input.is_quotient() {
            return Err(Refusal("this method is for quotients"));
        }
        Ok(Offer::new(Cost::Least, |_, rng| {
            let found = quotients(task, rng)?;
            Ok(Some(found.into_iter().map(|quotient| answer(task, quotient, Self.about().name)).collect()))
        }))
    }
}

fn quotients<Z: Integers>(
    task: &Task<Z>,
    rng: &mut dyn Rng,
) -> Result<Vec<Quotient<Fraction<Z::Elem>>>, Error> {
    let (options, q) = (&task.options, Rationals(task.input.integers));
    Ok(match &task.input.modulus {
        None => quotient::over_rationals(&q.0, view::<Z, PrimeField>(task)?, options, rng)?,
        Some(Modulus::Word(field)) => {
            let found = quotient::over_field(field, view(task)?, options, rng)?;
            found.iter().map(|quotient| quotient.map(|_, &residue| q.integer(residue as i64))).collect()
        }
        Some(Modulus::Big(field)) => {
            let found = quotient::over_field(field, view::<Z, BigPrimeField<Z>>(task)?, options, rng)?;
            found.iter().map(|quotient| quotient.map(|_, residue| q.whole(residue.clone()))).collect()
        }
    })
}

fn view<'t, Z: Integers, F: Askable<Z>>(task: &'t Task<Z>) -> Result<&'t dyn QuotientBox<F>, Error> {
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
