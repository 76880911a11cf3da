//! `polyenum polynomial`.

use std::io::Write;

use poly_arith::Integers;
use poly_enum::engine::Report;

use super::{Task, interpolate};
use crate::arguments::{Polynomial, TermOutput};
use crate::failure::Failure;

pub fn run<Z: Integers>(integers: Z, arguments: &Polynomial) -> Result<(), Failure> {
    let (mut instance, mut run, mut found) = (arguments.instance.clone(), arguments.run.clone(), None);
    instance.reading.symbols = true;
    // The figures are those of the expansion.
    run.stats = false;
    super::for_each_graph(&instance, &run, false, |task: Task| {
        task.only_graph("polynomial")?;
        found = Some(task.query.polynomial(&integers, None, task.options, task.rng)?);
        Ok((task.query.obstacle().is_none(), Report::default()))
    })?;
    let sum = found.ok_or_else(|| Failure::Usage("the file holds no graph".into()))?;
    let expansion = arguments.expansion();
    let is_whole = expansion.limit.is_none() && expansion.shard.is_none() && expansion.modulus.is_none();
    if sum.is_nested && is_whole && expansion.output == TermOutput::Nested {
        return Ok(std::io::stdout().write_all(sum.text.as_bytes())?);
    }
    interpolate::run_on_text(integers, &expansion, &sum.text)
}
