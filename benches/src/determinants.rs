//! Determinants in many variables, as expression files.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::expressions::{matrix, rows};

/// Of the matrix with these entries.
pub fn determinant(order: usize, entry: impl FnMut(usize, usize) -> String) -> String {
    format!("det({})", matrix(&rows(order, entry)))
}

/// Of the symmetric Toeplitz matrix.
pub fn toeplitz(order: usize) -> String {
    determinant(order, |row, column| format!("x{}", row.abs_diff(column)))
}

/// Of the circulant matrix.
pub fn circulant(order: usize) -> String {
    determinant(order, |row, column| format!("x{}", (order + row - column) % order))
}

/// Of the Hankel matrix.
pub fn hankel(order: usize) -> String {
    determinant(order, |row, column| format!("x{}", row + column))
}

/// Of the symmetric matrix in distinct variables.
pub fn symmetric(order: usize) -> String {
    determinant(order, |row, column| format!("x{}_{}", row.min(column), row.max(column)))
}

/// Of the matrix in distinct variables.
pub fn generic(order: usize) -> String {
    determinant(order, |row, column| format!("x{row}_{column}"))
}

/// Of Vandermonde's matrix.
pub fn vandermonde(order: usize) -> String {
    determinant(order, |row, column| format!("x{row}^{column}"))
}

/// The resultant of two polynomials of the degrees `degree` and `degree` + 2.
pub fn sylvester(degree: usize) -> String {
    determinant(2 * degree + 2, |row, column| {
        let (name, shift, own_degree) =
            if row < degree + 2 { ('a', row, degree) } else { ('b', row - degree - 2, degree + 2) };
        column
            .checked_sub(shift)
            .filter(|&power| power <= own_degree)
            .map_or("0".into(), |power| format!("{name}{power}"))
    })
}

/// Each entry is a digit times one of so many variables, both at random.
pub fn scattered(order: usize, variables: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    determinant(order, |_, _| format!("{}*x{}", rng.random_range(1..10), rng.random_range(0..variables)))
}
