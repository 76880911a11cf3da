//! `polyenum count`.

use std::io::{BufWriter, Write};
use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{self, Report};
use poly_problems::{Breakdown, Float, Weighting};

use super::Task;
use crate::arguments::{Count, Output};
use crate::failure::Failure;
use crate::numbers::Quotients;

pub fn run<Z: Integers>(integers: Z, arguments: &Count) -> Result<(), Failure> {
    let (mut out, mut has_noted) = (BufWriter::new(std::io::stdout()), false);
    super::for_each_graph(&arguments.instance, &arguments.run, false, |mut task: Task| {
        arguments.shard.map(|_| task.only_graph("a shard")).transpose()?;
        write!(
            out,
            "{}",
            task.heading(if arguments.marginals || arguments.by_size { Output::Text } else { Output::None })
        )?;
        let weighting = task.weighting(&arguments.weighting, &mut has_noted);
        task.monitor.warn_when_memory_is_full();
        let answer = if arguments.weighting.float {
            in_floats(integers, &mut task, arguments, weighting, &mut out)?
        } else if arguments.marginals {
            marginals(integers, &mut task, arguments, weighting, &mut out)?
        } else if arguments.by_size {
            by_size(integers, &mut task, arguments, weighting, &mut out)?
        } else {
            total(integers, &mut task, arguments, weighting, &mut out)?
        };
        out.flush()?;
        Ok(answer)
    })
}

fn no_probabilities() -> Failure {
    Failure::Run("the total is zero, so there are no probabilities".into())
}

fn is_weight(weighting: Weighting) -> bool {
    matches!(weighting, Weighting::Product | Weighting::Reliability)
}

/// Whether a total of zero leaves it open if there is a solution.
fn may_have_weightless_solutions(task: &Task, weighting: Weighting) -> bool {
    is_weight(weighting) && task.query.obstacle().is_none()
}

fn name_of_total(weighting: Weighting) -> &'static str {
    if is_weight(weighting) { "total weight" } else { "solutions" }
}

fn in_floats<Z: Integers>(
    integers: Z,
    task: &mut Task,
    arguments: &Count,
    weighting: Weighting,
    out: &mut impl Write,
) -> Result<(bool, Report), Failure> {
    /// A double has no more.
    const MOST_DIGITS: u32 = 17;
    let decimals = arguments.digits.unwrap_or(MOST_DIGITS).min(MOST_DIGITS) as usize - 1;
    let breakdown = match arguments {
        Count { marginals: true, .. } => Breakdown::ByEdge,
        Count { by_size: true, .. } => Breakdown::BySize,
        _ => Breakdown::None,
    };
    let (totals, report) =
        task.query.total_in_floats(&integers, weighting, breakdown, task.options, task.rng)?;
    task.monitor.settle();
    let total = totals.total;
    if arguments.probabilities && total.is_zero() {
        return Err(no_probabilities());
    }
    let shown = |marginal: Float| if arguments.probabilities { marginal / total } else { marginal };
    for (&marginal, edge) in totals.marginals.iter().zip(1..) {
        writeln!(out, "{edge} {:.decimals$}", shown(marginal))?;
    }
    for (size, own) in &totals.by_size {
        writeln!(out, "{size} {own:.decimals$}")?;
    }
    if breakdown == Breakdown::None {
        writeln!(out, "{total:.decimals$}")?;
        task.stats.line(name_of_total(weighting), format!("{total:.decimals$}"));
    }
    Ok((arguments.marginals || !total.is_zero() || may_have_weightless_solutions(task, weighting), report))
}

fn marginals<Z: Integers>(
    integers: Z,
    task: &mut Task,
    arguments: &Count,
    weighting: Weighting,
    out: &mut impl Write,
) -> Result<(bool, Report), Failure> {
    let (totals, report) = task.query.total_with_marginals(&integers, weighting, task.options, task.rng)?;
    task.monitor.settle();
    let mut quotients = if !arguments.probabilities {
        Quotients::of_totals(integers, &totals, arguments.digits)
    } else if integers.is_zero(&totals.total) {
        return Err(no_probabilities());
    } else {
        Quotients::over(integers, totals.total, arguments.digits)
    };
    for (marginal, edge) in totals.marginals.iter().zip(1..) {
        writeln!(out, "{edge} {}", quotients.text(marginal))?;
    }
    Ok((true, report))
}

fn by_size<Z: Integers>(
    integers: Z,
    task: &mut Task,
    arguments: &Count,
    weighting: Weighting,
    out: &mut impl Write,
) -> Result<(bool, Report), Failure> {
    let (totals, report) = task.query.total_by_size(&integers, weighting, task.options, task.rng)?;
    task.monitor.settle();
    let mut quotients = Quotients::of_totals(integers, &totals, arguments.digits);
    for (size, total) in &totals.by_size {
        writeln!(out, "{size} {}", quotients.text(total))?;
    }
    Ok((!totals.by_size.is_empty() || may_have_weightless_solutions(task, weighting), report))
}

/// Prints the total, and returns whether there may be a solution.
fn total<Z: Integers>(
    integers: Z,
    task: &mut Task,
    arguments: &Count,
    weighting: Weighting,
    out: &mut impl Write,
) -> Result<(bool, Report), Failure> {
    let Task { query, options, rng, monitor, stats, .. } = task;
    let is_blocked = query.obstacle().is_some();
    let mut quotients = Quotients::decimal(integers, 0, arguments.digits);
    let (total, report) = if is_blocked {
        (integers.zero(), Report::default())
    } else if let Some(shard) = arguments.shard
        && let Some(search) = query.search(options)?
    {
        let mut count = 0;
        let _ = search.shard(shard.index, shard.count)?.visit(|_| {
            count += 1;
            ControlFlow::Continue(())
        })?;
        (integers.natural(count), Report::default())
    } else if arguments.shard.is_some() {
        let pencil = query.pencil(options, rng)?;
        let cursor = super::first_cursor(&pencil, arguments.shard, options)?;
        engine::count_from(&integers, &pencil, &cursor, options, rng)?
    } else {
        let (totals, report) = query.total(&integers, weighting, options, rng)?;
        quotients = Quotients::of_totals(integers, &totals, arguments.digits);
        (totals.total, report)
    };
    monitor.settle();
    let text = quotients.text(&total);
    writeln!(out, "{text}")?;
    stats.line(name_of_total(weighting), text);
    Ok((
        !integers.is_zero(&total) || arguments.shard.is_some() || is_weight(weighting) && !is_blocked,
        report,
    ))
}
