//! All minors of a permanent in one pass, as the derivatives of Ryser's sum.
//!
//! The derivative of a term by the entry (i, j) is the product of its other factors, if the row i is in its set. So only the
//! terms with at most one factor of zero matter, and one with such a factor matters for that column alone.

use poly_enum::engine::EngineOptions;
use smallvec::SmallVec;

use super::factors::Factors;
use super::numbers::Numbers;
use super::{LOW_ROWS, Steps, Subsets, Terms, for_each_member};
use crate::Error;

/// The derivatives of the terms of one piece, by column.
struct Sums<T> {
    /// For each subset of the low rows.
    by_low_set: Vec<T>,
    /// For each high row.
    by_high_row: Vec<T>,
    /// For the current set of high rows.
    of_step: Vec<T>,
}

impl<F: Factors> Terms<'_, F> {
    /// Row by row.
    pub(super) fn minors<N: Numbers>(
        &self,
        numbers: &N,
        options: &EngineOptions,
    ) -> Result<Vec<N::Value>, Error> {
        let order = self.order();
        let zeros = |rows: usize| vec![numbers.zero(); rows * order];
        let of_piece = |steps: &Steps| {
            let mut sums = Sums {
                by_low_set: zeros(1 << LOW_ROWS),
                by_high_row: zeros(order - LOW_ROWS),
                of_step: zeros(1),
            };
            steps.for_each(|set, high_sums| {
                self.add_step(numbers, set, high_sums, &mut sums);
                add_to_rows(numbers, &mut sums.by_high_row, set, &sums.of_step);
                sums.of_step.fill(numbers.zero());
            });
            let mut minors = zeros(LOW_ROWS);
            for (of_set, set) in sums.by_low_set.chunks(order).zip(0..) {
                add_to_rows(numbers, &mut minors, set, of_set);
            }
            minors.extend(sums.by_high_row);
            minors
        };
        let mut minors = zeros(order);
        for of_piece in self.in_pieces(options, of_piece)? {
            minors.iter_mut().zip(&of_piece).for_each(|(sum, own)| numbers.add(sum, own));
        }
        Ok(minors)
    }

    /// Adds the terms that have this `set` of high rows.
    fn add_step<N: Numbers>(&self, numbers: &N, set: u64, high_sums: &[i64], sums: &mut Sums<N::Value>) {
        let order = self.order();
        let (mut once, mut twice) = (Subsets::default(), Subsets::default());
        let struck: SmallVec<[_; 32]> = self.struck(high_sums).collect();
        for (_, subsets) in &struck {
            for ((once, twice), bits) in once.iter_mut().zip(&mut twice).zip(*subsets) {
                *twice |= *once & bits;
                *once |= bits;
            }
        }
        let mut high = self.factors.parts(high_sums, 1);
        for_each_member(once.map(|word| !word), |low| {
            let both = [&mut sums.by_low_set[low * order..][..order], &mut sums.of_step];
            self.factors.add_derivatives(numbers, self.sign(set, low), [&high, &self.low_parts[low]], both);
        });
        for (column, subsets) in struck {
            // This turns the factor of zero into 1.
            F::raise(&mut high, column, 1);
            for_each_member(std::array::from_fn(|word| subsets[word] & !twice[word]), |low| {
                let derivative = self.term(numbers, set, &high, low);
                numbers.add(&mut sums.by_low_set[low * order + column], &derivative);
                numbers.add(&mut sums.of_step[column], &derivative);
            });
            F::raise(&mut high, column, -1);
        }
    }
}

/// Adds `values` to each row of a matrix that is in the `set`.
fn add_to_rows<N: Numbers>(numbers: &N, matrix: &mut [N::Value], set: u64, values: &[N::Value]) {
    for (_, row) in matrix.chunks_mut(values.len()).enumerate().filter(|(index, _)| set >> index & 1 == 1) {
        row.iter_mut().zip(values).for_each(|(sum, value)| numbers.add(sum, value));
    }
}
