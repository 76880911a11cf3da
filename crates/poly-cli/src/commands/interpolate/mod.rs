//! `polyenum interpolate` and `polyenum factor`.

mod exec;
mod factors;
mod printer;

use std::path::Path;

use poly_arith::Integers;
use poly_enum::{Error, Goal, Input, InterpolationOptions, Modulus, Note, Shard, Want};
use printer::Printer;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::arguments::{AlgorithmName, Interpolate, TermOutput};
use crate::failure::{Failure, note};
use crate::input;
use crate::machine;
use crate::monitor::Monitor;
use crate::stats::Stats;
use crate::terms::TermFormat;

const IF_TOO_LARGE: &str = "--limit N gives the first terms, --output nested may be far shorter, numbers in place of \
some variables leave fewer terms, and --algorithm projections goes on until the memory is full";

/// What is printed of the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Terms,
    Factors,
}

struct Job<'a, Z: Integers> {
    aim: Aim,
    integers: Z,
    arguments: &'a Interpolate,
    modulus: Option<Modulus<Z>>,
    options: InterpolationOptions,
    /// The random seed: from `--seed`, or from the probe file when resuming.
    seed: Option<u64>,
    stats: Stats,
}

/// Why a run has ended early.
enum Stop {
    Library(Error),
    Command(Failure),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Self::Command(error.into())
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Library(error @ Error::ResultTooLarge { .. }) => {
                Self::Run(format!("{error}; {IF_TOO_LARGE}"))
            }
            Stop::Library(error) => error.into(),
            Stop::Command(failure) => failure,
        }
    }
}

pub fn run<Z: Integers>(integers: Z, arguments: &Interpolate, aim: Aim) -> Result<(), Failure> {
    let job = job(integers, arguments, aim)?;
    match (&arguments.file, &arguments.exec, arguments.vars) {
        (Some(file), ..) => job.of_text(file, &input::read(file, poly_problems::read::text)?),
        (None, Some(command), Some(variables)) => job.of_program(command, variables),
        _ => Err(Failure::Usage("give a file, or --exec and --vars".into())),
    }
}

/// Prints the terms of an expression that another command has made.
pub fn run_on_text<Z: Integers>(integers: Z, arguments: &Interpolate, text: &str) -> Result<(), Failure> {
    job(integers, arguments, Aim::Terms)?.of_text(Path::new("the polynomial"), text)
}

fn job<Z: Integers>(integers: Z, arguments: &Interpolate, aim: Aim) -> Result<Job<'_, Z>, Failure> {
    if aim == Aim::Factors {
        factors::require_options(arguments)?;
    }
    if arguments.output == TermOutput::Nested && arguments.limit.is_some() {
        return Err(Failure::Usage("--output nested gives all terms, so it takes no --limit".into()));
    }
    let modulus = crate::modulus::parse(integers, arguments.modulus.as_deref())?;
    let stats = Stats::start(arguments.run.stats);
    Ok(Job {
        aim,
        integers,
        arguments,
        modulus,
        options: options(arguments),
        seed: arguments.run.seed,
        stats,
    })
}

fn options(arguments: &Interpolate) -> InterpolationOptions {
    let (mut options, of_engine) = (arguments.run.box_options(), machine::engine_options(&arguments.run));
    options.degree = arguments.degree;
    options.total_degree = arguments.total_degree;
    options.terms = arguments.terms;
    options.coefficient_bits = arguments.coefficient_bits;
    options.denominator = arguments.denominator;
    options.points = arguments.points.map(Into::into);
    options.memory = of_engine.memory;
    options.result_memory = of_engine.matrix_memory;
    options.time_gaps = of_engine.time_gaps;
    options
}

/// An error of the library, with the file's name before its place.
fn located(file: &Path, error: Error) -> Failure {
    let at = |line: usize, column: usize, cause: &str| {
        Failure::Usage(format!("{}:{line}:{column}: {cause}", input::name(file)))
    };
    match error {
        Error::Syntax { line, column, cause } => at(line, column, &cause),
        Error::Undefined(Some((line, column))) => at(line, column, "the modulus divides this divisor"),
        other => other.into(),
    }
}

impl<Z: Integers> Job<'_, Z> {
    /// `file` is what errors and notes call the text.
    fn of_text(&self, file: &Path, text: &str) -> Result<(), Failure> {
        let parse = if self.arguments.rational { Input::parse_quotient } else { Input::parse };
        let input = parse(self.integers, text).and_then(|input| input.modulo(self.modulus.clone()));
        let input = input.map_err(|error| located(file, error))?;
        for Note { line, column, text, .. } in input.notes() {
            note(format_args!("{}:{line}:{column}: {text}", input::name(file)));
        }
        if input.is_quotient() {
            self.require_options_of_quotients()?;
        }
        let (names, prints_quotients) = (input.names().to_vec(), input.is_quotient());
        Ok(self.answer(input, &names, prints_quotients)?)
    }

    fn require_options_of_quotients(&self) -> Result<(), Failure> {
        if self.arguments.algorithm != AlgorithmName::AUTO || self.arguments.limit.is_some() {
            return Err(Failure::Usage(
                "quotients and --outputs take neither --algorithm nor --limit".into(),
            ));
        }
        Ok(())
    }

    fn answer(&self, input: Input<Z>, names: &[String], prints_quotients: bool) -> Result<(), Stop> {
        let Interpolate { output, limit, algorithm, explain, outputs, shard, .. } = *self.arguments;
        let prints_terms = !matches!(output, TermOutput::None | TermOutput::Count);
        let monitor = Monitor::start(
            self.options.progress.clone(),
            prints_terms && !input.is_quotient() && self.aim == Aim::Terms,
        );
        let tell = |line: &str| {
            monitor.settle();
            note(format_args!("{line}"));
        };
        let mut goal = Goal::default();
        goal.method = algorithm.method().map(|about| about.name);
        goal.explain = explain.then_some(&tell);
        goal.shard = shard.map(|shard| Shard::new(shard.index, shard.count)).transpose()?;
        goal.want = match (limit, output) {
            (Some(limit), _) => Want::First(limit),
            (None, TermOutput::Count) => Want::Count,
            (None, TermOutput::Nested) => Want::Nested,
            (None, _) => Want::Terms,
        };
        let mut rng = self.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64);
        let has_headings = outputs.is_some() || input.is_list();
        let format = TermFormat { output, limit, is_shard: shard.is_some() };
        let printer = |rng| Printer::new(self.integers, format, names, &monitor, &self.options.progress, rng);
        match self.aim {
            Aim::Terms => {
                let found = poly_enum::interpolate(input, goal, &self.options, &mut rng)?;
                let mut printer = printer(rng);
                printer.print(&found, prints_quotients, has_headings)?;
                printer.report(found[0].summary(), &self.stats);
            }
            Aim::Factors => {
                let found = poly_enum::factor(input, goal, &self.options, &mut rng)?;
                let mut printer = printer(rng);
                for (result, number) in found.iter().zip(1..) {
                    printer.heading(has_headings.then_some(number))?;
                    printer.print_factors(result, output)?;
                }
                printer.report(found[found.len() - 1].summary.clone(), &self.stats);
            }
        }
        Ok(())
    }
}
