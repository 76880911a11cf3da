//! The determinant of a small matrix over a finite field, with one inversion instead of one for each pivot.
//!
//! Step k computes its row and column times a scale σₖ, the product of the scaled pivots before it. What
//! step s < k subtracts is then a product of two stored entries and the weight σₖ/σₛ₊₁.

use poly_arith::{Field, Rows};

use crate::Matrix;

/// Beyond this order, inversions cost less than the extra products and the lack of blocking.
pub(crate) const MAX_ORDER: usize = 32;

pub(crate) fn determinant<F: Field>(field: &F, mut lower: Matrix<F::Elem>) -> F::Elem {
    let order = lower.rows();
    // Finished columns of L replace those of the matrix; `upper` holds U transposed.
    let mut upper = Matrix::filled(order, order, field.zero());
    let mut scratch = vec![field.zero(); 3 * order];
    let (weights, scratch) = scratch.split_at_mut(order);
    let (weighted, results) = scratch.split_at_mut(order);
    let (mut scale, mut scales, mut odd) = (field.one(), field.one(), false);
    for k in 0..order {
        // Entry k of the rows of `target` from `first` on, less what the earlier steps subtract.
        let mut reduce = |target: &mut Matrix<F::Elem>, first: usize, line: &[F::Elem]| {
            weighted
                .iter_mut()
                .zip(line[..k].iter().zip(&*weights))
                .for_each(|(out, (a, b))| *out = field.mul(a, b));
            weighted[k] = scale.clone();
            results.fill(field.zero());
            field.add_products(
                results,
                0,
                Rows::new(weighted, 0, 1, k + 1),
                target.block((first, 0), order - first, k + 1),
            );
            (first..order).zip(&*results).for_each(|(row, result)| target[(row, k)] = result.clone());
        };
        reduce(&mut lower, k, upper.row(k));
        let Some(row) = (k..order).find(|&row| !field.is_zero(&lower[(row, k)])) else { return field.zero() };
        lower.swap_rows(k, row);
        odd ^= row != k;
        (k + 1..order).for_each(|column| upper[(column, k)] = lower[(k, column)].clone());
        reduce(&mut upper, k + 1, lower.row(k));
        let pivot = &lower[(k, k)];
        weights[..k].iter_mut().for_each(|weight| *weight = field.mul(weight, pivot));
        weights[k] = field.neg(&field.one());
        (scales, scale) = (field.mul(&scales, &scale), field.mul(&scale, pivot));
    }
    let determinant = field.div(&scale, &scales).expect("pivots are not zero");
    if odd { field.neg(&determinant) } else { determinant }
}
