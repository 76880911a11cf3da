//! Counts the domino tilings of a chessboard by an exact Pfaffian.

use poly_arith::{NumBigint, Ring};
use poly_linalg::{Error, Matrix, integer};

const SIDE: usize = 8;

/// Kasteleyn's orientation: arcs go right, and down in even columns but up in odd ones.
fn arc(from: usize, to: usize) -> i64 {
    match to.checked_sub(from) {
        Some(1) if !to.is_multiple_of(SIDE) => 1,
        Some(SIDE) => 1 - 2 * (from % SIDE % 2) as i64,
        _ => 0,
    }
}

fn main() -> Result<(), Error> {
    let matrix = Matrix::from_fn(SIDE * SIDE, SIDE * SIDE, |i, j| NumBigint.integer(arc(i, j) - arc(j, i)));
    println!("{} tilings", NumBigint.format(&integer::pfaffian(&NumBigint, &matrix)?));
    Ok(())
}
