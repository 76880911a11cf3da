//! Every coefficient within the degrees of an expression in one or two variables, modulo primes.
//!
//! A `line` evaluates the circuit on dense polynomials in one variable, with the other fixed. That includes each
//! `determinant`. The `grid` interpolates the other variable from several lines, and `modular` lifts and checks the result.

mod determinant;
mod grid;
mod line;
mod modular;
mod progression;
mod span;
mod univariate;

use grid::Grid;
use poly_arith::{Integers, PrimeField};

use super::offer::{About, Cost, Estimate, Method, Offer, Refusal, run_packed};
use crate::Expression;
use crate::expression::magnitude;
use crate::input::Task;
use crate::modulus::Modulus;

/// No gate may have a higher total degree.
const MAX_DEGREE: u64 = 1 << 22;

const TOO_LARGE: Refusal =
    Refusal("dense holds every coefficient within the degrees, and here those are too many or too long");

pub(super) struct Dense;

impl Method for Dense {
    fn about(&self) -> About {
        let summary = "An expression in one or two variables, such as a characteristic polynomial";
        About { name: "dense", summary, needs_expression: true }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        const MAX_BYTES: u64 = 1 << 36;
        let expression =
            task.input.polynomial().ok_or(Refusal("dense needs an expression that is no quotient"))?;
        let grid = Grid::new(expression)?;
        let own_field = own_field(task, &grid);
        let primes = if own_field.is_some() {
            1.0
        } else {
            1.0 + magnitude::coefficient_bits(&expression.gates) / 61.0
        };
        if grid.bytes(primes) > task.options.result_memory.unwrap_or(MAX_BYTES) as f64 {
            return Err(TOO_LARGE);
        }
        let cost = cost(expression, &grid, primes);
        Ok(Offer::new(cost, move |_, rng| {
            run_packed(task, Self.about(), |run| match own_field {
                Some(field) => modular::modulo(&grid, &field, run, rng).map(Some),
                None => modular::over_rationals(&task.input.integers, &grid, run, rng),
            })
        }))
    }
}

fn cost<'t>(expression: &Expression, grid: &Grid, primes: f64) -> Cost<'t> {
    /// Up to these, estimating the terms or multiplying out is quick too.
    const SMALL_ORDER: usize = 10;
    const FEW_TERMS: f64 = 256.0;
    const SHARE_OF_PATIENCE: f64 = 1.0 / 8.0;
    const LEAST_PATIENCE: f64 = 4e5;
    /// For each pair of primes that a coefficient is combined from.
    const NANOSECONDS_TO_COMBINE: f64 = 8.0;
    let order = expression.largest_order();
    if order == 0 {
        return Cost::ByNameOnly;
    }
    // Another method wins only if most of the grid is zero. Where the grid is no larger than the input that gains little,
    // and the shortest estimate of the terms takes longer than many images. But diagonal blocks are split off first.
    let is_large = order > SMALL_ORDER || grid.lines() == 1 && grid.terms() > FEW_TERMS;
    if is_large && grid.terms() <= grid.size_of_input() as f64 && expression.parts().is_none() {
        return Cost::Least;
    }
    let nanoseconds = primes * (grid.nanoseconds() + NANOSECONDS_TO_COMBINE * primes * grid.terms());
    Cost::BySize {
        // The offer has allowed for the memory, which does not depend on the terms.
        estimate: Box::new(move |_| Estimate { nanoseconds, bytes: 0.0 }),
        patience: Some(LEAST_PATIENCE.max(SHARE_OF_PATIENCE * nanoseconds)),
    }
}

/// The field of the modulus, if it has enough points to interpolate and to check. Otherwise the terms are found over ℚ,
/// which is faster than a check in an extension field.
fn own_field<Z: Integers>(task: &Task<Z>, grid: &Grid) -> Option<PrimeField> {
    let Some(Modulus::Word(field)) = task.input.modulus else { return None };
    Some(field).filter(|_| field.modulus() > 2 * grid.highest_degree() as u64 + 2)
}
