//! The Matrix Market exchange format, in coordinate and in array form.

use super::draft::{Draft, Place};
use super::limits::{claimed_count, claimed_size, index};
use super::syntax;
use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// An entry as it is stored: a symmetric file holds one of each mirrored pair.
pub(super) struct Entry<'a> {
    pub(super) line: usize,
    pub(super) row: usize,
    pub(super) column: usize,
    /// There is none in a file of patterns.
    pub(super) value: Option<&'a str>,
}

pub(super) struct Market<'a> {
    pub(super) order: usize,
    pub(super) symmetry: Symmetry,
    is_array: bool,
    pub(super) entries: Vec<Entry<'a>>,
}

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().get(..14).is_some_and(|start| start.eq_ignore_ascii_case("%%MatrixMarket"))
}

pub(super) fn parse(text: &str) -> Result<Market<'_>, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|line| !line.1.is_empty());
    let (line, banner) = lines.next().map_or((1, String::new()), |(line, text)| (line, text.to_lowercase()));
    let ["%%matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(syntax(
            line,
            "expected `%%MatrixMarket matrix`, then coordinate or array, the field and the symmetry",
        ));
    };
    let (is_array, values) = (layout == "array", usize::from(field != "pattern"));
    let symmetry = match (field, symmetry) {
        ("integer" | "real" | "double" | "pattern", "general") => Symmetry::General,
        ("integer" | "real" | "double" | "pattern", "symmetric") => Symmetry::Symmetric,
        ("integer" | "real" | "double", "skew-symmetric") => Symmetry::Skew,
        _ => return Err(syntax(line, format!("a {field} {symmetry} matrix is not supported"))),
    };
    let mut rows = lines
        .filter(|line| !line.1.starts_with('%'))
        .map(|(line, text)| (line, text.split_whitespace().collect::<Vec<_>>()));
    let sizes = rows.next().filter(|row| row.1.len() == if is_array { 2 } else { 3 });
    let (size_line, sizes) = sizes.ok_or_else(|| {
        syntax(line + 1, "expected the numbers of rows and columns, and for coordinates of entries")
    })?;
    let (order, columns) = (claimed_size(sizes[0], size_line)?, claimed_size(sizes[1], size_line)?);
    if order != columns {
        return Err(syntax(size_line, poly_linalg::Error::NotSquare { rows: order, columns }.to_string()));
    }
    // An array runs down each column, from the diagonal if it is symmetric and from below it if skew.
    let top = |column: usize| [0, column, column + 1][symmetry as usize];
    let mut places = (0..order).flat_map(|column| (top(column)..order).map(move |row| (row, column)));
    let mut entries = Vec::new();
    for (line, fields) in rows {
        let expected = if is_array { 1 } else { 2 + values };
        if fields.len() != expected {
            return Err(syntax(line, format!("expected {expected} fields, found {}", fields.len())));
        }
        let (row, column) = match is_array {
            true => {
                places.next().ok_or_else(|| syntax(line, "there are more entries than the matrix holds"))?
            }
            false => (index(fields[0], order, line)?, index(fields[1], order, line)?),
        };
        entries.push(Entry { line, row, column, value: (values == 1).then(|| fields[expected - 1]) });
    }
    match places.next() {
        Some((row, column)) if is_array => Err(syntax(
            text.lines().count(),
            format!("the file ends before entry ({}, {})", row + 1, column + 1),
        )),
        _ if is_array => Ok(()),
        _ => claimed_count(sizes[2], entries.len(), "entries", size_line),
    }?;
    Ok(Market { order, symmetry, is_array, entries })
}

/// The graph with this adjacency matrix. Every stored coordinate is an edge, and every non-zero of an array.
pub(super) fn graph(text: &str) -> Result<Draft, Error> {
    let Market { order, symmetry, is_array, entries } = parse(text)?;
    if symmetry == Symmetry::Skew {
        return Err(syntax(1, "a skew-symmetric matrix is no adjacency matrix"));
    }
    let mut draft = Draft::new(1..order + 1);
    for Entry { line, row, column, value } in entries {
        let weight = value.map(|value| Place::Line(line).weight(value)).transpose()?;
        if !is_array || weight != Some(0.into()) {
            draft.push(
                [row as u32, column as u32],
                weight,
                Some(symmetry == Symmetry::General),
                Place::Line(line),
            )?;
        }
    }
    Ok(draft)
}
