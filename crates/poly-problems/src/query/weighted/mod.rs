//! Solutions in order of weight, and the best ones as a problem of their own.

mod arborescence;
mod assignment;
mod blossom;
mod bundles;
mod cost;
mod optimal;
mod partition_search;
mod tree;

use std::ops::ControlFlow;

use bundles::Bundles;
use cost::{Cost, Costs};
use partition_search::{Scope, search};
use poly_arith::Integers;
use poly_enum::engine::{self, EngineOptions, Report};
use poly_linalg::Form;
use rand::Rng;

use super::hard::without_cycle_covers;
use super::{Query, Reduced};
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

impl Order {
    /// The factor that makes the first solutions the lightest.
    fn sign(self) -> i128 {
        if matches!(self, Self::Ascending | Self::Lightest) { 1 } else { -1 }
    }
}

impl Query<'_> {
    /// Calls `visitor` on solutions with their total weights, in `order`, until it breaks.
    ///
    /// All problems but hypertrees have polynomial delay and use no randomness. Hypertrees need their whole diagram, and
    /// so do matchings whose dense matrix does not fit `options.memory`, unless they are bipartite and perfect.
    /// Solutions that wait for their turn count towards that memory too; for the orders that give only ties they stay
    /// few. An edge that its file gave the worst infinite weight is in no solution.
    ///
    /// The order is exact. A total of more than 38 digits is rounded; [`Graph::total_weight`](crate::Graph::total_weight)
    /// gives it whole.
    ///
    /// # Errors
    /// If an edge has no weight, the weights span more than 670 digits or on a diagram 36, or the memory does not suffice.
    pub fn by_weight<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        order: Order,
        options: &EngineOptions,
        rng: &mut R,
        mut visitor: impl FnMut(&[u32], Weight) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (query, costs) = self.with_costs(integers, order)?;
        let Some(reduced) = query.reduce()?.filter(|_| query.obstacle().is_none()) else {
            return Ok(Report::default());
        };
        let only_ties = matches!(order, Order::Lightest | Order::Heaviest);
        let summed = |edges: &[u32]| {
            Weight::rounded_sum(integers, edges.iter().filter_map(|&edge| self.graph.weight(edge)))
        };
        match costs {
            Costs::Narrow { costs, exponent } => {
                let mut weighed = |edges: &[u32]| {
                    let Some(exponent) = exponent else { return visitor(edges, summed(edges)) };
                    let total: i128 = edges.iter().map(|&edge| costs[edge as usize]).sum();
                    visitor(edges, Weight::new(order.sign() * total, exponent))
                };
                if query.by_optimiser(&reduced, &costs, only_ties, options, &mut weighed)? {
                    return Ok(Report::default());
                }
                let compiled = engine::compile(integers, &query.pencil(options, rng)?, options, rng)?;
                let _ = compiled.by_weight(&costs, only_ties, |edges, _| weighed(edges))?;
                Ok(compiled.report().clone())
            }
            Costs::Wide(costs) => {
                let mut weighed = |edges: &[u32]| visitor(edges, summed(edges));
                if query.by_optimiser(&reduced, &costs, only_ties, options, &mut weighed)? {
                    return Ok(Report::default());
                }
                Err(Error::Invalid(
                    "the weights together span more than 36 decimal digits, the limit on a diagram".into(),
                ))
            }
        }
    }

    /// The query without the edges that an infinite weight forbids, and the cost of each edge.
    fn with_costs<Z: Integers>(&self, z: &Z, order: Order) -> Result<(Self, Costs), Error> {
        let edges = 0..self.graph.edges() as u32;
        let is_forbidden = |edge: &u32| self.graph.infinite_sign(*edge) == Some(order.sign());
        let weight = |edge: u32| {
            if is_forbidden(&edge) { Ok(Weight::default()) } else { self.graph.needed_weight(edge) }
        };
        let weights: Vec<Weight> = edges.clone().map(weight).collect::<Result<_, _>>()?;
        Ok((
            self.clone().exclude(&edges.filter(is_forbidden).collect::<Vec<_>>()),
            Costs::new(z, &weights, order.sign())?,
        ))
    }

    /// Returns false, with nothing visited, if there is no optimiser for the query.
    fn by_optimiser<C: Cost>(
        &self,
        reduced: &Reduced,
        costs: &[C],
        only_ties: bool,
        options: &EngineOptions,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<bool, Error> {
        if matches!(self.problem, Problem::Hypertrees | Problem::UndirectedCycleCovers) {
            return Ok(false);
        }
        let bundles = Bundles::new(reduced, costs, only_ties)?;
        let (graph, costs) = (&bundles.graph, &bundles.costs[..]);
        let visitor = &mut |chosen: &[u32]| bundles.each_choice(chosen, visitor);
        let scope = |size: usize| Scope {
            only_ties,
            size: (!reduced.is_partial).then_some(size),
            memory: options.memory,
        };
        let of_tree = scope(graph.vertices().saturating_sub(1));
        if self.problem == Problem::Trees {
            search(&tree::Kruskal::new(graph, costs), costs, of_tree, visitor)?;
        } else if let Some((root, towards)) = self.problem.root_and_direction() {
            search(&arborescence::Edmonds::new(graph, costs, root, towards), costs, of_tree, visitor)?;
        } else {
            let encoding = self.problem.encoding(graph, None)?;
            if encoding.form == Form::Determinant {
                let found = search(
                    &assignment::Hungarian::new(&encoding, costs),
                    costs,
                    scope(encoding.dimension),
                    visitor,
                )?;
                if found || !reduced.is_partial {
                    return Ok(true);
                }
            }
            let (_, graph) = without_cycle_covers(self.problem, graph)?;
            let Some(blossom) = blossom::Blossom::new(&graph, costs, options.memory) else {
                return Ok(false);
            };
            search(&blossom, costs, scope(graph.vertices().div_ceil(2)), visitor)?;
        }
        Ok(true)
    }
}
