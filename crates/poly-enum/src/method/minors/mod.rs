//! Multiplies an expression out modulo primes, with each minor of a matrix computed once.

mod budget;
mod columns;
mod expander;
mod laplace;
mod merge;

use laplace::SMALL_ORDER;
use poly_arith::{Integers, PrimeField};
use rand::Rng;

use super::offer::{About, Budget, Cost, Method, Offer, Refusal, is_best_over_rationals, primes, run_packed};
use crate::check::ExtensionCheck;
use crate::input::Task;
use crate::lift::{self, Image, NextImage, OneOutput, Open, Reduced};
use crate::modulus::Modulus;
use crate::packed::layout::Layout;
use crate::packed::{self, Expanded, Monomials, Residues, Run};
use crate::{Error, Expression, Monomial, Term};

/// Roughly the time to write one term.
const NANOSECONDS_PER_WRITE: f64 = 3.0;

pub(crate) struct Minors;

impl Method for Minors {
    fn about(&self) -> About {
        let summary = "Any expression, multiplied out with each minor computed once";
        About { name: "minors", summary, needs_expression: true }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        let expression =
            task.input.polynomial().ok_or(Refusal("minors needs an expression that is no quotient"))?;
        let own_field = own_field(task, expression);
        let primes = if own_field.is_some() { 1.0 } else { primes(task) };
        let size: usize = expression.gates.iter().map(|gate| gate.operands().len()).sum();
        let at_once = (32.0 * size as f64 + 5e4) * NANOSECONDS_PER_WRITE * primes;
        // Without a large matrix this is usually the best way, so it asks for about a tenth of a second for each prime.
        let if_large = at_once + if expression.largest_order() > SMALL_ORDER { 0.0 } else { 1.2e8 * primes };
        let cost = match own_field.is_some() || is_best_over_rationals(task) {
            true => Cost::Trial { at_once, if_large },
            false => Cost::ByNameOnly,
        };
        Ok(Offer::new(cost, move |budget, rng| {
            let allowance = budget.map_or(Allowance::UNLIMITED, |budget| Allowance::new(budget, primes));
            let found = run_packed(task, Self.about(), |run| match own_field {
                Some(field) => modulo(expression, field, run, allowance, rng),
                None => {
                    let coefficient_bytes = expression.least_coefficient_bytes(&task.input.integers);
                    let method = &mut OverRationals { expression, run, allowance, coefficient_bytes };
                    let lifted = lift::one(&task.input.integers, method, run.options, run.threads, rng)?;
                    Ok(lifted.map(|lifted| Expanded::new(packed::Method::Minors, lifted)))
                }
            })?;
            if found.is_none() && budget.is_none() {
                return Err(Error::MemoryLimit(task.options.result_memory.unwrap_or(u64::MAX)));
            }
            Ok(found)
        }))
    }
}

/// The field of the modulus, if it is better to work there than over ℚ. A small one makes the check slow.
fn own_field<Z: Integers>(task: &Task<Z>, expression: &Expression) -> Option<PrimeField> {
    let Some(Modulus::Word(field)) = task.input.modulus else { return None };
    let is_large = field.modulus() >> 24 > expression.total_degree();
    Some(field).filter(|_| field.modulus() > 2 && (is_large || !is_best_over_rationals(task)))
}

/// What the first image may take.
#[derive(Clone, Copy)]
struct Allowance {
    /// In terms written.
    work: f64,
    bytes: f64,
    /// An estimate of the terms of the result.
    terms: Option<f64>,
}

impl Allowance {
    const UNLIMITED: Self = Self { work: f64::MAX, bytes: f64::MAX, terms: None };

    fn new(budget: Budget, primes: f64) -> Self {
        /// Interpolation takes about this much, and a trial may not take more.
        const BYTES_PER_TERM: f64 = 140.0;
        const FREE_BYTES: f64 = 4e7;
        let bytes = budget.terms.map_or(f64::MAX, |terms| FREE_BYTES + BYTES_PER_TERM * terms);
        Self { work: budget.nanoseconds / primes / NANOSECONDS_PER_WRITE, bytes, terms: budget.terms }
    }
}

/// The terms modulo an odd prime, checked there or in an extension.
fn modulo<Z: Integers>(
    expression: &Expression,
    field: PrimeField,
    run: Run,
    allowance: Allowance,
    rng: &mut dyn Rng,
) -> Result<Option<Expanded<Z>>, Error> {
    let Some(terms) = image(expression, field, run, allowance)? else { return Ok(None) };
    if let Some(mut check) = ExtensionCheck::new(&field, expression, run.options, rng)? {
        for (index, &coefficient) in terms.residues.iter().enumerate() {
            check.add(&Term { coefficient, monomial: Monomial::new(terms.monomials.powers(index)) });
        }
        check.finish(expression)?;
    } else if !run.agrees(
        &field,
        &terms.monomials,
        &|index| terms.residues[index],
        run.options.epsilon,
        rng,
    )? {
        return Err(Error::Unlucky);
    }
    Ok(Some(Expanded::of_residues(packed::Method::Minors, terms)))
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
    let budget =
        budget::Budget::new(allowance.work as usize, terms as usize, allowance.terms, progress.clone());
    let image = expander::expand(expression, field, layout, &budget, run.threads);
    progress.proceed().map(|()| image)
}

struct OverRationals<'a> {
    expression: &'a Expression,
    run: Run<'a>,
    allowance: Allowance,
    /// What the residues of each term will take at least.
    coefficient_bytes: f64,
}

impl OneOutput for OverRationals<'_> {
    type Form = Monomials;
    const HAS_CHEAP_CHECKS: bool = true;

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        // The further primes cost what the first did.
        let allowance = std::mem::replace(&mut self.allowance, Allowance::UNLIMITED);
        let field = PrimeField::random(62, rng);
        let Some(Residues { monomials, residues }) = image(self.expression, field, self.run, allowance)?
        else {
            return Ok(None);
        };
        let needed = residues.len() as f64 * self.coefficient_bytes;
        if self.run.options.result_memory.is_some_and(|available| needed > available as f64) {
            return Ok(None);
        }
        let is_known = open.trusted_form() == Some(&monomials);
        Ok(Some((
            field,
            if is_known { Image::Residues(residues) } else { Image::Fresh(monomials, residues) },
        )))
    }

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Self::Form,
        residues: &Reduced,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        self.run.agrees(field, form, &|index| residues.get(index), epsilon, rng)
    }
}
