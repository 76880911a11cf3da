//! Listing under `--checkpoint`: short rounds, with checkpoints between them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use poly_enum::engine::Report;
use poly_problems::Problem;
use xxhash_rust::xxh3::xxh3_128;

use super::rounds::{self, RoundEnd};
use crate::arguments::{Instance, List, name_of};
use crate::checkpoint::{Checkpoint, Position};
use crate::commands::{Printed, Task};
use crate::failure::{Failure, note};
use crate::shared_output::SharedOutput;
use crate::sink::ThreadSink;

/// The length of a round in ticks of the monitor's clock. A signal is noticed between two rounds.
const ROUND_TICKS: u64 = 2;
/// The time between checkpoints is a quarter of the run so far, up to this many ticks.
const MAX_INTERVAL_TICKS: u64 = 100;
/// The time between checkpoints is also at least this many times what the last one took.
const INTERVAL_PER_COST: u32 = 10;

pub enum Outcome {
    /// This run listed the solutions, or the rest of them.
    Listed(Printed),
    /// An earlier run had finished the output, with this many solutions.
    AlreadyComplete { solutions: u64 },
}

/// Lists into the file `out`, starting from the checkpoint at `path` if there is one.
pub fn list(task: &mut Task, arguments: &List, path: &Path, out: &Path) -> Result<Outcome, Failure> {
    let (checkpoint, stored) = Checkpoint::open(path, out, job_hash(task, arguments))?;
    let (done, cursor) = match stored {
        Some(Position { solutions, cursor: None }) => {
            note(format_args!("the checkpoint says that the output is complete (solutions: {solutions})"));
            return Ok(Outcome::AlreadyComplete { solutions });
        }
        Some(Position { solutions, cursor }) => {
            note(format_args!("resuming after {solutions} solutions"));
            (solutions, cursor)
        }
        None => (0, None),
    };
    let shared = SharedOutput::new(Some(checkpoint.output()), arguments.limit, done);
    let printed = std::thread::scope(|scope| {
        let (_listing, end) = mpsc::channel();
        scope.spawn(|| answer_interrupt(&checkpoint, &shared, end));
        task.print(&shared, arguments.output, arguments.verify, |task, sink| {
            in_rounds(task, arguments, cursor, &checkpoint, sink)
        })
    })?;
    checkpoint.save(&Position { solutions: printed.solutions, cursor: None })?;
    Ok(Outcome::Listed(printed))
}

/// The rounds notice a signal only at a solution, and on a large graph the next solution or the checkpoint may take long. This
/// answers in the meantime. It returns when the sender of `end` is dropped.
fn answer_interrupt(checkpoint: &Checkpoint, shared: &SharedOutput, end: Receiver<()>) {
    let goes_on = |milliseconds| {
        end.recv_timeout(Duration::from_millis(milliseconds)) == Err(RecvTimeoutError::Timeout)
    };
    while !checkpoint.is_interrupted() {
        if !goes_on(20) {
            return;
        }
    }
    if !goes_on(150) {
        return;
    }
    // Without a solution there is nothing to save, and the files are as safe as after a kill.
    if shared.first_solution_at.get().is_none() {
        std::process::exit(interrupted(shared.solutions()).report().into());
    }
    note("stopping at the next checkpoint; a second Ctrl-C stops at once, and keeps the previous one");
}

fn interrupted(solutions: u64) -> Failure {
    Failure::Run(format!("interrupted after {solutions} solutions; the same command resumes"))
}

fn in_rounds(
    task: &mut Task,
    arguments: &List,
    resumed: Option<String>,
    checkpoint: &Checkpoint,
    sink: ThreadSink,
) -> Result<Report, Failure> {
    let mut listing = rounds::start(task, arguments, resumed)?;
    let shared = sink.shared();
    let mut sinks = vec![sink; task.options.threads];
    let tick = || task.monitor.pulse.ticks.load(Relaxed);
    let mut due = Due { tick: 0, time: Instant::now() };
    while shared.check().is_ok() {
        let solutions = shared.solutions();
        let is_interrupted = checkpoint.is_interrupted();
        if is_interrupted || due.is_reached(tick(), Instant::now()) {
            let started = Instant::now();
            checkpoint.save(&Position { solutions, cursor: Some(listing.cursor()?) })?;
            due = Due::after_checkpoint(tick(), Instant::now(), started.elapsed());
        }
        if is_interrupted {
            return Err(interrupted(solutions));
        }
        let pause_at = tick() + ROUND_TICKS;
        sinks.iter_mut().for_each(|sink| sink.pause_at = pause_at);
        if rounds::round(&mut listing, &mut sinks)? == RoundEnd::Finished {
            break;
        }
    }
    Ok(listing.certify()?)
}

/// When the next checkpoint is due: once both the tick and the time are reached.
struct Due {
    tick: u64,
    time: Instant,
}

impl Due {
    /// `cost` is how long the checkpoint took, with the certificate of its cursor.
    fn after_checkpoint(tick: u64, now: Instant, cost: Duration) -> Self {
        let interval = (tick / 4).clamp(ROUND_TICKS, MAX_INTERVAL_TICKS);
        Self { tick: tick + interval, time: now + cost * INTERVAL_PER_COST }
    }

    fn is_reached(&self, tick: u64, now: Instant) -> bool {
        tick >= self.tick && now >= self.time
    }
}

/// A hash of the input and of every option that changes the output. The hashed text is part of the
/// checkpoint format.
fn job_hash(task: &Task, arguments: &List) -> u128 {
    let graph = task.graph;
    let instance = &arguments.instance;
    let root = match task.problem {
        Problem::Arborescences { root, .. } => root,
        Problem::ArborescencesOfAnyRoot { .. } => u32::MAX,
        _ => 0,
    };
    let shard = arguments.shard.map(|shard| [shard.index, shard.count]);
    let sorted = |ids: &[u32]| Vec::from_iter(BTreeSet::from_iter(ids.iter().copied()));
    let mut description = serde_json::json!([
        [name_of(instance.problem), name_of(arguments.output)],
        [root, instance.towards, instance.maximum, arguments.limit, shard],
        [sorted(&instance.include), sorted(&instance.exclude)],
        (0..graph.vertices() as u32).map(|vertex| graph.label(vertex)).collect::<Vec<_>>(),
        (0..graph.edges() as u32).map(|edge| graph.ends(edge)).collect::<Vec<_>>(),
    ]);
    // Only a job with one of these options has this part, so the others keep their hashes.
    let Instance { roots, any_size, from, to, spanning, terminals, min_size, max_size, .. } = instance;
    let has_sizes = min_size.is_some() || max_size.is_some();
    if let Some(parts) =
        description.as_array_mut().filter(|_| task.problem.has_search() || has_sizes || !roots.is_empty())
    {
        let (of_file, is_directed) = (graph.wanted_paths(), task.problem.is_directed());
        let of_paths = serde_json::json!([from, to, spanning, is_directed, of_file.ends, of_file.most_edges]);
        parts.push(serde_json::json!([roots, any_size, terminals, min_size, max_size, of_paths]));
    }
    xxh3_128(description.to_string().as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkpoint_waits_for_its_interval_and_for_ten_times_the_last_cost() {
        let start = Instant::now();
        let after = |seconds: u64| start + Duration::from_secs(seconds);
        let cheap = Due::after_checkpoint(1000, start, Duration::from_millis(1));
        assert!(!cheap.is_reached(1099, after(5)));
        assert!(cheap.is_reached(1100, after(5)));
        let costly = Due::after_checkpoint(1000, start, Duration::from_secs(3));
        assert!(!costly.is_reached(1580, after(29)));
        assert!(costly.is_reached(1600, after(30)));
    }
}
