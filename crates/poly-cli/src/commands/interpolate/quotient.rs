//! Quotients of polynomials, and boxes with several outputs.

use std::fmt::Display;
use std::io::Write;

use poly_arith::{BigPrimeField, Integers, PrimeField};
use poly_enum::quotient::{self, Quotient, QuotientBox};
use poly_enum::{InterpolationOptions, RationalExpression, Term};

use super::Job;
use super::black_box::signed;
use crate::arguments::{AlgorithmName, TermOutput};
use crate::failure::Failure;
use crate::modulus::Modulus;
use crate::monitor::Monitor;
use crate::terms::{Coefficient, TermSink};

impl<Z: Integers> Job<'_, Z> {
    pub(super) fn require_options_of_quotients(&self) -> Result<(), Failure> {
        if self.arguments.algorithm != AlgorithmName::Auto || self.arguments.limit.is_some() {
            return Err(Failure::Usage(
                "quotients and --outputs take neither --algorithm nor --limit".into(),
            ));
        }
        Ok(())
    }

    /// `expression` is the box itself, if that is one.
    pub(super) fn quotients<B: QuotientBox<PrimeField> + QuotientBox<BigPrimeField<Z>>>(
        &self,
        black_box: &B,
        expression: Option<&RationalExpression>,
        names: &[String],
        options: InterpolationOptions,
    ) -> Result<(), Failure> {
        let (monitor, rng) = (Monitor::start(options.progress.clone(), false), &mut self.rng());
        let is_quotient = self.arguments.rational || expression.is_some();
        let printer = QuotientPrinter {
            output: self.arguments.output,
            names,
            monitor: &monitor,
            is_quotient,
            has_headings: self.arguments.outputs.is_some(),
        };
        let terms = match (&self.modulus, expression) {
            (Some(Modulus::Word(field)), _) => {
                printer.print(&quotient::over_field(field, black_box, &options, rng)?)
            }
            (Some(Modulus::Big(field)), _) => {
                printer.print(&quotient::over_field(field, black_box, &options, rng)?)
            }
            (None, Some(expression)) => {
                printer.print(&[expression.in_lowest_terms(&self.integers, &options, rng)?])
            }
            (None, None) => {
                printer.print(&quotient::over_rationals(&self.integers, black_box, &options, rng)?)
            }
        }?;
        self.stats.line("calls", options.progress.calls());
        self.stats.line("variables", names.join(" "));
        self.stats.line("terms", terms);
        self.stats.finish(&crate::commands::bounded_by(options.epsilon));
        Ok(())
    }
}

struct QuotientPrinter<'a> {
    output: TermOutput,
    names: &'a [String],
    monitor: &'a Monitor,
    /// Otherwise each result must be a polynomial, and is printed as one.
    is_quotient: bool,
    has_headings: bool,
}

impl QuotientPrinter<'_> {
    /// Returns the number of terms.
    fn print<E: Display>(&self, results: &[Quotient<E>]) -> Result<usize, Failure> {
        self.monitor.settle();
        let divides = |result: &Quotient<E>| result.denominator[0].monomial.total_degree() > 0;
        if let Some(index) = results.iter().position(divides).filter(|_| !self.is_quotient) {
            return Err(Failure::Run(format!(
                "output {} is no polynomial; a quotient needs --rational",
                index + 1
            )));
        }
        let [before, between, after] = match self.output {
            _ if !self.is_quotient => ["", "", ""],
            TermOutput::Text | TermOutput::Factored => ["(\n", ")/(\n", ")\n"],
            TermOutput::Jsonl => ["{\"part\":\"numerator\"}\n", "{\"part\":\"denominator\"}\n", ""],
            _ => ["", "/\n", ""],
        };
        let (mut out, mut terms) = (std::io::stdout(), 0);
        for (result, number) in results.iter().zip(1..) {
            match self.output {
                _ if !self.has_headings => {}
                TermOutput::Jsonl => writeln!(out, "{{\"output\":{number}}}")?,
                _ => writeln!(out, "# output {number}")?,
            }
            write!(out, "{before}")?;
            terms += self.print_side(&result.numerator)?;
            if self.is_quotient {
                write!(out, "{between}")?;
                terms += self.print_side(&result.denominator)?;
            }
            write!(out, "{after}")?;
        }
        Ok(terms)
    }

    fn print_side<E: Display>(&self, terms: &[Term<E>]) -> Result<usize, Failure> {
        let mut sink = TermSink::new(self.output, self.names, None, &self.monitor.pulse);
        let _ = terms.iter().try_for_each(|term| {
            sink.accept(Coefficient::Text(&term.coefficient.to_string()), |product| {
                signed(&term.monomial, 1)
                    .for_each(|(variable, exponent)| product.multiply(variable, exponent));
            })
        });
        sink.finish(true)?;
        Ok(terms.len())
    }
}
