//! The lightest solutions as all solutions of another problem, which can be counted and sampled.

use std::borrow::Cow;

use poly_arith::Integers;
use poly_graph::partition::Partition;
use poly_linalg::Form;

use super::Order;
use super::arborescence::Edmonds;
use super::assignment::Hungarian;
use super::cost::{Cost, Costs};
use crate::frontier::MAX_SCORES;
use crate::query::measure::{Digit, Measure, Posed};
use crate::query::{Query, Reduced};
use crate::{Error, Graph, Problem};

impl<'a> Query<'a> {
    /// There is none if the best solutions can only be listed.
    pub(in crate::query) fn optimal<Z: Integers>(
        &self,
        z: &Z,
        order: Order,
    ) -> Result<Option<Posed<'a, Z::Elem>>, Error> {
        /// Beyond this, listing the ties is the better bet.
        const MAX_SECONDS: f64 = 30.0;
        let (query, costs) = self.with_costs(z, order)?;
        let Some(reduced) = query.reduce()?.filter(|_| query.obstacle().is_none()) else {
            return Ok(Some(Posed::new(query, Measure::plain())));
        };
        let by_duals = match &costs {
            Costs::Narrow { costs, .. } => query.by_duals(z, &reduced, &reduced.own(costs))?,
            Costs::Wide(costs) => query.by_duals(z, &reduced, &reduced.own(costs))?,
        };
        let (None, Costs::Narrow { costs, .. }) = (&by_duals, costs) else { return Ok(by_duals) };
        if costs.iter().map(|cost| cost.abs()).sum::<i128>() >= i128::from(MAX_SCORES)
            || query
                .plan(&reduced, reduced.is_partial, MAX_SECONDS)?
                .is_none_or(|plan| plan.seconds > MAX_SECONDS)
        {
            return Ok(None);
        }
        let scores = Some(costs.into_iter().map(|cost| -cost as i64).collect());
        Ok(Some(Posed::new(query, Measure { scores, ..Measure::plain() })))
    }

    /// By complementary slackness, where the optimiser has dual values.
    fn by_duals<Z: Integers, C: Cost>(
        &self,
        z: &Z,
        reduced: &Reduced,
        costs: &[C],
    ) -> Result<Option<Posed<'a, Z::Elem>>, Error> {
        let without = |is_tight: &dyn Fn(usize) -> bool| {
            let slack = reduced.numbers.iter().enumerate().filter(|&(index, _)| !is_tight(index));
            self.clone().maximum(false).exclude(&slack.map(|(_, &edge)| edge).collect::<Vec<_>>())
        };
        Ok(match self.problem {
            Problem::Trees => {
                let graph = Cow::Owned(weight_classes(reduced, costs, self.graph.edges())?);
                let forests = Query::new(Problem::Trees, self.graph).maximum(true);
                Some(Posed { graph, ..Posed::new(forests, Measure::plain()) })
            }
            Problem::Arborescences { root, towards } if self.problem.obstacle(&reduced.graph).is_none() => {
                Edmonds::new(&reduced.graph, costs, Some(root), towards).entries_of_tight_arcs().map(
                    |(entries, least)| {
                        Posed::new(
                            without(&|index| entries[index].is_some()),
                            self.fewest_entries(z, reduced, &entries, least),
                        )
                    },
                )
            }
            Problem::Matchings | Problem::CycleCovers => {
                let encoding = self.problem.encoding(&reduced.graph, None)?;
                let tight = (encoding.form == Form::Determinant)
                    .then(|| Hungarian::new(&encoding, costs).tight_edges());
                tight.flatten().map(|tight| Posed::new(without(&|index| tight[index]), Measure::plain()))
            }
            _ => None,
        })
    }

    /// An arc weighs a large power of two for each entry. The arborescences with the `least` entries are then the
    /// lowest digit of the total weight.
    fn fewest_entries<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        entries: &[Option<usize>],
        least: usize,
    ) -> Measure<Z::Elem> {
        if least == 0 {
            return Measure::plain();
        }
        let towards = self.problem.root_and_direction().is_some_and(|(_, towards)| towards);
        let mut parents = vec![0.0f64; reduced.graph.vertices()];
        for (ends, _) in reduced.graph.all_ends().zip(entries).filter(|(_, entries)| entries.is_some()) {
            parents[crate::problem::parent_and_child(ends, towards).1 as usize] += 1.0;
        }
        let bits = parents.iter().map(|count| count.max(1.0).log2()).sum::<f64>() as usize + 2;
        let mut weights = vec![z.one(); self.graph.edges()];
        for (&edge, entries) in reduced.numbers.iter().zip(entries) {
            weights[edge as usize] = z.shift_left(&z.one(), bits * entries.unwrap_or(0));
        }
        Measure { weights: Some(weights), digit: Some(Digit { bits, position: least }), ..Measure::plain() }
    }
}

/// A graph with the original numbers of the edges, whose spanning forests are the lightest trees. It has a part for
/// each cost: the edges of that cost, with all lighter ones contracted. Edges that are in no such tree are loops.
fn weight_classes<C: Cost>(reduced: &Reduced, costs: &[C], edges: usize) -> Result<Graph, Error> {
    let mut ascending: Vec<u32> = (0..costs.len() as u32).collect();
    ascending.sort_by_key(|&edge| costs[edge as usize]);
    let (mut contracted, mut ends) = (Partition::new(reduced.graph.vertices()), vec![[0, 0]; edges]);
    // The latest new vertex for each contracted one. Vertex 0 has the loops.
    let (mut copies, mut vertices) = (vec![0; reduced.graph.vertices()], 1);
    for class in ascending.chunk_by(|&a, &b| costs[a as usize] == costs[b as usize]) {
        let first_of_class = vertices;
        for &edge in class {
            ends[reduced.numbers[edge as usize] as usize] = [0, 1].map(|side| {
                let copy = &mut copies[contracted.find(reduced.graph.ends(edge)[side]) as usize];
                if *copy < first_of_class {
                    *copy = vertices;
                    vertices += 1;
                }
                *copy
            });
        }
        class
            .iter()
            .for_each(|&edge| _ = contracted.join(reduced.graph.ends(edge)[0], reduced.graph.ends(edge)[1]));
    }
    Graph::from_edges(vertices, ends)
}
