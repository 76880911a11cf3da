//! The characteristic polynomial of a dense matrix, by Hessenberg's process.
//!
//! It finds A·L = L·H a column at a time, where L is unit lower triangular and H is zero below its subdiagonal. The
//! characteristic polynomials of the leading blocks of H follow from a recurrence. All the work is in dot products.

use poly_arith::{Field, Ring};

use crate::short_entries::ShortEntries;
use crate::{Error, Matrix};

/// The coefficients of det(xI − `matrix`) from the constant term up, in n³ products over any field.
///
/// ```
/// use poly_arith::PrimeField;
/// use poly_linalg::{Matrix, characteristic_polynomial};
///
/// // x² − 5x − 2, modulo 101.
/// let matrix = Matrix::from_rows(vec![vec![1, 2], vec![3, 4]])?;
/// assert_eq!(characteristic_polynomial(&PrimeField::new(101)?, &matrix)?, [99, 96, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the matrix is not square.
pub fn characteristic_polynomial<F: Field>(
    field: &F,
    matrix: &Matrix<F::Elem>,
) -> Result<Vec<F::Elem>, Error> {
    let order = matrix.order()?;
    let mut matrix = matrix.canonical(field);
    let mut short = ShortEntries::new(field, &matrix);
    let mut lower = Matrix::identity(field, order);
    let mut blocks = LeadingBlocks::new(field, order);
    for step in 0..order {
        let latest: Vec<_> = (step..order).map(|row| lower[(row, step)].clone()).collect();
        let mut image = match &short {
            Some(short) => short.times(field, &latest),
            None => (0..order).map(|row| field.dot(&matrix.row(row)[step..], &latest)).collect(),
        };
        // The image of that column becomes its coordinates in the columns so far, and then what they leave of it.
        for row in 0..order {
            let spanned = field.dot(&lower.row(row)[..row.min(step + 1)], &image);
            image[row] = field.sub(&image[row], &spanned);
        }
        let next = step + 1;
        // Without a pivot the columns so far span an invariant subspace, and the next stays a unit vector.
        let pivot = (next..order).find_map(|row| Some((row, field.inverse(&image[row])?)));
        if let Some((row, inverse)) = pivot {
            if row != next {
                image.swap(next, row);
                swap_indices(&mut matrix, next, row);
                short.iter_mut().for_each(|short| short.swap_indices(next, row));
                swap_indices(&mut lower, next, row);
            }
            (next + 1..order).for_each(|row| lower[(row, next)] = field.mul(&image[row], &inverse));
        }
        blocks.extend(field, &image);
    }
    Ok((0..=order).map(|power| blocks.coefficients[(power, order)].clone()).collect())
}

/// Swaps two rows, and the same two columns.
fn swap_indices<E>(matrix: &mut Matrix<E>, a: usize, b: usize) {
    let order = matrix.rows();
    matrix.swap_rows(a, b);
    matrix.entries.chunks_exact_mut(order).for_each(|row| row.swap(a, b));
}

/// The characteristic polynomials of the leading blocks of a Hessenberg matrix.
struct LeadingBlocks<E> {
    /// Column k holds that of the block of order k.
    coefficients: Matrix<E>,
    /// One entry for each column so far.
    subdiagonal: Vec<E>,
}

impl<E: Clone> LeadingBlocks<E> {
    fn new<R: Ring<Elem = E>>(ring: &R, order: usize) -> Self {
        Self { coefficients: Matrix::identity(ring, order + 1), subdiagonal: Vec::new() }
    }

    /// Expands the next block along its last column, which is given down to the subdiagonal.
    fn extend<R: Ring<Elem = E>>(&mut self, ring: &R, column: &[E]) {
        let last = self.subdiagonal.len();
        let mut weights = column[..=last].to_vec();
        let mut product = ring.one();
        for (weight, below) in weights.iter_mut().zip(&self.subdiagonal).rev() {
            product = ring.mul(&product, below);
            *weight = ring.mul(weight, &product);
        }
        let mut shifted = ring.zero();
        for power in 0..=last {
            let earlier = ring.dot(&self.coefficients.row(power)[power..], &weights[power..]);
            self.coefficients[(power, last + 1)] = ring.sub(&shifted, &earlier);
            shifted = self.coefficients[(power, last)].clone();
        }
        self.subdiagonal.extend(column.get(last + 1).cloned());
    }
}
