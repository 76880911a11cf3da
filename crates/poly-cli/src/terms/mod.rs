//! Where the terms of a polynomial go: the limit, the buffered output, and the figures of `--stats`.

mod latex;
mod lines;
mod product;
mod tables;

use std::cell::OnceCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use lines::Lines;
use poly_arith::Fraction;
use poly_enum::{BitField, ExpandedCoefficient, PackedTerms, Renderer, TermVisitor};
use product::Product;
use tables::Tables;

use crate::arguments::TermOutput;
use crate::monitor::Pulse;

/// The most terms between two looks at the clock, the limit and the buffer, while they come fast.
const STRIDE: u64 = 256;
const BUFFER_BYTES: usize = 1 << 16;
/// Terms that come faster than this are buffered.
const BURST: Duration = Duration::from_micros(20);

/// What is printed of a polynomial.
#[derive(Clone, Copy)]
pub struct TermFormat {
    pub output: TermOutput,
    pub limit: Option<u64>,
    pub is_shard: bool,
}

pub struct TermSink<'a> {
    output: TermOutput,
    /// There are none if terms are only counted.
    lines: Option<Lines>,
    /// They are made when the first packed terms come.
    tables: OnceCell<Option<Tables>>,
    monomial: Product,
    /// The text of a shard starts with a sign, so that those of all shards join into one sum.
    is_shard: bool,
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
    pub fn new(format: TermFormat, names: &[String], pulse: &'a Pulse) -> Self {
        let TermFormat { output, limit, is_shard } = format;
        Self {
            output,
            lines: (!matches!(output, TermOutput::None | TermOutput::Count))
                .then(|| Lines::new(output, names, is_shard)),
            tables: OnceCell::new(),
            is_shard,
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

    #[inline(always)]
    fn count_term(&mut self) -> ControlFlow<()> {
        self.terms += 1;
        if self.terms == self.attend_at { self.attend() } else { ControlFlow::Continue(()) }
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

    /// Writes the lines of so many `terms`, which a renderer has made.
    fn write_rendered(&mut self, text: &[u8], terms: u64) -> ControlFlow<()> {
        let Some(lines) = &mut self.lines else { return ControlFlow::Continue(()) };
        let text = lines.continued_by(text);
        if text.len() < BUFFER_BYTES / 4 {
            lines.buffer.extend_from_slice(text);
        } else {
            self.pulse.make_way();
            self.written = self.flush().and_then(|()| io::stdout().write_all(text));
        }
        self.terms += terms;
        if self.written.is_err() { ControlFlow::Break(()) } else { self.attend() }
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
        let is_zero = matches!(self.output, TermOutput::Text | TermOutput::Nested | TermOutput::Latex)
            && self.terms == 0
            && self.limit > 0;
        if whole_answer && (is_zero || self.lines.is_none()) {
            writeln!(io::stdout(), "{}{}", if is_zero && self.is_shard { "+ " } else { "" }, self.terms)?;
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
        self.count_term()
    }

    fn visit_packed(&mut self, terms: PackedTerms) -> Option<ControlFlow<()>> {
        if let Some(text) = terms.text() {
            return Some(self.write_rendered(text, terms.iter().len() as u64));
        }
        let lines = self.lines.as_ref()?;
        self.tables.get_or_init(|| lines.tables(terms.fields())).as_ref()?;
        Some(terms.iter().try_for_each(|(coefficient, key)| {
            if let (Some(lines), Some(Some(tables))) = (&mut self.lines, self.tables.get()) {
                lines.push_packed(coefficient, key, tables);
            }
            self.count_term()
        }))
    }

    fn renderer(&self, fields: &[BitField]) -> Option<Renderer> {
        self.lines.as_ref().filter(|_| self.limit == u64::MAX)?.renderer(fields)
    }

    fn expect_delays(&mut self) {
        self.may_be_slow = true;
    }
}
