//! `polyenum interpolate`.

mod black_box;
mod exec;
mod expansion;
mod pencil;
mod quotient;

use std::io::Write;
use std::path::Path;

use poly_arith::{Integers, Ring};
use poly_enum::engine::{EngineOptions, Report};
use poly_enum::{BlackBox, Error, Formula, InterpolationOptions, Note, Points, RationalExpression};
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::arguments::{AlgorithmName, Interpolate, TermOutput};
use crate::failure::{Failure, note};
use crate::input;
use crate::modulus::Modulus;
use crate::monitor::Monitor;
use crate::stats::Stats;
use crate::terms::TermSink;

struct Job<'a, Z: Integers> {
    integers: Z,
    arguments: &'a Interpolate,
    modulus: Option<Modulus<Z>>,
    /// That of the options, or of saved probes.
    seed: Option<u64>,
    stats: Stats,
}

/// Where one run puts its answer: the terms in `sink`, or else what a diagram tells without them.
struct Printer<'a> {
    sink: TermSink<'a>,
    names: &'a [String],
    options: &'a EngineOptions,
    monitor: &'a Monitor,
    /// The number of terms, if the answer came from a diagram.
    terms_of_diagram: Option<String>,
}

impl Printer<'_> {
    /// The same options, with their progress shown.
    fn watching(&self, options: &InterpolationOptions) -> InterpolationOptions {
        let mut watched = options.clone();
        watched.progress = self.options.progress.clone();
        watched
    }

    /// Gives the answer of `--output count`.
    fn print_count(&mut self, terms: impl ToString) -> Result<(), Failure> {
        self.monitor.settle();
        Ok(writeln!(std::io::stdout(), "{}", self.terms_of_diagram.insert(terms.to_string()))?)
    }

    /// Gives the answer of `--output factored`, which `write` writes.
    fn print_factored(
        &mut self,
        terms: impl ToString,
        write: impl FnOnce() -> std::io::Result<()>,
    ) -> Result<(), Failure> {
        self.monitor.settle();
        self.terms_of_diagram = Some(terms.to_string());
        Ok(write()?)
    }
}

pub fn run<Z: Integers>(integers: Z, arguments: &Interpolate) -> Result<(), Failure> {
    if arguments.output == TermOutput::Factored && arguments.limit.is_some() {
        return Err(Failure::Usage("--output factored gives all terms, so it takes no --limit".into()));
    }
    let modulus = Modulus::parse(integers, arguments.modulus.as_deref())?;
    let job = Job {
        integers,
        arguments,
        modulus,
        seed: arguments.run.seed,
        stats: Stats::start(arguments.run.stats),
    };
    let mut options = arguments.run.box_options();
    (options.degree, options.total_degree, options.points) =
        (arguments.degree, arguments.total_degree, arguments.points.map(Into::into));
    (options.coefficient_bits, options.denominator) = (arguments.coefficient_bits, arguments.denominator);
    (options.terms, options.memory) = (arguments.terms, arguments.run.engine_options().memory);
    options.result_memory = crate::machine::limits().available();
    if arguments.algorithm == AlgorithmName::Auto {
        options.points.get_or_insert(Points::Large);
    }
    match (&arguments.file, &arguments.exec, arguments.vars) {
        (Some(file), ..) => job.of_file(file, options),
        (None, Some(command), Some(variables)) => job.of_program(command, variables, options),
        _ => Err(Failure::Usage("give a file, or --exec and --vars".into())),
    }
}

fn report_notes(file: &Path, notes: &[Note]) {
    for Note { line, column, text, .. } in notes {
        note(format_args!("{}:{line}:{column}: {text}", input::name(file)));
    }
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
    fn rng(&self) -> StdRng {
        self.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)
    }

    fn of_file(&self, file: &Path, options: InterpolationOptions) -> Result<(), Failure> {
        let text = input::read(file, poly_problems::read::text)?;
        if !self.arguments.rational
            && let Ok(formula) = Formula::parse(&text)
        {
            report_notes(file, formula.numerator().notes());
            self.require_defined(&formula).map_err(|error| located(file, error))?;
            return self.of_formula(&formula, options);
        }
        let expression = RationalExpression::parse(&text).map_err(|error| located(file, error))?;
        report_notes(file, expression.notes());
        self.require_options_of_quotients()?;
        self.quotients(&expression, Some(&expression), expression.names(), options)
    }

    fn of_formula(&self, formula: &Formula, mut options: InterpolationOptions) -> Result<(), Failure> {
        let (numerator, divisor) = (formula.numerator(), formula.divisor());
        let name = self.arguments.algorithm;
        if matches!(name, AlgorithmName::Auto | AlgorithmName::Engine)
            && let Some(scaled) = formula.to_pencil(&self.integers)
        {
            return self.printing(numerator.names(), |printer| self.by_engine(&scaled, printer));
        }
        if name == AlgorithmName::Engine {
            let needs = "one det or pf in which each monomial has rank one or is one skew pair, and none is a product of powers of the others";
            return Err(Failure::Usage(format!("the engine needs {needs}")));
        }
        // Stated bounds are those of the formula, whose exponents are lower than the numerator's by the divisor's.
        let highest_in_divisor = divisor.powers().iter().map(|&(_, exponent)| exponent).max().unwrap_or(0);
        let tighter = |stated: Option<u64>, shift: u64, inferred: u64| {
            stated.map_or(inferred, |stated| inferred.min(stated.saturating_add(shift)))
        };
        options.degree = Some(tighter(options.degree, highest_in_divisor, numerator.degree()));
        options.total_degree =
            Some(tighter(options.total_degree, divisor.total_degree(), numerator.total_degree()));
        self.printing(numerator.names(), |printer| match self.by_expansion(formula, &options, printer)? {
            Some(report) => Ok(report),
            None => self.by_black_box(numerator, divisor, &options, printer),
        })
    }

    /// One evaluation shows, with its place, a divisor that the modulus makes zero.
    fn require_defined(&self, formula: &Formula) -> Result<(), Error> {
        let (numerator, variables) = (formula.numerator(), formula.numerator().names().len());
        match &self.modulus {
            Some(Modulus::Word(field)) => numerator.evaluate(field, &vec![1; variables]).map(drop),
            Some(Modulus::Big(field)) => numerator.evaluate(field, &vec![field.one(); variables]).map(drop),
            None => Ok(()),
        }
    }

    /// The output, if it is one that a diagram can give without its terms.
    fn output_of_diagram(&self) -> Option<TermOutput> {
        let Interpolate { output, limit, .. } = *self.arguments;
        (matches!(output, TermOutput::Count | TermOutput::Factored) && limit.is_none()).then_some(output)
    }

    fn printing(
        &self,
        names: &[String],
        work: impl FnOnce(&mut Printer) -> Result<Report, Failure>,
    ) -> Result<(), Failure> {
        let Interpolate { output, limit, ref run, .. } = *self.arguments;
        let options = run.engine_options();
        let monitor =
            Monitor::start(options.progress.clone(), !matches!(output, TermOutput::None | TermOutput::Count));
        let sink = TermSink::new(output, names, limit, &monitor.pulse);
        let mut printer =
            Printer { sink, names, options: &options, monitor: &monitor, terms_of_diagram: None };
        let outcome = if limit == Some(0) { Ok(Report::default()) } else { work(&mut printer) };
        monitor.settle();
        let Printer { mut sink, terms_of_diagram, .. } = printer;
        let written = sink.finish(outcome.is_ok() && terms_of_diagram.is_none());
        let mut report = outcome?;
        written?;
        report.longest_gap = report.longest_gap.max(sink.longest_gap);
        self.stats.line("variables", names.join(" "));
        self.stats.line("terms", terms_of_diagram.unwrap_or(sink.terms.to_string()));
        self.stats.duration("time to first", sink.first.map(|first| first - self.stats.started));
        self.stats.finish(&report);
        Ok(())
    }
}
