//! The permanent of a small dense matrix, by Ryser's formula with most of its terms made zero.
//!
//! For any offsets cⱼ, the permanent is the sum over all sets S of rows of (−1)^(n − |S|) · Πⱼ (Σᵢ∈S aᵢⱼ − cⱼ). Each offset
//! is chosen to be a frequent sum of its column. The sets that differ only in the first rows form a bit set, from
//! which each column strikes those where its factor is zero. Only the others are multiplied out.

mod factors;
mod minors;
mod numbers;

use std::collections::BTreeMap;
use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use factors::{Factors, Grouped, Short};
use numbers::{Long, Numbers, TwoWords};
use poly_arith::Integers;
use poly_enum::engine::EngineOptions;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{Wanted, bits_by_bregman};
use crate::{Error, parallel};

/// The rows whose subsets are the bits of a `Subsets`.
const LOW_ROWS: usize = 10;
type Subsets = [u64; (1 << LOW_ROWS) / 64];

pub(crate) struct Permanent {
    rows: Vec<Vec<i64>>,
    offsets: Vec<i64>,
    /// Each factor is at most 2 to this power.
    factor_bits: u32,
    /// The estimated share of the terms that are not zero.
    survivors: f64,
}

fn sums_over(rows: &[Vec<i64>], set: u64) -> Vec<i64> {
    let mut sums = vec![0; rows[0].len()];
    for (_, row) in rows.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1) {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry);
    }
    sums
}

impl Permanent {
    /// For a square matrix of one of the `ORDERS`, unless the sum of a column may overflow.
    pub(crate) fn new(rows: Vec<Vec<i64>>) -> Option<Self> {
        const SAMPLES: usize = 2048;
        let spread =
            |column: usize| rows.iter().map(|row| u128::from(row[column].unsigned_abs())).sum::<u128>();
        let factor_bits =
            Some((0..rows.len()).map(spread).max()?.max(1).ilog2() + 1).filter(|&bits| bits < 62)?;
        let rng = &mut StdRng::seed_from_u64(0);
        let mut samples: Vec<Vec<i64>> = (0..SAMPLES).map(|_| sums_over(&rows, rng.random())).collect();
        let mut offsets = Vec::new();
        for column in 0..rows.len() {
            let mut frequencies = BTreeMap::<i64, usize>::new();
            samples.iter().for_each(|sums| *frequencies.entry(sums[column]).or_default() += 1);
            let frequent =
                frequencies.into_iter().max_by_key(|&(_, frequency)| frequency).map(|(sum, _)| sum);
            offsets.push(frequent.unwrap_or_else(|| sums_over(&rows, rng.random())[column]));
            samples.retain(|sums| Some(sums[column]) != frequent);
        }
        Some(Self { rows, offsets, factor_bits, survivors: (samples.len() + 8) as f64 / SAMPLES as f64 })
    }

    /// Whether the permanent is below 2¹²⁷ in size, by Bregman's bound on the pattern and each row's largest entry.
    fn fits_two_words(&self) -> bool {
        let of_row = |row: &Vec<i64>| {
            let filled = row.iter().filter(|&&entry| entry != 0).count();
            let largest = row.iter().map(|entry| entry.unsigned_abs()).fold(1, u64::max);
            bits_by_bregman(filled) + (largest as f64).log2()
        };
        self.rows.iter().map(of_row).sum::<f64>() < 126.9
    }

    /// Roughly, on one thread.
    pub(crate) fn seconds(&self, wanted: Wanted) -> f64 {
        let passes = if wanted == Wanted::Value { 1.0 } else { 4.0 };
        let per_factor = match (self.fits_two_words(), self.has_short_factors()) {
            (true, true) => 4e-10,
            (true, false) => 1.2e-9,
            (false, _) => 8e-9,
        };
        passes
            * (self.rows.len() as f64).exp2()
            * (3e-10 + self.survivors * self.rows.len() as f64 * per_factor)
    }

    /// The permanent, or all its minors row by row.
    pub(crate) fn evaluate<Z: Integers>(
        &self,
        z: &Z,
        wanted: Wanted,
        options: &EngineOptions,
    ) -> Result<Vec<Z::Elem>, Error> {
        if !self.fits_two_words() {
            return self.evaluate_in(&Long(*z), wanted, options);
        }
        let values = self.evaluate_in(&TwoWords, wanted, options)?;
        Ok(values.into_iter().map(|value| TwoWords::to_integer(z, value)).collect())
    }

    fn evaluate_in<N: Numbers>(
        &self,
        numbers: &N,
        wanted: Wanted,
        options: &EngineOptions,
    ) -> Result<Vec<N::Value>, Error> {
        if self.has_short_factors() {
            Terms::new(self, Short).evaluate(numbers, wanted, options)
        } else {
            Terms::new(self, Grouped { per_group: 62 / self.factor_bits as usize })
                .evaluate(numbers, wanted, options)
        }
    }

    fn has_short_factors(&self) -> bool {
        self.rows.len() <= Short::MOST_FACTORS && self.factor_bits <= Short::MOST_BITS
    }
}

/// The terms of Ryser's sum. Each has a set of the high rows and a subset of the low ones.
struct Terms<'a, F: Factors> {
    permanent: &'a Permanent,
    /// For each subset of the low rows, the sum of each column.
    low_parts: Vec<F::Parts>,
    with_sum: Vec<(Vec<i64>, Vec<Subsets>)>,
    factors: F,
}

/// The sets of high rows of one piece. It fixes the last rows, and runs through those in the middle by a Gray code.
struct Steps<'a> {
    permanent: &'a Permanent,
    options: &'a EngineOptions,
    first_set: u64,
    middle_rows: usize,
}

impl Steps<'_> {
    /// Visits each set with its sums less the offsets, until the run is cancelled.
    #[inline]
    fn for_each(&self, mut visit: impl FnMut(u64, &[i64])) {
        let (high_rows, mut set) = (&self.permanent.rows[LOW_ROWS..], self.first_set);
        let mut high_sums = sums_over(high_rows, set);
        high_sums.iter_mut().zip(&self.permanent.offsets).for_each(|(sum, offset)| *sum -= offset);
        for step in (1..=1u64 << self.middle_rows).take_while(|_| self.options.progress.proceed().is_ok()) {
            visit(set, &high_sums);
            let row = (step.trailing_zeros() as usize).min(self.middle_rows - 1);
            set ^= 1 << row;
            let sign = if set >> row & 1 == 1 { 1 } else { -1 };
            high_sums.iter_mut().zip(&high_rows[row]).for_each(|(sum, entry)| *sum += sign * entry);
        }
    }
}

impl<'a, F: Factors> Terms<'a, F> {
    fn new(permanent: &'a Permanent, factors: F) -> Self {
        let low_sums: Vec<_> =
            (0..1 << LOW_ROWS).map(|set| sums_over(&permanent.rows[..LOW_ROWS], set)).collect();
        let with_sum = (0..permanent.rows.len()).map(|column| subsets_by_sum(&low_sums, column)).collect();
        let low_parts = low_sums.iter().map(|sums| factors.parts(sums, 0)).collect();
        Self { permanent, low_parts, with_sum, factors }
    }

    fn evaluate<N: Numbers>(
        &self,
        numbers: &N,
        wanted: Wanted,
        options: &EngineOptions,
    ) -> Result<Vec<N::Value>, Error> {
        match wanted {
            Wanted::Value => Ok(vec![self.sum(numbers, options)?]),
            Wanted::Minors => self.minors(numbers, options),
        }
    }

    fn order(&self) -> usize {
        self.permanent.rows.len()
    }

    /// The result of `work` for each piece.
    fn in_pieces<T: Send>(
        &self,
        options: &EngineOptions,
        work: impl Fn(&Steps) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let high_rows = self.order() - LOW_ROWS;
        let middle_rows = high_rows - high_rows.min(24) / 3;
        let (pieces, done) = (1 << (high_rows - middle_rows), AtomicUsize::new(0));
        let results = parallel::map(options.threads, pieces, |piece| {
            let first_set = (piece as u64) << middle_rows;
            let result = work(&Steps { permanent: self.permanent, options, first_set, middle_rows });
            options.progress.set_share_done((done.fetch_add(1, Relaxed) + 1) as f64 / pieces as f64);
            result
        });
        options.progress.proceed()?;
        Ok(results)
    }

    fn sum<N: Numbers>(&self, numbers: &N, options: &EngineOptions) -> Result<N::Value, Error> {
        let of_piece = |steps: &Steps| {
            let mut total = numbers.zero();
            steps.for_each(|set, high_sums| {
                let mut nonzero = [u64::MAX; size_of::<Subsets>() / 8];
                for (_, subsets) in self.struck(high_sums) {
                    nonzero.iter_mut().zip(subsets).for_each(|(word, bits)| *word &= !bits);
                }
                let high = self.factors.parts(high_sums, 1);
                for_each_member(nonzero, |low| numbers.add(&mut total, &self.term(numbers, set, &high, low)));
            });
            total
        };
        let mut total = numbers.zero();
        self.in_pieces(options, of_piece)?.iter().for_each(|own| numbers.add(&mut total, own));
        Ok(total)
    }

    /// Each column in which some subsets of the low rows cancel the high sum, with those subsets.
    #[inline]
    fn struck<'s>(&'s self, high_sums: &[i64]) -> impl Iterator<Item = (usize, &'s Subsets)> {
        let columns = self.with_sum.iter().zip(high_sums).enumerate();
        columns.filter_map(|(column, ((sums, subsets), high))| {
            Some((column, &subsets[sums.binary_search(&-high).ok()?]))
        })
    }

    #[inline(always)]
    fn sign(&self, set: u64, low: usize) -> i64 {
        if (self.order() as u32 + set.count_ones() + low.count_ones()) % 2 == 1 { -1 } else { 1 }
    }

    #[inline(always)]
    fn term<N: Numbers>(&self, numbers: &N, set: u64, high: &F::Parts, low: usize) -> N::Value {
        self.factors.product(numbers, self.sign(set, low), high, &self.low_parts[low])
    }
}

/// Each sum that the low rows can have in a column, ascending, with the subsets that have it.
fn subsets_by_sum(low_sums: &[Vec<i64>], column: usize) -> (Vec<i64>, Vec<Subsets>) {
    let mut by_sum = BTreeMap::<i64, Subsets>::new();
    for (set, sums) in low_sums.iter().enumerate() {
        by_sum.entry(sums[column]).or_default()[set / 64] |= 1 << (set % 64);
    }
    by_sum.into_iter().unzip()
}

/// Visits the subsets whose bits are set.
#[inline(always)]
fn for_each_member(subsets: Subsets, mut visit: impl FnMut(usize)) {
    // Most words are empty, and a branch on each would be unpredictable.
    let mut filled =
        subsets.iter().enumerate().fold(0u32, |filled, (word, &bits)| filled | u32::from(bits != 0) << word);
    let (mut word, mut bits) = (0, 0u64);
    while filled != 0 || bits != 0 {
        let takes_next = bits == 0;
        word = select_unpredictable(takes_next, filled.trailing_zeros() as usize % subsets.len(), word);
        bits = select_unpredictable(takes_next, subsets[word], bits);
        filled &= filled.wrapping_sub(takes_next.into());
        visit(64 * word + bits.trailing_zeros() as usize);
        bits &= bits - 1;
    }
}
