//! Blocked Gaussian elimination over a field, and what follows from it.

use poly_arith::{Field, Rows};

use crate::{Error, Matrix, small};

/// Pivots whose updates are held back and then applied as one matrix product.
pub(crate) const PANEL: usize = 24;

/// PA = LU, with U in row echelon form.
struct Echelon<E> {
    /// Row r holds row r of U from its pivot on. Below pivot r stands minus column r of L.
    factors: Matrix<E>,
    /// The column of each pivot.
    pivots: Vec<usize>,
    inverse_pivots: Vec<E>,
    /// The original index of each row.
    origin: Vec<usize>,
    odd: bool,
}

impl<E: Clone> Echelon<E> {
    fn new<F: Field<Elem = E>>(field: &F, mut factors: Matrix<E>) -> Self {
        let (rows, columns) = (factors.rows(), factors.columns());
        let width = PANEL.min(rows);
        // The true entry (i, j) is factors[i][j] + lower[i][..held] · upper[j][..held].
        let mut lower = Matrix::filled(rows, width, field.zero());
        let mut upper = Matrix::filled(columns, width, field.zero());
        let (mut pivots, mut inverse_pivots) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        let (mut origin, mut odd, mut held) = ((0..rows).collect::<Vec<_>>(), false, 0);
        for column in 0..columns {
            let (rank, right) = (pivots.len(), columns - column - 1);
            if held > 0 {
                let below = lower.block((rank, 0), rows - rank, held);
                factors.add_products(field, (rank, column), below, upper.block((column, 0), 1, held));
            }
            let found = (rank..rows).find_map(|row| Some((row, field.inverse(&factors[(row, column)])?)));
            let Some((row, inverse)) = found else { continue };
            factors.swap_rows(rank, row);
            lower.swap_rows(rank, row);
            origin.swap(rank, row);
            odd ^= row != rank;
            if held > 0 {
                let beyond = upper.block((column + 1, 0), right, held);
                factors.add_products(field, (rank, column + 1), lower.block((rank, 0), 1, held), beyond);
            }
            for (j, entry) in factors.row(rank).iter().enumerate().skip(column + 1) {
                upper[(j, held)] = entry.clone();
            }
            let scale = field.neg(&inverse);
            for i in rank + 1..rows {
                lower[(i, held)] = field.mul(&factors[(i, column)], &scale);
                factors[(i, column)] = lower[(i, held)].clone();
            }
            pivots.push(column);
            inverse_pivots.push(inverse);
            held += 1;
            if held == width {
                let below = lower.block((rank + 1, 0), rows - rank - 1, held);
                factors.add_products(
                    field,
                    (rank + 1, column + 1),
                    below,
                    upper.block((column + 1, 0), right, held),
                );
                held = 0;
            }
        }
        Self { factors, pivots, inverse_pivots, origin, odd }
    }

    fn solve<F: Field<Elem = E>>(&self, field: &F, right: &Matrix<E>) -> Result<Matrix<E>, Error> {
        let (rows, rank, sides) = (self.factors.rows(), self.pivots.len(), right.columns());
        // Each right-hand side is a row here, so that substitution is a product of rows.
        let mut forward = Matrix::from_fn(sides, rows, |side, row| right[(self.origin[row], side)].clone());
        let lower = Matrix::from_fn(rows, rows, |i, r| match self.pivots.get(r) {
            Some(&column) if r < i => self.factors[(i, column)].clone(),
            _ => field.zero(),
        });
        substitute(field, &lower, &mut forward);
        if (0..sides).any(|side| forward.row(side)[rank..].iter().any(|entry| !field.is_zero(entry))) {
            return Err(Error::Inconsistent);
        }
        // Reversed and scaled to a unit diagonal, U is lower triangular too.
        let flip = |index: usize| rank - 1 - index;
        let scaled = |row: usize, entry: &E| field.mul(entry, &self.inverse_pivots[row]);
        let upper = Matrix::from_fn(rank, rank, |i, r| {
            if r < i {
                field.neg(&scaled(flip(i), &self.factors[(flip(i), self.pivots[flip(r)])]))
            } else {
                field.zero()
            }
        });
        let mut backward = Matrix::from_fn(sides, rank, |side, i| scaled(flip(i), &forward[(side, flip(i))]));
        substitute(field, &upper, &mut backward);
        let mut solution = Matrix::filled(self.factors.columns(), sides, field.zero());
        for (r, &column) in self.pivots.iter().enumerate() {
            (0..sides).for_each(|side| solution[(column, side)] = backward[(side, flip(r))].clone());
        }
        Ok(solution)
    }
}

/// Replaces each row x of `sides` by the solution of x'ᵢ = xᵢ + Σ_{r<i} lower[i][r] · x'ᵣ.
fn substitute<F: Field>(field: &F, lower: &Matrix<F::Elem>, sides: &mut Matrix<F::Elem>) {
    let (order, count) = (lower.rows(), sides.rows());
    for start in (0..order).step_by(PANEL) {
        let end = order.min(start + PANEL);
        let mut panel = Vec::with_capacity(count * (end - start));
        for side in 0..count {
            for i in start + 1..end {
                let sum = field.dot(&lower.row(i)[start..i], &sides.row(side)[start..i]);
                sides[(side, i)] = field.add(&sides[(side, i)], &sum);
            }
            panel.extend_from_slice(&sides.row(side)[start..end]);
        }
        if end < order {
            let solved = Rows::new(&panel, end - start, count, end - start);
            sides.add_products(field, (0, end), solved, lower.block((end, start), order - end, end - start));
        }
    }
}

/// The determinant, in n³/3 products. That of the empty matrix is 1.
///
/// # Errors
/// If the matrix is not square.
pub fn determinant<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> Result<F::Elem, Error> {
    let order = matrix.order()?;
    if order <= small::MAX_ORDER && field.order().is_some() {
        return Ok(small::determinant(field, matrix.canonical(field)));
    }
    let echelon = Echelon::new(field, matrix.canonical(field));
    if echelon.pivots.len() < order {
        return Ok(field.zero());
    }
    let sign = field.integer(if echelon.odd { -1 } else { 1 });
    Ok((0..order).fold(sign, |product, i| field.mul(&product, &echelon.factors[(i, i)])))
}

/// The rank, in O(rows · columns · rank) products.
pub fn rank<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> usize {
    Echelon::new(field, matrix.canonical(field)).pivots.len()
}

/// A solution X of `matrix · X = right`, for a matrix of any shape. Free unknowns are zero.
///
/// ```
/// use poly_arith::PrimeField;
/// use poly_linalg::{Matrix, solve};
///
/// // x + y = 5 and x + 2y = 1, modulo 7.
/// let matrix = Matrix::from_rows(vec![vec![1, 1], vec![1, 2]])?;
/// let right = Matrix::from_rows(vec![vec![5], vec![1]])?;
/// let solution = solve(&PrimeField::new(7)?, &matrix, &right)?;
/// assert_eq!(solution, Matrix::from_rows(vec![vec![2], vec![3]])?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the numbers of rows differ, or there is no solution.
pub fn solve<F: Field>(
    field: &F,
    matrix: &Matrix<F::Elem>,
    right: &Matrix<F::Elem>,
) -> Result<Matrix<F::Elem>, Error> {
    if matrix.rows() != right.rows() {
        return Err(Error::Mismatch { expected: matrix.rows(), found: right.rows() });
    }
    Echelon::new(field, matrix.canonical(field)).solve(field, &right.canonical(field))
}

/// The inverse, in 4n³/3 products.
///
/// # Errors
/// If the matrix is not square, or is singular.
pub fn inverse<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> Result<Matrix<F::Elem>, Error> {
    solve(field, matrix, &Matrix::identity(field, matrix.order()?)).map_err(|_| Error::Singular)
}
