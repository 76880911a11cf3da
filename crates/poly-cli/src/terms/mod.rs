//! Where the terms of a polynomial go: the limit, the buffered output, and the figures of `--stats`.

mod lines;
mod product;

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use lines::Lines;
use poly_arith::Fraction;
use poly_enum::{ExpandedCoefficient, TermVisitor};
use product::Product;

use crate::arguments::TermOutput;
use crate::monitor::Pulse;

/// The most terms between two looks at the clock, the limit and the buffer, while they come fast.
const STRIDE: u64 = 256;
const BUFFER_BYTES: usize = 1 << 16;
/// Terms that come faster than this are buffered.
const BURST: Duration = Duration::from_micros(20);

pub struct TermSink<'a> {
    output: TermOutput,
    /// There are none if terms are only counted.
    lines: Option<Lines>,
    monomial: Product,
    limit: u64,
    pulse: &'a Pulse,
    written: io::Result<()>,
    /// Whether the next term may take long, so that each is timed and none waits in the buffer.
    may_be_slow: bool,
    /// The number of terms at which `attend` is next called.
    attend_at: u64,
    tick: u64,
    last: Option<Instant>,
    pub terms: u64,
    pub first: Option<Instant>,
    pub longest_gap: Option<Duration>,
}

impl<'a> TermSink<'a> {
    pub fn new(output: TermOutput, names: &[String], limit: Option<u64>, pulse: &'a Pulse) -> Self {
        Self {
            output,
            lines: (!matches!(output, TermOutput::None | TermOutput::Count))
                .then(|| Lines::new(output, names)),
            monomial: Product::new(names.len()),
            limit: limit.unwrap_or(u64::MAX),
            pulse,
            written: Ok(()),
            may_be_slow: false,
            attend_at: 1,
            tick: 0,
            last: None,
            terms: 0,
            first: None,
            longest_gap: None,
        }
    }

    #[inline(never)]
    fn attend(&mut self) -> ControlFlow<()> {
        let tick = self.pulse.ticks.load(Relaxed);
        let mut is_due = self.first.is_none() || std::mem::replace(&mut self.tick, tick) != tick;
        self.first.get_or_insert_with(Instant::now);
        if self.may_be_slow {
            let gap = self.last.map(|last| last.elapsed());
            self.longest_gap = self.longest_gap.max(gap);
            is_due |= gap.is_some_and(|gap| gap > BURST);
        }
        if is_due || self.lines.as_ref().is_some_and(|lines| lines.buffer.len() >= BUFFER_BYTES) {
            self.written = self.flush();
        }
        self.last = self.may_be_slow.then(Instant::now);
        self.pulse.solutions.store(self.terms, Relaxed);
        let stride = if self.may_be_slow { 1 } else { STRIDE.min(1 + self.terms / 16) };
        self.attend_at = self.limit.min(self.terms + stride);
        if self.written.is_err() || self.terms == self.limit {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(Lines { buffer, .. }) = self.lines.as_mut().filter(|lines| !lines.buffer.is_empty()) else {
            return Ok(());
        };
        self.pulse.make_way();
        let written = io::stdout().write_all(buffer);
        buffer.clear();
        written
    }

    /// Writes what is left. If the terms were the `whole_answer`, that includes their number or the zero polynomial.
    pub fn finish(&mut self, whole_answer: bool) -> io::Result<()> {
        std::mem::replace(&mut self.written, Ok(()))?;
        self.flush()?;
        let is_zero = matches!(self.output, TermOutput::Text | TermOutput::Factored)
            && self.terms == 0
            && self.limit > 0;
        if whole_answer && (is_zero || self.lines.is_none()) {
            writeln!(io::stdout(), "{}", self.terms)?;
        }
        io::stdout().flush()
    }
}

/// It breaks at the limit, and when the output fails.
impl<E> TermVisitor<E> for TermSink<'_>
where
    Fraction<E>: Display,
{
    #[inline(always)]
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<E>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        match &mut self.lines {
            Some(lines) => {
                powers.for_each(|(variable, exponent)| self.monomial.multiply(variable, exponent));
                lines.push(coefficient, &mut self.monomial);
            }
            None => _ = std::hint::black_box(&coefficient),
        }
        self.terms += 1;
        if self.terms == self.attend_at { self.attend() } else { ControlFlow::Continue(()) }
    }

    fn expect_delays(&mut self) {
        self.may_be_slow = true;
    }
}
