//! `polyenum count`.

use std::io::Write;

use poly_arith::Integers;
use poly_enum::engine;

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
