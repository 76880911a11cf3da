//! Wilson's loop-erased random walks, for trees and arborescences.

use poly_arith::Integers;
use poly_graph::adjacency::{Adjacency, Link};
use rand::{Rng, RngExt};

use super::dominators::Dominators;
use super::parents_below_one_root;
use crate::Graph;
use crate::problem::Parents;
use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Offer};

/// On most graphs a few steps for each edge suffice, and then nothing is faster.
pub(in crate::query::way) fn short_walks<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const STEPS_PER_EDGE: u64 = 200;
    let parents = parents_below_one_root(case)?;
    let steps = STEPS_PER_EDGE * (case.reduced.graph.edges() as u64 + 8);
    Some(Offer::new(Cost::Least, move |_, _| {
        Ok(Some(drawer(case, parents, Allowance { first: 0, per_sample: steps, is_saved: false })))
    }))
}

/// They may take as long as the best other way would.
pub(in crate::query::way) fn long_walks<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const SECONDS_PER_STEP: f64 = 2e-8;
    let (parents, graph) = (parents_below_one_root(case)?, &case.reduced.graph);
    Some(Offer::new(Cost::Trial { from_seconds: 0.0 }, move |best, _| {
        let steps = |seconds: f64| (seconds / SECONDS_PER_STEP) as u64;
        // Without weights and directions, the expected number of steps is below 2·n·m. With them, walks may be trapped.
        let bound = 64 * (graph.vertices() as u64 + 8) * (graph.edges() as u64 + 8);
        let allowance = match best.filter(|best| steps(best.seconds()) < bound) {
            Some(best) => {
                Allowance { first: steps(best.setup), per_sample: steps(best.per_sample), is_saved: true }
            }
            None => Allowance { first: 0, per_sample: bound, is_saved: false },
        };
        Ok(Some(drawer(case, parents, allowance)))
    }))
}

/// The steps that walks may take.
struct Allowance {
    first: u64,
    per_sample: u64,
    /// Whether those that a sample has not needed are kept for the next.
    is_saved: bool,
}

fn drawer<Z: Integers>(case: Case<Z>, parents: Parents, allowance: Allowance) -> Drawer {
    let walks = Walks::new(&case.z, parents, &case.reduced.graph, case.measure.weights.as_deref());
    let mut steps = allowance.first;
    Box::new(move |rng, _| {
        steps = allowance.per_sample.saturating_add(if allowance.is_saved { steps } else { 0 });
        Ok(walks.sample(&mut steps, rng).map_or(Drawn::GaveUp, Drawn::Solution))
    })
}

struct Walks<Z: Integers> {
    integers: Z,
    root: usize,
    /// From each vertex to its possible parents.
    parents: Adjacency,
    /// For each vertex, the running sums of the weights of its links. It is empty without weights.
    sums: Vec<Sums<Z::Elem>>,
}

enum Sums<E> {
    Words(Vec<i64>),
    Long(Vec<E>),
}

impl<Z: Integers> Walks<Z> {
    /// Every vertex must be able to reach the root, and any weights must be positive.
    fn new(z: &Z, parents: Parents, graph: &Graph, weights: Option<&[Z::Elem]>) -> Self {
        let (children, root) = parents.links_to_children(graph);
        // No solution has a parent that the root reaches only through its child, and walks would lose their way there.
        let dominators = Dominators::new(&children, root);
        let usable = children.arcs().filter(|&(parent, child, _)| !dominators.dominates(child, parent));
        let parents =
            Adjacency::of_arcs(graph.vertices(), usable.map(|(parent, child, edge)| (child, parent, edge)));
        let sums_at = |vertex: u32, weights: &[Z::Elem]| {
            let running = parents.of(vertex).iter().scan(z.zero(), |sum, link| {
                *sum = z.add(sum, &weights[link.edge as usize]);
                Some(sum.clone())
            });
            let long: Vec<_> = running.collect();
            long.iter().map(|sum| z.to_i64(sum)).collect::<Option<_>>().map_or(Sums::Long(long), Sums::Words)
        };
        let sums = weights
            .iter()
            .flat_map(|weights| (0..graph.vertices() as u32).map(|vertex| sums_at(vertex, weights)))
            .collect();
        Self { integers: *z, root: root as usize, parents, sums }
    }

    fn step(&self, vertex: usize, rng: &mut dyn Rng) -> Option<Link> {
        let links = self.parents.of(vertex as u32);
        let index = match self.sums.get(vertex) {
            None => rng.random_range(0..links.len()),
            Some(Sums::Words(sums)) => {
                let rank = rng.random_range(0..*sums.last()?);
                sums.partition_point(|&sum| sum <= rank)
            }
            Some(Sums::Long(sums)) => {
                let rank = self.integers.random_below(sums.last()?, rng)?;
                sums.partition_point(|sum| *sum <= rank)
            }
        };
        Some(links[index])
    }

    /// A tree with a chance in proportion to its weight, or `None` if the walks use up the `steps`. The tree is
    /// independent of the erased loops, so giving up biases nothing.
    fn sample(&self, steps: &mut u64, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let vertices = self.parents.vertices();
        let (mut in_tree, mut exits) = (vec![false; vertices], vec![Link::default(); vertices]);
        let mut edges = Vec::with_capacity(vertices);
        in_tree[self.root] = true;
        for start in 0..vertices {
            let mut vertex = start;
            while !in_tree[vertex] {
                *steps = steps.checked_sub(1)?;
                exits[vertex] = self.step(vertex, rng)?;
                vertex = exits[vertex].to as usize;
            }
            vertex = start;
            while !std::mem::replace(&mut in_tree[vertex], true) {
                edges.push(exits[vertex].edge);
                vertex = exits[vertex].to as usize;
            }
        }
        Some(edges)
    }
}
