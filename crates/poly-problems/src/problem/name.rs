//! The names of the problems.

/// A kind of spanning structure. A solution is a set of edges; parallel edges are distinct.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Problem {
    /// Sets of triples that connect all vertices and have no Berge cycle.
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
}
