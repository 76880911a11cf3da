/// What a graph is wanted for, as far as that decides how a file is read and how a picture is drawn.
///
/// Start from one of the constants, and change its fields.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Purpose {
    /// The number of ends of an edge, which is 2 or 3. With 3, a file may also have edges of other sizes.
    pub arity: usize,
    /// Whether an edge is an arc from its first end to its second.
    pub is_directed: bool,
    /// Whether it is one as well if the file says so. [`Graph::has_arcs`](crate::Graph::has_arcs) then tells.
    pub follows_the_file: bool,
    /// Whether loops matter, so that the diagonal of a matrix does.
    pub uses_loops: bool,
    /// Whether a square matrix that is no graph's joins its rows to its columns.
    pub may_be_assignment: bool,
    /// Whether the note on reading an undirected file as arcs names [`Wording::undirected_covers`](crate::Wording).
    pub has_undirected_form: bool,
    /// The vertex that a picture marks.
    pub root: Option<u32>,
}

impl Purpose {
    /// An undirected graph.
    pub const EDGES: Self = Self {
        arity: 2,
        is_directed: false,
        follows_the_file: false,
        uses_loops: false,
        may_be_assignment: false,
        has_undirected_form: false,
        root: None,
    };
    /// A directed graph.
    pub const ARCS: Self = Self { is_directed: true, ..Self::EDGES };
    /// A hypergraph, whose edges have three ends unless its file says otherwise.
    pub const TRIPLES: Self = Self { arity: 3, ..Self::EDGES };
}
