//! One file for each subcommand, and what those on graphs share.

pub mod count;
pub mod draw;
pub mod interpolate;
pub mod list;
pub mod matrix;
pub mod sample;

use std::io::Write;

use poly_enum::engine::{Options, Report};
use poly_problems::{Graph, Problem, Query};
use rand::rngs::StdRng;

use crate::arguments::{Instance, Output, Run};
use crate::failure::{Failure, note};
use crate::monitor::Monitor;
use crate::render::Renderer;
use crate::sink::Sink;
use crate::stats::Stats;

/// One graph to answer for.
pub struct Task<'a> {
    problem: Problem,
    graph: &'a Graph,
    query: &'a Query<'a>,
    is_maximum: bool,
    run: &'a Run,
    options: &'a Options,
    rng: &'a mut StdRng,
    monitor: &'a Monitor,
    stats: &'a Stats,
}

/// Reads the input and calls `answer`, which tells whether there was a solution.
fn for_each_graph(
    instance: &Instance,
    run: &Run,
    streams: bool,
    mut answer: impl FnMut(Task) -> Result<(bool, Report), Failure>,
) -> Result<(), Failure> {
    let (stats, options, rng) = (Stats::start(run.stats), run.engine_options(), &mut run.rng());
    use_threads(run.threads)?;
    let (problem, graph) = crate::input::load(instance)?;
    let query = crate::input::query(instance, problem, &graph)?;
    let monitor = Monitor::start(options.progress.clone(), streams);
    let (found, report) = answer(Task {
        problem,
        graph: &graph,
        query: &query,
        is_maximum: instance.maximum,
        run,
        options: &options,
        rng,
        monitor: &monitor,
        stats: &stats,
    })?;
    drop(monitor);
    if !found {
        note(format_args!(
            "no solution{}",
            query.obstacle().map_or(String::new(), |reason| format!(": {reason}"))
        ));
    }
    stats.finish(&report);
    Ok(())
}

impl<'a> Task<'a> {
    /// Prints what `produce` gives to a sink, and returns the number of solutions.
    fn print(
        &mut self,
        output: Output,
        verify: bool,
        limit: Option<u64>,
        produce: impl FnOnce(&mut Self, &mut Sink<'a>) -> Result<Report, Failure>,
    ) -> Result<(u64, Report), Failure> {
        let mut sink = Sink::new(
            Renderer::new(output, self.problem, self.graph),
            verify.then_some(self.query),
            limit,
            &self.monitor.pulse,
        );
        sink.is_maximum = self.is_maximum;
        let outcome = if limit == Some(0) { Ok(Report::default()) } else { produce(self, &mut sink) };
        let written = sink.finish();
        self.monitor.settle();
        let (report, solutions) = (outcome?, sink.solutions());
        written?;
        if output == Output::None {
            writeln!(std::io::stdout(), "{solutions}")?;
        }
        self.stats.line("solutions", solutions);
        self.stats.duration("time to first", sink.first.map(|first| first - self.stats.started));
        Ok((solutions, report))
    }
}

/// The report of an algorithm that has no figure but the error that it was allowed.
fn bounded_by(epsilon: f64) -> Report {
    let mut report = Report::default();
    report.error_bound = epsilon;
    report
}

/// Makes rayon's pool the main thread and as many more as `--threads` allows.
fn use_threads(threads: u16) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread();
    pool.build_global().map_err(|error| Failure::Run(error.to_string()))
}
