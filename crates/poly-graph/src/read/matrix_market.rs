//! The Matrix Market exchange format, in coordinate and in array form.

use super::adjacency_matrix::{Frame, ZeroRule};
use super::draft::{Draft, Position, ReadWeight, not_a_weight};
use super::limits::{claimed_count, claimed_size, index};
use super::table::is_weight;
use super::{ReadOptions, Zeros, syntax};
use crate::{Error, Purpose};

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
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) size_line: usize,
    pub(super) symmetry: Symmetry,
    is_array: bool,
    pub(super) entries: Vec<Entry<'a>>,
}

pub(super) fn recognises(text: &str) -> bool {
    let banner = text.trim_start().strip_prefix('%').map(|rest| rest.strip_prefix('%').unwrap_or(rest));
    banner.and_then(|rest| rest.get(..12)).is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket"))
}

/// A value with Fortran's exponent, as in `1.5D+03`, written as other languages have it.
pub(super) fn without_fortran(value: &str) -> String {
    value.replacen(['D', 'd'], "e", 1)
}

pub(super) fn parse(text: &str) -> Result<Market<'_>, Error> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|line| !line.1.is_empty());
    let (line, banner) = lines.next().map_or((1, String::new()), |(line, text)| (line, text.to_lowercase()));
    let ["%%matrixmarket" | "%matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] =
        banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(syntax(
            line,
            "expected `%%MatrixMarket matrix`, then coordinate or array, the field and the symmetry",
        ));
    };
    let (is_array, values) = (layout == "array", usize::from(field != "pattern"));
    let symmetry = match (field, symmetry) {
        ("integer" | "unsigned-integer" | "real" | "double" | "pattern", "general") => Symmetry::General,
        ("integer" | "unsigned-integer" | "real" | "double" | "pattern", "symmetric") => Symmetry::Symmetric,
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
    let (height, columns) = (claimed_size(sizes[0], size_line)?, claimed_size(sizes[1], size_line)?);
    if height != columns && symmetry != Symmetry::General {
        return Err(syntax(size_line, poly_linalg::Error::NotSquare { rows: height, columns }.to_string()));
    }
    // An array runs down each column, from the diagonal if it is symmetric and from below it if skew.
    let top = |column: usize| [0, column, column + 1][symmetry as usize];
    let mut positions = (0..columns).flat_map(|column| (top(column)..height).map(move |row| (row, column)));
    let mut entries = Vec::new();
    for (line, fields) in rows {
        let expected = if is_array { 1 } else { 2 + values };
        if fields.len() != expected {
            return Err(syntax(line, format!("expected {expected} fields, found {}", fields.len())));
        }
        let (row, column) = match is_array {
            true => positions
                .next()
                .ok_or_else(|| syntax(line, "there are more entries than the matrix holds"))?,
            false => (index(fields[0], height, line)?, index(fields[1], columns, line)?),
        };
        entries.push(Entry { line, row, column, value: (values == 1).then(|| fields[expected - 1]) });
    }
    match positions.next() {
        Some((row, column)) if is_array => Err(syntax(
            text.lines().count(),
            format!("the file ends before entry ({}, {})", row + 1, column + 1),
        )),
        _ if is_array => Ok(()),
        _ => claimed_count(sizes[2], entries.len(), "entries", size_line),
    }?;
    Ok(Market { rows: height, columns, size_line, symmetry, is_array, entries })
}

/// The matrix's graph. By default every stored coordinate is an edge, and every non-zero of an array.
pub(super) fn graph(
    text: &str,
    purpose: Purpose,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Draft, Error> {
    let market = parse(text)?;
    if market.symmetry == Symmetry::Skew {
        return Err(syntax(1, "a skew-symmetric matrix is no adjacency matrix"));
    }
    let mut frame = Frame::numbered(market.rows, market.columns, market.entries.len())?;
    let mut zeros =
        ZeroRule::new(if market.is_array { Zeros::Absent } else { Zeros::Edges }, purpose, options);
    let directed = (!frame.is_bipartite).then_some(market.symmetry == Symmetry::General);
    for Entry { line, row, column, value } in market.entries {
        let read = |typed: &str| match without_fortran(typed) {
            plain if is_weight(&plain) => Ok(ReadWeight::parsed(&plain, typed)),
            _ => Err(syntax(line, not_a_weight(typed))),
        };
        let (ends, weight) = (frame.ends(row, column), value.map(read).transpose()?);
        if zeros.is_edge(ends, weight.as_ref()) {
            frame.draft.push(ends, weight, directed, Position::Line(line))?;
        }
    }
    notes.extend(zeros.note(options.wording));
    // SciPy looks for symmetry only below order 100, and otherwise says "general".
    if directed == Some(true) && !purpose.is_directed && frame.draft.fold_if_symmetric()? {
        notes.push("the matrix is symmetric, so an entry and its mirror image are one edge".into());
    }
    Ok(frame.draft)
}
