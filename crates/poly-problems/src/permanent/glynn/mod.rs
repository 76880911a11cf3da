//! The permanent by Glynn's formula, on vectors of doubles.
//!
//! It is the mean, over all signs δ with δ₀ = 1, of Πᵢ δᵢ · Πⱼ (Σᵢ δᵢ·aᵢⱼ). The signs of five rows go by the lane of a vector. All
//! entries are multiples of one unit, and so small that the sums of the columns are exact.
//!
//! | part | its job |
//! |---|---|
//! | `terms` | multiplies the factors of 32 terms: as real or complex numbers, or modulo primes |
//! | `rounded` | scales a matrix of floats, and estimates the error |
//! | `exact` | takes integers modulo enough primes |

mod exact;
mod rounded;
mod terms;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(crate) use exact::Exact;
use poly_enum::engine::EngineOptions;
pub(crate) use rounded::{Cell, Scaled};
use terms::Terms;

use crate::float::DoubleDouble;
use crate::vectors::{self, vectorised};
use crate::{Error, parallel};

/// The rows after the first whose signs go by the lane.
const LOW_ROWS: usize = 5;
const LANES: usize = 1 << LOW_ROWS;
/// The next rows. The terms that differ only in these are a piece, and are added up in plain doubles.
const MIDDLE_ROWS: usize = 6;

type Lanes = [f64; LANES];

/// The time for all terms of a matrix of this `order`, if each takes so many `operations`.
fn seconds(order: usize, operations: usize) -> f64 {
    1e-4 + (order as f64 - 1.0).exp2() * (operations + 10) as f64 * vectors::seconds_per_operation()
}

/// Each factor of 32 terms, as the sum of a part from the low rows and a part from the others.
#[derive(Clone, Copy)]
struct Factors<'a> {
    low: &'a [Lanes],
    high: &'a [f64],
}

impl Factors<'_> {
    #[inline(always)]
    fn get(self, column: usize) -> Lanes {
        let (mut factor, high) = (self.low[column], self.high[column]);
        for lane in &mut factor {
            *lane += high;
        }
        factor
    }
}

/// The sums over all terms of each output.
struct Sums {
    outputs: usize,
    /// With the sign of each row as a further factor, if that was asked for. The sign of row 0 is always 1.
    by_row: Vec<DoubleDouble>,
}

impl Sums {
    fn of(&self, row: usize, output: usize) -> DoubleDouble {
        self.by_row[row * self.outputs + output]
    }
}

fn sign(set: u64, member: usize) -> f64 {
    if set >> member & 1 == 1 { -1.0 } else { 1.0 }
}

struct Matrix<'a, T> {
    rows: &'a [Vec<f64>],
    terms: &'a T,
    /// For each column, its sum over row 0 and the low rows.
    low: Vec<Lanes>,
    /// The product of all signs, if an even number of the high ones are −1, and if an odd number are.
    signs: [Lanes; 2],
    /// Whether each row gets sums of its own.
    is_by_row: bool,
}

/// The sums for a matrix of one of the `ORDERS`.
fn sums<T: Terms>(
    rows: &[Vec<f64>],
    terms: &T,
    is_by_row: bool,
    options: &EngineOptions,
) -> Result<Sums, Error> {
    let low_sum = |column: usize, lane: usize| {
        (0..LOW_ROWS).fold(rows[0][column], |sum, row| sum + sign(lane as u64, row) * rows[1 + row][column])
    };
    let low = (0..rows[0].len()).map(|column| std::array::from_fn(|lane| low_sum(column, lane))).collect();
    let signs = [0, 1].map(|odd| std::array::from_fn(|lane| sign((lane.count_ones() + odd).into(), 0)));
    let matrix = Matrix { rows, terms, low, signs, is_by_row };

    let top_rows = rows.len() - 1 - LOW_ROWS - MIDDLE_ROWS;
    let shared_rows = top_rows.saturating_sub(6).min(8);
    let (jobs, pieces_per_job, done) =
        (1usize << shared_rows, 1u64 << (top_rows - shared_rows), AtomicUsize::new(0));
    let of_jobs = parallel::map(options.threads, jobs, |job| {
        let mut job_sums = Job::new(&matrix);
        let pieces = job as u64 * pieces_per_job..(job as u64 + 1) * pieces_per_job;
        for piece in pieces.take_while(|_| options.progress.proceed().is_ok()) {
            vectorised(
                #[inline(always)]
                || job_sums.add_piece(piece),
            );
        }
        options.progress.set_share_done((done.fetch_add(1, Relaxed) + 1) as f64 / jobs as f64);
        job_sums.finish()
    });
    options.progress.proceed()?;
    let add = |sums: Vec<DoubleDouble>, own: Vec<DoubleDouble>| {
        sums.into_iter().zip(own).map(|(a, b)| a + b).collect()
    };
    Ok(Sums { outputs: terms.outputs(), by_row: of_jobs.into_iter().reduce(add).unwrap_or_default() })
}

/// The sums over some pieces, lane by lane. Each list has all outputs, once or for each of several rows.
struct Job<'a, T> {
    matrix: &'a Matrix<'a, T>,
    high: Vec<f64>,
    /// The sums of the current step, which grow into those of the piece.
    current: Vec<Lanes>,
    /// For each middle row, the sums with its sign 1 that wait for those with −1. So terms are added pairwise.
    waiting: Vec<Vec<Lanes>>,
    by_middle_row: Vec<Vec<Lanes>>,
    /// For row 0, and if the sums are by row then for each middle and top row.
    totals: Vec<Vec<LongLanes>>,
}

/// A `DoubleDouble` in each lane.
#[derive(Clone, Copy, Default)]
struct LongLanes {
    high: Lanes,
    low: Lanes,
}

impl LongLanes {
    #[inline(always)]
    fn get(&self, lane: usize) -> DoubleDouble {
        DoubleDouble { high: self.high[lane], low: self.low[lane] }
    }
}

#[inline(always)]
fn accumulate(totals: &mut [LongLanes], sign: f64, terms: &[Lanes]) {
    for (total, term) in totals.iter_mut().zip(terms) {
        for (lane, term) in term.iter().enumerate() {
            let sum = total.get(lane) + DoubleDouble::new(sign * term);
            (total.high[lane], total.low[lane]) = (sum.high, sum.low);
        }
    }
}

impl<'a, T: Terms> Job<'a, T> {
    fn new(matrix: &'a Matrix<'a, T>) -> Self {
        let outputs = matrix.terms.outputs();
        let (zeros, high_rows) = (vec![[0.0; LANES]; outputs], matrix.rows.len() - 1 - LOW_ROWS);
        Self {
            matrix,
            high: vec![0.0; matrix.low.len()],
            waiting: vec![zeros.clone(); MIDDLE_ROWS],
            by_middle_row: vec![zeros.clone(); if matrix.is_by_row { MIDDLE_ROWS } else { 0 }],
            current: zeros,
            totals: vec![
                vec![LongLanes::default(); outputs];
                1 + if matrix.is_by_row { high_rows } else { 0 }
            ],
        }
    }

    #[inline(always)]
    fn add_row(&mut self, high_row: usize, factor: f64) {
        for (sum, entry) in self.high.iter_mut().zip(&self.matrix.rows[1 + LOW_ROWS + high_row]) {
            *sum += factor * entry;
        }
    }

    /// The bits of `piece` are the top rows whose sign is −1.
    #[inline(always)]
    fn add_piece(&mut self, piece: u64) {
        let Matrix { rows, terms, low, signs, .. } = self.matrix;
        self.high.fill(0.0);
        for row in 0..rows.len() - 1 - LOW_ROWS {
            self.add_row(row, sign(piece << MIDDLE_ROWS, row));
        }
        for step in 0..1u32 << MIDDLE_ROWS {
            let parity = (piece.count_ones() + step.count_ones()) as usize % 2;
            terms.write(Factors { low, high: &self.high }, &signs[parity], &mut self.current);
            let carries = step.trailing_ones() as usize;
            for row in 0..carries {
                self.join_halves(row);
                self.add_row(row, 2.0);
            }
            if carries < MIDDLE_ROWS {
                std::mem::swap(&mut self.waiting[carries], &mut self.current);
                self.add_row(carries, -2.0);
            }
        }
        accumulate(&mut self.totals[0], 1.0, &self.current);
        for (row, totals) in self.totals[1..].iter_mut().enumerate() {
            if let Some(own) = self.by_middle_row.get_mut(row) {
                accumulate(totals, 1.0, own);
                own.fill([0.0; LANES]);
            } else {
                accumulate(totals, sign(piece, row - MIDDLE_ROWS), &self.current);
            }
        }
    }

    /// Adds the terms in which a middle row has the sign 1 to the current ones, in which it has −1.
    #[inline(always)]
    fn join_halves(&mut self, row: usize) {
        let (plus, minus) = (self.waiting[row].as_flattened(), self.current.as_flattened_mut());
        if let Some(signed) = self.by_middle_row.get_mut(row) {
            for ((signed, plus), minus) in signed.as_flattened_mut().iter_mut().zip(plus).zip(&*minus) {
                *signed += plus - minus;
            }
        }
        for (minus, plus) in minus.iter_mut().zip(plus) {
            *minus += plus;
        }
    }

    /// Adds up the lanes, for [`Sums::by_row`].
    fn finish(self) -> Vec<DoubleDouble> {
        let of_lanes = |lanes: &LongLanes, negated: usize| {
            let signed = |lane: usize| if lane & negated == 0 { lanes.get(lane) } else { -lanes.get(lane) };
            (0..LANES).map(signed).fold(DoubleDouble::default(), |sum, own| sum + own)
        };
        let low_rows = (0..LOW_ROWS).filter(|_| self.matrix.is_by_row).map(|row| (&self.totals[0], 1 << row));
        let rows = [(&self.totals[0], 0)]
            .into_iter()
            .chain(low_rows)
            .chain(self.totals[1..].iter().map(|totals| (totals, 0)));
        rows.flat_map(|(totals, negated)| totals.iter().map(move |lanes| of_lanes(lanes, negated))).collect()
    }
}
