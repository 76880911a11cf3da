//! Listing by the engine, with one sink for each thread.

use std::ops::ControlFlow;

use poly_enum::engine::{self, Listing, Report};

use crate::arguments::Shard;
use crate::commands::{Task, first_cursor};
use crate::failure::Failure;
use crate::sink::ThreadSink;

/// Lists all solutions, or those of `shard`, up to the limit.
pub fn list(task: &mut Task, shard: Option<Shard>, sink: ThreadSink) -> Result<Report, Failure> {
    let pencil = task.query.pencil(task.options, task.rng)?;
    let mut listing = if shard.is_some() {
        let cursor = first_cursor(&pencil, shard, task.options)?;
        engine::list_from(&pencil, &cursor, task.options, task.rng)?
    } else {
        engine::list(&pencil, task.options, task.rng)?
    };
    let shared = sink.shared();
    let mut sinks = vec![sink; task.options.threads];
    while shared.check().is_ok() && round(&mut listing, &mut sinks)? == RoundEnd::Paused {}
    Ok(listing.certify()?)
}

#[derive(PartialEq)]
pub enum RoundEnd {
    /// A sink stopped the listing: at its pause, on a failure, or because it could reserve no more. Other
    /// sinks may have given back what they had reserved, so only the next round tells if the limit is reached.
    Paused,
    /// No solution is left, or the limit allows no more.
    Finished,
}

/// Lists until the end or until a sink stops. Afterwards every solution visited is in the output.
pub fn round(listing: &mut Listing, sinks: &mut [ThreadSink]) -> Result<RoundEnd, Failure> {
    // Near the limit, only some of the threads may be able to reserve a solution.
    let open = sinks.iter_mut().map(ThreadSink::open).take_while(|&is_open| is_open).count();
    if open == 0 {
        return Ok(RoundEnd::Finished);
    }
    let flow = visit(listing, &mut sinks[..open]);
    sinks.iter_mut().for_each(ThreadSink::close);
    Ok(if flow?.is_break() { RoundEnd::Paused } else { RoundEnd::Finished })
}

/// A run that only counts gets a visitor of its own, which keeps the tests of `accept` out of its inner loop.
fn visit(listing: &mut Listing, sinks: &mut [ThreadSink]) -> Result<ControlFlow<()>, poly_enum::Error> {
    if sinks[0].only_counts() {
        let visitors = sinks.iter_mut().map(|sink| |edges: &[u32]| sink.count(edges));
        listing.visit_parallel(&mut visitors.collect::<Vec<_>>())
    } else {
        let visitors = sinks.iter_mut().map(|sink| |edges: &[u32]| sink.accept(edges, None));
        listing.visit_parallel(&mut visitors.collect::<Vec<_>>())
    }
}
