//! The formats, and their extensions.

use std::path::Path;

/// A format of graph files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One edge a line, CSV included.
    EdgeList,
    /// nauty's graph6. Each line says which of nauty's three formats it is, so they may be mixed.
    Graph6,
    /// nauty's sparse6, also incremental.
    Sparse6,
    /// nauty's digraph6.
    Digraph6,
    /// plantri's binary format.
    PlanarCode,
    /// DIMACS, and the PACE challenge's variants of it.
    Dimacs,
    /// A matrix in Matrix Market format, read as [`Matrix`](Self::Matrix) is.
    MatrixMarket,
    /// GraphML.
    GraphMl,
    /// Node-link JSON, adjacency JSON or HIF, by its keys.
    Json,
    /// The node-link JSON of networkx, D3, rustworkx, graphology and Gephi.
    NodeLink,
    /// The Hypergraph Interchange Format.
    Hif,
    /// hMETIS.
    Hmetis,
    /// The Graph Modelling Language.
    Gml,
    /// Graphviz's DOT.
    Dot,
    /// Pajek's `.net`.
    Pajek,
    /// The adjacency JSON of networkx and GerryChain.
    AdjacencyJson,
    /// One vertex a line, followed by its neighbours, or networkx's multiline adjacency list.
    AdjacencyList,
    /// METIS.
    Metis,
    /// A dense matrix. A square one is an adjacency matrix; any other joins its rows to its columns.
    Matrix,
}

/// The extension in lower case, after any `.gz`.
pub(super) fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_str()?.to_lowercase();
    Some(name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.into())
}

impl Format {
    /// The format that a file's extension stands for, after any `.gz`.
    ///
    /// Setting [`ReadOptions::path`](super::ReadOptions::path) is safer than stating this format, since the content is
    /// then checked too.
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match extension(path)?.as_str() {
            "csv" | "tsv" | "edgelist" => Self::EdgeList,
            "g6" | "graph6" => Self::Graph6,
            "s6" | "sparse6" => Self::Sparse6,
            "d6" | "digraph6" => Self::Digraph6,
            "plc" | "pc" | "planar_code" => Self::PlanarCode,
            "dimacs" | "col" | "clq" => Self::Dimacs,
            "mtx" | "mm" => Self::MatrixMarket,
            "graphml" | "xml" => Self::GraphMl,
            "json" => Self::Json,
            "hif" => Self::Hif,
            "hgr" => Self::Hmetis,
            "gml" => Self::Gml,
            "dot" | "gv" => Self::Dot,
            "paj" | "pajek" => Self::Pajek,
            "adjlist" | "multiline_adjlist" | "multiline-adjlist" => Self::AdjacencyList,
            "metis" => Self::Metis,
            _ => return None,
        })
    }

    /// Its name in a sentence.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "an edge list",
            Self::Graph6 | Self::Sparse6 | Self::Digraph6 => "one of nauty's formats",
            Self::PlanarCode => "planar_code",
            Self::Dimacs => "DIMACS",
            Self::MatrixMarket => "Matrix Market",
            Self::GraphMl => "GraphML",
            Self::Json => "JSON",
            Self::NodeLink => "node-link JSON",
            Self::Hif => "HIF",
            Self::Hmetis => "hMETIS",
            Self::Gml => "GML",
            Self::Dot => "DOT",
            Self::Pajek => "Pajek",
            Self::AdjacencyJson => "adjacency JSON",
            Self::AdjacencyList => "an adjacency list",
            Self::Metis => "METIS",
            Self::Matrix => "a matrix",
        }
    }

    /// Whether its edges can have attributes or columns with names.
    pub(super) fn names_its_weights(self) -> bool {
        use Format::*;
        matches!(self, EdgeList | GraphMl | NodeLink | Hif | Gml | Dot | AdjacencyJson | AdjacencyList)
    }
}
