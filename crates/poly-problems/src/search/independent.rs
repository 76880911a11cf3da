//! Families that have all subsets of their members: forests and matchings. A branch adds an edge after all earlier ones.
//!
//! Every node is a solution, so two are O(n + m) tests apart at most. A lower bound on the size adds one optimisation to each.

use poly_graph::adjacency::Adjacency;
use poly_graph::matching;

use super::components::Components;
use super::{Bounds, Tree};
use crate::Graph;
use crate::cost::Cost;
use crate::program::Sizes;

/// A set of edges that grows and shrinks as a stack.
pub(crate) trait Family: Send {
    /// Whether the greedy algorithm finds its cheapest sets.
    const IS_MATROID: bool;

    /// Adds an edge unless the set would leave the family, and tells whether it did.
    fn add(&mut self, ends: &[u32]) -> bool;

    /// Removes the edge that was added last.
    fn remove(&mut self, ends: &[u32]);

    /// The most edges from `first` on that can be added together.
    fn most_further(&mut self, graph: &Graph, first: u32) -> usize;
}

pub(crate) struct Independent<F> {
    graph: Graph,
    family: F,
    sizes: Sizes,
    /// The included edges, and then the branches.
    edges: Vec<u32>,
    included: usize,
}

impl<F: Family> Independent<F> {
    /// The `included` edges must be in the family, which must be empty.
    pub(crate) fn new(graph: Graph, mut family: F, included: &[u32], sizes: Sizes) -> Self {
        included.iter().for_each(|&edge| _ = family.add(graph.ends(edge)));
        Self { graph, family, sizes, edges: included.into(), included: included.len() }
    }
}

impl<F: Family> Tree for Independent<F> {
    fn next_branch(&mut self, first: u32) -> Option<u32> {
        let (size, first) =
            (self.edges.len(), self.edges[self.included..].last().map_or(first, |last| first.max(last + 1)));
        if self.sizes.most.is_some_and(|most| size >= most) {
            return None;
        }
        (first..self.graph.edges() as u32).find(|&edge| {
            self.family.add(self.graph.ends(edge)) && {
                let lacking = self.sizes.least.saturating_sub(size + 1);
                let suffices = lacking == 0 || self.family.most_further(&self.graph, edge + 1) >= lacking;
                self.family.remove(self.graph.ends(edge));
                suffices
            }
        })
    }

    fn descend(&mut self, edge: u32) {
        self.family.add(self.graph.ends(edge));
        self.edges.push(edge);
    }

    fn ascend(&mut self, edge: u32) {
        self.family.remove(self.graph.ends(edge));
        self.edges.pop();
    }

    fn solution(&mut self) -> Option<&[u32]> {
        self.sizes.admit(self.edges.len()).then_some(&self.edges)
    }

    fn level(&self, _: usize, edge: u32) -> u32 {
        edge + 1
    }
}

impl<F: Family, C: Cost> Bounds<C> for Independent<F> {
    /// The cheapest further edges, at least one. Only in a matroid are they tested against each other.
    fn least_cost(&mut self, first: u32, costs: &[C]) -> Option<C> {
        let (size, mut further) = (self.edges.len(), Vec::new());
        let least = self.sizes.least.saturating_sub(size).max(1);
        let mut most = self.sizes.most.map_or(usize::MAX, |most| most - size);
        if !F::IS_MATROID {
            most = most.min(self.graph.vertices() / 2 - size);
        }
        for edge in super::by_cost(costs, first) {
            if further.len() == most || further.len() >= least && costs[edge as usize] >= C::ZERO {
                break;
            }
            if self.family.add(self.graph.ends(edge)) {
                further.push(edge);
                if !F::IS_MATROID {
                    self.family.remove(self.graph.ends(edge));
                }
            }
        }
        further
            .iter()
            .rev()
            .filter(|_| F::IS_MATROID)
            .for_each(|&edge| self.family.remove(self.graph.ends(edge)));
        (further.len() >= least).then(|| super::total(costs, &self.edges) + super::total(costs, &further))
    }

    fn has_close_bounds(&self, costs: &[C]) -> bool {
        F::IS_MATROID || self.sizes.least <= 1 && costs.iter().all(|&cost| cost >= C::ZERO)
    }
}

pub(crate) struct Forests(Components);

impl Forests {
    pub(crate) fn new(vertices: usize) -> Self {
        Self(Components::new(vertices))
    }
}

impl Family for Forests {
    const IS_MATROID: bool = true;

    fn add(&mut self, ends: &[u32]) -> bool {
        self.0.join(ends[0], ends[1])
    }

    fn remove(&mut self, _: &[u32]) {
        self.0.undo();
    }

    fn most_further(&mut self, graph: &Graph, first: u32) -> usize {
        let added = graph.all_ends().skip(first as usize).filter(|ends| self.add(ends)).count();
        (0..added).for_each(|_| self.remove(&[]));
        added
    }
}

pub(crate) struct Matchings {
    is_matched: Vec<bool>,
}

impl Matchings {
    pub(crate) fn new(vertices: usize) -> Self {
        Self { is_matched: vec![false; vertices] }
    }

    fn are_free(&self, ends: &[u32]) -> bool {
        ends[0] != ends[1] && ends.iter().all(|&end| !self.is_matched[end as usize])
    }
}

impl Family for Matchings {
    const IS_MATROID: bool = false;

    fn add(&mut self, ends: &[u32]) -> bool {
        let are_free = self.are_free(ends);
        ends.iter().for_each(|&end| self.is_matched[end as usize] |= are_free);
        are_free
    }

    fn remove(&mut self, ends: &[u32]) {
        ends.iter().for_each(|&end| self.is_matched[end as usize] = false);
    }

    fn most_further(&mut self, graph: &Graph, first: u32) -> usize {
        let free = graph.all_ends().zip(0..).skip(first as usize).filter(|(ends, _)| self.are_free(ends));
        let arcs = free.flat_map(|(ends, edge)| [(ends[0], ends[1], edge), (ends[1], ends[0], edge)]);
        let mates = matching::largest(&Adjacency::of_arcs(graph.vertices(), arcs));
        mates.iter().filter(|&&mate| mate != matching::NONE).count() / 2
    }
}
