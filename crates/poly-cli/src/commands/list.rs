//! `polyenum list`.

use std::ops::ControlFlow;
use std::time::Instant;

use poly_arith::Integers;
use poly_enum::Algorithm;
use poly_enum::engine::Report;
use poly_problems::{Problem, Weight};

use super::Task;
use crate::arguments::{AlgorithmName, List, Ordering, Output};
use crate::failure::{Failure, note};

pub fn run<Z: Integers>(integers: Z, arguments: &List) -> Result<(), Failure> {
    super::for_each_graph(
        &arguments.instance,
        &arguments.run,
        arguments.output != Output::None,
        |mut task: Task| {
            let method = (arguments.algorithm, &arguments.ordering);
            let (solutions, report) =
                task.print(arguments.output, arguments.verify, arguments.limit, |task, sink| {
                    sink.is_slow = general_algorithm(task.problem, arguments.algorithm).is_some();
                    each_solution(integers, task, method, |edges, weight| sink.accept_weighted(edges, weight))
                })?;
            if arguments.limit == Some(solutions) && task.number.is_none() {
                note(format_args!(
                    "stopped at the limit of {solutions}; the error bound for these is {:.1e}",
                    report.error_bound
                ));
            }
            Ok((solutions > 0 || arguments.limit == Some(0), report))
        },
    )
}

fn general_algorithm(problem: Problem, name: AlgorithmName) -> Option<Algorithm> {
    match (name, problem) {
        (AlgorithmName::Auto, Problem::UndirectedCycleCovers) => Some(Algorithm::DegreeTwo),
        _ => name.general(),
    }
}

/// Calls `visitor` on each solution, with its weight if they are ordered by it.
pub fn each_solution<Z: Integers>(
    integers: Z,
    task: &mut Task,
    (name, ordering): (AlgorithmName, &Ordering),
    mut visitor: impl FnMut(&[u32], Option<Weight>) -> ControlFlow<()> + Send,
) -> Result<Report, Failure> {
    let Task { problem, query, run, options, rng, .. } = task;
    match (ordering.order(), general_algorithm(*problem, name)) {
        (Some(_), Some(_)) if name != AlgorithmName::Auto => {
            Err(Failure::Usage("--order and --optimal choose their own algorithm".into()))
        }
        (Some(order), _) => {
            Ok(query
                .by_weight(&integers, order, options, rng, |edges, weight| visitor(edges, Some(weight)))?)
        }
        _ if query.obstacle().is_some() => Ok(Report::default()),
        (None, Some(algorithm)) => {
            let (mut report, mut last, mut general) =
                (super::bounded_by(options.epsilon), None::<Instant>, run.box_options());
            general.epsilon = options.epsilon;
            let _ = query.list_by(&integers, algorithm, &general, rng, &mut |edges| {
                report.longest_gap = report.longest_gap.max(last.map(|last| last.elapsed()));
                visitor(edges, None)?;
                last = Some(Instant::now());
                ControlFlow::Continue(())
            })?;
            Ok(report)
        }
        (None, None) => {
            let mut listing = query.list(options, rng)?;
            let _ = listing.visit(|edges| visitor(edges, None))?;
            Ok(listing.certify()?)
        }
    }
}
