//! The Pfaffian over a field, by blocked skew-symmetric elimination.

use poly_arith::{Field, Ring};

use crate::lu::PANEL;
use crate::{Error, Matrix};

/// The Pfaffian, in n³/6 products. It is 1 for the empty matrix and 0 for an odd order.
///
/// # Errors
/// If the matrix is not square, or not skew-symmetric with a zero diagonal.
pub fn pfaffian<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> Result<F::Elem, Error> {
    let matrix = matrix.canonical(field);
    matrix.skew_order(field)?;
    Ok(of_upper_triangle(field, matrix))
}

/// The Pfaffian of the skew matrix with this strict upper triangle; the rest is ignored.
pub(crate) fn of_upper_triangle<F: Field>(field: &F, mut upper: Matrix<F::Elem>) -> F::Elem {
    let order = upper.rows();
    if order % 2 == 1 {
        return field.zero();
    }
    let width = PANEL.min(order);
    // The true entry (i, j) is upper[i][j] + left[i][..held] · right[j][..held].
    let mut left = Matrix::filled(order, width, field.zero());
    let mut right = left.clone();
    let (mut product, mut held) = (field.one(), 0);
    for first in (0..order).step_by(2) {
        let (second, rest) = (first + 1, first + 2);
        let refresh =
            |upper: &mut Matrix<F::Elem>, left: &Matrix<F::Elem>, right: &Matrix<F::Elem>, row: usize| {
                let beyond = right.block((row + 1, 0), order - row - 1, held);
                upper.add_products(field, (row, row + 1), left.block((row, 0), 1, held), beyond);
            };
        refresh(&mut upper, &left, &right, first);
        let found =
            (second..order).find_map(|column| Some((column, field.inverse(&upper[(first, column)])?)));
        let Some((partner, inverse)) = found else { return field.zero() };
        if partner != second {
            exchange(field, &mut upper, second, partner);
            left.swap_rows(second, partner);
            right.swap_rows(second, partner);
            product = field.neg(&product);
        }
        product = field.mul(&product, &upper[(first, second)]);
        refresh(&mut upper, &left, &right, second);
        for i in rest..order {
            let (scaled, other) = (field.mul(&upper[(first, i)], &inverse), upper[(second, i)].clone());
            left[(i, held + 1)] = field.neg(&scaled);
            left[(i, held)] = other.clone();
            right[(i, held)] = scaled;
            right[(i, held + 1)] = other;
        }
        held += 2;
        if held == width {
            let [left, right] = [&left, &right].map(|panel| panel.block((rest, 0), order - rest, held));
            field.add_upper_products(
                upper.entries.get_mut(rest * order + rest..).unwrap_or_default(),
                order,
                left,
                right,
            );
            held = 0;
        }
    }
    product
}

/// Exchanges the indices `a < b` in the upper triangle, from row `a − 1` on.
pub(crate) fn exchange<R: Ring>(ring: &R, upper: &mut Matrix<R::Elem>, a: usize, b: usize) {
    let order = upper.rows();
    upper.entries.swap((a - 1) * order + a, (a - 1) * order + b);
    upper[(a, b)] = ring.neg(&upper[(a, b)]);
    for k in a + 1..b {
        (upper[(a, k)], upper[(k, b)]) = (ring.neg(&upper[(k, b)]), ring.neg(&upper[(a, k)]));
    }
    for k in b + 1..order {
        upper.entries.swap(a * order + k, b * order + k);
    }
}
