//! Wilson's loop-erased random walks, for trees and arborescences.

use rand::{Rng, RngExt};

use super::dominators::Dominators;
use crate::adjacency::{Adjacency, Link};
use crate::{Graph, Problem};

pub(super) struct Walks {
    root: usize,
    /// From each vertex to its possible parents.
    parents: Adjacency,
}

impl Walks {
    /// Every vertex must be able to reach the root.
    pub(super) fn new(problem: Problem, graph: &Graph) -> Self {
        let (children, root) = Adjacency::to_children(problem, graph);
        // No solution has a parent that the root reaches only through its child, and walks would lose their way there.
        let dominators = Dominators::new(&children, root);
        let usable = children.arcs().filter(|&(parent, child, _)| !dominators.dominates(child, parent));
        let parents =
            Adjacency::of_arcs(graph.vertices(), usable.map(|(parent, child, edge)| (child, parent, edge)));
        Self { root: root as usize, parents }
    }

    /// A uniform tree, or `None` if the walks take more than `steps`. The tree is independent of the erased loops, so
    /// giving up biases nothing.
    pub(super) fn sample(&self, mut steps: u64, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        let vertices = self.parents.vertices();
        let (mut in_tree, mut exits) = (vec![false; vertices], vec![Link::default(); vertices]);
        let mut edges = Vec::with_capacity(vertices);
        in_tree[self.root] = true;
        for start in 0..vertices {
            let mut vertex = start;
            while !in_tree[vertex] {
                steps = steps.checked_sub(1)?;
                let links = self.parents.of(vertex as u32);
                exits[vertex] = links[rng.random_range(0..links.len())];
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
