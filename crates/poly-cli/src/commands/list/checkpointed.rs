//! Listing under `--checkpoint`: short rounds of the engine, with checkpoints between them.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use poly_enum::engine::{self, Cursor, Report};
use poly_problems::Problem;
use xxhash_rust::xxh3::xxh3_128;

use super::by_engine::{RoundEnd, round};
use crate::arguments::{List, Shard, name_of};
use crate::checkpoint::{Checkpoint, Position};
use crate::commands::{Printed, Task, first_cursor};
use crate::failure::{Failure, note};
use crate::shared_output::SharedOutput;
use crate::sink::ThreadSink;

/// The length of a round in ticks of the monitor's clock. A signal is noticed between two rounds.
const ROUND_TICKS: u64 = 2;
/// The time between checkpoints is a quarter of the run so far, up to this many ticks.
const MAX_INTERVAL_TICKS: u64 = 100;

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
    let printed = task.print(&shared, arguments.output, arguments.verify, |task, sink| {
        in_rounds(task, arguments.shard, cursor, &checkpoint, sink)
    })?;
    checkpoint.save(&Position { solutions: printed.solutions, cursor: None })?;
    Ok(Outcome::Listed(printed))
}

fn in_rounds(
    task: &mut Task,
    shard: Option<Shard>,
    resumed: Option<Cursor>,
    checkpoint: &Checkpoint,
    sink: ThreadSink,
) -> Result<Report, Failure> {
    let pencil = task.query.pencil(task.options, task.rng)?;
    let cursor = resumed.map_or_else(|| first_cursor(&pencil, shard, task.options), Ok)?;
    let mut listing = engine::list_from(&pencil, &cursor, task.options, task.rng)?;
    let shared = sink.shared();
    let mut sinks = vec![sink; task.options.threads];
    let tick = || task.monitor.pulse.ticks.load(Relaxed);
    let mut due = 0;
    while shared.check().is_ok() {
        let solutions = shared.solutions();
        let is_interrupted = checkpoint.is_interrupted();
        if is_interrupted || tick() >= due {
            checkpoint.save(&Position { solutions, cursor: Some(listing.cursor()?) })?;
            due = tick() + (tick() / 4).clamp(ROUND_TICKS, MAX_INTERVAL_TICKS);
        }
        if is_interrupted {
            let message = format!("interrupted after {solutions} solutions; the same command resumes");
            return Err(Failure::Run(message));
        }
        let pause_at = tick() + ROUND_TICKS;
        sinks.iter_mut().for_each(|sink| sink.pause_at = pause_at);
        if round(&mut listing, &mut sinks)? == RoundEnd::Finished {
            break;
        }
    }
    Ok(listing.certify()?)
}

/// A hash of the input and of every option that changes the output. The hashed text is part of the
/// checkpoint format.
fn job_hash(task: &Task, arguments: &List) -> u128 {
    let graph = task.graph;
    let instance = &arguments.instance;
    let root = if let Problem::Arborescences { root, .. } = task.problem { root } else { 0 };
    let shard = arguments.shard.map(|shard| [shard.index, shard.count]);
    let sorted = |ids: &[u32]| Vec::from_iter(BTreeSet::from_iter(ids.iter().copied()));
    let description = serde_json::json!([
        [name_of(instance.problem), name_of(arguments.output)],
        [root, instance.towards, instance.maximum, arguments.limit, shard],
        [sorted(&instance.include), sorted(&instance.exclude)],
        (0..graph.vertices() as u32).map(|vertex| graph.label(vertex)).collect::<Vec<_>>(),
        (0..graph.edges() as u32).map(|edge| graph.ends(edge)).collect::<Vec<_>>(),
    ]);
    xxh3_128(description.to_string().as_bytes())
}
