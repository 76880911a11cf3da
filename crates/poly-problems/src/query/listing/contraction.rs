//! The small graph that a head is listed on.

use poly_graph::matching::NONE;
use poly_graph::partition::Partition;

use crate::problem::{Anchor, Surgery};
use crate::{Error, Graph, Problem};

/// A graph whose solutions are those that have the later edges of an anchor.
pub(super) struct Contraction {
    pub(super) problem: Problem,
    pub(super) graph: Graph,
    /// The index of each of its edges in the anchor's graph.
    pub(super) numbers: Vec<u32>,
}

impl Contraction {
    /// The graph that is left if all but the first `free` edges are taken. It has no loops, and no vertex without an edge.
    pub(super) fn new(anchor: &Anchor, free: usize) -> Result<Self, Error> {
        let (definition, vertices) = (anchor.problem.on(&anchor.graph), anchor.graph.vertices());
        let mut surgery = Surgery { is_used: vec![[false; 2]; vertices], merged: Partition::new(vertices) };
        anchor.edges[free..]
            .iter()
            .for_each(|&edge| _ = definition.include(anchor.graph.ends(edge), &mut surgery));
        let (mut graph, mut numbers, mut names) = (anchor.graph.emptied(), Vec::new(), vec![NONE; vertices]);
        let mut name = |graph: &mut Graph, vertex: u32| {
            if names[vertex as usize] == NONE {
                names[vertex as usize] = graph.add_vertex(&vertex.to_string());
            }
            names[vertex as usize]
        };
        anchor.root.map(|root| name(&mut graph, root));
        let mut moved = Vec::new();
        for (ends, edge) in anchor.graph.all_ends().zip(0..) {
            moved.clear();
            moved.extend(ends.iter().map(|&end| surgery.merged.find(end)));
            let is_free = ends.iter().zip(0..2).all(|(&end, side)| !surgery.is_used[end as usize][side]);
            if is_free && (1..moved.len()).all(|index| !moved[..index].contains(&moved[index])) {
                moved.iter_mut().for_each(|end| *end = name(&mut graph, *end));
                graph.add_edge(&moved, None)?;
                numbers.push(edge);
            }
        }
        let problem = anchor.root.and_then(|_| definition.rooted_at(0)).unwrap_or(anchor.problem);
        Ok(Self { problem, graph, numbers })
    }
}
