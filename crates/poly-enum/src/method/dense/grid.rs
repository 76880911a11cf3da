//! The monomials within the degrees, and their coefficients from lines at several values of the second variable.

use std::cmp::Reverse;
use std::ops::Range;

use poly_arith::PrimeField;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::TOO_LARGE;
use super::line::Line;
use super::progression::Progression;
use super::span::{self, Span};
use crate::engine::Progress;
use crate::method::offer::Refusal;
use crate::packed::Monomials;
use crate::packed::layout::Layout;
use crate::threads::Threads;
use crate::{Error, Expression};

/// It has a row for each exponent of the line's variable, which holds the exponents of the second.
pub(super) struct Grid<'e> {
    expression: &'e Expression,
    line: Line<'e>,
    second: Option<u32>,
    /// The result's span in the second variable, and that of its total degree.
    of_second: Span,
    total: Span,
    highest_degree: usize,
}

/// The monomials of a grid in descending order, with the index of each in an image.
pub(super) struct Cells {
    pub(super) monomials: Monomials,
    pub(super) indices: Vec<usize>,
}

impl<'e> Grid<'e> {
    /// With the lines along the variable that makes it cheapest.
    pub(super) fn new(expression: &'e Expression) -> Result<Self, Refusal> {
        let degrees = (0..).zip(&expression.bounds.degrees);
        let variables: Vec<u32> =
            degrees.filter(|(_, degree)| **degree > 0).map(|(index, _)| index).collect();
        if variables.len() > 2 {
            return Err(Refusal("dense takes at most two variables"));
        }
        let spans = |variables: &[u32]| span::of_gates(expression, variables).ok_or(TOO_LARGE);
        let totals = spans(&variables)?;
        let highest_degree = totals.iter().map(|span| span.high()).max().unwrap_or(0);
        let highest_degree = highest_degree.max(expression.total_degree().try_into().unwrap_or(usize::MAX));
        let total = totals[totals.len() - 1];
        let along =
            |line, second, of_second| Self { expression, line, second, of_second, total, highest_degree };
        let &[x, y] = &variables[..] else {
            return Ok(along(
                Line::new(expression, variables.first().copied(), totals),
                None,
                Span::CONSTANT,
            ));
        };
        let along_x = Line::new(expression, Some(x), spans(&[x])?);
        let along_y = Line::new(expression, Some(y), spans(&[y])?);
        let (of_x, of_y) = (along_x.span(), along_y.span());
        let (first, other) = (along(along_x, Some(y), of_y), along(along_y, Some(x), of_x));
        Ok(if first.nanoseconds() <= other.nanoseconds() { first } else { other })
    }

    /// A bound on the total degree of every gate that is evaluated.
    pub(super) fn highest_degree(&self) -> usize {
        self.highest_degree
    }

    /// The exponents of the line's variable.
    fn exponents(&self) -> Range<usize> {
        self.line.span().low..self.line.span().end
    }

    /// The exponents of the second variable that may go with one of those.
    fn row(&self, exponent: usize) -> Span {
        let Some(rest) = self.total.high().checked_sub(exponent) else { return Span::default() };
        let low = self.total.low.saturating_sub(exponent).max(self.of_second.low);
        Span::between(low, rest.min(self.of_second.high()))
    }

    /// No row is longer than this, so a homogeneous polynomial takes a single line.
    pub(super) fn lines(&self) -> usize {
        self.of_second.len().min(self.total.len()).max(1)
    }

    /// About the number of monomials. A sample of the rows keeps the offer quick at any degree.
    pub(super) fn terms(&self) -> f64 {
        const SAMPLE: usize = 1 << 10;
        let step = self.exponents().len() / SAMPLE + 1;
        self.exponents().step_by(step).map(|exponent| self.row(exponent).len() as f64 * step as f64).sum()
    }

    /// The gates, and the entries of their matrices that are not zero.
    pub(super) fn size_of_input(&self) -> usize {
        self.expression.gates.len() + self.line.entries()
    }

    /// Roughly the time of one image.
    pub(super) fn nanoseconds(&self) -> f64 {
        let lines = self.lines();
        let to_interpolate = if self.second.is_some() { Progression::nanoseconds(lines) } else { 0.0 };
        lines as f64 * self.line.nanoseconds + self.exponents().len() as f64 * to_interpolate
    }

    /// Roughly what a run with so many primes holds.
    pub(super) fn bytes(&self, primes: f64) -> f64 {
        const WORDS_PER_TERM: f64 = 6.0;
        let values = self.lines() as f64 * self.exponents().len() as f64;
        8.0 * (self.line.words() as f64 + values + self.terms() * (WORDS_PER_TERM + 2.0 * primes))
    }

    pub(super) fn cells(&self) -> Cells {
        let layout = Layout::new(&self.expression.bounds.degrees);
        debug_assert_eq!(layout.words, 1, "two degrees within the limit fit a word");
        let mut keys = Vec::new();
        for first in self.exponents() {
            let row = self.row(first);
            for second in row.low..row.end {
                let mut key = [0];
                for (variable, exponent) in [(self.line.variable, first), (self.second, second)] {
                    if let Some(variable) = variable {
                        layout.multiply(&mut key, variable as usize, exponent as u64);
                    }
                }
                keys.extend(key);
            }
        }
        let mut indices: Vec<usize> = (0..keys.len()).collect();
        indices.sort_unstable_by_key(|&index| Reverse(keys[index]));
        let keys = indices.iter().map(|&index| keys[index]).collect();
        Cells { monomials: Monomials { layout, keys }, indices }
    }

    /// The coefficients modulo a prime, row by row. The prime must be above the highest degree plus two.
    pub(super) fn image(
        &self,
        field: &PrimeField,
        progress: &Progress,
        threads: &Threads,
        rng: &mut dyn Rng,
    ) -> Result<Vec<u64>, Error> {
        if self.second.is_none() {
            return self.line.image(field, 1, progress, rng);
        }
        let progression = Progression::new(field, self.lines(), rng);
        let seeded = progression.points.iter().map(|&point| (point, Xoshiro256PlusPlus::from_rng(rng)));
        let lines = threads.map(seeded, |(point, mut rng)| self.line.image(field, point, progress, &mut rng));
        let lines = lines.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut coefficients = Vec::new();
        for (index, row) in self.exponents().map(|exponent| self.row(exponent)).enumerate() {
            progress.proceed()?;
            let values = lines.iter().map(|line| line[index]).collect();
            coefficients.extend(&progression.interpolate(values, row.low)[..row.len()]);
        }
        Ok(coefficients)
    }
}
