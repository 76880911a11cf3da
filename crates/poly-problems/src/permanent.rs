//! The permanent of a small dense matrix, by Ryser's formula with most of its terms made zero.
//!
//! For any offsets cⱼ, the permanent is the sum over all sets S of rows of (−1)^(n − |S|) · Πⱼ (Σᵢ∈S aᵢⱼ − cⱼ). Each offset
//! is chosen to be a frequent sum of its column. The sets that differ only in the first rows form a bit set, from
//! which each column strikes those where its factor is zero. Only the others are multiplied out.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poly_arith::Integers;
use poly_enum::engine::EngineOptions;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::parallel;

/// The rows whose subsets are the bits of a `Subsets`.
const LOW_ROWS: usize = 10;
type Subsets = [u64; (1 << LOW_ROWS) / 64];

/// Smaller matrices are left to other methods, and larger ones are hopeless.
pub(crate) const ORDERS: std::ops::RangeInclusive<usize> = LOW_ROWS + 2..=50;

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
            let filled = row.iter().filter(|&&entry| entry != 0).count().max(1);
            let largest = row.iter().map(|entry| entry.unsigned_abs()).fold(1, u64::max);
            (1..=filled).map(|factor| (factor as f64).log2()).sum::<f64>() / filled as f64
                + (largest as f64).log2()
        };
        self.rows.iter().map(of_row).sum::<f64>() < 126.9
    }

    /// Roughly, on one thread.
    pub(crate) fn seconds(&self) -> f64 {
        let per_factor = if self.fits_two_words() { 1.2e-9 } else { 8e-9 };
        (self.rows.len() as f64).exp2() * (3e-10 + self.survivors * self.rows.len() as f64 * per_factor)
    }

    /// A cancelled run ends early, with a value that means nothing.
    pub(crate) fn value<Z: Integers>(&self, z: &Z, options: &EngineOptions) -> Z::Elem {
        if !self.fits_two_words() {
            return self.sum(
                [z.zero(), z.one()],
                |product, factor| z.mul(&product, &z.integer(factor)),
                |a, b| z.add(&a, &b),
                options,
            );
        }
        let value = self.sum(
            [0, 1],
            |product: i128, factor| product.wrapping_mul(factor.into()),
            i128::wrapping_add,
            options,
        );
        let size = z.natural(value.unsigned_abs());
        if value < 0 { z.neg(&size) } else { size }
    }

    /// Ryser's sum, in a ring given by its zero and one, its product with a word, and its sum.
    fn sum<T: Clone + Send + Sync>(
        &self,
        [zero, one]: [T; 2],
        times: impl Fn(T, i64) -> T + Sync,
        plus: impl Fn(T, T) -> T + Sync,
        options: &EngineOptions,
    ) -> T {
        let (order, (low_rows, high_rows)) = (self.rows.len(), self.rows.split_at(LOW_ROWS));
        let low_sums: Vec<Vec<i64>> = (0..1 << LOW_ROWS).map(|set| sums_over(low_rows, set)).collect();
        let with_sum: Vec<_> = (0..order).map(|column| subsets_by_sum(&low_sums, column)).collect();
        let per_word = (62 / self.factor_bits) as usize;
        // A piece fixes the last rows, and runs through those in the middle by a Gray code.
        let middle = high_rows.len() - high_rows.len().min(16) / 2;
        let (pieces, done) = (1 << (high_rows.len() - middle), AtomicUsize::new(0));
        let of_piece = |piece: usize| {
            let (mut set, mut total) = ((piece as u64) << middle, zero.clone());
            let mut high_sums = sums_over(high_rows, set);
            high_sums.iter_mut().zip(&self.offsets).for_each(|(sum, offset)| *sum -= offset);
            for step in (1..=1u64 << middle).take_while(|_| options.progress.proceed().is_ok()) {
                for low in nonzero_terms(&with_sum, &high_sums) {
                    let is_odd = (order as u32 + set.count_ones() + low.count_ones()) % 2 == 1;
                    let mut sign = if is_odd { -1 } else { 1 };
                    let groups = high_sums.chunks(per_word).zip(low_sums[low].chunks(per_word));
                    let words = groups.map(|(high, low)| {
                        high.iter()
                            .zip(low)
                            .fold(std::mem::replace(&mut sign, 1), |word, (a, b)| word * (a + b))
                    });
                    total = plus(total, words.fold(one.clone(), &times));
                }
                let row = (step.trailing_zeros() as usize).min(middle - 1);
                set ^= 1 << row;
                let sign = if set >> row & 1 == 1 { 1 } else { -1 };
                high_sums.iter_mut().zip(&high_rows[row]).for_each(|(sum, entry)| *sum += sign * entry);
            }
            options.progress.set_share_done((done.fetch_add(1, Relaxed) + 1) as f64 / pieces as f64);
            total
        };
        parallel::map(options.threads, pieces, of_piece).into_iter().fold(zero.clone(), &plus)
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

/// The subsets of the low rows that cancel none of these sums.
fn nonzero_terms(
    with_sum: &[(Vec<i64>, Vec<Subsets>)],
    high_sums: &[i64],
) -> impl Iterator<Item = usize> + use<> {
    let mut struck = Subsets::default();
    for ((sums, subsets), high) in with_sum.iter().zip(high_sums) {
        if let Ok(index) = sums.binary_search(&-high) {
            struck.iter_mut().zip(&subsets[index]).for_each(|(word, bits)| *word |= bits);
        }
    }
    struck.into_iter().enumerate().flat_map(|(word, struck)| {
        let nonzero = |bits: u64| Some(bits).filter(|&bits| bits != 0);
        std::iter::successors(nonzero(!struck), move |bits| nonzero(bits & (bits - 1)))
            .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
    })
}
