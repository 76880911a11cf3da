//! How much each solution counts.

use poly_arith::{Integers, Ring};

use super::reduce::Reduced;
use crate::Weight;

/// How much a solution counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weighting {
    /// Each counts 1, and weights are ignored.
    Uniform,
    /// Each counts as the product of its weights.
    Product,
    /// Those with the least sum of weights count 1, and the others 0.
    Lightest,
    /// Those with the greatest sum of weights count 1, and the others 0.
    Heaviest,
    /// Each weight is the chance that its edge is present. A solution counts as the chance that just its edges are.
    Reliability,
}

/// What a total is broken down by, beside the whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breakdown {
    /// Nothing.
    None,
    /// The edges, for [`Totals::marginals`].
    ByEdge,
    /// The sizes, for [`Totals::by_size`].
    BySize,
}

/// Each number is to be divided by 10^`places`, and by any `denominator`. Floats have neither.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals<E> {
    /// Over all solutions.
    pub total: E,
    /// Over the solutions through each edge. It is empty unless they were asked for.
    pub marginals: Vec<E>,
    /// Each number of edges with the total of the solutions that have it, ascending. A size without solutions is left out. It
    /// is empty unless they were asked for.
    pub by_size: Vec<(usize, E)>,
    /// It is 0 unless weights are multiplied.
    pub places: u64,
    /// There is one only if weights are multiplied and some are no decimals, which takes
    /// [`ReadOptions::fractions`](crate::read::ReadOptions::fractions).
    pub denominator: Option<E>,
}

impl<E> Totals<E> {
    pub(super) fn whole(total: E, marginals: Vec<E>) -> Self {
        Self { total, marginals, by_size: Vec::new(), places: 0, denominator: None }
    }
}

/// One digit of a number in the base 2^`bits`.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub(super) bits: usize,
    pub(super) position: usize,
}

/// The number 10^`decimals` · `denominator`.
#[derive(Clone)]
pub(super) struct Scale<E> {
    pub(super) decimals: u32,
    pub(super) denominator: E,
    pub(super) value: E,
}

/// A [`Weighting`] in integers, or in floats, which need only the weights.
#[derive(Clone)]
pub(super) struct Measure<E> {
    /// A solution counts as the product of these.
    pub(super) weights: Option<Vec<E>>,
    /// If there are these, it also has this factor for each edge that it lacks. Only solutions of many sizes need them.
    pub(super) absent: Option<Vec<E>>,
    /// What the weights were multiplied by to make them integers, unless that is 1.
    pub(super) scale: Option<Scale<E>>,
    /// Only the solutions with the highest sum of these count. Only the dynamic program can tell them.
    pub(super) scores: Option<Vec<i128>>,
    /// Only this digit of the total is the answer.
    pub(super) digit: Option<Digit>,
}

impl<E: Clone + PartialEq> Measure<E> {
    pub(super) fn plain() -> Self {
        Self { weights: None, absent: None, scale: None, scores: None, digit: None }
    }

    pub(super) fn of_products<Z: Integers<Elem = E>>(z: &Z, weights: &[Weight]) -> Self {
        let exponent = Weight::least_exponent(weights).min(0);
        let denominator = Weight::common_denominator(z, weights);
        let weights = Some(Weight::in_units(z, weights, exponent, &denominator));
        let decimals = exponent.unsigned_abs();
        let value = z.mul(&z.pow(&z.integer(10), decimals.into()), &denominator);
        let scale = (value != z.one()).then_some(Scale { decimals, denominator, value });
        Self { weights, scale, ..Self::plain() }
    }

    /// The same for the edges that a reduction has left.
    pub(super) fn on(&self, reduced: &Reduced) -> Self {
        Self {
            weights: self.weights.as_deref().map(|weights| reduced.own(weights)),
            absent: self.absent.as_deref().map(|absent| reduced.own(absent)),
            scale: self.scale.clone(),
            scores: self.scores.as_deref().map(|scores| reduced.own(scores)),
            digit: self.digit,
        }
    }

    /// What the edges that a reduction has dropped contribute to each solution.
    pub(super) fn outside<Z: Ring<Elem = E>>(&self, z: &Z, reduced: &Reduced) -> E {
        let dropped = self
            .absent
            .iter()
            .flatten()
            .zip(0..)
            .filter(|(_, edge)| reduced.numbers.binary_search(edge).is_err());
        dropped.fold(z.one(), |product, (factor, _)| z.mul(&product, factor))
    }

    /// Whether each solution counts just as the product of its weights.
    pub(super) fn is_product(&self) -> bool {
        self.scores.is_none() && self.digit.is_none()
    }

    pub(super) fn weight<Z: Ring<Elem = E>>(&self, z: &Z, edge: u32) -> E {
        self.weights.as_ref().map_or_else(|| z.one(), |weights| weights[edge as usize].clone())
    }

    /// The weight 1 in the units of the measure.
    pub(super) fn unit<Z: Integers<Elem = E>>(&self, z: &Z) -> E {
        self.scale.as_ref().map_or_else(|| z.one(), |scale| scale.value.clone())
    }

    /// The answer that a total stands for.
    pub(super) fn answer<Z: Integers<Elem = E>>(&self, z: &Z, total: E) -> E {
        let Some(Digit { bits, position }) = self.digit else { return total };
        let from_digit = z.shift_right(&total, bits * position);
        z.sub(&from_digit, &z.shift_left(&z.shift_right(&from_digit, bits), bits))
    }
}

/// What a query and a weighting come to.
pub(super) enum Posed<'a, E> {
    NoSolution,
    /// The measure is for the edges of the reduced graph.
    Measured(Box<Reduced<'a>>, Measure<E>),
    /// The best solutions can only be listed.
    Ties,
}

impl<'a, E> Posed<'a, E> {
    pub(super) fn new(reduced: Option<Reduced<'a>>, measure: impl FnOnce(&Reduced) -> Measure<E>) -> Self {
        let Some(reduced) = reduced.and_then(Reduced::simplified) else { return Self::NoSolution };
        let measure = measure(&reduced);
        Self::Measured(Box::new(reduced), measure)
    }
}
