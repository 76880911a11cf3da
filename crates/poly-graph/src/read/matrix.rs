//! Square matrices of exact numbers.

use std::io::Read;

use poly_arith::{Fraction, Integers, Rationals, Ring};
use poly_linalg::SparseMatrix;

use super::matrix_market::{self, Symmetry};
use super::{ReadOptions, dense, syntax};
use crate::Error;

type Entries<Z> = Vec<(usize, usize, Fraction<<Z as Ring>::Elem>)>;

/// Reads rows of integers, fractions or decimals, nested lists, or Matrix Market. Remarks for the user go to `notes`.
///
/// # Errors
/// With the line and the cause, if the file is malformed or the matrix is not square.
pub fn matrix<Z: Integers>(
    q: &Rationals<Z>,
    source: impl Read,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<SparseMatrix<Fraction<Z::Elem>>, Error> {
    let text = super::text(source, notes)?;
    let (order, mut entries) =
        if matrix_market::recognises(&text) { market(q, &text)? } else { rows(q, &text, options, notes)? };
    if order == 0 {
        notes.push("the input is empty, and is read as a matrix with no rows".into());
    }
    entries.retain(|entry| !q.is_zero(&entry.2));
    SparseMatrix::new(order, entries).map_err(|error| Error::Invalid(error.counted_from_one()))
}

/// An integer, a/b, or a decimal with an exponent of at most four digits.
fn number<Z: Integers>(q: &Rationals<Z>, text: &str) -> Option<Fraction<Z::Elem>> {
    q.parse(text).or_else(|| {
        let (digits, exponent) = crate::weight::split_decimal(text)?;
        let (z, digits) = (&q.0, q.0.parse(&digits)?);
        let power = z.pow(&z.integer(10), exponent.unsigned_abs().into());
        if exponent < 0 { q.fraction(&digits, &power) } else { Some(q.whole(z.mul(&digits, &power))) }
    })
}

fn not_a_number(line: usize, row: usize, column: usize, text: &str) -> Error {
    syntax(
        line,
        format!("entry ({}, {}) is {text:?}, not an integer, a fraction or a decimal", row + 1, column + 1),
    )
}

fn not_square(line: usize, rows: usize, columns: usize) -> Error {
    syntax(line, poly_linalg::Error::NotSquare { rows, columns }.counted_from_one())
}

fn market<Z: Integers>(q: &Rationals<Z>, text: &str) -> Result<(usize, Entries<Z>), Error> {
    let market = matrix_market::parse(text)?;
    if market.rows != market.columns {
        return Err(not_square(market.size_line, market.rows, market.columns));
    }
    let (mut entries, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for matrix_market::Entry { line, row, column, value } in market.entries {
        let text = value.unwrap_or("1");
        let value = number(q, &matrix_market::without_fortran(text))
            .ok_or_else(|| not_a_number(line, row, column, text))?;
        if market.symmetry != Symmetry::General && row != column {
            if seen.contains(&(column, row)) {
                return Err(syntax(
                    line,
                    "this entry's mirror image is stored too, though the header says that only one is",
                ));
            }
            seen.insert((row, column));
            entries.push((
                column,
                row,
                if market.symmetry == Symmetry::Skew { q.neg(&value) } else { value.clone() },
            ));
        }
        entries.push((row, column, value));
    }
    Ok((market.rows, entries))
}

fn rows<Z: Integers>(
    q: &Rationals<Z>,
    text: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(usize, Entries<Z>), Error> {
    let matrix = dense::read(text, options, notes)?;
    let mut entries = Vec::new();
    for (index, row) in matrix.rows.iter().enumerate() {
        for (column, cell) in row.fields.iter().enumerate() {
            let plain = matrix.notation.plain(cell).map_err(|reason| syntax(row.line, reason))?;
            entries.push((
                index,
                column,
                number(q, &plain).ok_or_else(|| not_a_number(row.line, index, column, cell))?,
            ));
        }
    }
    match matrix.rows.last() {
        Some(last) if matrix.rows.len() != matrix.columns => {
            Err(not_square(last.line, matrix.rows.len(), matrix.columns))
        }
        _ => Ok((matrix.rows.len(), entries)),
    }
}
