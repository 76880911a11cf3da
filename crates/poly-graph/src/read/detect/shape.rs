//! Checks that a table has the shape of an edge list, before it is read as one.

use std::collections::HashSet;

use crate::read::arrows::has_arrow;
use crate::read::table::{Row, Table, is_default_header, is_number, is_weight, numbers_the_rows};
use crate::read::{Format, ReadOptions, adjacency_list, dense, header, syntax};
use crate::{Error, Wording};

/// An edge list, a matrix or a multiline adjacency list, or an error that names the format which the table's shape points to.
pub(in crate::read) fn of_table(
    table: &Table,
    arity: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Format, Error> {
    let rows = &table.rows[..];
    if rows.is_empty() || options.ends.is_some() || header::is_named(rows, arity, options) {
        return Ok(Format::EdgeList);
    }
    if arity == 2 && adjacency_list::is_multiline(rows) {
        return Ok(Format::AdjacencyList);
    }
    if arity == 2 && is_matrix(rows, options, notes)? {
        let as_matrix = options.wording.as_matrix;
        notes
            .push(format!("the table is square, so it is read as an adjacency matrix, as {as_matrix} would"));
        return Ok(Format::Matrix);
    }
    if arity == 2 {
        refuse_colons(rows, options.wording)?;
    }
    refuse_unsplit_lines(rows, options.wording)?;
    refuse_constant_middle(rows, arity, options)?;
    if arity == 2 {
        refuse_adjacency_list(rows, options.wording)?;
    }
    Ok(Format::EdgeList)
}

/// Whether the table can only be a matrix. One of three columns may also be three edges with weights.
fn is_matrix(rows: &[Row], options: &ReadOptions, notes: &mut Vec<String>) -> Result<bool, Error> {
    let first = &rows[0];
    // `a 1 2` above two rows may well be an edge.
    let is_no_edge = rows.len() > 3 || rows.len() == 3 && !first.fields.iter().any(|field| is_number(field));
    let has_named_corner =
        is_no_edge && !is_weight(&first.fields[0]) && dense::label_the_rows(&first.fields[1..], &rows[1..]);
    let has_row_labels = first.fields[0].is_empty() || has_named_corner;
    let width = first.fields.len() - usize::from(has_row_labels);
    let is_words = !first.fields.iter().any(|field| is_number(field));
    let has_header =
        has_row_labels || is_words || rows.len() == width + 1 && is_default_header(first) && width > 3;
    let body = &rows[usize::from(has_header)..];
    let cells: Vec<&[String]> = body.iter().map(|row| &row.fields[usize::from(has_row_labels)..]).collect();
    let is_numeric =
        |row: &&[String]| row.len() <= width && row.iter().all(|cell| cell.is_empty() || is_weight(cell));
    if body.len() != width || !cells.iter().all(is_numeric) {
        return Ok(false);
    }
    let has_own_names = has_row_labels && !numbers_the_rows(body);
    if has_named_corner || has_own_names && dense::label_the_rows(&first.fields[1..], body) {
        return Ok(true);
    }
    if width < 3 || cells.iter().any(|row| row.len() < width) {
        return Ok(false);
    }
    let value = |row: usize, column: usize| cells[row][column].replacen(',', ".", 1).parse::<f64>().ok();
    let positions = || (0..width).flat_map(|row| (0..width).map(move |column| (row, column)));
    let is_symmetric = positions().all(|(row, column)| value(row, column) == value(column, row));
    let is_binary = positions().all(|(row, column)| matches!(value(row, column), Some(0.0 | 1.0)));
    let has_no_loops = (0..width).all(|at| value(at, at) == Some(0.0));
    let Wording { as_matrix, as_edge_list, .. } = options.wording;
    let choice = format!("pass {as_matrix} or {as_edge_list}");
    match width {
        4.. if is_symmetric || is_binary => Ok(true),
        3 if options.header.is_some() => Ok(false),
        3 if !(has_no_loops && (is_symmetric || is_binary)) => {
            notes.push(format!(
                "this square table of numbers is read as three edges with weights; to be sure, {choice}"
            ));
            Ok(false)
        }
        _ => Err(syntax(
            first.line,
            format!("this square table of numbers looks like an adjacency matrix; {choice}"),
        )),
    }
}

/// `1: 2 3` lists the neighbours of 1, and is no edge from `1:` to 2.
fn refuse_colons(rows: &[Row], wording: &Wording) -> Result<(), Error> {
    let has_colon =
        |row: &Row| row.fields[0].ends_with(':') || row.fields.get(1).is_some_and(|field| field == ":");
    if !rows.iter().all(has_colon) {
        return Ok(());
    }
    let Wording { as_adjacency_list, as_edge_list, .. } = wording;
    let cause =
        format!("every line has a colon after its first label; pass {as_adjacency_list} or {as_edge_list}");
    Err(syntax(rows[0].line, cause))
}

/// Mostly lone labels, each of which looks like an edge under some other separator.
fn refuse_unsplit_lines(rows: &[Row], wording: &Wording) -> Result<(), Error> {
    let looks_joined = |row: &&Row| match &row.fields[..] {
        [label] => {
            !has_arrow(label)
                && !is_number(label)
                && label.contains([' ', '\t', ',', ';', '|', ':', '-', '/', '>', '=', '–', '→'])
        }
        _ => false,
    };
    if !rows.iter().any(|row| looks_joined(&row)) {
        return Ok(());
    }
    let ends: HashSet<&String> =
        rows.iter().filter(|row| row.fields.len() > 1).flat_map(|row| &row.fields).collect();
    let strangers: Vec<&Row> =
        rows.iter().filter(looks_joined).filter(|row| !ends.contains(&row.fields[0])).collect();
    match strangers.first() {
        Some(row) if 2 * strangers.len() > rows.len() => Err(syntax(
            row.line,
            format!(
                "most lines are one label, such as {:?}; separate the ends of an edge by a blank, tab, comma or semicolon, or {} reads it as it is",
                row.fields[0], wording.as_edge_list
            ),
        )),
        _ => Ok(()),
    }
}

/// `1 pp 2` names a relation. A star's centre may stand there too, but then its weights are no labels.
fn refuse_constant_middle(rows: &[Row], arity: usize, options: &ReadOptions) -> Result<(), Error> {
    let Some(middle) = rows[0].fields.get(1).filter(|middle| !has_arrow(middle) && !is_number(middle)) else {
        return Ok(());
    };
    let has_index = numbers_the_rows(rows)
        && !rows.iter().any(|row| row.fields.get(2).is_some_and(|third| is_number(third)));
    if has_index || !rows.iter().all(|row| row.fields.len() >= 3 && row.fields[1] == *middle) {
        return Ok(());
    }
    let firsts: HashSet<&String> = rows.iter().map(|row| &row.fields[0]).collect();
    let is_label = |third: &String| {
        !third.starts_with('{') && (firsts.contains(third) || !is_weight(third) && !options.symbols)
    };
    let is_relation = arity == 2 && rows.len() > 1 && rows.iter().any(|row| is_label(&row.fields[2]));
    let is_connective =
        matches!(middle.as_str(), "to" | "pp" | "pd") || !middle.contains(char::is_alphanumeric);
    if is_relation || is_connective && !middle.is_empty() {
        let cause = format!(
            "every line has {middle:?} in the middle, as in Cytoscape's SIF; remove that column, or {} reads it as it is",
            options.wording.as_edge_list
        );
        return Err(syntax(rows[0].line, cause));
    }
    Ok(())
}

/// Rows of different widths, one for each vertex that is named anywhere.
fn refuse_adjacency_list(rows: &[Row], wording: &Wording) -> Result<(), Error> {
    let Some(wide) = rows.iter().find(|row| row.fields.len() > 2) else { return Ok(()) };
    if rows.iter().all(|row| row.fields.len() == wide.fields.len()) {
        return Ok(());
    }
    let firsts: HashSet<&str> = rows.iter().map(|row| row.fields[0].trim_end_matches(':')).collect();
    let names_vertices =
        rows.iter().flat_map(|row| &row.fields[1..]).all(|label| firsts.contains(label.as_str()));
    if firsts.len() == rows.len() && names_vertices {
        let choice = format!("pass {} or {}", wording.as_adjacency_list, wording.as_edge_list);
        return Err(syntax(
            wide.line,
            format!("the rows differ in width, and look like an adjacency list; {choice}"),
        ));
    }
    Ok(())
}
