//! `polyenum list`.

use std::fs::File;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use poly_arith::Integers;
use poly_enum::Algorithm;
use poly_enum::engine::{self, Cursor, Listing, Report};
use poly_problems::{Problem, Weight};
use xxhash_rust::xxh3::xxh3_128;

use super::Task;
use crate::arguments::{AlgorithmName, List, Ordering, Output};
use crate::checkpoint::{Checkpoint, Position};
use crate::failure::{Failure, note};
use crate::same_files;
use crate::shared_output::SharedOutput;
use crate::sink::ThreadSink;

/// Ticks of the clock between checkpoints: a quarter of the run so far, within these bounds.
const CHECKPOINT_TICKS: (u64, u64) = (2, 100);

pub fn run<Z: Integers>(integers: Z, arguments: &List) -> Result<(), Failure> {
    let List { instance, out, checkpoint, output, limit, .. } = arguments;
    let draft = checkpoint.as_deref().map(crate::checkpoint::draft_of);
    let out = out.as_ref().filter(|path| *path != "-");
    same_files::refuse(&instance.file, [out, checkpoint.as_ref(), draft.as_ref()].into_iter().flatten())?;
    let mut file = None::<File>;
    super::for_each_graph(
        instance,
        &arguments.run,
        *output != Output::None && out.is_none(),
        |mut task: Task| {
            let uses_engine = arguments.ordering.order().is_none()
                && general_algorithm(task.problem, arguments.algorithm).is_none();
            if arguments.shard.is_some() || checkpoint.is_some() {
                task.only_graph("a shard or a checkpoint")?;
                if !uses_engine {
                    return Err(Failure::Usage("--shard and --checkpoint need the engine: no other --algorithm, no ordering, no --undirected".into()));
                }
            }
            let (solutions, report) = if let Some(path) = checkpoint {
                let out = out.ok_or_else(|| Failure::Usage("--checkpoint needs a file after -o".into()))?;
                let opened = Checkpoint::open(path, out, job(&task, arguments))?;
                with_checkpoint(&mut task, arguments, opened)?
            } else {
                let is_first = file.is_none();
                if let (true, Some(path)) = (is_first, out) {
                    file =
                        Some(File::options().write(true).create(true).truncate(false).open(path).map_err(
                            |error| Failure::Run(format!("cannot write {}: {error}", path.display())),
                        )?);
                }
                let shared = SharedOutput::new(file.as_ref().map(File::try_clone).transpose()?, *limit, 0)
                    .replacing(is_first);
                task.print(&shared, *output, arguments.verify, |task, sink| match uses_engine {
                    _ if task.query.obstacle().is_some() && arguments.ordering.order().is_none() => {
                        Ok(Report::default())
                    }
                    true => by_engine(task, arguments, (sink, &shared), None, |_, _| Ok(u64::MAX)),
                    false => super::on_one_thread(sink, |sink| {
                        sink.flushes_every_line = arguments.ordering.order().is_none();
                        each_solution(
                            integers,
                            task,
                            (arguments.algorithm, &arguments.ordering),
                            |edges, weight| sink.accept(edges, weight.as_ref()),
                        )
                    }),
                })?
            };
            let was_complete = checkpoint.is_some() && report == Report::default();
            if *limit == Some(solutions) && task.number.is_none() && !was_complete {
                note(format_args!(
                    "stopped at the limit of {solutions}; the error bound for these is {:.1e}",
                    report.error_bound
                ));
            }
            Ok((solutions > 0 || *limit == Some(0) || arguments.shard.is_some(), report))
        },
    )
}

/// Identifies the output. This text is part of the checkpoint format.
fn job(task: &Task, arguments: &List) -> u128 {
    let (graph, instance) = (task.graph, &arguments.instance);
    let root = if let Problem::Arborescences { root, .. } = task.problem { root } else { 0 };
    let ids = |ids: &[u32]| {
        ids.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>()
    };
    let description = serde_json::json!([
        [crate::arguments::name_of(instance.problem), crate::arguments::name_of(arguments.output)],
        [root, instance.towards, instance.maximum, arguments.limit, arguments.shard],
        [ids(&instance.include), ids(&instance.exclude)],
        (0..graph.vertices() as u32).map(|vertex| graph.label(vertex)).collect::<Vec<_>>(),
        (0..graph.edges() as u32).map(|edge| graph.ends(edge)).collect::<Vec<_>>(),
    ]);
    xxh3_128(description.to_string().as_bytes())
}

fn with_checkpoint(
    task: &mut Task,
    arguments: &List,
    (checkpoint, stored): (Checkpoint, Option<Position>),
) -> Result<(u64, Report), Failure> {
    let (done, cursor) = match stored {
        Some(Position { solutions, cursor: None }) => {
            note(format_args!("the checkpoint says that the output is complete (solutions: {solutions})"));
            return Ok((solutions, Report::default()));
        }
        Some(Position { solutions, cursor }) => {
            note(format_args!("resuming after {solutions} solutions"));
            (solutions, cursor)
        }
        None => (0, None),
    };
    let (shared, pulse, mut due) =
        (SharedOutput::new(Some(checkpoint.output()?), arguments.limit, done), task.monitor.pulse.clone(), 0);
    let between_rounds = |listing: &Listing, solutions: u64| {
        let (now, interrupted) = (pulse.ticks.load(Relaxed), checkpoint.is_interrupted());
        if now >= due || interrupted {
            checkpoint.save(&Position { solutions, cursor: Some(listing.cursor()?) })?;
            due = pulse.ticks.load(Relaxed) + (now / 4).clamp(CHECKPOINT_TICKS.0, CHECKPOINT_TICKS.1);
        }
        if interrupted {
            return Err(Failure::Run(format!(
                "interrupted after {solutions} solutions; the same command resumes"
            )));
        }
        Ok(pulse.ticks.load(Relaxed) + CHECKPOINT_TICKS.0)
    };
    let (solutions, report) = task.print(&shared, arguments.output, arguments.verify, |task, sink| {
        by_engine(task, arguments, (sink, &shared), cursor, between_rounds)
    })?;
    checkpoint.save(&Position { solutions, cursor: None })?;
    Ok((solutions, report))
}

/// Lists in rounds. Before each, all output is written, and `between_rounds` tells at which tick it ends.
fn by_engine(
    task: &mut Task,
    arguments: &List,
    (sink, shared): (ThreadSink, &SharedOutput),
    cursor: Option<Cursor>,
    mut between_rounds: impl FnMut(&Listing, u64) -> Result<u64, Failure>,
) -> Result<Report, Failure> {
    let pencil = task.query.pencil(task.options, task.rng)?;
    let cursor = cursor.map_or_else(|| super::first_cursor(&pencil, arguments.shard, task.options), Ok)?;
    let mut listing = engine::list_from(&pencil, &cursor, task.options, task.rng)?;
    let mut sinks = vec![sink; task.options.threads];
    while shared.check().is_ok() {
        let pause_at = between_rounds(&listing, shared.solutions())?;
        // Near the limit there may be grants for only some of the threads.
        let open = sinks.iter_mut().map(ThreadSink::open).take_while(|&open| open).count();
        sinks.iter_mut().for_each(|sink| sink.pause_at = pause_at);
        let flow = match &mut sinks[..open] {
            [] => break,
            sinks if sinks[0].only_counts() => listing.visit_parallel(
                &mut sinks.iter_mut().map(|sink| |edges: &[u32]| sink.count(edges)).collect::<Vec<_>>(),
            ),
            sinks => listing.visit_parallel(
                &mut sinks
                    .iter_mut()
                    .map(|sink| |edges: &[u32]| sink.accept(edges, None))
                    .collect::<Vec<_>>(),
            ),
        };
        sinks.iter_mut().for_each(ThreadSink::close);
        if flow?.is_continue() {
            break;
        }
    }
    Ok(listing.certify()?)
}

fn general_algorithm(problem: Problem, name: AlgorithmName) -> Option<Algorithm> {
    match (name, problem) {
        (AlgorithmName::Auto, Problem::UndirectedCycleCovers) => Some(Algorithm::DegreeTwo),
        _ => name.general(),
    }
}

/// Calls `visitor` on each solution, on one thread, with its weight if they are ordered by it.
pub fn each_solution<Z: Integers>(
    integers: Z,
    task: &mut Task,
    (name, ordering): (AlgorithmName, &Ordering),
    mut visitor: impl FnMut(&[u32], Option<Weight>) -> ControlFlow<()> + Send,
) -> Result<Report, Failure> {
    let Task { problem, query, run, options, rng, .. } = task;
    match (ordering.order(), general_algorithm(*problem, name)) {
        (Some(_), Some(_)) if name != AlgorithmName::Auto => {
            Err(Failure::Usage("--order and --optimal choose their own algorithm".into()))
        }
        (Some(order), _) => {
            Ok(query
                .by_weight(&integers, order, options, rng, |edges, weight| visitor(edges, Some(weight)))?)
        }
        (None, Some(algorithm)) => {
            let (mut report, mut last, mut general) =
                (super::bounded_by(options.epsilon), None::<Instant>, run.box_options());
            general.epsilon = options.epsilon;
            let _ = query.list_by(&integers, algorithm, &general, rng, &mut |edges| {
                report.longest_gap = report.longest_gap.max(last.map(|last| last.elapsed()));
                visitor(edges, None)?;
                last = Some(Instant::now());
                ControlFlow::Continue(())
            })?;
            Ok(report)
        }
        (None, None) => {
            let mut listing = query.list(options, rng)?;
            let _ = listing.visit(|edges| visitor(edges, None))?;
            Ok(listing.certify()?)
        }
    }
}
