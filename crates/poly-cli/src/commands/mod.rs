//! One file for each subcommand.

pub mod count;
pub mod interpolate;
pub mod list;
pub mod matrix;

use poly_enum::engine::Report;
use poly_problems::{Graph, Problem};

use crate::failure::{Failure, note};

/// Says on standard error that there is no solution, and why if that is simple.
fn explain_no_solution(problem: Problem, graph: &Graph) {
    match problem.obstacle(graph) {
        Some(reason) => note(format_args!("no solution: {reason}")),
        None => note("no solution"),
    }
}

/// The report of an algorithm that has no figure but the error that it was allowed.
fn bounded_by(epsilon: f64) -> Report {
    let mut report = Report::default();
    report.error_bound = epsilon;
    report
}

/// Runs `work` in a rayon pool of `--threads` threads.
fn on_threads<T: Send>(threads: u16, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build();
    Ok(pool.map_err(|error| Failure::Run(error.to_string()))?.install(work))
}
