//! Multiplies an expression out in slices, with each minor of a matrix computed once.
//!
//! The `expander` turns the circuit into one sum of products whose factors are held, and the `stream` multiplies that
//! out as its terms are asked for. Both add terms up by `slices`, each in a `table`.

mod adder;
mod arithmetic;
mod budget;
mod by_primes;
mod circuit;
mod columns;
mod comparison;
mod expander;
mod laplace;
mod level;
mod polynomial;
mod power;
mod slices;
mod steps;
mod stream;
mod table;
#[cfg(all(test, feature = "num-bigint"))]
mod tests;

use adder::Adder;
use arithmetic::Coefficients;
use budget::{Budget, Stop};
use circuit::Circuit;
use expander::Expander;
use poly_arith::{Integers, Ring};
use polynomial::{Sum, borrowed};
use rand::Rng;
use stream::Stream;

use super::offer::{
    About, Cost, Method, Offer, Outcome, Refusal, Rivals, is_best_over_rationals, packed_answer, run_packed,
};
use crate::answer::{BlockVisitor, Polynomial, Streamed, Summary, Terms};
use crate::engine::Report;
use crate::input::{Input, Task, Want};
use crate::modulus::Modulus;
use crate::term::RationalTerms;
use crate::threads::Threads;
use crate::{Error, Expression, InterpolationOptions};

/// A result of so few terms is held whole, so that it is checked before it is seen, and is put in order for the reader.
const FEW_TERMS: f64 = 32_768.0;

pub(crate) struct Minors;

impl Method for Minors {
    fn about(&self) -> About {
        let summary = "Any expression, multiplied out in slices with each minor computed once";
        About { name: "minors", summary, needs_expression: true }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        let expression =
            task.input.polynomial().ok_or(Refusal("minors needs an expression that is no quotient"))?;
        let has_own_field = matches!(task.input.modulus, Some(Modulus::Word(_)));
        let cost = if has_own_field || is_best_over_rationals(task) { Cost::Trial } else { Cost::ByNameOnly };
        Ok(Offer::new(cost, move |rivals, rng| {
            let found = match Circuit::for_task(task, expression) {
                None => run_packed(task, Self.about(), |run| {
                    by_primes::expand(task, expression, run, rivals, rng)
                })?,
                Some(circuit) => match last_products(task, expression, &circuit, rivals) {
                    Ok((sum, terms)) => answer(task, expression, circuit, sum, terms, rng)?,
                    Err(Stop::TooCostly) => None,
                    Err(Stop::Failed(error)) => return Err(error),
                },
            };
            if found.is_none() && rivals.is_none() {
                return Err(Error::MemoryLimit(task.options.result_memory.unwrap_or(u64::MAX)));
            }
            Ok(found)
        }))
    }
}

/// The circuit as a sum of products whose factors are held, and an estimate of its terms in the shard.
fn last_products<Z: Integers>(
    task: &Task<Z>,
    expression: &Expression,
    circuit: &Circuit<Z>,
    rivals: Option<&dyn Rivals>,
) -> Result<(Sum, f64), Stop> {
    /// For the check of a term at one point, for each word of its key and of its coefficient.
    const NANOSECONDS_TO_CHECK: f64 = 3.0;
    let (options, format) = (&task.options, &circuit.format);
    options.progress.begin("multiplying out");
    let (budget, threads) = (Budget::new(rivals, options.result_memory, 1.0), Threads::new(options)?);
    let adder = Adder::new(format, &threads, &options.progress, &budget);
    let sum = Expander { adder: &adder, budget: &budget }.expand(&circuit.gates)?;

    let products = borrowed(&sum);
    let mut terms = polynomial::size(&products);
    if terms > FEW_TERMS {
        terms = adder.estimate(&products);
        rivals.inspect(|rivals| rivals.expect_terms(terms));
    }
    let slowdown = match format.coefficients {
        Coefficients::Integers(_) => 1.0,
        Coefficients::Residues(prime) => comparison::slowdown(prime, expression, options.epsilon),
    };
    let to_check = terms * slowdown * NANOSECONDS_TO_CHECK * format.words() as f64;
    let share = match task.want {
        Want::First(limit) if terms > FEW_TERMS => task.shard.share().min((limit as f64 + FEW_TERMS) / terms),
        _ => task.shard.share(),
    };
    budget.spend_time(share * (format.nanoseconds(&products, Some(terms)) + to_check))?;
    Ok((sum, terms * task.shard.share()))
}

fn answer<'a, Z: Integers>(
    task: &Task<'a, Z>,
    expression: &Expression,
    circuit: Circuit<Z>,
    sum: Sum,
    terms: f64,
    rng: &mut dyn Rng,
) -> Outcome<'a, Z> {
    const FEW_BYTES: f64 = 1e8;
    let Circuit { format, denominator, .. } = circuit;
    let stream = Stream { format, sum, range: task.shard };
    let is_small = terms <= FEW_TERMS && terms * stream.format.bytes() <= FEW_BYTES;
    let (layout, bytes_per_term) = (stream.format.layout.clone(), stream.format.bytes());
    let is_reduced = matches!(stream.format.coefficients, Coefficients::Residues(_));
    let (expression, scale) = (expression.clone(), denominator.clone());
    let run = Box::new(move |options: &InterpolationOptions, rng: &mut dyn Rng, visitor: BlockVisitor| {
        let (format, epsilon) = (&stream.format, options.epsilon);
        let Coefficients::Residues(prime) = format.coefficients else {
            let points = comparison::of_integers::<Z>(format, &expression, &scale, epsilon, rng)?;
            return stream.run(&points, options, visitor);
        };
        match comparison::own_field(prime, &expression) {
            Some(field) => {
                let points = comparison::points(field, format, &expression, &field.one(), epsilon, rng)?;
                stream.run(&points, options, visitor)
            }
            None => stream.run(
                &comparison::in_extension(prime, format, &expression, epsilon, rng)?,
                options,
                visitor,
            ),
        }
    });
    let streamed =
        Streamed { run, layout, denominator, is_reduced, terms, bytes_per_term, count: Default::default() };
    if is_small || task.has_stated_bounds() {
        return packed_answer(task, Minors.about(), streamed.collect(&task.options, rng)?, 0);
    }
    let report = Report::bounded_by(task.options.epsilon);
    let summary = Summary { method: Minors.about().name, report, ..Summary::default() };
    Ok(Some(vec![Polynomial::new(task, Terms::Streamed(streamed), summary)]))
}

/// All terms over ℚ, for another method that has a product to multiply out.
pub(super) fn terms<Z: Integers>(
    integers: &Z,
    expression: Expression,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<RationalTerms<Z::Elem>, Error> {
    let task = Task::new(Input::of_expression(*integers, expression, None), Want::Terms, options);
    let offer = Minors.offer(&task).map_err(|Refusal(reason)| Error::Invalid(reason.into()))?;
    let found = (offer.run)(None, rng)?.and_then(|mut outputs| outputs.pop()).ok_or(Error::Unlucky)?;
    Ok(found.into_expanded(rng)?.ok_or(Error::Unlucky)?.to_terms(integers))
}
