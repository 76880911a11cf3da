//! The ways that only sample. In each, every solution has exactly its chance, except in `elimination` and `marginals`,
//! which apply only if chances may be rounded.

pub(super) mod adjugate;
pub(super) mod dimers;
mod dominators;
pub(super) mod elimination;
pub(super) mod marginals;
pub(super) mod rejection;
pub(super) mod roots;
pub(super) mod subsets;
pub(super) mod wilson;

use poly_arith::Integers;
use rand::Rng;

use super::offer::{Case, Drawer, Drawn};
use crate::float::Float;
use crate::problem::Parents;

/// A drawer that cannot fail.
fn always<'c>(mut sample: impl FnMut(&mut dyn Rng) -> Vec<u32> + 'c) -> Option<Drawer<'c>> {
    Some(Box::new(move |rng, _| Ok(Drawn::Solution(sample(rng)))))
}

/// Whether the solutions are whole ones, and each counts as the product of its weights.
fn is_ordinary<Z: Integers>(case: Case<Z>) -> bool {
    !case.reduced.is_partial && case.measure.is_product()
}

/// For such solutions, if they are trees that all have the same root.
fn parents_below_one_root<Z: Integers>(case: Case<Z>) -> Option<Parents> {
    let parents = case.reduced.definition().parents().filter(|_| is_ordinary(case))?;
    (!matches!(parents, Parents::Directed { root: None, .. })).then_some(parents)
}

/// The weights as floats, in their own units.
fn float_weights<Z: Integers>(case: Case<Z>) -> Option<Vec<Float>> {
    Some(case.measure.weights.as_ref()?.iter().map(|weight| Float::of_integer(&case.z, weight)).collect())
}

/// An index with a chance in proportion to its share. The shares add up to `total`, which is positive.
fn choose<Z: Integers>(
    z: &Z,
    total: &Z::Elem,
    mut shares: impl Iterator<Item = Z::Elem>,
    rng: &mut dyn Rng,
) -> usize {
    let mut rank = z.random_below(total, rng).expect("the total is positive");
    let holds_rank = |share: Z::Elem| {
        rank = z.sub(&rank, &share);
        z.is_negative(&rank)
    };
    shares.position(holds_rank).expect("the shares add up to the total")
}
