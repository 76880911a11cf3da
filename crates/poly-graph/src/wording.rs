//! The words by which notes and errors refer to what the user can set.

use std::fmt;

/// How notes and errors name settings and edges.
///
/// A program that offers the settings under names of its own changes those fields of [`LIBRARY`](Self::LIBRARY), and
/// passes the result as [`ReadOptions::wording`](crate::read::ReadOptions::wording). The graphs that are read keep it,
/// for the errors of later questions.
///
/// ```
/// use poly_graph::read::{self, ReadOptions};
/// use poly_graph::{Purpose, Wording};
///
/// static FLAGS: Wording = {
///     let mut wording = Wording::LIBRARY;
///     wording.zeros = "-z";
///     wording.as_matrix = "-m";
///     wording
/// };
/// let mut options = ReadOptions::default();
/// options.wording = &FLAGS;
/// options.zeros = Some(read::Zeros::Edges);
/// let error = read::graphs(Purpose::EDGES, "a b".as_bytes(), &options).unwrap_err();
/// assert_eq!(error.to_string(), "-z is for matrices, and this is read as an edge list; -m may be needed");
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "most fields name a setting of `ReadOptions`, or one of its values")]
pub struct Wording {
    pub format: &'static str,
    pub as_edge_list: &'static str,
    pub as_adjacency_list: &'static str,
    pub as_matrix: &'static str,
    pub as_matrix_or_adjacency_list: &'static str,
    pub as_graph6: &'static str,
    pub separator: &'static str,
    pub by_space: &'static str,
    pub by_tab: &'static str,
    pub by_comma: &'static str,
    pub by_semicolon: &'static str,
    pub with_header: &'static str,
    pub without_header: &'static str,
    pub ends: &'static str,
    pub weight: &'static str,
    pub zeros: &'static str,
    pub zeros_as_edges: &'static str,
    pub zeros_as_absent: &'static str,
    pub only_triples: &'static str,
    pub mixed: &'static str,
    pub largest_edge: &'static str,
    pub merge_opposite: &'static str,
    pub undirected_covers: &'static str,
    /// The list of the questions that can be asked about undirected cycle covers.
    pub questions_of_undirected_covers: &'static str,
    /// What stands before the number of an edge.
    pub edge: &'static str,
    /// The number of the first edge.
    pub first_edge: u32,
}

impl Wording {
    /// The default: settings as a Rust program sets them, and edges by their indices.
    pub const LIBRARY: Self = Self {
        format: "`ReadOptions::format`",
        as_edge_list: "`format = EdgeList`",
        as_adjacency_list: "`format = AdjacencyList`",
        as_matrix: "`format = Matrix`",
        as_matrix_or_adjacency_list: "`format = Matrix` or `AdjacencyList`",
        as_graph6: "`format = Graph6`",
        separator: "`ReadOptions::separator`",
        by_space: "`separator = Space`",
        by_tab: "`separator = Tab`",
        by_comma: "`separator = Comma`",
        by_semicolon: "`separator = Semicolon`",
        with_header: "`header = true`",
        without_header: "`header = false`",
        ends: "`ReadOptions::ends`",
        weight: "`ReadOptions::weight`",
        zeros: "`ReadOptions::zeros`",
        zeros_as_edges: "`zeros = Edges`",
        zeros_as_absent: "`zeros = Absent`",
        only_triples: "`only_triples = true`",
        mixed: "`mixed = true`",
        largest_edge: "`ReadOptions::largest_edge`",
        merge_opposite: "`merge_opposite = true`",
        undirected_covers: "`Problem::UndirectedCycleCovers`",
        questions_of_undirected_covers: "`Query::list_by`, `count`, `marginals` and `sample`",
        edge: "the edge at index",
        first_edge: 0,
    };

    #[doc(hidden)]
    pub fn name_of_edge(&self, index: u32) -> String {
        format!("{} {}", self.edge, u64::from(index) + u64::from(self.first_edge))
    }
}

impl Default for &Wording {
    fn default() -> Self {
        &Wording::LIBRARY
    }
}

/// Without the fields, which would swamp those of a graph.
impl fmt::Debug for Wording {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Wording").finish_non_exhaustive()
    }
}
