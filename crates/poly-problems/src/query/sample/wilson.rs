//! Wilson's loop-erased random walks, for trees and arborescences.

use poly_arith::Integers;
use poly_graph::adjacency::{Adjacency, Link};
use rand::{Rng, RngExt};

use super::dominators::Dominators;
use crate::problem::links_to_children;
use crate::{Graph, Problem};

pub(super) struct Walks<Z: Integers> {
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
    pub(super) fn new(z: &Z, problem: Problem, graph: &Graph, weights: Option<Vec<Z::Elem>>) -> Self {
        let (children, root) = links_to_children(problem, graph);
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

    /// A tree with a chance in proportion to its weight, or `None` if the walks take more than `steps`. The tree is
    /// independent of the erased loops, so giving up biases nothing.
    pub(super) fn sample(&self, mut steps: u64, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let vertices = self.parents.vertices();
        let (mut in_tree, mut exits) = (vec![false; vertices], vec![Link::default(); vertices]);
        let mut edges = Vec::with_capacity(vertices);
        in_tree[self.root] = true;
        for start in 0..vertices {
            let mut vertex = start;
            while !in_tree[vertex] {
                steps = steps.checked_sub(1)?;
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
