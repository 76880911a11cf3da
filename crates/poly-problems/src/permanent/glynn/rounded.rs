//! The permanent of floats, with an estimate of its error.
//!
//! Glynn's terms cancel least if the sizes of each row and column add up to 1, so the matrix is scaled by Sinkhorn's method. The
//! roundings of the products are estimated from the sum of the sizes of the terms. The entries are rounded too. That does no harm
//! to a balanced matrix without negative entries, and for any other a second run with slightly other entries tells what it does, or
//! else the minors.

use poly_enum::engine::EngineOptions;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::terms::{Complex, Derivatives, Real, Values, derivative_output};
use super::{Sums, seconds, sums};
use crate::Error;
use crate::float::{Float, ROUNDING, TOLERANCE, power_of_two};
use crate::permanent::Wanted;

/// All scaled entries are multiples of this. The sums of the columns stay below 2, and so are exact.
const UNIT: f64 = power_of_two(-52);

/// An entry, which may be the sum of several weights.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// The real and the imaginary part.
    pub(crate) parts: [Float; 2],
    /// The sum of the sizes of the parts of all its weights.
    pub(crate) size: Float,
}

pub(crate) struct Scaled {
    /// With the `parts` of each entry side by side.
    rows: Vec<Vec<f64>>,
    /// It is 1 for a real matrix, and 2 for a complex one.
    parts: usize,
    /// The scaled size of each entry, row by row.
    sizes: Vec<f64>,
    /// What each row was divided by, and each column.
    divisors: [Vec<Float>; 2],
    /// Whether the rounding of the entries needs no check.
    is_harmless: bool,
}

/// The real and the imaginary part of a permanent, and of each of its minors if they are wanted.
pub(crate) struct Evaluated {
    pub(crate) value: [Float; 2],
    pub(crate) minors: Vec<[Float; 2]>,
}

impl Scaled {
    /// For a square matrix of one of the `ORDERS`. There is none if a row or a column is zero.
    pub(crate) fn new(cells: &[Vec<Cell>]) -> Option<Self> {
        let (divisors, is_balanced) = balancing_divisors(cells)?;
        let is_complex = cells.iter().flatten().any(|cell| !cell.parts[1].is_zero());
        let parts = 1 + usize::from(is_complex);
        let (mut rows, mut sizes) = (vec![Vec::new(); cells.len()], Vec::new());
        for (row, own) in cells.iter().enumerate() {
            for (cell, &of_column) in own.iter().zip(&divisors[1]) {
                let scaled = |value: Float| (value / (divisors[0][row] * of_column)).to_f64();
                rows[row]
                    .extend(cell.parts[..parts].iter().map(|&part| (scaled(part) / UNIT).round() * UNIT));
                sizes.push(if cell.size.is_zero() { 0.0 } else { scaled(cell.size).max(UNIT) });
            }
        }
        let is_positive = cells.iter().flatten().all(|cell| cell.size == cell.parts[0]);
        Some(Self { rows, parts, sizes, divisors, is_harmless: is_balanced && is_positive })
    }

    /// Roughly, on one thread.
    pub(crate) fn seconds(&self, wanted: Wanted) -> f64 {
        let for_checks = if self.is_harmless { 2 } else { 4 };
        let per_factor =
            if wanted == Wanted::Minors { 14 } else { for_checks } * if self.parts == 1 { 1 } else { 3 };
        seconds(self.rows.len(), per_factor * self.rows.len())
    }

    fn values(&self, rows: &[Vec<f64>], options: &EngineOptions) -> Result<Sums, Error> {
        if self.parts == 1 {
            sums(rows, &Values(Real), false, options)
        } else {
            sums(rows, &Values(Complex), false, options)
        }
    }

    /// The sums for the value alone, if they are accurate.
    fn accurate_values(&self, options: &EngineOptions) -> Result<Option<Sums>, Error> {
        /// The second run changes the entries by up to so many units.
        const SHAKE: i32 = 1 << 22;
        /// One random change may happen to do little, with a chance of about the reciprocal of this.
        const MARGIN: f64 = 3000.0;
        let sums = self.values(&self.rows, options)?;
        let mut by_entries = 0.0;
        if !self.is_harmless {
            let (mut shaken, rng) = (self.rows.clone(), &mut StdRng::seed_from_u64(0));
            let filled = shaken
                .iter_mut()
                .flatten()
                .enumerate()
                .filter(|(index, _)| self.sizes[index / self.parts] > 0.0);
            filled.for_each(|(_, part)| *part += UNIT * f64::from(rng.random_range(-SHAKE..=SHAKE)));
            let ([a, b], [c, d]) =
                (self.number(&sums, 0, 0), self.number(&self.values(&shaken, options)?, 0, 0));
            by_entries = MARGIN * modulus([a - c, b - d]) / f64::from(SHAKE);
        }
        Ok(self.is_accurate(&sums, by_entries).then_some(sums))
    }

    /// The sums for the minors too, if they are accurate for what is `wanted`.
    fn accurate_minors(&self, wanted: Wanted, options: &EngineOptions) -> Result<Option<Sums>, Error> {
        let (rows, order) = (&self.rows, self.rows.len());
        let sums = match self.parts {
            1 => sums(rows, &Derivatives { product: Real, order }, true, options)?,
            _ => sums(rows, &Derivatives { product: Complex, order }, true, options)?,
        };
        let filled = self.sizes.iter().enumerate().filter(|(_, size)| **size > 0.0 && !self.is_harmless);
        let mut error: f64 = filled
            .map(|(cell, size)| (UNIT + 4.0 * ROUNDING * size) * modulus(self.minor(&sums, cell)))
            .sum();
        if wanted == Wanted::Minors {
            let largest = self.sizes.iter().copied().fold(0.0, f64::max);
            error += self.rounding_of_a_term() * largest * sums.of(0, self.parts + 1).high;
        }
        Ok(self.is_accurate(&sums, error).then_some(sums))
    }

    /// There is no result if its error may be over the tolerance.
    pub(crate) fn evaluate(
        &self,
        wanted: Wanted,
        options: &EngineOptions,
    ) -> Result<Option<Evaluated>, Error> {
        let order = self.rows.len();
        let mut sums = if wanted == Wanted::Value { self.accurate_values(options)? } else { None };
        if sums.is_none() && (wanted == Wanted::Minors || !self.is_harmless) {
            sums = self.accurate_minors(wanted, options)?;
        }
        let Some(sums) = sums else { return Ok(None) };
        let [of_rows, of_columns] = &self.divisors;
        let scale = of_rows
            .iter()
            .chain(of_columns)
            .fold(Float::new(1.0, 1 - order as i64), |product, &own| product * own);
        let unscaled = |number: [f64; 2], scale: Float| number.map(|part| Float::of_double(part) * scale);
        let minor = |cell: usize| {
            unscaled(self.minor(&sums, cell), scale / (of_rows[cell / order] * of_columns[cell % order]))
        };
        let minors = (0..order * order).filter(|_| wanted == Wanted::Minors).map(minor).collect();
        Ok(Some(Evaluated { value: unscaled(self.number(&sums, 0, 0), scale), minors }))
    }

    /// The sum whose parts begin at this output.
    fn number(&self, sums: &Sums, row: usize, output: usize) -> [f64; 2] {
        [0, 1].map(|part| if part < self.parts { sums.of(row, output + part).high } else { 0.0 })
    }

    fn minor(&self, sums: &Sums, cell: usize) -> [f64; 2] {
        let order = self.rows.len();
        self.number(sums, cell / order, derivative_output(self.parts, cell % order))
    }

    /// A term has a rounding for each factor. Equal terms share theirs, so those of different terms are taken to add up.
    fn rounding_of_a_term(&self) -> f64 {
        2.0 * (self.rows.len() as f64).sqrt() * ROUNDING
    }

    /// With a `further_error` beside that of the terms.
    fn is_accurate(&self, sums: &Sums, further_error: f64) -> bool {
        /// Below this, terms may have underflowed.
        const LEAST_VALUE: f64 = power_of_two(-900);
        let error = self.rounding_of_a_term() * sums.of(0, self.parts).high + further_error;
        let value = modulus(self.number(sums, 0, 0));
        value > LEAST_VALUE && error <= TOLERANCE * value
    }
}

fn modulus([real, imaginary]: [f64; 2]) -> f64 {
    real.hypot(imaginary)
}

/// Divisors under which the sizes of each column add up to 1, and whether those of the rows nearly do.
fn balancing_divisors(cells: &[Vec<Cell>]) -> Option<([Vec<Float>; 2], bool)> {
    /// Summed over the rows.
    const MOST_IMBALANCE: f64 = 0.1;
    let order = cells.len();
    // The rounds take no longer than the terms.
    let most_rounds = 20 + (1u64 << (order - 12)).min(10_000);
    let sum_over = |divisors: &[Float], size: &dyn Fn(usize) -> Float| {
        let sum = divisors
            .iter()
            .enumerate()
            .fold(Float::ZERO, |sum, (index, &divisor)| sum + size(index) / divisor);
        (!sum.is_zero()).then_some(sum)
    };
    let mut of_rows = vec![Float::ONE; order];
    for round in 0.. {
        let of_column = |column: usize| sum_over(&of_rows, &|row| cells[row][column].size);
        let of_columns: Vec<Float> = (0..order).map(of_column).collect::<Option<_>>()?;
        let of_row = |row: &Vec<Cell>| sum_over(&of_columns, &|column| row[column].size);
        let next: Vec<Float> = cells.iter().map(of_row).collect::<Option<_>>()?;
        let imbalance: f64 =
            next.iter().zip(&of_rows).map(|(&next, &own)| ((next / own).to_f64() - 1.0).abs()).sum();
        if imbalance <= MOST_IMBALANCE || round == most_rounds {
            return Some(([of_rows, of_columns], imbalance <= MOST_IMBALANCE));
        }
        of_rows = next;
    }
    None
}
