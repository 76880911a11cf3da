//! Solutions in order of weight.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::Query;
use super::measure::Measure;
use super::reduce::Reduced;
use super::way::{self, Case};
use crate::cost::{Cost, Costs};
use crate::optimiser::{self, Wanted};
use crate::search::{BestFirst, Bounds, Tree};
use crate::{Error, Weight};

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
    /// Trees, arborescences, matchings and cycle covers have polynomial delay and use no randomness. Hypertrees and undirected
    /// covers need their whole diagram, and so do matchings whose dense matrix does not fit `options.memory`, unless they
    /// are bipartite and perfect. The problems that [have a search](crate::Problem::has_search) go by its lower bounds if
    /// their diagram would take long.
    /// Solutions that wait for their turn count towards that memory too; for the orders that give only ties they stay
    /// few. An edge that its file gave the worst infinite weight is in no solution.
    ///
    /// The order is exact. A total of more than 38 digits is rounded; [`Graph::total_weight`](crate::Graph::total_weight)
    /// gives it whole.
    ///
    /// # Errors
    /// If an edge has no weight, the weights span more than 670 digits, or the memory does not suffice.
    pub fn by_weight<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        order: Order,
        options: &EngineOptions,
        mut rng: &mut R,
        mut visitor: impl FnMut(&[u32], Weight) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (query, costs) = self.with_costs(integers, order)?;
        let Some(reduced) = query.reduce()?.and_then(Reduced::simplified_for_optimiser) else {
            return Ok(Report::default());
        };
        let mut original = Vec::new();
        let weighed = &mut |edges: &[u32]| {
            reduced.to_original(edges, &mut original);
            let weight = match &costs {
                Costs::Narrow { costs, exponent: Some(exponent) } => {
                    let total: i128 = original.iter().map(|&edge| costs[edge as usize]).sum();
                    Weight::new(order.sign() * total, *exponent)
                }
                _ => {
                    Weight::rounded_sum(integers, original.iter().filter_map(|&edge| self.graph.weight(edge)))
                }
            };
            visitor(&original, weight)
        };
        let only_ties = matches!(order, Order::Lightest | Order::Heaviest);
        let plain = Measure::plain();
        let case = self.case(integers, &reduced, &plain, options);
        match &costs {
            Costs::Narrow { costs, .. } => {
                in_order(case, &reduced.own_or_all(costs), only_ties, &mut rng, weighed)
            }
            Costs::Wide(costs) => in_order(case, &reduced.own_or_all(costs), only_ties, &mut rng, weighed),
        }
    }

    /// The query without the edges that an infinite weight forbids, and the cost of each edge.
    pub(super) fn with_costs<Z: Integers>(&self, z: &Z, order: Order) -> Result<(Self, Costs), Error> {
        let edges = 0..self.graph.edges() as u32;
        let is_forbidden = |edge: &u32| self.graph.infinite_sign(*edge) == Some(order.sign());
        let weight = |edge: u32| {
            if is_forbidden(&edge) { Ok(Weight::default()) } else { self.graph.needed_weight(edge) }
        };
        let costs = Costs::new(z, self.graph.edges(), weight, order.sign())?;
        Ok((self.clone().exclude(&edges.filter(is_forbidden).collect::<Vec<_>>()), costs))
    }
}

/// By the dynamic program's diagram if that is quick, else by the optimiser or the search, and else by any diagram.
fn in_order<Z: Integers, C: Cost>(
    case: Case<Z>,
    costs: &[C],
    only_ties: bool,
    rng: &mut dyn Rng,
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> Result<Report, Error>
where
    dyn Tree: Bounds<C>,
{
    let Case { reduced, options, planning, .. } = case;
    let (definition, graph) = (&*reduced.definition(), &*reduced.graph);
    let (of_optimiser, tree) =
        (optimiser::seconds(definition, graph, reduced.is_partial), way::tree(reduced, options)?);
    let of_search =
        tree.as_deref().map(|tree| if Bounds::<C>::has_close_bounds(tree, costs) { 0.2 } else { 60.0 });
    let quick = of_optimiser.or(of_search).map(|seconds| case.diagram_within(seconds)).transpose()?.flatten();
    if let Some(tree) = tree.filter(|_| quick.is_none()) {
        planning.tell(format_args!("way: the search, with the least bound first"));
        return BestFirst::<C>::new(tree, costs)
            .visit(only_ties, options, visitor)
            .map(|()| Report::default());
    }
    if quick.is_none() && of_optimiser.is_some() {
        planning.tell(format_args!("way: an optimiser, run again for each solution"));
        let wanted = Wanted { is_partial: reduced.is_partial, only_ties, memory: options.memory };
        if optimiser::visit_in_order(definition, graph, costs, wanted, visitor)? {
            return Ok(Report::default());
        }
    }
    let diagram = quick.map_or_else(|| case.diagram(rng), Ok)?;
    let mut costs = costs.to_vec();
    costs.resize(diagram.solutions.edges(), C::ZERO);
    let _ = diagram.solutions.by_weight(&costs, only_ties, |labels, _| visitor(labels))?;
    Ok(diagram.report)
}
