//! Takes a listing through rounds, with one sink for each thread.

use std::ops::ControlFlow;

use poly_enum::engine::{Block, Report};
use poly_problems::{ListOptions, Listing};

use crate::arguments::{AlgorithmName, List};
use crate::commands::Task;
use crate::failure::Failure;
use crate::sink::ThreadSink;

/// It starts at a stored `cursor` if there is one, and else at the first solution of all or of the shard.
pub fn start<'a>(
    task: &mut Task<'a>,
    arguments: &List,
    cursor: Option<String>,
) -> Result<Listing<'a>, Failure> {
    let mut wanted = ListOptions::default();
    wanted.limit = arguments.limit;
    wanted.shard = arguments.shard.map(|shard| (shard.index, shard.count));
    wanted.needs_cursors = arguments.checkpoint.is_some();
    wanted.cursor = cursor;
    wanted.only_engine = arguments.algorithm != AlgorithmName::AUTO;
    Ok(task.query.listing(&wanted, task.options, task.rng)?)
}

/// Lists up to the limit.
pub fn list(task: &mut Task, arguments: &List, sink: ThreadSink) -> Result<Report, Failure> {
    let (mut listing, shared) = (start(task, arguments, None)?, sink.shared());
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
    let mut visitors: Vec<_> =
        sinks[..open].iter_mut().map(|sink| |block: Block| sink.accept_block(block)).collect();
    let flow = listing
        .visit_blocks_parallel(&mut visitors.iter_mut().map(|visitor| visitor as _).collect::<Vec<_>>());
    sinks.iter_mut().for_each(ThreadSink::close);
    Ok(if flow? == ControlFlow::Break(()) { RoundEnd::Paused } else { RoundEnd::Finished })
}
