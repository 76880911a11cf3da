//! Linear algebra over ℤ: fraction-free for small matrices, and modulo many primes for large ones.
//!
//! Every result is certain: the primes' product exceeds Hadamard's bound. With the feature `parallel` they
//! are spread over the current rayon pool.

mod divisor;
mod fraction_free;
mod frontal;
mod multimodular;

use poly_arith::{Fraction, Integers, Rationals};

use crate::{Error, Form, Matrix, SparseMatrix};

/// The largest order at which fraction-free elimination beats the multimodular method.
const SMALL: usize = 10;

/// The determinant.
///
/// ```
/// use poly_arith::{NumBigint, Ring};
/// use poly_linalg::{Matrix, integer};
///
/// let rows = [[1 << 40, 1], [1, 1 << 40]];
/// let matrix = Matrix::from_fn(2, 2, |i, j| NumBigint.integer(rows[i][j]));
/// let determinant = integer::determinant(&NumBigint, &matrix)?;
/// assert_eq!(determinant.to_string(), ((1u128 << 80) - 1).to_string());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the matrix is not square.
pub fn determinant<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> Result<Z::Elem, Error> {
    if matrix.order()? <= SMALL {
        return Ok(fraction_free::determinant(z, matrix.clone()));
    }
    multimodular::dense(z, Form::Determinant, matrix)
}

/// The Pfaffian.
///
/// # Errors
/// If the matrix is not square, or not skew-symmetric.
pub fn pfaffian<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> Result<Z::Elem, Error> {
    match matrix.skew_order(z)? {
        order if order % 2 == 1 => Ok(z.zero()),
        0..=SMALL => Ok(fraction_free::pfaffian(z, matrix.clone())),
        _ => multimodular::dense(z, Form::Pfaffian, matrix),
    }
}

/// The determinant or the Pfaffian of a sparse matrix.
///
/// # Errors
/// If the Pfaffian is asked of a matrix that is not skew-symmetric.
pub fn evaluate<Z: Integers>(z: &Z, form: Form, matrix: &SparseMatrix<Z::Elem>) -> Result<Z::Elem, Error> {
    match form {
        _ if matrix.is_sparse() => multimodular::sparse(z, form, &matrix.merged(z, form)?),
        Form::Determinant => determinant(z, &matrix.to_dense(z)),
        Form::Pfaffian => pfaffian(z, &matrix.to_dense(z)),
    }
}

/// The rank.
pub fn rank<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> usize {
    if matrix.rows().min(matrix.columns()) <= SMALL {
        return fraction_free::rank(z, matrix.clone());
    }
    multimodular::rank(z, matrix)
}

/// A rational solution X of `matrix · X = right`, for a matrix of any shape. Free unknowns are zero.
///
/// # Errors
/// If the numbers of rows differ, or there is no solution.
pub fn solve<Z: Integers>(
    z: &Z,
    matrix: &Matrix<Z::Elem>,
    right: &Matrix<Z::Elem>,
) -> Result<Matrix<Fraction<Z::Elem>>, Error> {
    if matrix.rows() != right.rows() {
        return Err(Error::Mismatch { expected: matrix.rows(), found: right.rows() });
    }
    let large = matrix.order().is_ok_and(|order| order > SMALL);
    let (numerators, denominator) = match large.then(|| determinant(z, matrix)).transpose()? {
        Some(determinant) if !z.is_zero(&determinant) => {
            (multimodular::cramer(z, matrix, right, &determinant)?, determinant)
        }
        _ => fraction_free::solve(z, matrix, right)?,
    };
    Ok(numerators
        .map(|numerator| Rationals(*z).fraction(numerator, &denominator).expect("pivots are not zero")))
}

/// The inverse, over ℚ.
///
/// # Errors
/// If the matrix is not square, or is singular.
pub fn inverse<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>) -> Result<Matrix<Fraction<Z::Elem>>, Error> {
    solve(z, matrix, &Matrix::identity(z, matrix.order()?)).map_err(|_| Error::Singular)
}
