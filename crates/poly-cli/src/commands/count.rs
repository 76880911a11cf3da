//! `polyenum count`.

use std::io::{BufWriter, Write};

use poly_arith::Integers;
use poly_enum::engine::{self, Report};

use super::Task;
use crate::arguments::{Count, Output};
use crate::failure::Failure;

pub fn run<Z: Integers>(integers: Z, arguments: &Count) -> Result<(), Failure> {
    let mut out = BufWriter::new(std::io::stdout());
    super::for_each_graph(&arguments.instance, &arguments.run, false, |task: Task| {
        arguments.shard.map(|_| task.only_graph("a shard")).transpose()?;
        write!(out, "{}", task.heading(if arguments.marginals { Output::Text } else { Output::None }))?;
        let Task { query, options, rng, monitor, stats, .. } = task;
        monitor.warn_when_memory_is_full();
        if arguments.marginals {
            let (marginals, report) = query.marginals(&integers, options, rng)?;
            monitor.settle();
            marginals.iter().zip(1..).try_for_each(|(marginal, edge)| writeln!(out, "{edge} {marginal}"))?;
            out.flush()?;
            return Ok((true, report));
        }
        let (count, report) = match query.obstacle() {
            Some(_) => (integers.zero(), Report::default()),
            None if arguments.shard.is_some() => {
                let pencil = query.pencil(options, rng)?;
                engine::count_from(
                    &integers,
                    &pencil,
                    &super::first_cursor(&pencil, arguments.shard, options)?,
                    options,
                    rng,
                )?
            }
            None => query.count(&integers, options, rng)?,
        };
        monitor.settle();
        writeln!(out, "{count}")?;
        out.flush()?;
        stats.line("solutions", &count);
        Ok((!integers.is_zero(&count) || arguments.shard.is_some(), report))
    })
}
