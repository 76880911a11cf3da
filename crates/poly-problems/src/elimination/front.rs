//! The dense work on one front: a square matrix W, row by row, with the signs of all entries of the true matrix changed.
//!
//! A pivot k has the value d, and leaves Q[k][j] = W[k][j]/d in its row. It adds W[i][k]·Q[k][j] to each later entry.
//! The derivatives R of the determinant's logarithm by the entries go back the same way:
//!
//! ```text
//! R[i][k] = Σⱼ R[i][j]·Q[k][j]        c = (1 − Σᵢ W[i][k]·R[i][k])/d        R[k][j] = Σᵢ W[i][k]·R[i][j]/d
//! ```
//!
//! The derivative c by the pivot then goes to the entries that it was made of. Both passes take a block of pivots at a time, so
//! that most of the work is in matrix products.

use std::ops::Range;

use super::Pivots;
use super::scalar::{Scalar, Shape, View};
use crate::vectors::vectorised;

const BLOCK: usize = 32;

/// The blocks of so many pivots.
pub(super) fn blocks(pivots: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..pivots).step_by(BLOCK).map(move |first| first..pivots.min(first + BLOCK))
}

pub(super) struct Work<S> {
    rule: Pivots,
    /// What the rows after a block have in its columns, column by column.
    columns: Vec<S>,
    /// The same for the derivatives.
    derivative_columns: Vec<S>,
    pub(super) has_dropped_entries: bool,
}

#[inline(always)]
fn add_multiple<S: Scalar>(sums: &mut [S], factor: S, terms: &[S]) {
    if factor != S::ZERO {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum += factor * term;
        }
    }
}

/// The sum of `term` over the pairs, in an order that suits vectors.
#[inline(always)]
fn sum_of<S: Scalar>(left: &[S], right: &[S], term: impl Fn(S, S) -> S) -> S {
    const LANES: usize = 16;
    let ((left_chunks, left_rest), (right_chunks, right_rest)) =
        (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    let mut total = S::ZERO;
    for (&a, &b) in left_rest.iter().zip(right_rest) {
        total += term(a, b);
    }
    if !left_chunks.is_empty() {
        let mut sums = [S::ZERO; LANES];
        for (left, right) in left_chunks.iter().zip(right_chunks) {
            for lane in 0..LANES {
                sums[lane] += term(left[lane], right[lane]);
            }
        }
        // Otherwise the compiler shapes the loop above for this one, with short vectors.
        for sum in std::hint::black_box(sums) {
            total += sum;
        }
    }
    total
}

#[inline(always)]
fn dot<S: Scalar>(left: &[S], right: &[S]) -> S {
    sum_of(left, right, |a, b| a * b)
}

/// Sets the negligible entries to zero, and tells whether there were any.
#[inline(always)]
fn drop_negligible<S: Scalar>(entries: &mut [S]) -> bool {
    let mut has_dropped = false;
    for entry in entries {
        let is_negligible = entry.is_negligible();
        has_dropped |= is_negligible;
        *entry = if is_negligible { S::ZERO } else { *entry };
    }
    has_dropped
}

fn gather_columns<S: Scalar>(columns: &mut Vec<S>, matrix: &[S], order: usize, block: &Range<usize>) {
    let later = order - block.end;
    columns.resize(block.len() * later, S::ZERO);
    for (index, row) in matrix[block.end * order..].chunks_exact(order).enumerate() {
        for (column, &entry) in row[block.clone()].iter().enumerate() {
            columns[column * later + index] = entry;
        }
    }
}

fn scatter_columns<S: Scalar>(columns: &[S], matrix: &mut [S], order: usize, block: &Range<usize>) {
    let later = order - block.end;
    for (index, row) in matrix[block.end * order..].chunks_exact_mut(order).enumerate() {
        for (column, entry) in row[block.clone()].iter_mut().enumerate() {
            *entry = columns[column * later + index];
        }
    }
}

impl<S: Scalar> Work<S> {
    pub(super) fn new(rule: Pivots) -> Self {
        Self { rule, columns: Vec::new(), derivative_columns: Vec::new(), has_dropped_entries: false }
    }

    /// Eliminates one block, and leaves its pivots on the diagonal. Returns false if one is not safe.
    pub(super) fn eliminate(&mut self, matrix: &mut [S], order: usize, block: Range<usize>) -> bool {
        gather_columns(&mut self.columns, matrix, order, &block);
        if !vectorised(
            #[inline(always)]
            || self.eliminate_within(matrix, order, &block),
        ) {
            return false;
        }
        scatter_columns(&self.columns, matrix, order, &block);
        let later = order - block.end;
        let (done, rest) = matrix.split_at_mut(block.end * order);
        let rows = View::by_rows(&done[block.start * order + block.end..], order);
        let shape = Shape { rows: later, inner: block.len(), columns: later };
        S::add_product(&mut rest[block.end..], order, View::by_columns(&self.columns, later), rows, shape);
        true
    }

    /// Finishes the rows and the columns of the block.
    #[inline(always)]
    fn eliminate_within(&mut self, matrix: &mut [S], order: usize, block: &Range<usize>) -> bool {
        let later = order - block.end;
        for pivot in block.clone() {
            let (earlier_rows, rest) = matrix.split_at_mut(pivot * order);
            let row = &mut rest[..order];
            let (earlier_columns, rest) = self.columns.split_at_mut((pivot - block.start) * later);
            let column = &mut rest[..later];
            for earlier in block.start..pivot {
                self.has_dropped_entries |= drop_negligible(&mut row[earlier..=earlier]);
                let (factor, earlier_row) = (row[earlier], &earlier_rows[earlier * order..][..order]);
                add_multiple(&mut row[earlier + 1..], factor, &earlier_row[earlier + 1..]);
                add_multiple(column, earlier_row[pivot], &earlier_columns[(earlier - block.start) * later..]);
            }
            row[pivot] = match self.rule {
                Pivots::RowSums => sum_of(&row[pivot + 1..], &row[pivot + 1..], |entry, _| entry),
                Pivots::Diagonal => S::ZERO - row[pivot],
            };
            if !row[pivot].is_safe_pivot() {
                return false;
            }
            let reciprocal = S::ONE / row[pivot];
            for entry in &mut row[pivot + 1..] {
                *entry = *entry * reciprocal;
            }
            self.has_dropped_entries |= drop_negligible(&mut row[pivot + 1..]) | drop_negligible(column);
        }
        true
    }

    /// Finds the `derivatives` in the rows and columns of a block, which must be zero, from those after it.
    pub(super) fn differentiate(
        &mut self,
        factors: &[S],
        derivatives: &mut [S],
        order: usize,
        block: Range<usize>,
    ) {
        let later = order - block.end;
        gather_columns(&mut self.columns, factors, order, &block);
        self.derivative_columns.clear();
        self.derivative_columns.resize(block.len() * later, S::ZERO);

        let (open, known) = derivatives.split_at_mut(block.end * order);
        let (known, corner) = (&known[block.end..], block.start * order + block.end);
        let shape = Shape { rows: block.len(), inner: later, columns: later };
        let rows = View::by_rows(&factors[corner..], order);
        S::add_product(&mut self.derivative_columns, later, rows, View::by_columns(known, order), shape);
        S::add_product(
            &mut open[corner..],
            order,
            View::by_rows(&self.columns, later),
            View::by_rows(known, order),
            shape,
        );

        vectorised(
            #[inline(always)]
            || self.differentiate_within(factors, derivatives, order, &block),
        );
        scatter_columns(&self.derivative_columns, derivatives, order, &block);
    }

    /// Adds the terms whose other index is in the block too.
    #[inline(always)]
    fn differentiate_within(
        &mut self,
        factors: &[S],
        derivatives: &mut [S],
        order: usize,
        block: &Range<usize>,
    ) {
        let later = order - block.end;
        for pivot in block.clone().rev() {
            let factor_row = &factors[pivot * order..][..order];
            let factor_column = &self.columns[(pivot - block.start) * later..][..later];
            let (row, later_rows) = derivatives[pivot * order..].split_at_mut(order);
            let (column, later_columns) =
                self.derivative_columns[(pivot - block.start) * later..].split_at_mut(later);
            // For a Laplacian, this becomes the expected number of the pivot's children.
            let mut children = S::ZERO;
            for (index, other) in (pivot + 1..block.end).enumerate() {
                let other_column = &later_columns[index * later..][..later];
                add_multiple(column, factor_row[other], other_column);
                row[other] += dot(factor_column, other_column);

                let (other_row, factor) =
                    (&mut later_rows[index * order..][..order], factors[other * order + pivot]);
                other_row[pivot] = dot(&other_row[pivot + 1..], &factor_row[pivot + 1..]);
                add_multiple(&mut row[pivot + 1..], factor, &other_row[pivot + 1..]);
                children += factor * other_row[pivot];
            }
            let by_pivot = S::ONE - (children + dot(factor_column, column));
            let reciprocal = S::ONE / factor_row[pivot];
            let mut for_row = by_pivot;
            if self.rule == Pivots::Diagonal {
                (row[pivot], for_row) = (S::ZERO - by_pivot * reciprocal, S::ZERO);
            }
            for entry in &mut row[pivot + 1..] {
                *entry = (*entry + for_row) * reciprocal;
            }
        }
    }
}

/// The sum over the entries of the square of their derivative times the sizes of all that the pivots have added to them.
pub(super) fn squared_sensitivity<S: Scalar>(
    factors: &[S],
    derivatives: &[S],
    order: usize,
    pivots: usize,
) -> f64 {
    let (mut lower, mut upper) = (vec![S::ZERO; order * pivots], vec![S::ZERO; pivots * order]);
    for pivot in 0..pivots {
        for other in pivot..order {
            lower[other * pivots + pivot] = factors[other * order + pivot].abs();
            upper[pivot * order + other] =
                if other == pivot { S::ONE } else { factors[pivot * order + other].abs() };
        }
    }
    let mut sizes = vec![S::ZERO; order * order];
    let shape = Shape { rows: order, inner: pivots, columns: order };
    S::add_product(&mut sizes, order, View::by_rows(&lower, pivots), View::by_rows(&upper, order), shape);
    sizes.iter().zip(derivatives).map(|(&size, &derivative)| (size * derivative).to_f64().powi(2)).sum()
}
