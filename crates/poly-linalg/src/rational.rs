//! Linear algebra over ℚ, by clearing denominators and working over [ℤ](crate::integer).
//!
//! The functions at the crate's root accept ℚ too, but pay for a gcd at every step.

use poly_arith::{Field, Fraction, Integers, Rationals, Ring};

use crate::{Error, Form, Matrix, SparseMatrix, integer};

type Rational<Z> = Fraction<<Z as Ring>::Elem>;

/// Multiplies `multiple` by what it lacks of the denominator of `value`.
fn absorb<Z: Integers>(q: &Rationals<Z>, multiple: &mut Rational<Z>, value: &Rational<Z>) {
    if !q.is_whole(value) {
        *multiple = q.mul(multiple, &q.whole(q.mul(multiple, value).denominator().clone()));
    }
}

/// Both matrices, with each row of the pair multiplied by its common denominator.
fn cleared<Z: Integers, const COUNT: usize>(
    q: &Rationals<Z>,
    matrices: [&Matrix<Rational<Z>>; COUNT],
) -> [Matrix<Z::Elem>; COUNT] {
    let mut scales = vec![q.one(); matrices.iter().map(|matrix| matrix.rows()).max().unwrap_or(0)];
    for matrix in matrices {
        (0..matrix.rows())
            .for_each(|row| matrix.row(row).iter().for_each(|entry| absorb(q, &mut scales[row], entry)));
    }
    matrices.map(|matrix| {
        Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| {
            q.mul(&matrix[(i, j)], &scales[i]).numerator().clone()
        })
    })
}

/// The determinant or the Pfaffian of a sparse matrix.
///
/// # Errors
/// If the Pfaffian is asked of a matrix that is not skew-symmetric.
pub fn evaluate<Z: Integers>(
    q: &Rationals<Z>,
    form: Form,
    matrix: &SparseMatrix<Rational<Z>>,
) -> Result<Rational<Z>, Error> {
    let mut scales = vec![q.one(); matrix.order()];
    matrix.entries.iter().for_each(|(row, _, entry)| absorb(q, &mut scales[*row], entry));
    // A Pfaffian's columns are scaled like its rows, which keeps it skew.
    let scaled = matrix.entries.iter().map(|&(row, column, ref entry)| {
        let entry = q.mul(entry, &scales[row]);
        (
            row,
            column,
            if form == Form::Pfaffian { q.mul(&entry, &scales[column]) } else { entry }.numerator().clone(),
        )
    });
    let value = integer::evaluate(&q.0, form, &SparseMatrix::new(matrix.order(), scaled.collect())?)?;
    q.div(&q.whole(value), &scales.iter().fold(q.one(), |product, scale| q.mul(&product, scale)))
        .ok_or(Error::Singular)
}

/// The determinant.
///
/// # Errors
/// If the matrix is not square.
pub fn determinant<Z: Integers>(
    q: &Rationals<Z>,
    matrix: &Matrix<Rational<Z>>,
) -> Result<Rational<Z>, Error> {
    evaluate(q, Form::Determinant, &SparseMatrix::from_dense(q, matrix)?)
}

/// The Pfaffian.
///
/// # Errors
/// If the matrix is not square, or not skew-symmetric.
pub fn pfaffian<Z: Integers>(q: &Rationals<Z>, matrix: &Matrix<Rational<Z>>) -> Result<Rational<Z>, Error> {
    evaluate(q, Form::Pfaffian, &SparseMatrix::from_dense(q, matrix)?)
}

/// The rank.
pub fn rank<Z: Integers>(q: &Rationals<Z>, matrix: &Matrix<Rational<Z>>) -> usize {
    integer::rank(&q.0, &cleared(q, [matrix])[0])
}

/// A solution X of `matrix · X = right`, for a matrix of any shape. Free unknowns are zero.
///
/// # Errors
/// If the numbers of rows differ, or there is no solution.
pub fn solve<Z: Integers>(
    q: &Rationals<Z>,
    matrix: &Matrix<Rational<Z>>,
    right: &Matrix<Rational<Z>>,
) -> Result<Matrix<Rational<Z>>, Error> {
    let [matrix, right] = cleared(q, [matrix, right]);
    integer::solve(&q.0, &matrix, &right)
}

/// The inverse.
///
/// # Errors
/// If the matrix is not square, or is singular.
pub fn inverse<Z: Integers>(
    q: &Rationals<Z>,
    matrix: &Matrix<Rational<Z>>,
) -> Result<Matrix<Rational<Z>>, Error> {
    solve(q, matrix, &Matrix::identity(q, matrix.order()?)).map_err(|_| Error::Singular)
}
