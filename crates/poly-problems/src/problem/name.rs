//! The names of the problems.

/// A kind of subgraph. A solution is a set of edges; parallel edges are distinct.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// Sets of triples, or of edges [of any size](crate::Graph::of_any_sizes), that connect all vertices and have no Berge cycle.
    Hypertrees,
    /// Spanning trees.
    Trees,
    /// Spanning trees whose arcs all point away from the root, or all towards it.
    Arborescences {
        /// The root vertex.
        root: u32,
        /// Whether arcs point to the root.
        towards: bool,
    },
    /// Perfect matchings.
    Matchings,
    /// Sets of arcs with one arc into and one out of each vertex. A loop is a cycle.
    CycleCovers,
    /// Sets of edges that cover all vertices by disjoint cycles and single edges; a single edge stands for
    /// the cycle there and back. Its polynomial has degree 2, so it has no pencil: see [`Query::list_by`](crate::Query::list_by).
    UndirectedCycleCovers,
    /// The arborescences of all roots together.
    ArborescencesOfAnyRoot {
        /// Whether arcs point to the root.
        towards: bool,
    },
    /// Simple paths of at least one edge. An undirected one counts once.
    Paths {
        /// The vertex at which they start, if any.
        from: Option<u32>,
        /// The vertex at which they end, if any.
        to: Option<u32>,
        /// Whether they pass through all vertices.
        spanning: bool,
        /// Whether they follow the edges as arcs.
        directed: bool,
    },
    /// Simple cycles. A loop is one, and so are two parallel edges.
    Cycles {
        /// Whether they pass through all vertices.
        spanning: bool,
        /// Whether they follow the edges as arcs.
        directed: bool,
    },
    /// Sets of edges that connect all vertices, or the query's [terminals](crate::Query::terminals).
    Connected,
    /// All sets of edges without a cycle, the empty one too.
    Forests,
    /// The matchings of any size, the empty one too.
    AllMatchings,
    /// The example of the manual.
    #[cfg(all(test, feature = "num-bigint"))]
    Successors,
}
