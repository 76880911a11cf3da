//! The lightest solutions as all solutions of another problem, which can be counted and sampled. By complementary
//! slackness, they use only the edges that an optimal dual leaves tight.

use std::borrow::Cow;

use poly_arith::{Integers, LeanSort};
use poly_enum::engine::EngineOptions;
use poly_graph::partition::Partition;

use super::measure::{Digit, Measure, Posed};
use super::reduce::{AUXILIARY, Reduced};
use super::{Order, Query};
use crate::cost::{Cost, Costs};
use crate::optimiser::{self, Edmonds, Hungarian, Tight};
use crate::problem::{Optimiser, parent_and_child};
use crate::program::{MAX_SCORES, Sizes};
use crate::{Error, Graph};

/// Beyond this time for the dynamic program, listing the ties is the better bet.
const MAX_SECONDS: f64 = 30.0;

impl<'a> Query<'a> {
    pub(super) fn optimal<Z: Integers>(
        &self,
        z: &Z,
        order: Order,
        options: &EngineOptions,
    ) -> Result<Posed<'a, Z::Elem>, Error> {
        let (query, costs) = self.with_costs(z, order)?;
        let Some(reduced) = query.reduce()?.and_then(Reduced::simplified) else {
            return Ok(Posed::NoSolution);
        };
        match costs {
            Costs::Narrow { costs, .. } => {
                let has_room = costs.iter().map(|cost| cost.abs()).sum::<i128>() < MAX_SCORES;
                let scores: Vec<i128> = costs.iter().map(|cost| -cost).collect();
                let best = Best { z, options, scores: has_room.then_some(&scores), has_room };
                best.of(&reduced.own(&costs), reduced)
            }
            Costs::Wide(costs) => {
                Best { z, options, scores: None, has_room: true }.of(&reduced.own(&costs), reduced)
            }
        }
    }
}

struct Best<'b, Z> {
    z: &'b Z,
    options: &'b EngineOptions,
    /// For the original edges, if the costs are short enough for the dynamic program.
    scores: Option<&'b [i128]>,
    /// Whether the costs can be multiplied by the number of vertices.
    has_room: bool,
}

impl<Z: Integers> Best<'_, Z> {
    fn of<'a, C: Cost>(&self, costs: &[C], reduced: Reduced<'a>) -> Result<Posed<'a, Z::Elem>, Error> {
        let definition = reduced.definition();
        match definition.optimiser() {
            Some(Optimiser::Kruskal) => {
                let classes = weight_classes(&reduced.graph, costs)?;
                let glued = Query::new(reduced.problem, &classes).maximum(true).reduce()?;
                let forests =
                    glued.map(|glued| Reduced { graph: Cow::Owned(glued.graph.into_owned()), ..reduced });
                Ok(Posed::new(forests, |_| Measure::plain()))
            }
            Some(Optimiser::Edmonds { root, towards }) => {
                let tight = Edmonds::new(&reduced.graph, costs, root, towards).entries_of_tight_arcs();
                tight.map_or(Ok(Posed::NoSolution), |(entries, least)| {
                    self.of_tight_arcs(&reduced, towards, &entries, least)
                })
            }
            Some(Optimiser::Matching) => {
                match definition.assignment(&reduced.graph).filter(|_| !reduced.is_partial) {
                    Some(assignment) => {
                        let Some(is_tight) = Hungarian::new(&assignment, costs).tight_edges() else {
                            return Ok(Posed::NoSolution);
                        };
                        Ok(Posed::new(reduced.keeping(|edge| is_tight[edge]), |_| Measure::plain()))
                    }
                    None => self.of_matchings(costs, reduced),
                }
            }
            None => Ok(match reduced.cheapest_paths(costs).filter(|_| reduced.sizes == Sizes::default()) {
                Some((cheapest, _)) => Posed::new(Some(cheapest), |_| Measure::plain()),
                None => self.by_scores(&reduced, MAX_SECONDS).unwrap_or(Posed::Ties),
            }),
        }
    }

    /// The dynamic program with the costs as its scores, if that takes at most so many `seconds`.
    fn by_scores<'a>(&self, reduced: &Reduced<'a>, seconds: f64) -> Option<Posed<'a, Z::Elem>> {
        let measure = Measure { scores: Some(reduced.own(self.scores?)), ..Measure::plain() };
        super::way::has_program_within(reduced, seconds, self.options)
            .then(|| Posed::Measured(Box::new(reduced.clone()), measure))
    }

    /// Matchings also have conditions on odd sets, so the tight edges may still have some that are not the best.
    fn of_matchings<'a, C: Cost>(
        &self,
        costs: &[C],
        reduced: Reduced<'a>,
    ) -> Result<Posed<'a, Z::Elem>, Error> {
        /// About how often the blossom algorithm has to run.
        const ROUNDS: f64 = 6.0;
        let definition = reduced.definition();
        let of_one_round =
            optimiser::seconds(&*definition, &reduced.graph, reduced.is_partial).unwrap_or(0.0);
        if let Some(posed) = self.by_scores(&reduced, ROUNDS * of_one_round) {
            return Ok(posed);
        }
        let pairs = definition.pairs(&reduced.graph).filter(|_| self.has_room);
        let tight =
            pairs.map(|pairs| optimiser::tight_edges(&pairs, costs, self.options)).transpose()?.flatten();
        let Some(Tight { is_tight, are_all_ties }) = tight else {
            return Ok(self.by_scores(&reduced, MAX_SECONDS).unwrap_or(Posed::Ties));
        };
        Ok(match reduced.keeping(|edge| is_tight[edge]) {
            Some(tight) if !are_all_ties => self.by_scores(&tight, MAX_SECONDS).unwrap_or(Posed::Ties),
            tight => Posed::new(tight, |_| Measure::plain()),
        })
    }

    /// The arborescences of a further vertex that is the parent of every root. An arc weighs a large power of two for each
    /// of its `entries`, so those with the `least` are the lowest digit of the total weight.
    fn of_tight_arcs<'a>(
        &self,
        reduced: &Reduced,
        towards: bool,
        entries: &[Option<usize>],
        least: usize,
    ) -> Result<Posed<'a, Z::Elem>, Error> {
        let (z, further) = (self.z, reduced.graph.vertices() as u32);
        let Some(problem) = reduced.definition().rooted_at(further) else { return Ok(Posed::Ties) };
        let own_arcs =
            reduced.graph.all_ends().map(|ends| [ends[0], ends[1]]).zip(reduced.numbers.iter().copied());
        let to_roots =
            (0..further).map(|root| (parent_and_child(&[further, root], towards).into(), AUXILIARY));
        let (mut arcs, mut numbers, mut exponents) = (Vec::<[u32; 2]>::new(), Vec::new(), Vec::new());
        let mut parents = vec![0.0f64; further as usize];
        for ((ends, number), entries) in own_arcs.chain(to_roots).zip(entries) {
            let Some(entries) = *entries else { continue };
            parents[parent_and_child(&ends, towards).1 as usize] += 1.0;
            arcs.push(ends);
            numbers.push(number);
            exponents.push(entries);
        }
        let bits = parents.iter().map(|count| count.max(1.0).log2()).sum::<f64>() as usize + 2;
        let mut measure = Measure::plain();
        if least > 0 {
            measure.weights =
                Some(exponents.iter().map(|entries| z.shift_left(&z.one(), bits * entries)).collect());
            measure.digit = Some(Digit { bits, position: least });
        }
        let graph = Cow::Owned(Graph::from_edges(further + 1, arcs)?);
        Ok(Posed::new(Some(Reduced::new(problem, graph, numbers)), |_| measure))
    }
}

/// A graph with the same edges, whose spanning forests are the lightest trees. It has a part for
/// each cost: the edges of that cost, with all lighter ones contracted. Edges that are in no such tree are loops.
fn weight_classes<C: Cost>(graph: &Graph, costs: &[C]) -> Result<Graph, Error> {
    let mut ascending: Vec<u32> = (0..costs.len() as u32).collect();
    ascending.lean_sort_by_key(|&edge| costs[edge as usize]);
    let (mut contracted, mut ends) = (Partition::new(graph.vertices()), vec![[0, 0]; graph.edges()]);
    // The latest new vertex for each contracted one. Vertex 0 has the loops.
    let (mut copies, mut vertices) = (vec![0; graph.vertices()], 1);
    for class in ascending.chunk_by(|&a, &b| costs[a as usize] == costs[b as usize]) {
        let first_of_class = vertices;
        for &edge in class {
            ends[edge as usize] = [0, 1].map(|side| {
                let copy = &mut copies[contracted.find(graph.ends(edge)[side]) as usize];
                if *copy < first_of_class {
                    *copy = vertices;
                    vertices += 1;
                }
                *copy
            });
        }
        class.iter().for_each(|&edge| _ = contracted.join(graph.ends(edge)[0], graph.ends(edge)[1]));
    }
    Graph::from_edges(vertices, ends)
}
