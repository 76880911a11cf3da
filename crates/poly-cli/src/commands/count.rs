//! `polyenum count`.

use std::io::Write;
use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::{Algorithm, engine};
use poly_problems::Problem;

use crate::arguments::Count;
use crate::failure::Failure;
use crate::monitor::Monitor;
use crate::stats::Stats;

pub fn run<Z: Integers>(integers: Z, arguments: &Count) -> Result<(), Failure> {
    let stats = Stats::start(arguments.run.stats);
    let (problem, graph) = crate::input::load(&arguments.instance)?;
    let options = arguments.run.engine_options();
    let monitor = Monitor::start(options.progress.clone(), false);
    let (count, report) = match problem.obstacle(&graph) {
        Some(_) => (integers.zero(), engine::Report::default()),
        None if problem == Problem::UndirectedCycleCovers => {
            let (mut count, options, rng) = (0, arguments.run.box_options(), &mut arguments.run.rng());
            let _ = problem.list_by(&integers, &graph, Algorithm::DegreeTwo, &options, rng, &mut |_| {
                count += 1;
                ControlFlow::Continue(())
            })?;
            (integers.natural(count), super::bounded_by(options.epsilon))
        }
        None => engine::count(&integers, &problem.encode(&graph)?, &options, &mut arguments.run.rng())?,
    };
    drop(monitor);
    if integers.is_zero(&count) {
        super::explain_no_solution(problem, &graph);
    }
    writeln!(std::io::stdout(), "{count}")?;
    stats.line("solutions", &count);
    stats.finish(&report);
    Ok(())
}
