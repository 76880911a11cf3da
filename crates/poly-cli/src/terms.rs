//! Where the terms of a polynomial go.

use std::io::{self, BufWriter, Stdout, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use poly_enum::Monomial;

use crate::arguments::TermOutput;
use crate::monitor::Pulse;

/// Terms that come faster than this are buffered until the clock ticks.
const BURST: Duration = Duration::from_micros(20);

pub struct TermSink<'a> {
    output: TermOutput,
    names: &'a [String],
    limit: Option<u64>,
    pulse: &'a Pulse,
    out: BufWriter<Stdout>,
    written: io::Result<()>,
    tick: u64,
    last: Option<Instant>,
    pub terms: u64,
    pub first: Option<Instant>,
    pub longest_gap: Option<Duration>,
}

impl<'a> TermSink<'a> {
    pub fn new(output: TermOutput, names: &'a [String], limit: Option<u64>, pulse: &'a Pulse) -> Self {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        Self {
            output,
            names,
            limit,
            pulse,
            out,
            written: Ok(()),
            tick: 0,
            last: None,
            terms: 0,
            first: None,
            longest_gap: None,
        }
    }

    /// Takes one term, and breaks at the limit or when the output fails.
    pub fn accept(&mut self, coefficient: &str, monomial: &Monomial) -> ControlFlow<()> {
        let (now, tick) = (Instant::now(), self.pulse.ticks.load(Relaxed));
        let gap = self.last.map(|last| now - last);
        (self.first, self.longest_gap) = (self.first.or(Some(now)), self.longest_gap.max(gap));
        self.written = self.write(coefficient, monomial);
        if self.written.is_ok() && (gap.is_none_or(|gap| gap > BURST) || tick != self.tick) {
            self.written = self.out.flush();
        }
        (self.terms, self.tick, self.last) = (self.terms + 1, tick, Some(Instant::now()));
        self.pulse.solutions.store(self.terms, Relaxed);
        if self.written.is_err() || self.limit == Some(self.terms) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn write(&mut self, coefficient: &str, monomial: &Monomial) -> io::Result<()> {
        let out = &mut self.out;
        let named =
            monomial.powers().iter().map(|&(variable, exponent)| (&self.names[variable as usize], exponent));
        match self.output {
            TermOutput::None => return Ok(()),
            TermOutput::Exponents => {
                out.write_all(coefficient.as_bytes())?;
                (0..self.names.len() as u32)
                    .try_for_each(|variable| write!(out, " {}", monomial.exponent(variable)))?;
            }
            TermOutput::Jsonl => {
                let powers: Vec<String> =
                    named.map(|(name, exponent)| format!("\"{name}\":{exponent}")).collect();
                write!(out, "{{\"coefficient\":\"{coefficient}\",\"powers\":{{{}}}}}", powers.join(","))?;
            }
            TermOutput::Text => {
                let (sign, magnitude) =
                    coefficient.strip_prefix('-').map_or(("+ ", coefficient), |magnitude| ("- ", magnitude));
                let shown = if magnitude == "1" && !monomial.powers().is_empty() { "" } else { magnitude };
                write!(out, "{}{shown}", if self.terms == 0 && sign == "+ " { "" } else { sign })?;
                for (index, (name, exponent)) in named.enumerate() {
                    write!(out, "{}{name}", if index == 0 && shown.is_empty() { "" } else { "*" })?;
                    if exponent > 1 {
                        write!(out, "**{exponent}")?;
                    }
                }
            }
        }
        out.write_all(b"\n")
    }

    /// Writes what is left. After a run that `succeeded`, that includes the count or the zero polynomial.
    pub fn finish(&mut self, succeeded: bool) -> io::Result<()> {
        std::mem::replace(&mut self.written, Ok(()))?;
        let is_zero = self.output == TermOutput::Text && self.terms == 0 && self.limit != Some(0);
        if succeeded && (is_zero || self.output == TermOutput::None) {
            writeln!(self.out, "{}", self.terms)?;
        }
        self.out.flush()
    }
}
