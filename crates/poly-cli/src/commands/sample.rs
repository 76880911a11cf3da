//! `polyenum sample`.

use poly_arith::Integers;
use poly_problems::Weighting;

use super::{Printed, Task};
use crate::arguments::{Output, Sample};
use crate::failure::Failure;
use crate::shared_output::SharedOutput;

pub fn run<Z: Integers>(integers: Z, arguments: &Sample) -> Result<(), Failure> {
    let mut has_noted = false;
    super::for_each_graph(
        &arguments.instance,
        &arguments.run,
        arguments.output != Output::None,
        |mut task: Task| {
            let weighting = task.weighting(&arguments.weighting, &mut has_noted);
            task.monitor.warn_when_memory_is_full();
            let shared = SharedOutput::new(None, Some(arguments.samples), 0);
            let Printed { solutions, report } =
                task.print(&shared, arguments.output, arguments.verify, |task, sink| {
                    super::on_one_thread(sink, |sink| {
                        Ok(task.query.sample_by(&integers, weighting, task.options, task.rng, |edges| {
                            sink.accept(edges, None)
                        })?)
                    })
                })?;
            if solutions == 0
                && arguments.samples > 0
                && weighting == Weighting::Product
                && task.query.obstacle().is_none()
            {
                return Err(Failure::Run(
                    "no solution has a positive weight, so there is none to draw".into(),
                ));
            }
            Ok((solutions > 0 || arguments.samples == 0, report))
        },
    )
}
