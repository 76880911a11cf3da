//! One solution of a large graph, found by a search, for a listing to start from.

use std::borrow::Cow;
use std::ops::ControlFlow;

use poly_graph::adjacency::Adjacency;
use poly_graph::matching::{self, NONE};

use super::name::Problem;
use super::parents::Parents;
use crate::Graph;
use crate::program::Sizes;
use crate::search::{Hyperforests, Walk};

/// One solution, whose first edges are likely to have alternatives while the others stay.
pub(crate) struct Anchor<'g> {
    /// It has the edges of the graph that was searched, but perhaps other vertices.
    pub(crate) graph: Cow<'g, Graph>,
    pub(crate) edges: Vec<u32>,
    /// The problem on that graph.
    pub(crate) problem: Problem,
    pub(crate) is_partial: bool,
    /// It stays the first vertex of a contraction.
    pub(crate) root: Option<u32>,
}

impl<'g> Anchor<'g> {
    /// For a whole solution of a problem without a root.
    pub(crate) fn of_solution(graph: &'g Graph, edges: Vec<u32>, problem: Problem) -> Self {
        Self { graph: Cow::Borrowed(graph), edges, problem, is_partial: false, root: None }
    }

    /// The edges of the breadth-first tree, if that spans the graph.
    pub(super) fn tree_of(graph: &Graph, parents: Parents) -> Option<Vec<u32>> {
        let (children, root) = parents.links_to_children(graph);
        let vertices = children.breadth_first(&[root], std::iter::empty());
        (vertices.len() == graph.vertices())
            .then(|| vertices.into_iter().filter_map(|(_, edge)| edge).collect())
    }

    /// By a short search, whose last choices had the most alternatives.
    pub(super) fn of_hypertree(graph: &'g Graph) -> Option<Self> {
        /// A step looks at all edges.
        const MOST_WORK: usize = 1 << 24;
        let steps = (2 * graph.vertices()).min(MOST_WORK / graph.edges().max(1));
        let mut found = None;
        if steps >= graph.vertices() / 2 {
            Walk::new(Box::new(Hyperforests::new(graph, 1, Sizes::default()))).try_within(
                steps as u64,
                &mut |edges| {
                    found = Some(edges.iter().rev().copied().collect());
                    ControlFlow::Break(())
                },
            );
        }
        Some(Self::of_solution(graph, found?, Problem::Hypertrees))
    }

    /// A largest matching. Much of a matching may be rigid, so the order starts
    /// where two of its edges can be exchanged for two others.
    pub(super) fn of_matching(graph: Cow<'g, Graph>, may_be_partial: bool, problem: Problem) -> Option<Self> {
        const SEEDS: usize = 8;
        let adjacency = Adjacency::undirected(&graph);
        let mates = matching::largest(&adjacency);
        let is_partial = mates.contains(&NONE);
        if is_partial && !may_be_partial {
            return None;
        }
        let mut next_to = vec![NONE; mates.len()];
        let is_exchangeable = |&vertex: &u32| {
            let mate = mates[vertex as usize];
            mate == NONE || {
                adjacency.of(mate).iter().for_each(|link| next_to[link.to as usize] = mate);
                let mut others = adjacency.of(vertex).iter().filter(|link| link.to != mate);
                others.any(|link| next_to.get(mates[link.to as usize] as usize) == Some(&mate))
            }
        };
        let seeds: Vec<u32> = (0..mates.len() as u32).filter(is_exchangeable).take(SEEDS).collect();
        let (mut edges, mut is_listed) = (Vec::new(), vec![false; mates.len()]);
        for (vertex, _) in adjacency.breadth_first(&seeds, 0..mates.len() as u32) {
            let own = adjacency.of(vertex).iter().find(|link| link.to == mates[vertex as usize]);
            if let Some(link) = own.filter(|_| !is_listed[vertex as usize]) {
                is_listed[link.to as usize] = true;
                edges.push(link.edge);
            }
        }
        Some(Self { graph, edges, problem, is_partial, root: None })
    }
}
