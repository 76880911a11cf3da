//! Solutions in order of weight.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::Query;
use super::measure::Measure;
use super::reduce::Reduced;
use crate::cost::Costs;
use crate::optimiser::{self, Wanted};
use crate::search::BestFirst;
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
    /// If an edge has no weight, the weights span more than 670 digits or on a diagram 36, or the memory does not suffice.
    pub fn by_weight<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        order: Order,
        options: &EngineOptions,
        mut rng: &mut R,
        mut visitor: impl FnMut(&[u32], Weight) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (query, costs) = self.with_costs(integers, order)?;
        let Some(reduced) = query.reduce()?.and_then(Reduced::simplified) else {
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
        self.in_order(integers, &reduced, &costs, only_ties, options, &mut rng, weighed)
    }

    /// By the dynamic program's diagram if that is quick, else by the optimiser or the search, and else by any diagram.
    #[allow(clippy::too_many_arguments, reason = "they are those of the public function")]
    fn in_order<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        costs: &Costs,
        only_ties: bool,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (definition, graph, plain) = (&*reduced.definition(), &*reduced.graph, Measure::plain());
        let wanted = Wanted { is_partial: reduced.is_partial, only_ties, memory: options.memory };
        let mut costs = match costs {
            Costs::Narrow { costs, .. } => reduced.own(costs),
            Costs::Wide(costs) => {
                if optimiser::visit_in_order(definition, graph, &reduced.own(costs), wanted, visitor)? {
                    return Ok(Report::default());
                }
                let limit = "the weights together span more than 36 decimal digits, the limit on a diagram";
                return Err(Error::Invalid(limit.into()));
            }
        };
        let case = self.case(z, reduced, &plain, options);
        let (of_optimiser, tree) =
            (optimiser::seconds(definition, graph, reduced.is_partial), reduced.tree());
        let of_search = tree.as_ref().map(|tree| if tree.has_close_bounds(&costs) { 0.2 } else { 60.0 });
        let quick =
            of_optimiser.or(of_search).map(|seconds| case.diagram_within(seconds)).transpose()?.flatten();
        if let Some(tree) = tree.filter(|_| quick.is_none()) {
            self.planning.tell(format_args!("way: the search, with the least bound first"));
            return BestFirst::new(tree, &costs)
                .visit(only_ties, options, visitor)
                .map(|()| Report::default());
        }
        if quick.is_none() && of_optimiser.is_some() {
            self.planning.tell(format_args!("way: an optimiser, run again for each solution"));
            if optimiser::visit_in_order(definition, graph, &costs, wanted, visitor)? {
                return Ok(Report::default());
            }
        }
        let diagram = quick.map_or_else(|| case.diagram(rng), Ok)?;
        costs.resize(diagram.solutions.edges(), 0);
        let _ = diagram.solutions.by_weight(&costs, only_ties, |labels, _| visitor(labels))?;
        Ok(diagram.report)
    }

    /// The query without the edges that an infinite weight forbids, and the cost of each edge.
    pub(super) fn with_costs<Z: Integers>(&self, z: &Z, order: Order) -> Result<(Self, Costs), Error> {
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
}
