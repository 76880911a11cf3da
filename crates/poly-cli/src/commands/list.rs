//! `polyenum list`.

use std::io::Write;
use std::time::Instant;

use poly_arith::Integers;
use poly_enum::engine::{self, Report};
use poly_enum::{Algorithm, Pencil};
use poly_problems::{Graph, Problem};

use crate::arguments::{AlgorithmName, List, Output};
use crate::failure::{Failure, note};
use crate::monitor::Monitor;
use crate::render::Renderer;
use crate::sink::Sink;
use crate::stats::Stats;

pub fn run<Z: Integers>(integers: Z, arguments: &List) -> Result<(), Failure> {
    let stats = Stats::start(arguments.run.stats);
    let (problem, graph) = crate::input::load(&arguments.instance)?;
    let options = arguments.run.engine_options();
    let monitor = Monitor::start(options.progress.clone(), arguments.output != Output::None);
    let pulse = monitor.pulse.clone();
    let renderer = Renderer::new(arguments.output, problem, &graph);
    let mut sink =
        Sink::new(renderer, arguments.verify.then_some((problem, &graph)), arguments.limit, &pulse);
    let general = match (arguments.algorithm, problem) {
        (AlgorithmName::Auto, Problem::UndirectedCycleCovers) => Some(Algorithm::DegreeTwo),
        (name, _) => name.general(),
    };
    let outcome = match general {
        _ if arguments.limit == Some(0) || problem.obstacle(&graph).is_some() => Ok(Report::default()),
        None => by_engine(&problem.encode(&graph)?, &options, arguments, &mut sink),
        Some(algorithm) => by_black_box(integers, (problem, &graph), algorithm, arguments, &mut sink),
    };
    let written = sink.finish();
    drop(monitor);
    let (report, solutions) = (outcome?, sink.solutions());
    written?;
    if arguments.output == Output::None {
        writeln!(std::io::stdout(), "{solutions}")?;
    }
    if arguments.limit == Some(solutions) {
        note(format_args!(
            "stopped at the limit of {solutions}; the error bound for these is {:.1e}",
            report.error_bound
        ));
    } else if solutions == 0 {
        super::explain_no_solution(problem, &graph);
    }
    stats.line("solutions", solutions);
    stats.duration("time to first", sink.first.map(|first| first - stats.started));
    stats.finish(&report);
    Ok(())
}

fn by_engine(
    pencil: &Pencil,
    options: &engine::Options,
    arguments: &List,
    sink: &mut Sink,
) -> Result<Report, Failure> {
    let mut listing = engine::list(pencil, options, &mut arguments.run.rng())?;
    let _ = listing.visit(|edges| sink.accept(edges))?;
    let _ = sink.flush();
    Ok(listing.certify()?)
}

fn by_black_box<Z: Integers>(
    integers: Z,
    (problem, graph): (Problem, &Graph),
    algorithm: Algorithm,
    arguments: &List,
    sink: &mut Sink,
) -> Result<Report, Failure> {
    let (mut report, mut last) = (super::bounded_by(arguments.run.epsilon), None::<Instant>);
    let _ = problem.list_by(
        &integers,
        graph,
        algorithm,
        &arguments.run.box_options(),
        &mut arguments.run.rng(),
        &mut |edges| {
            report.longest_gap = report.longest_gap.max(last.map(|last| last.elapsed()));
            sink.accept(edges)?;
            last = Some(Instant::now());
            sink.flush()
        },
    )?;
    Ok(report)
}
