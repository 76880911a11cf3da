//! `polyenum list`: chooses how to list, and runs the algorithms that use one thread.

mod checkpointed;
mod rounds;

use std::fs::File;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use checkpointed::Outcome;
use poly_arith::Integers;
use poly_enum::engine::Report;
use poly_enum::{About, Algorithm};
use poly_problems::{ListOptions, Problem};

use super::{Printed, Task};
use crate::arguments::{AlgorithmName, List, Ordering, Output};
use crate::failure::{Failure, note};
use crate::output_file::OutputFile;
use crate::same_files;
use crate::shared_output::SharedOutput;

pub fn run<Z: Integers>(integers: Z, arguments: &List) -> Result<(), Failure> {
    let List { instance, out, checkpoint, output, limit, shard, .. } = arguments;
    let draft = checkpoint.as_deref().map(crate::checkpoint::draft_of);
    let out = out.as_ref().filter(|path| path.as_os_str() != "-");
    same_files::refuse(&instance.file, [out, checkpoint.as_ref(), draft.as_ref()].into_iter().flatten())?;
    let expands = |about: &About| about.needs_expression && about.name != "engine";
    if let Some(About { name, .. }) = arguments.algorithm.method().filter(expands) {
        return Err(Failure::Usage(format!(
            "--algorithm {name} expands an expression; it is for interpolate"
        )));
    }
    let streams = *output != Output::None && out.is_none();
    // An empty shard, or an empty list under `--limit 0`, does not show that there is no solution.
    let is_answered = |solutions: u64| solutions > 0 || *limit == Some(0) || shard.is_some();
    // Opened only once a graph has been read, and then shared by all graphs of the input.
    let mut file = None;
    super::for_each_graph(instance, &arguments.run, streams, |mut task: Task| {
        if task.problem.has_search() && arguments.algorithm != AlgorithmName::AUTO {
            return Err(Failure::Usage(
                "--algorithm is for the problems that are a determinant or Pfaffian".into(),
            ));
        }
        check_shard_and_checkpoint(&task, arguments)?;
        let Printed { solutions, report } = if let Some(path) = checkpoint {
            let out = out.ok_or_else(|| Failure::Usage("--checkpoint needs a file after -o".into()))?;
            match checkpointed::list(&mut task, arguments, path, out)? {
                Outcome::Listed(printed) => printed,
                Outcome::AlreadyComplete { solutions } => {
                    return Ok((is_answered(solutions), Report::default()));
                }
            }
        } else {
            if file.is_none() {
                file = out.map(|path| open_output(path)).transpose()?;
            }
            without_checkpoint(integers, &mut task, arguments, file.as_ref())?
        };
        if *limit == Some(solutions) && task.number.is_none() {
            note(format_args!(
                "stopped at the limit of {solutions}; the error bound for these is {:.1e}",
                report.error_bound
            ));
        }
        Ok((is_answered(solutions), report))
    })
}

fn uses_engine(problem: Problem, arguments: &List) -> bool {
    arguments.ordering.order().is_none() && general_algorithm(problem, arguments.algorithm).is_none()
}

/// Refuses `--shard` and `--checkpoint` unless the engine lists a single graph.
fn check_shard_and_checkpoint(task: &Task, arguments: &List) -> Result<(), Failure> {
    const NEEDS_ENGINE: &str =
        "--shard and --checkpoint need the engine: no other --algorithm, no ordering, no --undirected";
    if arguments.shard.is_none() && arguments.checkpoint.is_none() {
        return Ok(());
    }
    task.only_graph("a shard or a checkpoint")?;
    if uses_engine(task.problem, arguments) { Ok(()) } else { Err(Failure::Usage(NEEDS_ENGINE.into())) }
}

fn open_output(path: &Path) -> Result<OutputFile, Failure> {
    let opened = File::options().write(true).create(true).truncate(false).open(path);
    let file = opened.map_err(|error| Failure::Run(format!("cannot write {}: {error}", path.display())))?;
    Ok(OutputFile::replacing(file))
}

fn without_checkpoint<Z: Integers>(
    integers: Z,
    task: &mut Task,
    arguments: &List,
    file: Option<&OutputFile>,
) -> Result<Printed, Failure> {
    let shared = SharedOutput::new(file, arguments.limit, 0);
    let is_ordered = arguments.ordering.order().is_some();
    task.print(&shared, arguments.output, arguments.verify, |task, sink| {
        if !is_ordered && task.query.obstacle().is_some() {
            return Ok(Report::default());
        }
        if uses_engine(task.problem, arguments) {
            return rounds::list(task, arguments, sink);
        }
        super::on_one_thread(sink, |sink| {
            sink.flushes_every_line = !is_ordered;
            let (graph, shows_weight) = (task.graph, is_ordered && arguments.output == Output::Jsonl);
            each_solution(
                integers,
                task,
                arguments.algorithm,
                &arguments.ordering,
                arguments.limit,
                |edges| {
                    sink.accept(
                        edges,
                        shows_weight.then(|| graph.total_weight(&integers, edges)).flatten().as_deref(),
                    )
                },
            )
        })
    })
}

/// The black-box algorithm that lists the solutions, or `None` for the engine.
fn general_algorithm(problem: Problem, name: AlgorithmName) -> Option<Algorithm> {
    match (name, problem) {
        (AlgorithmName::AUTO, Problem::UndirectedCycleCovers) => Some(Algorithm::DegreeTwo),
        _ => name.general(),
    }
}

/// Calls `visitor` on each solution, on one thread. It will stop by the `limit`.
pub fn each_solution<Z: Integers>(
    integers: Z,
    task: &mut Task,
    name: AlgorithmName,
    ordering: &Ordering,
    limit: Option<u64>,
    mut visitor: impl FnMut(&[u32]) -> ControlFlow<()> + Send,
) -> Result<Report, Failure> {
    let Task { problem, query, run, options, rng, .. } = task;
    match (ordering.order(), general_algorithm(*problem, name)) {
        (Some(_), Some(_)) if name != AlgorithmName::AUTO => {
            Err(Failure::Usage("--order and --optimal choose their own algorithm".into()))
        }
        (Some(order), _) => Ok(query.by_weight(&integers, order, options, rng, |edges, _| visitor(edges))?),
        (None, Some(algorithm)) => {
            let mut report = super::bounded_by(options.epsilon);
            let mut last = None::<Instant>;
            let mut general = run.box_options();
            general.epsilon = options.epsilon;
            let _ = query.list_by(&integers, algorithm, &general, rng, &mut |edges| {
                report.longest_gap = report.longest_gap.max(last.map(|last| last.elapsed()));
                visitor(edges)?;
                last = Some(Instant::now());
                ControlFlow::Continue(())
            })?;
            Ok(report)
        }
        (None, None) => {
            let mut wanted = ListOptions::default();
            wanted.limit = limit;
            let (mut listing, mut scratch) = (query.listing(&wanted, options, rng)?, Vec::new());
            let _ = listing.visit_blocks(&mut |block| block.visit(&mut scratch, &mut visitor))?;
            Ok(listing.certify()?)
        }
    }
}
