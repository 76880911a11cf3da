//! Solutions that give each vertex but the root one parent.

use poly_graph::adjacency::Adjacency;

use crate::Graph;

#[derive(Clone, Copy)]
pub(crate) enum Parents {
    /// Either end of an edge may be the parent, and any one vertex serves as the root.
    Undirected,
    /// Without a `root`, the solutions of all roots are meant together.
    Directed { root: Option<u32>, towards: bool },
}

/// The end nearer to the root, then the other.
pub(crate) fn parent_and_child(ends: &[u32], towards: bool) -> (u32, u32) {
    (ends[usize::from(towards)], ends[usize::from(!towards)])
}

impl Parents {
    /// The links from each vertex to its possible children, and the root. Where any will do, it is one that reaches all
    /// vertices if some does.
    pub(crate) fn links_to_children(self, graph: &Graph) -> (Adjacency, u32) {
        let Self::Directed { root, towards } = self else { return (Adjacency::undirected(graph), 0) };
        let arcs = graph.all_ends().map(|ends| parent_and_child(ends, towards)).zip(0..);
        let children =
            Adjacency::of_arcs(graph.vertices(), arcs.map(|((parent, child), edge)| (parent, child, edge)));
        let root = root.unwrap_or_else(|| restarts(&children, 0..graph.vertices() as u32).pop().unwrap_or(0));
        (children, root)
    }
}

/// Those of `starts` that no earlier one reaches.
pub(super) fn restarts(children: &Adjacency, starts: impl Iterator<Item = u32>) -> Vec<u32> {
    let found = children.breadth_first(&[], starts).into_iter();
    found.filter(|(_, edge)| edge.is_none()).map(|(vertex, _)| vertex).collect()
}
