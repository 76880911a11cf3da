//! Square matrices of exact numbers.

use std::io::Read;

use poly_arith::{Fraction, Integers, Rationals, Ring};
use poly_linalg::SparseMatrix;

use super::matrix_market::{self, Symmetry};
use super::{Options, syntax, table};
use crate::Error;

type Entries<Z> = Vec<(usize, usize, Fraction<<Z as Ring>::Elem>)>;

/// Reads rows of integers, fractions or decimals, or Matrix Market. Remarks for the user go to `notes`.
///
/// # Errors
/// With the line and the cause, if the file is malformed or the matrix is not square.
pub fn matrix<Z: Integers>(
    q: &Rationals<Z>,
    source: impl Read,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<SparseMatrix<Fraction<Z::Elem>>, Error> {
    let text = super::text(source, notes)?;
    let (order, mut entries) =
        if matrix_market::recognises(&text) { market(q, &text)? } else { rows(q, &text, options, notes)? };
    entries.retain(|entry| !q.is_zero(&entry.2));
    SparseMatrix::new(order, entries).map_err(|error| Error::Invalid(error.to_string()))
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

fn market<Z: Integers>(q: &Rationals<Z>, text: &str) -> Result<(usize, Entries<Z>), Error> {
    let market = matrix_market::parse(text)?;
    let (mut entries, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for matrix_market::Entry { line, row, column, value } in market.entries {
        let text = value.unwrap_or("1");
        let value = number(q, text).ok_or_else(|| not_a_number(line, row, column, text))?;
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
    Ok((market.order, entries))
}

fn rows<Z: Integers>(
    q: &Rationals<Z>,
    text: &str,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(usize, Entries<Z>), Error> {
    let fits = |fields: &[&str]| {
        fields.len() > 1 && fields.iter().all(|field| number(q, &field.replacen(',', ".", 1)).is_some())
    };
    let table = table::read(text, options.separator, &fits, notes)?;
    let value = |field: &str| number(q, &table.separator.number(field));
    // Lines of words above the numbers are a title or column names, if what they leave is square.
    let words =
        table.rows.iter().take_while(|row| row.fields.iter().any(|field| value(field).is_none())).count();
    let skipped = if table.rows.get(words).is_some_and(|first| first.fields.len() == table.rows.len() - words)
    {
        words
    } else {
        0
    };
    notes.extend(table.rows[..skipped].iter().map(|row| format!("line {} is read as a heading", row.line)));
    let (rows, mut entries) = (&table.rows[skipped..], Vec::new());
    let columns = rows.first().map_or(0, |first| first.fields.len());
    for (row, table::Row { line, fields }) in rows.iter().enumerate() {
        for (column, field) in fields.iter().enumerate() {
            entries.push((row, column, value(field).ok_or_else(|| not_a_number(*line, row, column, field))?));
        }
        if fields.len() != columns {
            return Err(syntax(
                *line,
                poly_linalg::Error::Ragged { row, expected: columns, found: fields.len() }.to_string(),
            ));
        }
    }
    match rows.last() {
        Some(last) if rows.len() != columns => {
            Err(syntax(last.line, poly_linalg::Error::NotSquare { rows: rows.len(), columns }.to_string()))
        }
        _ => Ok((columns, entries)),
    }
}
