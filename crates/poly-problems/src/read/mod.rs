//! Graph files.

mod limits;
mod matrix;
mod matrix_market;
mod table;
mod text;

pub use matrix::matrix;
pub use table::Separator;

use crate::{Error, Graph};

/// How to read a file where its content does not tell.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// What separates the fields of an edge list or a matrix. Default: detected.
    pub separator: Option<Separator>,
}

fn syntax(line: usize, cause: impl Into<String>) -> Error {
    Error::Syntax { line, cause: cause.into() }
}

/// Reads an edge list: one edge of `arity` labels a line, then an optional weight. A lone label is a
/// vertex, and `#` starts a comment.
///
/// # Errors
/// With the line and the cause, if a line is malformed.
pub fn edge_list(bytes: &[u8], arity: usize) -> Result<Graph, Error> {
    let mut graph = Graph::new(arity)?;
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    for (text, line) in bytes.split(|&byte| byte == b'\n').zip(1..) {
        let malformed = |cause: String| Error::Syntax { line, cause };
        let text = str::from_utf8(text).map_err(|_| malformed("the text is not UTF-8".into()))?;
        let fields: Vec<&str> = text.split('#').next().unwrap_or_default().split_whitespace().collect();
        let ends: Vec<u32> = fields.iter().take(arity).map(|label| graph.add_vertex(label)).collect();
        if fields.len() <= 1 {
            continue;
        }
        if !(arity..=arity + 1).contains(&fields.len()) {
            return Err(malformed(format!(
                "expected {arity} labels and at most a weight, found {} fields",
                fields.len()
            )));
        }
        let weight = fields.get(arity).map(|weight| weight.parse()).transpose();
        graph.add_edge(&ends, weight.map_err(|error: Error| malformed(error.to_string()))?)?;
    }
    Ok(graph)
}
