//! One file for each subcommand, and what those on graphs share.

pub mod count;
pub mod draw;
pub mod interpolate;
pub mod list;
pub mod matrix;
pub mod sample;

use poly_enum::Pencil;
use poly_enum::engine::{Cursor, Options, Report};
use poly_problems::{Graph, Problem, Query};
use rand::rngs::StdRng;

use crate::arguments::{Instance, Output, Run};
use crate::failure::{Failure, note};
use crate::monitor::Monitor;
use crate::outlet::Outlet;
use crate::render::Renderer;
use crate::sink::{Sink, Verifier};
use crate::stats::Stats;

/// One graph to answer for.
pub struct Task<'a> {
    problem: Problem,
    graph: &'a Graph,
    /// Its position, if the file holds several.
    number: Option<u64>,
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
    let (stats, mut options, rng) = (Stats::start(run.stats), run.engine_options(), &mut run.rng());
    use_threads(run.threads)?;
    let (description, graphs) = crate::input::graphs(instance)?;
    let (mut graphs, mut total) = (graphs.zip(1u64..).peekable(), Report::default());
    let monitor = Monitor::start(options.progress.clone(), streams);
    while let Some((next, position)) = graphs.next() {
        let ((problem, graph), number) =
            (next?, (position > 1 || graphs.peek().is_some()).then_some(position));
        // The shares 1/n(n + 1) of many graphs add up to 1.
        options.epsilon =
            number.map_or(run.epsilon, |n| (run.epsilon / n as f64 / (n + 1) as f64).max(f64::MIN_POSITIVE));
        let (query, is_maximum) = (&crate::input::query(instance, problem, &graph)?, instance.maximum);
        let (found, report) = answer(Task {
            problem,
            graph: &graph,
            number,
            query,
            is_maximum,
            run,
            options: &options,
            rng,
            monitor: &monitor,
            stats: &stats,
        })?;
        if !found && number.is_none() {
            note(format_args!(
                "no solution{}",
                query.obstacle().map_or(String::new(), |reason| format!(": {reason}"))
            ));
            // A file that was misread usually falls apart.
            if !graph.is_connected() {
                let (vertices, edges) = (graph.vertices(), graph.edges());
                note(format_args!(
                    "the file was read as {description}, with {vertices} vertices and {edges} edges"
                ));
            }
        }
        total.absorb(&report);
    }
    drop(monitor);
    stats.finish(&total);
    Ok(())
}

impl Task<'_> {
    /// The line that marks where this graph's lines begin, if the file holds several.
    fn heading(&self, output: Output) -> String {
        match (self.number, output) {
            (None, _) | (_, Output::None) => String::new(),
            (Some(number), Output::Jsonl) => format!("{{\"graph\":{number}}}\n"),
            (Some(number), _) => format!("# graph {number}\n"),
        }
    }

    fn only_graph(&self, what: &str) -> Result<(), Failure> {
        self.number.map_or(Ok(()), |_| {
            Err(Failure::Usage(format!("{what} takes one graph, and the file holds several")))
        })
    }

    /// Prints what `produce` gives to a sink, and returns the number of solutions.
    fn print(
        &mut self,
        outlet: &Outlet,
        output: Output,
        verify: bool,
        produce: impl FnOnce(&mut Self, Sink) -> Result<Report, Failure>,
    ) -> Result<(u64, Report), Failure> {
        let verifier =
            verify.then_some(Verifier { query: self.query, is_maximum: self.is_maximum, size: None });
        let (monitor, _) = (self.monitor, outlet.write(self.heading(output).as_bytes()));
        let outcome = produce(
            self,
            Sink::new(Renderer::new(output, self.problem, self.graph), verifier, outlet, &monitor.pulse),
        );
        monitor.settle();
        let (report, solutions) = (outcome?, outlet.solutions());
        outlet.drop_old_content();
        outlet.check()?;
        if output == Output::None && outlet.write(format!("{solutions}\n").as_bytes()).is_break() {
            outlet.check()?;
        }
        self.stats.line("solutions", solutions);
        self.stats.duration("time to first", outlet.first.get().map(|&first| first - self.stats.started));
        Ok((solutions, report))
    }
}

/// Lets one thread fill a sink, unless the limit is zero.
fn alone(
    mut sink: Sink,
    produce: impl FnOnce(&mut Sink) -> Result<Report, Failure>,
) -> Result<Report, Failure> {
    let outcome = if sink.open() { produce(&mut sink) } else { Ok(Report::default()) };
    sink.close();
    outcome
}

/// The solutions of `--shard`, or all.
fn first_cursor(
    pencil: &Pencil,
    shard: Option<(u32, u32)>,
    options: &Options,
) -> Result<Cursor, poly_enum::Error> {
    shard.map_or_else(
        || Ok(Cursor::start(pencil)),
        |(index, shards)| Cursor::shard(pencil, index, shards, options),
    )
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
