//! Graph, matrix and text files, as people and programs save them. [`poly_graph::read`] has the readers.

use std::io::Read;

pub use poly_graph::read::{Format, Graphs, Options, ReadOptions, Separator, Zeros, matrix, text};

use crate::{Error, Problem};

/// Opens a graph file for `problem`, which decides the size of edges and whether they are arcs.
///
/// ```
/// use poly_problems::{Problem, read};
///
/// let mut graphs = read::graphs(Problem::Hypertrees, "a b c\nc d e\n".as_bytes(), &Default::default())?;
/// assert_eq!(graphs.next().expect("an edge list holds one graph")?.vertices(), 5);
/// # Ok::<(), poly_problems::Error>(())
/// ```
///
/// # Errors
/// With the position and the cause, if the file is malformed, ambiguous or beyond a limit.
pub fn graphs<'a>(
    problem: Problem,
    source: impl Read + 'a,
    options: &ReadOptions,
) -> Result<Graphs<'a>, Error> {
    poly_graph::read::graphs(problem.purpose(), source, options)
}
