//! Telling formats apart.

use std::path::Path;

use super::{Options, dimacs, hmetis, matrix_market, nauty, planar_code, syntax};
use crate::{Error, Problem};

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
    /// DIMACS.
    Dimacs,
    /// An adjacency matrix in Matrix Market format.
    MatrixMarket,
    /// GraphML.
    GraphMl,
    /// Node-link JSON or HIF, by its keys.
    Json,
    /// The node-link JSON of networkx and D3.
    NodeLink,
    /// The Hypergraph Interchange Format.
    Hif,
    /// hMETIS.
    Hmetis,
}

impl Format {
    /// The format that a file's extension stands for, after any `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?.to_lowercase();
        Some(match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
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
            _ => return None,
        })
    }

    /// The format, if the first bytes show that the file can be read one graph at a time.
    pub(super) fn streamed(head: &[u8], stated: Option<Self>) -> Option<Self> {
        let is_plain = head.iter().all(|byte| byte.is_ascii_graphic() || b"\r\n".contains(byte));
        match stated {
            Some(Self::PlanarCode) => stated,
            Some(Self::Graph6 | Self::Sparse6 | Self::Digraph6) => stated.filter(|_| is_plain),
            None if head.starts_with(planar_code::HEADER) => Some(Self::PlanarCode),
            None => (is_plain && nauty::recognises(head)).then_some(Self::Graph6),
            _ => None,
        }
    }

    pub(super) fn of_text(
        text: &str,
        problem: Problem,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let start = text.trim_start();
        let words: Vec<String> = start.split_whitespace().take(3).map(str::to_lowercase).collect();
        let foreign = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["graph", "[", ..] | ["creator", ..] if text.contains("node") && text.contains('[') => {
                Some("GML")
            }
            ["graph" | "digraph" | "strict", ..]
                if start.lines().next().is_some_and(|line| line.contains('{'))
                    && text.trim_end().ends_with('}') =>
            {
                Some("DOT")
            }
            ["*vertices" | "*network", ..] => Some("Pajek"),
            _ => None,
        };
        if let Some(name) = foreign {
            return Err(syntax(
                1,
                format!(
                    "this looks like {name}, which is not supported; save the graph as GraphML or an edge list"
                ),
            ));
        }
        let is_object = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
        Ok(match () {
            () if matrix_market::recognises(text) => Self::MatrixMarket,
            () if ["<?xml", "<graphml", "<!"].iter().any(|opening| start.starts_with(opening)) => {
                Self::GraphMl
            }
            () if is_object
                || start.starts_with('[') && serde_json::from_str::<serde_json::Value>(start).is_ok() =>
            {
                Self::Json
            }
            () if dimacs::recognises(text) => Self::Dimacs,
            () if nauty::recognises(text.as_bytes()) => Self::Graph6,
            () if problem.arity() == 3 && options.header.is_none() && hmetis::recognises(text) => {
                notes.push("the first line gives sizes, so this is read as hMETIS; --input-format edge-list reads it otherwise".into());
                Self::Hmetis
            }
            () => Self::EdgeList,
        })
    }
}
