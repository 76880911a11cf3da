//! Elimination in which every entry stays a minor, so that each division is exact (Bareiss).

use poly_arith::Integers;

use crate::{Error, Matrix};

fn divide<Z: Integers>(z: &Z, value: &Z::Elem, pivot: &Z::Elem) -> Z::Elem {
    z.quotient(value, pivot).expect("pivots are not zero")
}

/// Eliminates in the first `columns` columns, below each pivot and, if `upwards`, above it too. Returns the
/// pivots' columns, the last pivot, and whether the rows were permuted oddly.
fn eliminate<Z: Integers>(
    z: &Z,
    matrix: &mut Matrix<Z::Elem>,
    columns: usize,
    upwards: bool,
) -> (Vec<usize>, Z::Elem, bool) {
    let (mut pivots, mut previous, mut odd) = (Vec::new(), z.one(), false);
    for column in 0..columns {
        let rank = pivots.len();
        let Some(found) = (rank..matrix.rows()).find(|&row| !z.is_zero(&matrix[(row, column)])) else {
            continue;
        };
        matrix.swap_rows(rank, found);
        odd ^= rank != found;
        let pivot = matrix[(rank, column)].clone();
        for row in (0..if upwards { rank } else { 0 }).chain(rank + 1..matrix.rows()) {
            for j in column + 1..matrix.columns() {
                let cross = z.sub(
                    &z.mul(&pivot, &matrix[(row, j)]),
                    &z.mul(&matrix[(row, column)], &matrix[(rank, j)]),
                );
                matrix[(row, j)] = divide(z, &cross, &previous);
            }
        }
        pivots.push(column);
        previous = pivot;
    }
    (pivots, previous, odd)
}

pub(super) fn determinant<Z: Integers>(z: &Z, mut matrix: Matrix<Z::Elem>) -> Z::Elem {
    let order = matrix.rows();
    match eliminate(z, &mut matrix, order, false) {
        (pivots, ..) if pivots.len() < order => z.zero(),
        (_, last, true) => z.neg(&last),
        (_, last, false) => last,
    }
}

pub(super) fn rank<Z: Integers>(z: &Z, mut matrix: Matrix<Z::Elem>) -> usize {
    let columns = matrix.columns();
    eliminate(z, &mut matrix, columns, false).0.len()
}

/// The numerators of a solution, and their common denominator.
pub(super) fn solve<Z: Integers>(
    z: &Z,
    matrix: &Matrix<Z::Elem>,
    right: &Matrix<Z::Elem>,
) -> Result<(Matrix<Z::Elem>, Z::Elem), Error> {
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let entry = |i, j| if j < columns { matrix[(i, j)].clone() } else { right[(i, j - columns)].clone() };
    let mut augmented = Matrix::from_fn(rows, columns + right.columns(), entry);
    let (pivots, denominator, _) = eliminate(z, &mut augmented, columns, true);
    if (pivots.len()..rows).any(|row| augmented.row(row)[columns..].iter().any(|entry| !z.is_zero(entry))) {
        return Err(Error::Inconsistent);
    }
    let numerator = |unknown, side| {
        pivots
            .binary_search(&unknown)
            .map_or_else(|_| z.zero(), |row| augmented[(row, columns + side)].clone())
    };
    Ok((Matrix::from_fn(columns, right.columns(), numerator), denominator))
}

/// The same for a skew matrix of even order, whose entries stay Pfaffians of principal submatrices.
pub(super) fn pfaffian<Z: Integers>(z: &Z, mut upper: Matrix<Z::Elem>) -> Z::Elem {
    let (order, mut previous, mut odd) = (upper.rows(), z.one(), false);
    for (a, b) in (0..order).step_by(2).map(|first| (first, first + 1)) {
        let Some(partner) = (b..order).find(|&column| !z.is_zero(&upper[(a, column)])) else {
            return z.zero();
        };
        if partner != b {
            crate::pfaffian::exchange(z, &mut upper, b, partner);
            odd = !odd;
        }
        for (i, j) in (b + 1..order).flat_map(|i| (i + 1..order).map(move |j| (i, j))) {
            let kept = z.add(&z.mul(&upper[(a, b)], &upper[(i, j)]), &z.mul(&upper[(a, j)], &upper[(b, i)]));
            upper[(i, j)] = divide(z, &z.sub(&kept, &z.mul(&upper[(a, i)], &upper[(b, j)])), &previous);
        }
        previous = upper[(a, b)].clone();
    }
    if odd { z.neg(&previous) } else { previous }
}
