//! Conversion from the graphs of the crate `petgraph`.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers};

use crate::{Graph, Weight};

/// A petgraph graph as a [`Graph`], with the way back to its node and edge indices.
///
/// ```
/// use petgraph::graph::{EdgeIndex, UnGraph};
/// use poly_graph::petgraph::Converted;
///
/// let path = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3)]);
/// let converted = Converted::new(&path, |_| None);
/// assert_eq!(converted.graph().ends(2), [2, 3]);
/// assert_eq!(converted.edges(&[0, 2]), [EdgeIndex::new(0), EdgeIndex::new(2)]);
/// ```
#[derive(Debug, Clone)]
pub struct Converted<N, E> {
    graph: Graph,
    vertices: HashMap<N, u32>,
    edges: Vec<E>,
}

impl<N: Copy + Eq + Hash, E: Copy> Converted<N, E> {
    /// Converts any graph, also one with gaps in its indices. Each edge runs from its source to its target.
    pub fn new<G>(source: G, mut weight: impl FnMut(&G::EdgeWeight) -> Option<Weight>) -> Self
    where
        G: IntoNodeIdentifiers<NodeId = N, EdgeId = E> + IntoEdgeReferences,
    {
        let vertices: HashMap<N, u32> = source.node_identifiers().zip(0..).collect();
        let mut graph = Graph::numbered(2, 0..vertices.len() as u32);
        let add = |edge: G::EdgeRef| {
            graph
                .add_edge(&[vertices[&edge.source()], vertices[&edge.target()]], weight(edge.weight()))
                .expect("its ends are nodes");
            edge.id()
        };
        let edges = source.edge_references().map(add).collect();
        Self { graph, vertices, edges }
    }

    /// The converted graph.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The vertex of a node, for instance to name a root.
    pub fn vertex(&self, node: N) -> Option<u32> {
        self.vertices.get(&node).copied()
    }

    /// A solution as petgraph's edge indices. Like indexing, it panics on an edge that does not exist.
    pub fn edges(&self, solution: &[u32]) -> Vec<E> {
        solution.iter().map(|&edge| self.edges[edge as usize]).collect()
    }
}
