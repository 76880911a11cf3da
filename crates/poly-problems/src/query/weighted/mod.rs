//! Solutions in order of weight.

mod arborescence;
mod assignment;
mod partition_search;
mod tree;

use std::ops::ControlFlow;

use partition_search::search;
use poly_arith::Integers;
use poly_enum::engine::{self, Options, Report};
use poly_linalg::Form;
use rand::Rng;

use super::Query;
use crate::{Error, Problem, Weight};

/// Which solutions to give, and in which order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// All, from the lightest up.
    Ascending,
    /// All, from the heaviest down.
    Descending,
    /// All those of least weight.
    Lightest,
    /// All those of greatest weight.
    Heaviest,
}

impl Query<'_> {
    /// Calls `visitor` on solutions with their total weights, in `order`, until it breaks.
    ///
    /// Trees, forests, arborescences, cycle covers and bipartite perfect matchings have polynomial delay and
    /// use no randomness. The rest need their whole diagram. Solutions that wait for their turn count towards
    /// `options.memory`; for the orders that give only ties they stay few.
    ///
    /// # Errors
    /// If an edge has no weight, the weights span more than 36 digits, or the memory does not suffice.
    pub fn by_weight<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        order: Order,
        options: &Options,
        rng: &mut R,
        mut visitor: impl FnMut(&[u32], Weight) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let sign = if matches!(order, Order::Ascending | Order::Lightest) { 1 } else { -1 };
        let (weights, exponent) = self.integer_weights(sign)?;
        let mut visitor = |edges: &[u32], weight: i128| visitor(edges, Weight::new(sign * weight, exponent));
        let only_ties = matches!(order, Order::Lightest | Order::Heaviest);
        let Some(reduced) = self.reduce()?.filter(|_| self.obstacle().is_none()) else {
            return Ok(Report::default());
        };
        let (graph, numbers) = (&reduced.graph, &reduced.numbers);
        let own: Vec<i128> = numbers.iter().map(|&edge| weights[edge as usize]).collect();
        let mut renumbered = |edges: &[u32], weight: i128| {
            visitor(&edges.iter().map(|&edge| numbers[edge as usize]).collect::<Vec<_>>(), weight)
        };
        let limits = (only_ties, options.memory);
        let found = match self.problem {
            Problem::Trees => search(&tree::Kruskal::new(graph, &own), &own, limits, &mut renumbered)?,
            Problem::Arborescences { root, towards } => search(
                &arborescence::Edmonds::new(graph, &own, root, towards),
                &own,
                limits,
                &mut renumbered,
            )?,
            problem => match Some(problem.encoding(graph, None)?)
                .filter(|encoding| encoding.form == Form::Determinant)
            {
                Some(encoding) => {
                    search(&assignment::Hungarian::new(&encoding, &own), &own, limits, &mut renumbered)?
                }
                None => {
                    return self.by_weight_on_diagram(integers, (&weights, only_ties), options, rng, visitor);
                }
            },
        };
        if found || !reduced.is_partial {
            Ok(Report::default())
        } else {
            self.by_weight_on_diagram(integers, (&weights, only_ties), options, rng, visitor)
        }
    }

    fn by_weight_on_diagram<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        (weights, only_ties): (&[i128], bool),
        options: &Options,
        rng: &mut R,
        visitor: impl FnMut(&[u32], i128) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let compiled = engine::compile(integers, &self.pencil(options, rng)?, options, rng)?;
        let _ = compiled.by_weight(weights, only_ties, visitor)?;
        Ok(compiled.report().clone())
    }

    /// The weights times `sign`, as multiples of ten to the power returned.
    fn integer_weights(&self, sign: i128) -> Result<(Vec<i128>, i32), Error> {
        let missing = |edge: u32| match self.graph.weight_fault(edge) {
            Some(fault) => Error::Invalid(fault.into()),
            None => Error::Invalid(format!("the edge at index {edge} has no weight")),
        };
        let weights: Vec<Weight> = (0..self.graph.edges() as u32)
            .map(|edge| self.graph.weight(edge).ok_or_else(|| missing(edge)))
            .collect::<Result<_, _>>()?;
        let exponent = weights
            .iter()
            .filter(|weight| weight.digits != 0)
            .map(|weight| weight.exponent)
            .min()
            .unwrap_or(0);
        let scale = |weight: &Weight| match weight.digits {
            0 => Some(0),
            digits => {
                10i128.checked_pow(weight.exponent.abs_diff(exponent))?.checked_mul(digits)?.checked_mul(sign)
            }
        };
        // The slack leaves room for the potentials of the optimisers.
        let fits = |scaled: &Vec<i128>| {
            scaled
                .iter()
                .try_fold(0i128, |sum, weight| sum.checked_add(weight.checked_abs()?))
                .is_some_and(|sum| sum >> 120 == 0)
        };
        let scaled = weights.iter().map(scale).collect::<Option<_>>().filter(fits);
        Ok((
            scaled.ok_or_else(|| {
                Error::Invalid("the weights together span more than 36 decimal digits".into())
            })?,
            exponent,
        ))
    }
}
