//! `polyenum list`.

use std::io::Write;
use std::time::Instant;

use poly_arith::PrimeField;
use poly_enum::engine::{self, Report};
use poly_enum::{Pencil, paper};

use crate::arguments::{Algorithm, List, Output};
use crate::failure::{Failure, note};
use crate::monitor::Monitor;
use crate::render::Renderer;
use crate::sink::Sink;
use crate::stats::Stats;

pub fn run(arguments: &List) -> Result<(), Failure> {
    let stats = Stats::start(arguments.run.stats);
    let (problem, graph) = crate::input::load(&arguments.instance)?;
    let options = arguments.run.engine_options();
    let monitor = Monitor::start(options.progress.clone(), arguments.output != Output::None);
    let pulse = monitor.pulse.clone();
    let renderer = Renderer::new(arguments.output, problem, &graph);
    let mut sink =
        Sink::new(renderer, arguments.verify.then_some((problem, &graph)), arguments.limit, &pulse);
    let outcome = match arguments.algorithm {
        _ if arguments.limit == Some(0) || problem.obstacle(&graph).is_some() => Ok(Report::default()),
        Algorithm::Auto | Algorithm::Engine => {
            by_engine(&problem.encode(&graph)?, &options, arguments, &mut sink)
        }
        Algorithm::Delay => by_black_box(&problem.encode(&graph)?, arguments, &mut sink),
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

fn by_black_box(pencil: &Pencil, arguments: &List, sink: &mut Sink) -> Result<Report, Failure> {
    let (rng, mut options) = (&mut arguments.run.rng(), poly_enum::Options::default());
    (options.epsilon, options.total_degree) = (arguments.run.epsilon, Some(pencil.total_degree() as u64));
    let (mut report, mut last) = (Report::default(), None::<Instant>);
    report.error_bound = options.epsilon;
    for term in paper::delay(&PrimeField::random(62, rng), pencil, &options, rng)? {
        report.longest_gap = report.longest_gap.max(last.map(|last| last.elapsed()));
        if sink.accept(&term?.monomial.support().collect::<Vec<_>>()).is_break() || sink.flush().is_break() {
            break;
        }
        last = Some(Instant::now());
    }
    Ok(report)
}
