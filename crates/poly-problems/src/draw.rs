//! Pictures of solutions.

pub use poly_graph::draw::check_size;

use crate::{Error, Graph, Problem};

/// An SVG sheet with one panel for each solution, as [`poly_graph::draw::sheet`] draws it for this problem.
///
/// # Errors
/// If the graph has more than 3,000 vertices or 30,000 edges, or a solution names an edge that it lacks.
pub fn sheet(problem: Problem, graph: &Graph, solutions: &[Vec<u32>]) -> Result<String, Error> {
    poly_graph::draw::sheet(problem.purpose(), graph, solutions)
}
