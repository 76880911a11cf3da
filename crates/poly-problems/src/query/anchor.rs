//! One solution of a large graph, found by a search, for the shortcuts to vary.

use poly_graph::adjacency::Adjacency;
use poly_graph::matching::{self, NONE};

use crate::problem::links_to_children;
use crate::{Error, Graph, Problem};

/// One solution, and an order of the vertices whose beginnings can be solved anew while the rest of it stays.
pub(super) struct Anchor {
    /// Each vertex, with the edge of the solution that leads to it from an earlier one.
    pub(super) vertices: Vec<(u32, Option<u32>)>,
    /// The problem on a beginning, in which each vertex goes by its position.
    pub(super) problem: Problem,
    pub(super) is_partial: bool,
}

impl Anchor {
    /// The breadth-first tree.
    pub(super) fn of_tree(problem: Problem, graph: &Graph) -> Option<Self> {
        let (children, root) = links_to_children(problem, graph);
        let vertices = children.breadth_first(&[root], std::iter::empty());
        let problem = match problem {
            Problem::Arborescences { towards, .. } => Problem::Arborescences { root: 0, towards },
            other => other,
        };
        (vertices.len() == graph.vertices()).then_some(Self { vertices, problem, is_partial: false })
    }

    /// A largest matching, with each vertex next to its mate. Much of a matching may be rigid, so the order starts
    /// where two of its edges can be exchanged for two others.
    pub(super) fn of_matching(graph: &Graph, may_be_partial: bool) -> Option<Self> {
        const SEEDS: usize = 8;
        let adjacency = Adjacency::undirected(graph);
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
        Some(Self { vertices, problem: Problem::Matchings, is_partial })
    }

    /// The graph on about the first `size` vertices, and the index of each of its edges.
    pub(super) fn beginning(&self, graph: &Graph, size: usize) -> Result<(Graph, Vec<u32>), Error> {
        let splits_a_pair = self.problem == Problem::Matchings && self.vertices[size].1.is_some();
        let inside = &self.vertices[..size + usize::from(splits_a_pair)];
        let mut positions = vec![NONE; graph.vertices()];
        inside.iter().zip(0..).for_each(|(&(vertex, _), position)| positions[vertex as usize] = position);
        let edges = graph.all_ends().map(|ends| [0, 1].map(|side| positions[ends[side] as usize])).zip(0..);
        let (edges, numbers): (Vec<_>, _) =
            edges.filter(|(ends, _): &(_, u32)| !ends.contains(&NONE)).unzip();
        Ok((Graph::from_edges(inside.len() as u32, edges)?, numbers))
    }
}
