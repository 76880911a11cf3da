//! `polyenum count`.

use std::io::{BufWriter, Write};
use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{self, Report};
use poly_problems::Weighting;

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
        let weighting = if arguments.reliability {
            Weighting::Reliability
        } else {
            task.weighting(&arguments.weighting, &mut has_noted)
        };
        task.monitor.warn_when_memory_is_full();
        let answer = if arguments.marginals {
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
        return Err(Failure::Run("the total is zero, so there are no probabilities".into()));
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
    Ok((
        !totals.by_size.is_empty() || weighting != Weighting::Uniform && task.query.obstacle().is_none(),
        report,
    ))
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
    let is_weight = matches!(weighting, Weighting::Product | Weighting::Reliability);
    stats.line(if is_weight { "total weight" } else { "solutions" }, text);
    Ok((!integers.is_zero(&total) || arguments.shard.is_some() || is_weight && !is_blocked, report))
}
