//! Multiplies an expression out modulo primes, with each minor of a matrix computed once.

mod budget;
mod expander;
mod laplace;
mod merge;

use budget::Budget;
pub(crate) use laplace::SMALL_ORDER;
use poly_arith::{Integers, PrimeField};
use rand::Rng;

use crate::lift::{self, Guess, Image, Images, Modular, Open};
use crate::packed::layout::Layout;
use crate::packed::{Expanded, Method, Monomials, Residues, Run};
use crate::{Error, Expression};

/// What the first image may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// In terms written.
    pub(crate) work: f64,
    pub(crate) bytes: f64,
    /// An estimate of the terms of the result.
    pub(crate) terms: Option<f64>,
}

impl Allowance {
    pub(crate) const UNLIMITED: Self = Self { work: f64::MAX, bytes: f64::MAX, terms: None };
}

/// The terms over ℚ, unless an image exceeds its allowance or the memory.
pub(crate) fn over_rationals<Z: Integers>(
    integers: &Z,
    expression: &Expression,
    run: Run,
    allowance: Allowance,
    rng: &mut dyn Rng,
) -> Result<Option<Expanded<Z>>, Error> {
    let lifted =
        lift::one(integers, &mut Minors { expression, run, allowance }, run.options, run.threads, rng)?;
    Ok(lifted.map(|lifted| Expanded::new(Method::Minors, lifted)))
}

/// The terms modulo an odd prime, unchecked.
fn image(
    expression: &Expression,
    field: PrimeField,
    run: Run,
    allowance: Allowance,
) -> Result<Option<Residues>, Error> {
    /// The rest of the memory is for the lists that are being merged, and for further primes.
    const SHARE_OF_MEMORY: f64 = 0.7;
    let progress = &run.options.progress;
    progress.begin("multiplying out");
    let available = run.options.result_memory.map_or(f64::MAX, |bytes| SHARE_OF_MEMORY * bytes as f64);
    let layout = Layout::new(&expression.bounds.degrees);
    let terms = allowance.bytes.min(available) / expander::bytes_per_term(&layout) as f64;
    let budget = Budget::new(allowance.work as usize, terms as usize, allowance.terms, progress.clone());
    let image = expander::expand(expression, field, layout, &budget, run.threads);
    progress.proceed().map(|()| image)
}

struct Minors<'a> {
    expression: &'a Expression,
    run: Run<'a>,
    allowance: Allowance,
}

impl Modular for Minors<'_> {
    type Form = Monomials;
    const HAS_CHEAP_CHECKS: bool = true;

    fn next_images(
        &mut self,
        open: &[Open<Monomials>],
        rng: &mut dyn Rng,
    ) -> Result<Option<Images<Monomials>>, Error> {
        // The further primes cost what the first did.
        let allowance = std::mem::replace(&mut self.allowance, Allowance::UNLIMITED);
        let field = PrimeField::random(62, rng);
        let Some(Residues { monomials, residues }) = image(self.expression, field, self.run, allowance)?
        else {
            return Ok(None);
        };
        let is_known = open[0].trusted_form() == Some(&monomials);
        Ok(Some(Images::one(
            field,
            if is_known { Image::Residues(residues) } else { Image::Fresh(monomials, residues) },
        )))
    }

    fn agree(
        &mut self,
        field: &PrimeField,
        guesses: &[Guess<Monomials>],
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<Vec<bool>, Error> {
        let Guess { form, residues, .. } = &guesses[0];
        Ok(vec![self.run.agrees(field, form, &|index| residues.get(index), epsilon, rng)?])
    }
}
