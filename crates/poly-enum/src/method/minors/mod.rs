//! Multiplies an expression out in slices, with each minor of a matrix computed once.
//!
//! The `expander` turns the circuit into one sum of products whose factors are held, and the `stream` multiplies that
//! out as its terms are asked for. Both add terms up by `slices`, each in a `table`.

mod adder;
mod arithmetic;
mod budget;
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

use std::borrow::Cow;

use adder::Adder;
use arithmetic::Coefficients;
use budget::{Budget, Stop};
use expander::Expander;
use poly_arith::{Integers, Ring};
use polynomial::{Format, borrowed};
use rand::Rng;
use stream::Stream;

use super::offer::{About, Cost, Method, Offer, Outcome, Refusal, Rivals, packed_answer};
use crate::answer::{BlockVisitor, Polynomial, Streamed, Summary, Terms};
use crate::engine::Report;
use crate::expression::{Gate, integral};
use crate::input::{Task, Want};
use crate::modulus::Modulus;
use crate::packed::layout::Layout;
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
        Ok(Offer::new(Cost::Trial, move |rivals, rng| {
            let Some(circuit) = Circuit::new(task, expression) else { return Ok(None) };
            match prepare(task, expression, &circuit, rivals) {
                Ok((stream, terms)) => answer(task, expression, stream, circuit.denominator, terms, rng),
                Err(Stop::TooCostly) if rivals.is_some() => Ok(None),
                Err(Stop::TooCostly) => {
                    Err(Error::MemoryLimit(task.options.result_memory.unwrap_or(u64::MAX)))
                }
                Err(Stop::Failed(error)) => Err(error),
            }
        }))
    }
}

/// The expression times a denominator, and the numbers that it is expanded in.
struct Circuit<'e, Z: Integers> {
    gates: Cow<'e, [Gate]>,
    denominator: Z::Elem,
    coefficients: Coefficients,
}

impl<'e, Z: Integers> Circuit<'e, Z> {
    /// There is none if its integers might be far beyond the limit on coefficients.
    fn new(task: &Task<Z>, expression: &'e Expression) -> Option<Self> {
        /// Modulo a small prime the check is so slow that short integers are better, which are reduced at the end.
        const SLOW_CHECK: f64 = 4.0;
        const SHORT_BITS: f64 = 126.0;
        let (integers, epsilon) = (&task.input.integers, task.options.epsilon);
        let over_integers = |most_bits: f64| {
            let (gates, denominator) = expression.over_common_denominator(integers, most_bits)?;
            let bits = Some(integral::coefficient_bits(&gates)).filter(|&bits| bits <= most_bits)?;
            Some(Self { gates, denominator, coefficients: Coefficients::integers(bits) })
        };
        let Some(Modulus::Word(prime)) = task.input.modulus else {
            return over_integers(3.0 * task.options.coefficient_bits.unwrap_or(0).max(1 << 18) as f64);
        };
        let is_check_slow = comparison::slowdown(prime, expression, epsilon) >= SLOW_CHECK;
        is_check_slow.then(|| over_integers(SHORT_BITS)).flatten().or_else(|| {
            let gates = Cow::Borrowed(&expression.gates[..]);
            Some(Self { gates, denominator: integers.one(), coefficients: Coefficients::Residues(prime) })
        })
    }
}

/// Makes the factors of the last products, and estimates the terms that are wanted of those.
fn prepare<Z: Integers>(
    task: &Task<Z>,
    expression: &Expression,
    circuit: &Circuit<Z>,
    rivals: Option<&dyn Rivals>,
) -> Result<(Stream, f64), Stop> {
    /// For the check of a term at one point, for each word of its key and of its coefficient.
    const NANOSECONDS_TO_CHECK: f64 = 4.0;
    let options = &task.options;
    options.progress.begin("multiplying out");
    let format =
        Format { layout: Layout::new(&expression.bounds.degrees), coefficients: circuit.coefficients };
    let (budget, threads) = (Budget::new(rivals, options.result_memory), Threads::new(options)?);
    let adder = Adder::new(&format, &threads, &options.progress, &budget);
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
    budget.spend_time(share * (format.nanoseconds(&products) + to_check))?;
    drop(adder);
    Ok((Stream { format, sum, range: task.shard }, terms * task.shard.share()))
}

fn answer<'a, Z: Integers>(
    task: &Task<'a, Z>,
    expression: &Expression,
    stream: Stream,
    denominator: Z::Elem,
    terms: f64,
    rng: &mut dyn Rng,
) -> Outcome<'a, Z> {
    const FEW_BYTES: f64 = 1e8;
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
