//! Wilson's loop-erased random walks, for trees and arborescences.

use rand::{Rng, RngExt};

use crate::problem::parent_and_child;
use crate::{Graph, Problem};

pub(super) struct Walks {
    root: usize,
    /// For each vertex, the edges to a possible parent, with that parent.
    parents: Vec<Vec<(u32, u32)>>,
    budget: u64,
}

impl Walks {
    /// Every vertex must be able to reach the root.
    pub(super) fn new(problem: Problem, graph: &Graph) -> Self {
        let (root, directions) = match problem {
            Problem::Arborescences { root, towards } => (root as usize, vec![towards]),
            _ => (0, vec![false, true]),
        };
        let mut parents = vec![Vec::new(); graph.vertices()];
        for (ends, edge) in graph.all_ends().zip(0..).filter(|(ends, _)| ends[0] != ends[1]) {
            directions
                .iter()
                .map(|&towards| parent_and_child(ends, towards))
                .for_each(|(parent, child)| parents[child as usize].push((edge, parent)));
        }
        // On an undirected graph the expected number of steps is below 2·n·m.
        Self { root, parents, budget: 64 * (graph.vertices() as u64 + 8) * (graph.edges() as u64 + 8) }
    }

    /// A uniform tree, or `None` if the walks take too long, as they can on a digraph. The tree is
    /// independent of the erased loops, so giving up biases nothing.
    pub(super) fn sample(&self, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let (mut in_tree, mut exit) = (vec![false; self.parents.len()], vec![(0, 0); self.parents.len()]);
        let (mut edges, mut budget) = (Vec::with_capacity(self.parents.len()), self.budget);
        in_tree[self.root] = true;
        for start in 0..self.parents.len() {
            let mut vertex = start;
            while !in_tree[vertex] {
                budget = budget.checked_sub(1)?;
                exit[vertex] = self.parents[vertex][rng.random_range(0..self.parents[vertex].len())];
                vertex = exit[vertex].1 as usize;
            }
            vertex = start;
            while !std::mem::replace(&mut in_tree[vertex], true) {
                edges.push(exit[vertex].0);
                vertex = exit[vertex].1 as usize;
            }
        }
        Some(edges)
    }
}
