//! The two listings that have shards and cursors, with one sink for each thread.

use std::ops::ControlFlow;

use poly_enum::engine::{self, Cursor, Listing, Report};
use poly_problems::Search;

use crate::arguments::Shard;
use crate::commands::{Task, first_cursor};
use crate::failure::Failure;
use crate::sink::ThreadSink;

/// Lists all solutions, or those of `shard`, up to the limit.
pub fn list(task: &mut Task, shard: Option<Shard>, sink: ThreadSink) -> Result<Report, Failure> {
    let mut source = Source::new(task, shard, None)?;
    let shared = sink.shared();
    let mut sinks = vec![sink; task.options.threads];
    while shared.check().is_ok() && source.round(&mut sinks)? == RoundEnd::Paused {}
    source.certify()
}

pub enum Source {
    Engine(Box<Listing>),
    Search(Box<Search>),
}

impl Source {
    /// It starts at a stored cursor if there is one, and else at the first solution of all or of the shard.
    pub fn new(task: &mut Task, shard: Option<Shard>, cursor: Option<&str>) -> Result<Self, Failure> {
        if let Some(search) = task.query.search(task.options)? {
            return Ok(Self::Search(Box::new(match (cursor, shard) {
                (Some(cursor), _) => search.resume(cursor)?,
                (None, Some(shard)) => search.shard(shard.index, shard.count)?,
                (None, None) => search,
            })));
        }
        let pencil = task.query.pencil(task.options, task.rng)?;
        if cursor.is_none() && shard.is_none() {
            return Ok(Self::Engine(Box::new(engine::list(&pencil, task.options, task.rng)?)));
        }
        let cursor =
            cursor.map_or_else(|| first_cursor(&pencil, shard, task.options), str::parse::<Cursor>)?;
        Ok(Self::Engine(Box::new(engine::list_from(&pencil, &cursor, task.options, task.rng)?)))
    }

    /// Lists until the end or until a sink stops. Afterwards every solution visited is in the output.
    pub fn round(&mut self, sinks: &mut [ThreadSink]) -> Result<RoundEnd, Failure> {
        match self {
            Self::Engine(listing) => round(sinks, |sinks| Ok(visit_on_threads(listing, sinks)?)),
            Self::Search(search) => {
                round(&mut sinks[..1], |sinks| Ok(search.visit(|edges| sinks[0].accept(edges, None))?))
            }
        }
    }

    pub fn cursor(&mut self) -> Result<String, Failure> {
        Ok(match self {
            Self::Engine(listing) => listing.cursor()?.to_string(),
            Self::Search(search) => search.cursor(),
        })
    }

    pub fn certify(self) -> Result<Report, Failure> {
        Ok(match self {
            Self::Engine(listing) => listing.certify()?,
            Self::Search(_) => Report::default(),
        })
    }
}

#[derive(PartialEq)]
pub enum RoundEnd {
    /// A sink stopped the listing: at its pause, on a failure, or because it could reserve no more. Other
    /// sinks may have given back what they had reserved, so only the next round tells if the limit is reached.
    Paused,
    /// No solution is left, or the limit allows no more.
    Finished,
}

/// Opens the sinks, has `visit` list into them, and closes them.
fn round<'a>(
    sinks: &mut [ThreadSink<'a>],
    visit: impl FnOnce(&mut [ThreadSink<'a>]) -> Result<ControlFlow<()>, Failure>,
) -> Result<RoundEnd, Failure> {
    // Near the limit, only some of the threads may be able to reserve a solution.
    let open = sinks.iter_mut().map(ThreadSink::open).take_while(|&is_open| is_open).count();
    if open == 0 {
        return Ok(RoundEnd::Finished);
    }
    let flow = visit(&mut sinks[..open]);
    sinks.iter_mut().for_each(ThreadSink::close);
    Ok(if flow?.is_break() { RoundEnd::Paused } else { RoundEnd::Finished })
}

/// A run that only counts gets a visitor of its own, which keeps the tests of `accept` out of its inner loop.
fn visit_on_threads(
    listing: &mut Listing,
    sinks: &mut [ThreadSink],
) -> Result<ControlFlow<()>, poly_enum::Error> {
    if sinks[0].only_counts() {
        let visitors = sinks.iter_mut().map(|sink| |edges: &[u32]| sink.count(edges));
        listing.visit_parallel(&mut visitors.collect::<Vec<_>>())
    } else {
        let visitors = sinks.iter_mut().map(|sink| |edges: &[u32]| sink.accept(edges, None));
        listing.visit_parallel(&mut visitors.collect::<Vec<_>>())
    }
}
