//! One file for each subcommand.

pub mod count;
pub mod list;

use poly_problems::{Graph, Problem};

use crate::failure::note;

/// Says on standard error that there is no solution, and why if that is simple.
fn explain_no_solution(problem: Problem, graph: &Graph) {
    match problem.obstacle(graph) {
        Some(reason) => note(format_args!("no solution: {reason}")),
        None => note("no solution"),
    }
}
