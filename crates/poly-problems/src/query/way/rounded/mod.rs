//! The ways that have a form of their own in floats. Each gives up unless its error is known or estimated to be small.

pub(super) mod integers;
pub(super) mod laplacian;
pub(super) mod permanent;
pub(super) mod pivoted;

use std::borrow::Cow;

use poly_arith::Integers;
use poly_enum::engine::EngineOptions;

use super::offer::{Case, Counted};
use crate::Error;
use crate::elimination::Plan;
use crate::float::{Float, Floats, Rounded};

type FloatCase<'c, Z, T> = Case<'c, Floats<Z, T>>;

/// The real part of each weight.
fn real_weights<'c, Z: Integers, T: Rounded>(case: FloatCase<'c, Z, T>) -> Cow<'c, [Float]> {
    let ones = || vec![Float::ONE; case.reduced.graph.edges()].into();
    case.measure.weights.as_deref().map_or_else(ones, T::real_parts)
}

fn has_weight<Z: Integers, T: Rounded>(case: FloatCase<Z, T>, test: impl Fn([Float; 2]) -> bool) -> bool {
    case.measure.weights.iter().flatten().any(|weight| test(weight.parts()))
}

/// From the share of the total that each edge has.
fn of_shares<T: Rounded>(total: Float, shares: &[f64]) -> Counted<T> {
    let marginals = shares.iter().map(|&share| T::of_real(total * Float::of_double(share))).collect();
    Counted::new(T::of_real(total), marginals)
}

fn require_memory(plan: &Plan, options: &EngineOptions) -> Result<(), Error> {
    match options.matrix_memory.filter(|&available| plan.bytes() > available) {
        Some(available) => Err(poly_enum::Error::TooLarge { needed: plan.bytes(), available }.into()),
        None => Ok(()),
    }
}
