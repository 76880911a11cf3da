//! Seeded characteristic polynomials, determinants and resultants in one or two variables, as the text of their files.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::expressions::{linear_form, matrix, rows};

/// The kinds of matrix whose characteristic polynomial is taken.
#[derive(Clone, Copy)]
pub enum Kind {
    /// Random integers of two digits.
    Dense,
    /// Those, each over a number up to 20.
    Fractions,
    /// Random integers of 50 digits.
    Long,
    /// Random digits, up to this distance from the diagonal.
    Band(usize),
    /// Random digits at random places, with so many in a row on average.
    Sparse(u32),
    /// The adjacency matrix of a square grid, half of whose eigenvalues are repetitions.
    Grid,
}

/// `charpoly(M, x)` for a matrix of this kind and order.
pub fn characteristic(kind: Kind, order: usize) -> String {
    let (rng, side) = (&mut StdRng::seed_from_u64(0), order.isqrt());
    let entry = |row: usize, column: usize| match kind {
        Kind::Dense => rng.random_range(-99..=99).to_string(),
        Kind::Fractions => format!("{}/{}", rng.random_range(-99..=99), rng.random_range(1..=20)),
        Kind::Long => (0..50).map(|_| rng.random_range('1'..='9')).collect(),
        Kind::Band(width) if row.abs_diff(column) <= width => rng.random_range(1..10).to_string(),
        Kind::Sparse(count) if rng.random_ratio(count, order as u32) => rng.random_range(1..10).to_string(),
        Kind::Grid if (row / side).abs_diff(column / side) + (row % side).abs_diff(column % side) == 1 => {
            "1".into()
        }
        _ => "0".into(),
    };
    format!("charpoly({}, x)", matrix(&rows(order, entry)))
}

/// A determinant whose entries have a constant and each of these monomials, with random coefficients of two digits.
pub fn determinant(order: usize, monomials: &[&str]) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    format!("det({})", matrix(&rows(order, |_, _| linear_form(monomials, 99, rng))))
}

/// The same with entries of this degree in x.
pub fn of_degree(order: usize, degree: usize) -> String {
    let powers: Vec<String> = (1..=degree).map(|exponent| format!("x^{exponent}")).collect();
    determinant(order, &powers.iter().map(String::as_str).collect::<Vec<_>>())
}

/// The resultant in x of two polynomials with all terms in x and y up to this total degree.
pub fn resultant(degree: usize) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let exponents = (1..=degree).flat_map(|total| (0..=total).map(move |of_x| (of_x, total - of_x)));
    let monomials: Vec<String> = exponents.map(|(of_x, of_y)| format!("x^{of_x}*y^{of_y}")).collect();
    let monomials: Vec<&str> = monomials.iter().map(String::as_str).collect();
    format!("resultant({}, {}, x)", linear_form(&monomials, 99, rng), linear_form(&monomials, 99, rng))
}
