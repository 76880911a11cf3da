//! Seeded random matrices.

use poly_arith::Ring;
use poly_linalg::Matrix;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// A square matrix of signed integers of `bits` bits, from 1 to 64.
pub fn random<R: Ring>(ring: &R, order: usize, bits: u32) -> Matrix<R::Elem> {
    let mut rng = StdRng::seed_from_u64(order as u64);
    Matrix::from_fn(order, order, |_, _| ring.integer(rng.random::<i64>() >> (64 - bits)))
}

/// The skew matrix with the same upper triangle.
pub fn skew<R: Ring>(ring: &R, matrix: &Matrix<R::Elem>) -> Matrix<R::Elem> {
    Matrix::from_fn(matrix.rows(), matrix.rows(), |i, j| match i.cmp(&j) {
        std::cmp::Ordering::Less => matrix[(i, j)].clone(),
        std::cmp::Ordering::Equal => ring.zero(),
        std::cmp::Ordering::Greater => ring.neg(&matrix[(j, i)]),
    })
}
