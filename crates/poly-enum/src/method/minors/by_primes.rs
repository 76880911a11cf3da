//! Expansion modulo one prime after another, for coefficients whose bound says little of their length. It holds all terms.

use poly_arith::{Integers, PrimeField};
use rand::Rng;

use super::adder::Adder;
use super::budget::{Budget, Stop};
use super::circuit::Circuit;
use super::expander::{Expander, Value};
use crate::input::Task;
use crate::lift::{self, Image, NextImage, OneOutput, Open, Reduced};
use crate::method::offer::{Rivals, primes};
use crate::packed::{self, Monomials, Run, circle};
use crate::{Error, Expanded, Expression};

/// There is no result if it would not fit the memory, or if the rivals are better.
pub(super) fn expand<Z: Integers>(
    task: &Task<Z>,
    expression: &Expression,
    run: Run,
    rivals: Option<&dyn Rivals>,
    rng: &mut dyn Rng,
) -> Result<Option<Expanded<Z>>, Error> {
    let method = &mut ByPrimes { task, expression, run, rivals };
    let lifted = lift::one(&task.input.integers, method, run.options, run.threads, rng)?;
    Ok(lifted.map(|lifted| Expanded::new(packed::Method::Minors, lifted)))
}

struct ByPrimes<'r, 'a, Z: Integers> {
    task: &'r Task<'a, Z>,
    expression: &'r Expression,
    run: Run<'r>,
    /// Only the first prime has them, since the others cost what it did.
    rivals: Option<&'r dyn Rivals>,
}

impl<Z: Integers> ByPrimes<'_, '_, Z> {
    fn image(&mut self, prime: PrimeField, is_first: bool) -> Result<(Monomials, Vec<u64>), Stop> {
        let Run { options, threads, .. } = self.run;
        options.progress.begin("multiplying out");
        let Circuit { gates, format, .. } = Circuit::<Z>::modulo(self.expression, prime);
        let repeats = if self.rivals.is_some() { primes(self.task) } else { 1.0 };
        let budget = &Budget::new(self.rivals.take(), options.result_memory, repeats);
        let expander = Expander { adder: &Adder::new(&format, threads, &options.progress, budget), budget };
        let image = expander.hold(Value::Open(expander.expand(&gates)?))?;
        let bytes_per_term =
            if is_first { self.expression.least_coefficient_bytes(&Z::default()) } else { 0.0 };
        if image.len() as f64 * bytes_per_term > budget.most_bytes {
            return Err(Stop::TooCostly);
        }

        let words = format.layout.words;
        let mut keys: Vec<u64> = image.terms().flat_map(|term| &term[..words]).copied().collect();
        circle::restore_first_words(&mut keys, words, words);
        Ok((
            Monomials { layout: format.layout.clone(), keys },
            image.terms().map(|term| term[words]).collect(),
        ))
    }
}

impl<Z: Integers> OneOutput for ByPrimes<'_, '_, Z> {
    type Form = Monomials;
    const HAS_CHEAP_CHECKS: bool = true;

    fn next_image(&mut self, open: &Open<Monomials>, rng: &mut dyn Rng) -> NextImage<Monomials> {
        let (prime, known) = (PrimeField::random(62, rng), open.trusted_form());
        match self.image(prime, known.is_none()) {
            Ok((monomials, residues)) if known == Some(&monomials) => {
                Ok(Some((prime, Image::Residues(residues))))
            }
            Ok((monomials, residues)) => Ok(Some((prime, Image::Fresh(monomials, residues)))),
            Err(Stop::TooCostly) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Monomials,
        residues: &Reduced,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        self.run.agrees(field, form, &|index| residues.get(index), epsilon, rng)
    }
}
