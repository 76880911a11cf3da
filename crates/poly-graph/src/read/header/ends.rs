//! The ends that the user chose, and doubts about those that were not chosen.

use std::collections::HashSet;

use super::columns::{Columns, Doubt, columns, plain, position};
use super::{Header, TITLE, doubt, named, named_row};
use crate::read::table::{Row, is_number};
use crate::read::{ReadOptions, syntax};
use crate::{Error, Wording};

/// The header of a table whose ends are the `wanted` columns, by name or by number.
pub(super) fn chosen(
    rows: &[Row],
    wanted: &[String],
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let Wording { ends, without_header, .. } = options.wording;
    if wanted.len() != arity || wanted.iter().collect::<HashSet<_>>().len() != arity {
        return Err(Error::Invalid(format!("{ends} takes {arity} different columns, not {wanted:?}")));
    }
    if let Ok(numbers) = wanted.iter().map(|column| column.parse()).collect::<Result<Vec<usize>, _>>() {
        return by_number(rows, &numbers, options, notes);
    }
    if options.header == Some(false) {
        return Err(Error::Invalid(format!("with {without_header}, {ends} takes numbers of columns")));
    }
    if let Some((at, columns)) = named_row(rows, arity, options) {
        return named(rows, at, columns, true, options, notes);
    }
    let names = &rows[first_of_full_width(rows)];
    let missing = wanted.iter().find(|name| position(&names.fields, name).is_none()).unwrap_or(&wanted[0]);
    Err(syntax(names.line, format!("there is no column {missing:?} among {:?}", names.fields)))
}

/// Where the table starts, below any title.
fn first_of_full_width(rows: &[Row]) -> usize {
    let top = &rows[..rows.len().min(TITLE + 1)];
    let width = top.iter().map(|row| row.fields.len()).max();
    top.iter().position(|row| Some(row.fields.len()) == width).unwrap_or(0)
}

fn by_number(
    rows: &[Row],
    numbers: &[usize],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let column = |number: usize| {
        let outside = || Error::Invalid(format!("there is no column {number}; they count from 1 to {width}"));
        number.checked_sub(1).filter(|&column| column < width).ok_or_else(outside)
    };
    let ends: Vec<usize> = numbers.iter().map(|&number| column(number)).collect::<Result<_, _>>()?;
    let at = first_of_full_width(rows);
    let has_header = options.header.map_or_else(|| is_header(&rows[at..], &ends, options.wording), Ok)?;
    if has_header {
        return named(rows, at, Columns::new(&rows[at].fields, ends, options), true, options, notes);
    }
    let unnamed = |name: &String| Error::Invalid(format!("no header names a column {name:?}"));
    let weight =
        options.weight.as_ref().map(|name| column(name.parse().map_err(|_| unnamed(name))?)).transpose()?;
    if width > ends.len() && weight.is_none() {
        notes.push(format!(
            "the other columns are ignored; {} takes the number of one",
            options.wording.weight
        ));
    }
    let columns = Columns { count: width, ends, weight, kind: None, doubt: None };
    Ok(Header { columns: Some(columns), ..Header::default() })
}

/// Whether the first row is a header, where only the positions of the ends are known.
fn is_header(rows: &[Row], ends: &[usize], wording: &Wording) -> Result<bool, Error> {
    let labels = |rows| labels(rows, ends);
    let (first, below) = (labels(&rows[..1]), labels(&rows[1..]));
    let is_an_edge = !first.is_disjoint(&below) || first.iter().all(|label| is_number(label));
    let has_corner = rows[0].fields[0].is_empty() && rows[1..].iter().all(|row| !row.fields[0].is_empty());
    if has_corner || !is_an_edge && columns(&rows[0].fields, ends.len(), &ReadOptions::default()).is_some() {
        return Ok(true);
    }
    if is_an_edge || below.is_empty() { Ok(false) } else { Err(doubt(&rows[0], "a header", wording)) }
}

fn labels<'a>(rows: &'a [Row], columns: &[usize]) -> HashSet<&'a String> {
    rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.fields.get(column))).collect()
}

/// Says which columns are taken for the ends, or refuses if the first of them seems to name the edges.
pub(super) fn report(
    rows: &[Row],
    ends: &[usize],
    doubt: Doubt,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let header = &rows[0];
    if matches!(doubt, Doubt::ByPosition) && names_the_edges(rows, ends) {
        let name = &header.fields[ends[0]];
        let cause = format!("the column {name:?} may name the edges or be an end; pass {}", wording.ends);
        return Err(syntax(header.line, cause));
    }
    let names: Vec<&String> = ends.iter().map(|&column| &header.fields[column]).collect();
    notes.push(format!("the columns {names:?} are read as the ends; {} chooses others", wording.ends));
    Ok(())
}

/// Whether the first end has the name and the distinct values of a key, and the column after the ends holds vertices.
fn names_the_edges(rows: &[Row], ends: &[usize]) -> bool {
    const KEYS: [&str; 10] = ["", "edge", "line", "branch", "link", "arc", "pipe", "road", "row", "key"];
    let (name, body) = (plain(&rows[0].fields[ends[0]]), &rows[1..]);
    let is_key =
        |key: &&str| matches!(name.strip_prefix(key), Some("" | "id" | "no" | "nr" | "number" | "name"));
    let next = ends[ends.len() - 1] + 1;
    !name.is_empty()
        && KEYS.iter().any(is_key)
        && labels(body, &ends[..1]).len() == body.len()
        && !labels(body, &[next]).is_disjoint(&labels(body, &ends[1..]))
}
