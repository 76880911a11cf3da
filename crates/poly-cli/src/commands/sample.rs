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
                        let Task { query, options, rng, .. } = task;
                        let accept = |edges: &[u32]| sink.accept(edges, None);
                        Ok(if arguments.weighting.float {
                            query.sample_in_floats(&integers, weighting, options, rng, accept)?
                        } else {
                            query.sample_by(&integers, weighting, options, rng, accept)?
                        })
                    })
                })?;
            if solutions == 0
                && arguments.samples > 0
                && matches!(weighting, Weighting::Product | Weighting::Reliability)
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
