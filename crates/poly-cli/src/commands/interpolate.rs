//! `polyenum interpolate`.

use std::ops::ControlFlow;
use std::path::Path;

use poly_arith::{BigPrimeField, Extension, Integers, PrimeField, Rationals, Ring};
use poly_enum::engine::{self, Report};
use poly_enum::{Algorithm, BlackBox, Counted, Error, Expression, Monomial, Options, Points, ScaledPencil};

use crate::arguments::{AlgorithmName, Interpolate, TermOutput};
use crate::failure::Failure;
use crate::input;
use crate::modulus::Modulus;
use crate::monitor::Monitor;
use crate::program::Program;
use crate::stats::Stats;
use crate::terms::TermSink;

struct Job<'a, Z: Integers> {
    integers: Z,
    arguments: &'a Interpolate,
    modulus: Option<Modulus<Z>>,
    stats: Stats,
}

pub fn run<Z: Integers>(integers: Z, arguments: &Interpolate) -> Result<(), Failure> {
    let modulus = Modulus::parse(integers, arguments.modulus.as_deref())?;
    let job = Job { integers, arguments, modulus, stats: Stats::start(arguments.run.stats) };
    let mut options = arguments.run.box_options();
    (options.degree, options.total_degree, options.points) =
        (arguments.degree, arguments.total_degree, arguments.points.map(Into::into));
    (options.coefficient_bits, options.denominator) = (arguments.coefficient_bits, arguments.denominator);
    options.terms = arguments.terms;
    if arguments.algorithm == AlgorithmName::Auto {
        options.points.get_or_insert(Points::Large);
    }
    match (&arguments.file, &arguments.exec, arguments.vars) {
        (Some(file), ..) => job.of_file(file, options),
        (None, Some(command), Some(variables)) if arguments.algorithm != AlgorithmName::Engine => {
            let names: Vec<String> = (1..=variables).map(|index| format!("x{index}")).collect();
            let program = Program::start(integers, command, variables as usize, arguments.timeout)?;
            job.printing(&names, |sink, _| job.by_black_box(&program, &options, sink))
        }
        _ => Err(Failure::Usage("the engine needs a determinant or Pfaffian in a file".into())),
    }
}

impl<Z: Integers> Job<'_, Z> {
    fn of_file(&self, file: &Path, mut options: Options) -> Result<(), Failure> {
        let located = |error: Error| match error {
            Error::Syntax { line, column, cause } => {
                Failure::Usage(format!("{}:{line}:{column}: {cause}", input::name(file)))
            }
            Error::Undefined(Some((line, column))) => Failure::Usage(format!(
                "{}:{line}:{column}: the modulus divides this divisor",
                input::name(file)
            )),
            other => other.into(),
        };
        let expression =
            Expression::parse(&input::read(file, poly_problems::read::text)?).map_err(located)?;
        // One evaluation shows, with its place, a divisor that the modulus makes zero.
        let variables = expression.names().len();
        match &self.modulus {
            Some(Modulus::Word(field)) => {
                _ = expression.evaluate(field, &vec![1; variables]).map_err(located)?
            }
            Some(Modulus::Big(field)) => {
                drop(expression.evaluate(field, &vec![field.one(); variables]).map_err(located)?)
            }
            None => {}
        }
        options.degree = Some(expression.degree().min(options.degree.unwrap_or(u64::MAX)));
        options.total_degree = Some(expression.total_degree().min(options.total_degree.unwrap_or(u64::MAX)));
        let name = self.arguments.algorithm;
        match matches!(name, AlgorithmName::Auto | AlgorithmName::Engine)
            .then(|| expression.to_pencil(&self.integers))
            .flatten()
        {
            Some(scaled) => {
                self.printing(expression.names(), |sink, options| self.by_engine(&scaled, options, sink))
            }
            None if name == AlgorithmName::Engine => Err(Failure::Usage(
                "the engine needs one det or pf in which each variable has rank one or is one skew pair"
                    .into(),
            )),
            None => {
                self.printing(expression.names(), |sink, _| self.by_black_box(&expression, &options, sink))
            }
        }
    }

    fn printing(
        &self,
        names: &[String],
        work: impl FnOnce(&mut TermSink, &engine::Options) -> Result<Report, Error>,
    ) -> Result<(), Failure> {
        let Interpolate { output, limit, ref run, .. } = *self.arguments;
        let options = run.engine_options();
        let monitor = Monitor::start(options.progress.clone(), output != TermOutput::None);
        let pulse = monitor.pulse.clone();
        let mut sink = TermSink::new(output, names, limit, &pulse);
        let outcome = if limit == Some(0) { Ok(Report::default()) } else { work(&mut sink, &options) };
        drop(monitor);
        let written = sink.finish(outcome.is_ok());
        let mut report = outcome?;
        written?;
        report.longest_gap = sink.longest_gap;
        self.stats.line("variables", names.join(" "));
        self.stats.line("terms", sink.terms);
        self.stats.duration("time to first", sink.first.map(|first| first - self.stats.started));
        self.stats.finish(&report);
        Ok(())
    }

    fn by_engine(
        &self,
        scaled: &ScaledPencil<Z>,
        options: &engine::Options,
        sink: &mut TermSink,
    ) -> Result<Report, Error> {
        let mut listing = engine::list(scaled.pencil(), options, &mut self.arguments.run.rng())?;
        let _ = listing.visit_terms(&self.integers, |edges, coefficient| {
            let coefficient = scaled.coefficient(edges, coefficient);
            let text = match &self.modulus {
                None => Some(coefficient.to_string()),
                Some(modulus) => modulus.reduce(coefficient).filter(|residue| residue != "0"),
            };
            text.map_or(ControlFlow::Continue(()), |text| sink.accept(&text, &Monomial::multilinear(edges)))
        })?;
        self.stats.line("algorithm", "engine");
        listing.certify()
    }

    fn by_black_box<B>(&self, black_box: &B, options: &Options, sink: &mut TermSink) -> Result<Report, Error>
    where
        B: BlackBox<Rationals<Z>>
            + BlackBox<PrimeField>
            + BlackBox<Extension>
            + BlackBox<BigPrimeField<Z>>
            + Sync,
    {
        let algorithm = match self.arguments.algorithm.general() {
            Some(Algorithm::BenOrTiwari) if options.terms.is_some() && self.modulus.is_none() => {
                Algorithm::BenOrTiwariDeterministic
            }
            named => named.unwrap_or_else(|| Algorithm::auto(options, self.arguments.limit.is_some())),
        };
        let (counted, rng, rationals) =
            (Counted::new(black_box), &mut self.arguments.run.rng(), Rationals(self.integers));
        let _ = match &self.modulus {
            Some(Modulus::Big(field)) => {
                algorithm.over_field(field, &counted, options, rng, &mut |term| {
                    sink.accept(&field.format(&term.coefficient), &term.monomial)
                })?
            }
            Some(Modulus::Word(field)) => algorithm.modulo(field, &counted, options, rng, &mut |term| {
                sink.accept(&field.format(&term.coefficient), &term.monomial)
            })?,
            None => algorithm.over_rationals(&rationals, &counted, options, rng, &mut |term| {
                sink.accept(&term.coefficient.to_string(), &term.monomial)
            })?,
        };
        self.stats.line("algorithm", AlgorithmName::of(algorithm));
        self.stats.line("class", format_args!("{:?}", algorithm.class()));
        self.stats.line("calls", counted.calls());
        self.stats.line("largest point", format_args!("{} bits", counted.point_bits()));
        Ok(super::bounded_by(options.epsilon))
    }
}
