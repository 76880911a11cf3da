//! One file for each subcommand, and what those on graphs share.

pub mod count;
pub mod draw;
pub mod interpolate;
pub mod list;
pub mod man;
pub mod matrix;
pub mod polynomial;
pub mod sample;

use std::panic::AssertUnwindSafe;

use poly_enum::Pencil;
use poly_enum::engine::{Cursor, EngineOptions, Report};
use poly_problems::{Graph, Problem, Query, Weighting};
use rand::rngs::StdRng;

use crate::arguments::{Instance, Output, Run, Shard, Weighing};
use crate::failure::{Failure, note};
use crate::machine;
use crate::monitor::Monitor;
use crate::render::Renderer;
use crate::shared_output::SharedOutput;
use crate::sink::{ThreadSink, Verifier};
use crate::stats::Stats;

/// One graph to answer for.
pub struct Task<'a> {
    problem: Problem,
    graph: &'a Graph,
    /// The graph's position in its file, from 1, if the file holds several.
    number: Option<u64>,
    query: &'a Query<'a>,
    is_maximum: bool,
    run: &'a Run,
    options: &'a EngineOptions,
    rng: &'a mut StdRng,
    monitor: &'a Monitor,
    stats: &'a Stats,
}

/// The result of printing the solutions of one graph.
struct Printed {
    /// How many the output holds, with those of any run that this one resumed.
    solutions: u64,
    report: Report,
}

/// Reads the input and calls `answer` on each graph. If that returns `false`, a note says that there is no
/// solution. `streams` says that solutions go to standard output.
fn for_each_graph(
    instance: &Instance,
    run: &Run,
    streams: bool,
    mut answer: impl FnMut(Task) -> Result<(bool, Report), Failure>,
) -> Result<(), Failure> {
    let (stats, mut options, rng) = (Stats::start(run.stats), machine::engine_options(run), &mut run.rng());
    use_threads(run.threads)?;
    let (description, graphs) = crate::input::graphs(instance)?;
    let (mut graphs, mut total) = (graphs.zip(1u64..).peekable(), Report::default());
    let monitor = Monitor::start(options.progress.clone(), streams);
    let pulse = AssertUnwindSafe(&monitor.pulse);
    let tell = move |line: &str| {
        pulse.clear();
        note(format_args!("{line}"));
    };
    while let Some((next, position)) = graphs.next() {
        let ((problem, graph), number) =
            (next?, (position > 1 || graphs.peek().is_some()).then_some(position));
        // The shares 1/n(n + 1) of many graphs add up to 1.
        options.epsilon =
            number.map_or(run.epsilon, |n| (run.epsilon / n as f64 / (n + 1) as f64).max(f64::MIN_POSITIVE));
        let (query, is_maximum) = (crate::input::query(instance, problem, &graph)?, instance.maximum);
        let query = &if instance.explain { query.explain(&tell) } else { query };
        monitor.advise_if_slow(query.advice());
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

    /// Unless `has_noted`, this says so if the graph has weights that are ignored.
    fn weighting(&self, arguments: &Weighing, has_noted: &mut bool) -> Weighting {
        let (weighting, edges) = (arguments.weighting(), 0..self.graph.edges() as u32);
        let has_weights =
            || edges.filter_map(|edge| self.graph.weight(edge)).any(|weight| weight != 1.into());
        if weighting == Weighting::Uniform && !*has_noted && has_weights() {
            *has_noted = true;
            note(
                "the weights are ignored; --weighted multiplies them, and --optimal takes the lightest solutions",
            );
        }
        weighting
    }

    fn only_graph(&self, what: &str) -> Result<(), Failure> {
        self.number.map_or(Ok(()), |_| {
            Err(Failure::Usage(format!("{what} takes one graph, and the file holds several")))
        })
    }

    /// Prints what `produce` gives to a sink, or under `--output none` the number of solutions.
    fn print(
        &mut self,
        shared: &SharedOutput,
        output: Output,
        verify: bool,
        produce: impl FnOnce(&mut Self, ThreadSink) -> Result<Report, Failure>,
    ) -> Result<Printed, Failure> {
        let verifier = verify.then_some(Verifier {
            query: self.query,
            ranks: self.is_maximum.then_some(self.graph),
            rank: None,
        });
        let monitor = self.monitor;
        // A failure to write is stored, and `check` returns it below.
        let _ = shared.write(self.heading(output).as_bytes());
        let outcome = produce(
            self,
            ThreadSink::new(
                Renderer::new(output, self.problem, self.graph),
                verifier,
                shared,
                &monitor.pulse,
            ),
        );
        monitor.settle();
        let report = outcome?;
        let solutions = shared.solutions();
        shared.finish()?;
        if output == Output::None && shared.write(format!("{solutions}\n").as_bytes()).is_break() {
            shared.check()?;
        }
        self.stats.line("solutions", solutions);
        self.stats.duration(
            "time to first",
            shared.first_solution_at.get().map(|&first| first - self.stats.started),
        );
        Ok(Printed { solutions, report })
    }
}

/// Opens the sink, runs `produce` on this thread, and closes the sink. Under `--limit 0` nothing is run.
fn on_one_thread(
    mut sink: ThreadSink,
    produce: impl FnOnce(&mut ThreadSink) -> Result<Report, Failure>,
) -> Result<Report, Failure> {
    let outcome = if sink.open() { produce(&mut sink) } else { Ok(Report::default()) };
    sink.close();
    outcome
}

/// The cursor at which a new run starts: the solutions of `--shard`, or else all.
fn first_cursor(
    pencil: &Pencil,
    shard: Option<Shard>,
    options: &EngineOptions,
) -> Result<Cursor, poly_enum::Error> {
    shard.map_or_else(
        || Ok(Cursor::start(pencil)),
        |shard| Cursor::shard(pencil, shard.index, shard.count, options),
    )
}

/// A report that holds only an error bound, for the algorithms that count no nodes.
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
