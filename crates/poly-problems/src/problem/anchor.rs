//! One solution of a large graph, found by a search, for the shortcuts to vary.

use std::borrow::Cow;

use poly_graph::adjacency::Adjacency;
use poly_graph::matching::{self, NONE};

use super::name::Problem;
use super::parents::Parents;
use crate::{Error, Graph};

/// One solution, and an order of the vertices whose beginnings can be solved anew while the rest of it stays.
pub(crate) struct Anchor<'g> {
    /// It has the edges of the graph that was searched, but perhaps other vertices.
    pub(crate) graph: Cow<'g, Graph>,
    /// Each vertex, with the edge of the solution that leads to it from an earlier one.
    pub(crate) vertices: Vec<(u32, Option<u32>)>,
    /// The problem on a beginning, in which each vertex goes by its position.
    pub(crate) problem: Problem,
    pub(crate) is_partial: bool,
    /// Whether a beginning must have both ends of an edge of the solution, or neither.
    keeps_edges_whole: bool,
}

impl<'g> Anchor<'g> {
    /// The breadth-first tree.
    pub(super) fn of_tree(graph: Cow<'g, Graph>, parents: Parents, problem: Problem) -> Option<Self> {
        let (children, root) = parents.links_to_children(&graph);
        let vertices = children.breadth_first(&[root], std::iter::empty());
        let spans = vertices.len() == graph.vertices();
        spans.then_some(Self { graph, vertices, problem, is_partial: false, keeps_edges_whole: false })
    }

    /// A largest matching, with each vertex next to its mate. Much of a matching may be rigid, so the order starts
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
        let (mut vertices, mut is_listed) = (Vec::new(), vec![false; mates.len()]);
        for (vertex, _) in adjacency.breadth_first(&seeds, 0..mates.len() as u32) {
            if !is_listed[vertex as usize] {
                vertices.push((vertex, None));
                if let Some(link) = adjacency.of(vertex).iter().find(|link| link.to == mates[vertex as usize])
                {
                    is_listed[link.to as usize] = true;
                    vertices.push((link.to, Some(link.edge)));
                }
            }
        }
        Some(Self { graph, vertices, problem, is_partial, keeps_edges_whole: true })
    }

    /// The graph on about the first `size` vertices, without its loops, and the index of each of its edges.
    pub(crate) fn beginning(&self, size: usize) -> Result<(Graph, Vec<u32>), Error> {
        let graph = &self.graph;
        let splits_a_pair = self.keeps_edges_whole && self.vertices[size].1.is_some();
        let inside = &self.vertices[..size + usize::from(splits_a_pair)];
        let mut positions = vec![NONE; graph.vertices()];
        inside.iter().zip(0..).for_each(|(&(vertex, _), position)| positions[vertex as usize] = position);
        let edges = graph.all_ends().map(|ends| [0, 1].map(|side| positions[ends[side] as usize])).zip(0..);
        let (edges, numbers): (Vec<_>, _) =
            edges.filter(|(ends, _): &([u32; 2], u32)| !ends.contains(&NONE) && ends[0] != ends[1]).unzip();
        Ok((Graph::from_edges(inside.len() as u32, edges)?, numbers))
    }
}
