//! What stands above and beside the edges of an edge list: a title, column names, sizes, or an index.

mod columns;
mod ends;
mod pairs;

use std::collections::HashSet;
use std::ops::Range;

pub(super) use columns::{Columns, columns};
use columns::{Doubt, plain};

use super::arrows::has_arrow;
use super::limits::claimed_size;
use super::table::{Row, Separator, Table, is_default_header, is_number, is_weight, numbers_the_rows};
use super::{ReadOptions, syntax};
use crate::{Error, Wording};

/// The most lines of title.
const TITLE: usize = 5;

#[derive(Default)]
pub(super) struct Header {
    /// How many rows it takes.
    pub(super) rows: usize,
    pub(super) columns: Option<Columns>,
    /// The vertices that a line of sizes declares.
    pub(super) vertices: Range<usize>,
}

/// The first row that names its columns, with its index.
fn named_row(rows: &[Row], arity: usize, options: &ReadOptions) -> Option<(usize, Columns)> {
    let mut candidates = rows.iter().take(TITLE + 1).enumerate().filter(|_| options.header != Some(false));
    candidates.find_map(|(at, row)| Some((at, columns(&row.fields, arity, options)?)))
}

pub(super) fn is_named(rows: &[Row], arity: usize, options: &ReadOptions) -> bool {
    named_row(rows, arity, options).is_some()
}

/// Finds the header, and takes an index out of the table.
pub(super) fn detect(
    table: &mut Table,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    if table.rows.is_empty() {
        return Ok(Header::default());
    }
    if let Some(wanted) = &options.ends {
        return ends::chosen(&table.rows, wanted, arity, options, notes);
    }
    if options.header == Some(false) {
        return Ok(Header::default());
    }
    let has_index = has_index(&table.rows, arity);
    if has_index {
        table.rows.iter_mut().for_each(|row| drop(row.fields.remove(0)));
        table.rows.retain(|row| !row.fields.is_empty());
    }
    if let Some((at, columns)) = named_row(&table.rows, arity, options) {
        return named(&table.rows, at, columns, options.header.is_some() || has_index, options, notes);
    }
    if has_index {
        return unknown_names(&table.rows, 0, arity, options, notes);
    }
    if table.rows[0].fields[0].is_empty() {
        let as_matrix = options.wording.as_matrix;
        let cause = format!(
            "the first column has no name and does not number the rows; for a matrix, pass {as_matrix}"
        );
        return Err(syntax(table.rows[0].line, cause));
    }
    match options.header {
        Some(_) => stated(&table.rows, arity, options, notes),
        None => unstated(table, arity, options, notes),
    }
}

/// Whether the first column has no name of its own and holds distinct whole numbers, as pandas and R write it.
fn has_index(rows: &[Row], arity: usize) -> bool {
    let (header, body) = (&rows[0].fields, &rows[1..]);
    let mut seen = HashSet::new();
    let is_unnamed =
        header[0].is_empty() || matches!(plain(&header[0]).as_str(), "unnamed0" | "index" | "rowid");
    is_unnamed
        && header.len() > arity
        && body.iter().all(|row| row.fields[0].parse::<u64>().is_ok_and(|number| seen.insert(number)))
}

fn doubt(row: &Row, what: &str, wording: &Wording) -> Error {
    let Wording { with_header, without_header, .. } = wording;
    syntax(row.line, format!("this line may be {what} or an edge; pass {with_header} or {without_header}"))
}

/// Whether a word of `row` is a field of some row `below`.
fn recurs(row: &Row, below: &[Row]) -> bool {
    let words: HashSet<&String> =
        row.fields.iter().filter(|field| !field.is_empty() && !is_number(field)).collect();
    below.iter().flat_map(|row| &row.fields).any(|field| words.contains(field))
}

/// As `line1,bus1,bus2` and `line2,bus3,bus4` do.
fn differ_only_in_digits(one: &Row, other: &Row) -> bool {
    let letters = |field: &String| field.replace(|character: char| character.is_ascii_digit(), "");
    one.fields.iter().map(letters).eq(other.fields.iter().map(letters))
}

fn named(
    rows: &[Row],
    at: usize,
    columns: Columns,
    is_certain: bool,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let (arity, names) = (columns.ends.len(), &rows[at]);
    let is_edge = |row: &Row| {
        (arity..=arity + 1).contains(&row.fields.len())
            && row.fields[arity..].iter().all(|field| is_number(field))
    };
    let belongs_below =
        |row: &Row| row.fields.iter().all(|field| is_number(field)) || recurs(row, &rows[at..]);
    let follows_edges = rows[..at].iter().any(|row| is_edge(row) && belongs_below(row));
    // In a flow network, `source` and `sink` may well be vertices.
    let has_labels = is_edge(names) && recurs(names, &rows[at + 1..]);
    let is_like_the_next = rows.get(at + 1).is_some_and(|next| differ_only_in_digits(names, next));
    if !is_certain && (follows_edges || has_labels || is_like_the_next) {
        return Err(doubt(names, "a header", options.wording));
    }
    if let Some(doubt) = columns.doubt {
        ends::report(&rows[at..], &columns.ends, doubt, options.wording, notes)?;
    }
    if let (Some(wanted), None) = (&options.weight, columns.weight) {
        return Err(syntax(names.line, format!("there is no column {wanted:?} among {:?}", names.fields)));
    }
    notes.extend(rows[..at].iter().map(|row| format!("line {} is read as a title", row.line)));
    let is_used = |column: usize| {
        columns.ends.contains(&column) || [columns.weight, columns.kind].contains(&Some(column))
    };
    let ignored =
        (0..columns.count).filter(|&column| !is_used(column) && (column > 0 || !names.fields[0].is_empty()));
    notes.extend(ignored.take(8).map(|column| format!("the column {:?} is ignored", names.fields[column])));
    let units = rows.get(at + 1).filter(|row| holds_units(row, &rows[at + 2..], &columns.ends));
    notes.extend(units.map(|row| format!("line {} is read as the units of the columns", row.line)));
    Ok(Header { rows: at + 1 + usize::from(units.is_some()), columns: Some(columns), vertices: 0..0 })
}

/// Whether a row has no number, and for its ends only placeholders that are no labels `below`.
fn holds_units(row: &Row, below: &[Row], ends: &[usize]) -> bool {
    let is_placeholder = |cell: &String| matches!(cell.as_str(), "" | "-" | "–" | "[-]" | "(-)");
    let cells: Vec<&String> = ends.iter().filter_map(|&end| row.fields.get(end)).collect();
    let is_label = |cell: &String| !cell.is_empty() && cells.contains(&cell);
    cells.iter().all(|cell| is_placeholder(cell))
        && !row.fields.iter().any(|field| is_number(field))
        && !below.iter().flat_map(|row| ends.iter().filter_map(|&end| row.fields.get(end))).any(is_label)
}

/// The distinct labels of some edges.
struct Labels<'a> {
    all: HashSet<&'a str>,
    /// Their values, if all are whole numbers.
    numbers: Option<Vec<u64>>,
}

impl<'a> Labels<'a> {
    fn of(rows: &'a [Row], arity: usize) -> Self {
        let all: HashSet<&str> =
            rows.iter().flat_map(|row| row.fields.iter().take(arity)).map(String::as_str).collect();
        Self { numbers: all.iter().map(|label| label.parse().ok()).collect(), all }
    }
}

fn sizes(row: &Row) -> Option<Vec<u64>> {
    row.fields.iter().map(|field| field.parse().ok()).collect()
}

/// The user says that there is a header, and its names are unknown.
fn stated(
    rows: &[Row],
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    if let Some(sizes) = sizes(&rows[0]).filter(|sizes| sizes.len() <= 2 && !is_default_header(&rows[0])) {
        return declared(&rows[0], &sizes, Labels::of(&rows[1..], arity).numbers, rows.len() - 1);
    }
    // It is the first row of full width, below any title.
    let first_full = rows.iter().take(TITLE).position(|row| row.fields.len() >= arity);
    let is_names = |&at: &usize| {
        !rows[at].fields.iter().any(|field| is_number(field)) && numbers_below(&rows[at + 1..], arity)
    };
    unknown_names(rows, first_full.filter(is_names).unwrap_or(0), arity, options, notes)
}

/// The row `at` is a header that says nothing, so the ends are the first columns.
fn unknown_names(
    rows: &[Row],
    at: usize,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let is_wide = |row: &Row| row.fields.len() > arity;
    if rows.get(at).is_some_and(is_wide) && rows[at + 1..].iter().any(is_wide) && !options.only_triples {
        ends::report(&rows[at..], &Vec::from_iter(0..arity), Doubt::ByPosition, options.wording, notes)?;
    }
    Ok(Header { rows: at + 1, ..Header::default() })
}

/// No row names its columns, and the user has not said whether the first is a header.
fn unstated(
    table: &mut Table,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Header, Error> {
    let is_separated = table.separator != Separator::Space;
    if is_separated && !options.only_triples {
        remove_bare_index(&mut table.rows, arity, options.wording, notes);
    }
    let (first, body) = (&table.rows[0], &table.rows[1..]);
    if body.is_empty() {
        return Ok(Header::default());
    }
    let labels = Labels::of(body, arity);
    if is_separated && is_default_header(first) {
        let Wording { with_header, without_header, .. } = options.wording;
        if !labels.all.iter().any(|label| is_number(label)) {
            notes.push(format!(
                "line {} is read as pandas' header; {without_header} reads it as an edge",
                first.line
            ));
            return Ok(Header { rows: 1, ..Header::default() });
        }
        notes.push(format!(
            "line {} is read as an edge; if it is pandas' header, pass {with_header}",
            first.line
        ));
    }
    doubt_sizes(first, body, &labels, options.wording, notes)?;
    doubt_words(&table.rows, &labels, arity, options, notes)?;
    Ok(Header::default())
}

/// An index without a header is certain only if the rows are no edges with it.
fn remove_bare_index(rows: &mut [Row], arity: usize, wording: &Wording, notes: &mut Vec<String>) {
    if rows.len() < 2 || !numbers_the_rows(rows) || rows.iter().any(|row| row.fields.len() <= arity) {
        return;
    }
    let is_edge = |row: &Row| {
        row.fields.len() == arity + 1 && (is_weight(&row.fields[arity]) || row.fields[arity].starts_with('{'))
    };
    let is_path = rows.windows(2).all(|pair| pair[0].fields[1] == pair[1].fields[0]);
    let has_words =
        |row: &Row| !row.fields[1..=arity].iter().any(|field| is_weight(field) || field.starts_with('{'));
    if rows.iter().all(has_words) {
        notes.push("the first column numbers the rows, and is read as an index".into());
        rows.iter_mut().for_each(|row| drop(row.fields.remove(0)));
    } else if rows.iter().all(is_edge) && rows.len() > 2 && !is_path {
        let remedy = format!("{} chooses other columns", wording.ends);
        notes.push(format!("the first column numbers the rows, but is read as a vertex; {remedy}"));
    }
}

fn doubt_sizes(
    first: &Row,
    body: &[Row],
    labels: &Labels,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let (edges, distinct) = (body.len() as u64, labels.all.len() as u64);
    let largest = labels.numbers.iter().flatten().copied().max().unwrap_or(0);
    match sizes(first).as_deref() {
        Some(&[n, m])
            if m == edges && distinct <= n && largest <= n
                || n == edges && m == distinct && m > 2
                || n == distinct && m > largest.saturating_add(1) && m > n =>
        {
            return Err(doubt(first, "the numbers of vertices and edges", wording));
        }
        Some(&[n])
            if n == distinct
                && !labels.all.contains(first.fields[0].as_str())
                && body[0].fields.len() > 1 =>
        {
            notes.push(format!(
                "line {} is read as a vertex; if it is the number of vertices, pass {}",
                first.line, wording.with_header
            ));
        }
        _ => {}
    }
    Ok(())
}

fn doubt_words(
    rows: &[Row],
    labels: &Labels,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let wording @ Wording { with_header, without_header, .. } = options.wording;
    let first = &rows[0];
    let is_symbol = |field: &String| {
        options.symbols && (field.chars().count() == 1 || !field.chars().all(char::is_alphabetic))
    };
    if first.fields.iter().any(|field| has_arrow(field)) || first.fields.get(arity).is_some_and(is_symbol) {
        return Ok(());
    }
    let has_new_ends = first.fields.iter().take(arity).all(|field| !labels.all.contains(field.as_str()));
    let ends_in_a_word =
        first.fields.len() == 3 && !is_weight(&first.fields[2]) && !first.fields[2].starts_with('{');
    if arity == 2 && ends_in_a_word && has_new_ends {
        let weight = &first.fields[2];
        return Err(syntax(
            first.line,
            format!(
                "the weight {weight:?} is not a number; if this line is a header, pass {with_header}, or else {without_header}"
            ),
        ));
    }
    let is_new_word = |field: &String| !labels.all.contains(field.as_str()) && !is_weight(field);
    if !first.fields.iter().all(is_new_word) || first.fields.len() == 1 && !first.fields[0].contains(' ') {
        return Ok(());
    }
    let is_words = |row: &&Row| !row.fields.iter().any(|field| is_number(field));
    let below_title = rows.iter().take(TITLE + 1).take_while(is_words).count();
    let heads_numbers =
        below_title < rows.len() && numbers_below(&rows[below_title..], arity) && !recurs(first, &rows[1..]);
    if heads_numbers || first.fields.len() == 1 {
        return Err(doubt(first, "a header", wording));
    }
    if rows.len() > 3 {
        let remedy = format!("if it is a header, pass {with_header}");
        notes.push(format!(
            "line {} is read as an edge, though its labels occur nowhere else; {remedy}",
            first.line
        ));
    }
    Ok(())
}

fn numbers_below(rows: &[Row], arity: usize) -> bool {
    rows.iter().flat_map(|row| row.fields.iter().take(arity)).all(|field| is_number(field))
}

/// A line `n` or `n m`. Where the labels are numbers, it also declares the vertices that no edge touches.
fn declared(row: &Row, sizes: &[u64], labels: Option<Vec<u64>>, edges: usize) -> Result<Header, Error> {
    let vertices = match *sizes {
        [_] => 0,
        [_, m] if m == edges as u64 => 0,
        [m, _] if m == edges as u64 => 1,
        _ => {
            return Err(syntax(
                row.line,
                format!("neither number in this header is the number of edges, {edges}"),
            ));
        }
    };
    let (count, labels) =
        (claimed_size(&row.fields[vertices], row.line)?, labels.unwrap_or_else(|| vec![u64::MAX]));
    let first = usize::from(!labels.contains(&0));
    let fits = labels.iter().all(|&label| label < (first + count) as u64);
    Ok(Header { rows: 1, columns: None, vertices: if fits { first..first + count } else { 0..0 } })
}
