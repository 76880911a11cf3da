//! A determinant as a multiple of a characteristic polynomial.
//!
//! Let column j of A(x) have the degree dⱼ, and let L hold the coefficients of x^dⱼ. If L is invertible, L⁻¹A has the
//! powers x^dⱼ on its diagonal and lower terms besides. Its determinant is then the characteristic polynomial of a block
//! companion matrix, which has an index for each column j and each exponent below dⱼ.

use poly_arith::{Field, PrimeField, Ring};
use poly_linalg::{Matrix, SparseMatrix, characteristic_polynomial, solve};
use rand::{Rng, RngExt};

use super::pattern::Pattern;
use super::{IS_SQUARE, Image};
use crate::method::dense::span::Span;
use crate::method::dense::univariate::{Shifted, product, translate};

/// A row, a column and a value.
type Entries = Vec<(usize, usize, u64)>;

/// The determinant is `scale` times the characteristic polynomial of `matrix`.
pub(super) struct Companion {
    pub(super) matrix: SparseMatrix<u64>,
    pub(super) scale: u64,
}

impl Companion {
    /// There is none if L is singular.
    pub(super) fn new(image: &Image) -> Option<Self> {
        let polynomials = image.pattern.entries.iter().map(|entry| image.polynomials[entry.polynomial]);
        Self::of_entries(image.field, image.pattern, polynomials)
    }

    fn by_hessenberg(self, field: &PrimeField) -> Vec<u64> {
        let dense = self.matrix.to_dense(field);
        // The working copies then reuse its memory. Otherwise each prime would have the system map pages anew.
        drop(self.matrix);
        product(field, &characteristic_polynomial(field, &dense).expect(IS_SQUARE), &[self.scale])
    }

    /// From a polynomial for each entry of the pattern.
    fn of_entries<'a>(
        field: &PrimeField,
        pattern: &Pattern,
        polynomials: impl Iterator<Item = Shifted<'a>>,
    ) -> Option<Self> {
        // The first index of each column, and the number of all.
        let mut starts = vec![0];
        pattern.degrees.iter().for_each(|degree| starts.push(starts[starts.len() - 1] + degree));
        let size = starts[pattern.order];

        let (mut leading, mut lower) = (Entries::new(), Entries::with_capacity(pattern.entries.len()));
        for (entry, Shifted { low, coefficients }) in pattern.entries.iter().zip(polynomials) {
            for (exponent, &value) in (low..).zip(coefficients).filter(|(_, value)| **value != 0) {
                if exponent == pattern.degrees[entry.column] {
                    leading.push((entry.row, entry.column, value));
                } else {
                    lower.push((entry.row, starts[entry.column] + exponent, value));
                }
            }
        }
        let scale = divide(field, pattern.order, size, leading, &mut lower)?;

        // A column of degree 0 has become a unit vector, so its row drops out. Any other row gives x times its last index.
        lower.retain(|&(row, ..)| pattern.degrees[row] > 0);
        for (row, _, value) in &mut lower {
            *row = starts[*row + 1] - 1;
            *value = field.neg(value);
        }
        lower.extend(starts.windows(2).flat_map(|ends| ends[0] + 1..ends[1]).map(|next| (next - 1, next, 1)));
        Some(Self { matrix: SparseMatrix::new(size, lower).expect(IS_SQUARE), scale })
    }
}

/// Multiplies `lower`, which has `width` columns, by the inverse of `leading`, and returns the determinant of that.
fn divide(
    field: &PrimeField,
    order: usize,
    width: usize,
    leading: Entries,
    lower: &mut Entries,
) -> Option<u64> {
    if leading.iter().all(|(row, column, _)| row == column) {
        let mut diagonal = vec![0; order];
        leading.into_iter().for_each(|(row, _, value)| diagonal[row] = value);
        let inverses = field.batch_inverse(&diagonal)?;
        lower.iter_mut().for_each(|(row, _, value)| *value = field.mul(value, &inverses[*row]));
        return Some(diagonal.iter().fold(1, |product, value| field.mul(&product, value)));
    }
    let dense = |entries: &Entries, columns: usize| {
        let mut matrix = Matrix::filled(order, columns, 0);
        entries.iter().for_each(|&(row, column, value)| matrix[(row, column)] = value);
        matrix
    };
    let leading = dense(&leading, order);
    let determinant = poly_linalg::determinant(field, &leading).ok().filter(|&value| value != 0)?;
    let quotient = solve(field, &leading, &dense(lower, width)).ok()?;
    lower.clear();
    for row in 0..order {
        lower.extend(quotient.row(row).iter().enumerate().map(|(column, &value)| (row, column, value)));
    }
    Some(determinant)
}

/// The coefficients from the constant term up by Hessenberg's process, unless the matrix is singular at a random point s.
///
/// If L is singular, x is replaced by s + 1/t, and column j is multiplied by t^dⱼ. That puts A(s) in the place of L.
pub(super) fn determinant(image: &Image, rng: &mut dyn Rng) -> Option<Vec<u64>> {
    let Image { field, pattern, .. } = *image;
    if let Some(companion) = Companion::new(image) {
        return Some(companion.by_hessenberg(field));
    }
    let shift = rng.random_range(0..field.modulus());
    let mut inverted = Vec::with_capacity(pattern.entries.len());
    for entry in &pattern.entries {
        let mut own =
            image.polynomials[entry.polynomial].within(Span::between(0, pattern.degrees[entry.column]));
        translate(field, &mut own, shift);
        own.reverse();
        inverted.push(own);
    }
    let polynomials = inverted.iter().map(|coefficients| Shifted { low: 0, coefficients });
    let mut coefficients = Companion::of_entries(field, pattern, polynomials)?.by_hessenberg(field);
    coefficients.reverse();
    translate(field, &mut coefficients, field.neg(&shift));
    Some(coefficients)
}

/// Roughly the time to make the companion matrix.
pub(super) fn nanoseconds(pattern: &Pattern) -> f64 {
    let (order, size) = (pattern.order as f64, pattern.sum_of_degrees() as f64);
    let to_divide =
        if pattern.has_diagonal_lead { 0.0 } else { order * (order + size) * (0.3 * order + 20.0) };
    5.0 * pattern.terms() + to_divide + 500.0
}
