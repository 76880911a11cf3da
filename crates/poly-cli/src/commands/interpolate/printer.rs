//! Polynomials and quotients on standard output, and their figures.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use poly_arith::Integers;
use poly_enum::engine::Progress;
use poly_enum::{Polynomial, Summary};
use rand::rngs::StdRng;

use super::Stop;
use crate::arguments::TermOutput;
use crate::failure::Failure;
use crate::monitor::Monitor;
use crate::stats::Stats;
use crate::terms::{TermFormat, TermSink};

pub(super) struct Printer<'a, Z: Integers> {
    integers: Z,
    format: TermFormat,
    names: &'a [String],
    monitor: &'a Monitor,
    progress: &'a Arc<Progress>,
    rng: StdRng,
    /// Of all that has been printed.
    terms: Z::Elem,
    first: Option<Instant>,
    longest_gap: Option<Duration>,
}

impl<'a, Z: Integers> Printer<'a, Z> {
    pub(super) fn new(
        integers: Z,
        format: TermFormat,
        names: &'a [String],
        monitor: &'a Monitor,
        progress: &'a Arc<Progress>,
        rng: StdRng,
    ) -> Self {
        let terms = integers.zero();
        Self { integers, format, names, monitor, progress, rng, terms, first: None, longest_gap: None }
    }

    /// Unless they are printed `as_quotients`, the results must be polynomials.
    pub(super) fn print(
        &mut self,
        results: &[Polynomial<Z>],
        as_quotients: bool,
        has_headings: bool,
    ) -> Result<(), Stop> {
        if let Some(index) = results.iter().position(Polynomial::is_proper_quotient).filter(|_| !as_quotients)
        {
            let message = format!("output {} is no polynomial; a quotient needs --rational", index + 1);
            return Err(Stop::Command(Failure::Run(message)));
        }
        let [before, between, after] = match self.format.output {
            TermOutput::Text | TermOutput::Nested => ["(\n", ")/(\n", ")\n"],
            TermOutput::Latex => ["\\frac{\n", "}{\n", "}\n"],
            TermOutput::Jsonl => ["{\"part\":\"numerator\"}\n", "{\"part\":\"denominator\"}\n", ""],
            _ => ["", "/\n", ""],
        };
        for (result, number) in results.iter().zip(1..) {
            self.heading(has_headings.then_some(number))?;
            let Some(denominator) = result.denominator().filter(|_| as_quotients) else {
                self.print_terms(result)?;
                continue;
            };
            for (side, opening) in [(result, before), (denominator, between)] {
                self.write(opening)?;
                self.print_terms(side)?;
            }
            self.write(after)?;
        }
        Ok(())
    }

    /// The line before the result with this number, if results are numbered.
    pub(super) fn heading(&self, number: Option<usize>) -> io::Result<()> {
        match (number, self.format.output) {
            (None, _) => Ok(()),
            (Some(number), TermOutput::Jsonl) => self.write(format_args!("{{\"output\":{number}}}\n")),
            (Some(number), TermOutput::Latex) => self.write(format_args!("% output {number}\n")),
            (Some(number), _) => self.write(format_args!("# output {number}\n")),
        }
    }

    /// The number of terms of a polynomial that is not printed.
    pub(super) fn count(&mut self, polynomial: &Polynomial<Z>) -> Result<Z::Elem, Stop> {
        let count = polynomial.count(self.progress, &mut self.rng)?;
        self.terms = self.integers.add(&self.terms, &count);
        Ok(count)
    }

    pub(super) fn write(&self, text: impl std::fmt::Display) -> io::Result<()> {
        self.monitor.settle();
        write!(io::stdout(), "{text}")
    }

    pub(super) fn print_terms(&mut self, polynomial: &Polynomial<Z>) -> Result<(), Stop> {
        let mut sink = TermSink::new(self.format, self.names, &self.monitor.pulse);
        let outcome = self.run(polynomial, &mut sink);
        self.monitor.settle();
        let written = sink.finish(matches!(outcome, Ok(None)));
        let terms = outcome?.unwrap_or_else(|| self.integers.natural(sink.terms.into()));
        self.terms = self.integers.add(&self.terms, &terms);
        self.first = self.first.or(sink.first);
        self.longest_gap = self.longest_gap.max(sink.longest_gap);
        Ok(written?)
    }

    /// Gives the terms to `sink`, or else prints the answer without them and returns their number.
    fn run(&mut self, polynomial: &Polynomial<Z>, sink: &mut TermSink) -> Result<Option<Z::Elem>, Stop> {
        match (self.format.output, self.format.limit) {
            (_, Some(0)) => Ok(None),
            (TermOutput::Count, None) => {
                self.monitor.warn_when_memory_is_full();
                let count = polynomial.count(self.progress, &mut self.rng)?;
                self.write(format_args!("{count}\n"))?;
                Ok(Some(count))
            }
            (TermOutput::Nested, _) => {
                let Some(nested) = polynomial.nest(self.progress, &mut self.rng, sink)? else {
                    return Ok(None);
                };
                self.monitor.settle();
                let mut out = io::BufWriter::new(io::stdout().lock());
                nested.write(self.names, &mut out).and_then(|()| out.flush())?;
                Ok(Some(nested.terms()))
            }
            _ => Ok(polynomial.visit(self.progress, &mut self.rng, sink).map(|_| None)?),
        }
    }

    /// The lines of `--stats`.
    pub(super) fn report(&self, mut summary: Summary, stats: &Stats) {
        stats.line("algorithm", summary.method);
        summary.class.inspect(|class| stats.line("class", format_args!("{class:?}")));
        stats.line("calls", summary.calls);
        if summary.point_bits > 0 {
            stats.line("largest point", format_args!("{} bits", summary.point_bits));
        }
        stats.line("variables", self.names.join(" "));
        stats.line("terms", &self.terms);
        stats.duration("time to first", self.first.map(|first| first - stats.started));
        summary.report.longest_gap = summary.report.longest_gap.max(self.longest_gap);
        stats.finish(&summary.report);
    }
}
