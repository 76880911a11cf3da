//! A matrix that is written out: a table with or without labels, or nested lists.

use std::collections::HashSet;

use super::table::{
    self, Expected, Notation, Row, Separator, Table, is_default_header, is_error_cell, is_weight,
};
use super::{ReadOptions, syntax};
use crate::Error;

/// The cells of a matrix, still as text. Every row has `columns` cells, some of which may be empty.
pub(super) struct Dense {
    pub(super) rows: Vec<Row>,
    pub(super) columns: usize,
    pub(super) row_labels: Option<Vec<String>>,
    pub(super) column_labels: Option<Vec<String>>,
    pub(super) notation: Notation,
}

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Dense, Error> {
    if let Some(rows) = nested_lists(text)? {
        return Dense::new(rows, Separator::Space, None, None);
    }
    let is_row =
        |cells: &[&str]| cells.len() > 1 && cells.iter().all(|cell| is_weight(cell.trim_matches('"')));
    let table =
        table::read(text, options.separator, &Expected { is_row: &is_row, is_header: &|_| false }, notes)?;
    of_table(table, options, notes)
}

pub(super) fn of_table(
    mut table: Table,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Dense, Error> {
    let headings = match options.header {
        Some(false) => 0,
        stated => {
            table.restore_corner();
            heading_rows(&table.rows, stated.is_some(), notes)
        }
    };
    let Table { separator, mut rows } = table;
    let mut titles: Vec<Row> = rows.drain(..headings).collect();
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let header =
        titles.pop_if(|last| last.fields.len() + 1 >= width && (last.fields.len() > 1 || width == 1));
    notes.extend(titles.iter().map(|row| format!("line {} is read as a heading", row.line)));

    let has_corner = header.as_ref().is_some_and(|header| header.fields[0].is_empty());
    let starts_with_words =
        width > 1 && rows.iter().all(|row| !is_weight(&row.fields[0]) && !row.fields[0].is_empty());
    let row_labels =
        (has_corner || starts_with_words).then(|| rows.iter_mut().map(|row| row.fields.remove(0)).collect());
    let column_labels = header.map(|Row { mut fields, .. }| {
        if has_corner || starts_with_words && fields.len() == width {
            fields.remove(0);
        }
        fields
    });
    Dense::new(rows, separator, row_labels, column_labels)
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_weight(cell)
}

/// The row whose first cell is a blank corner between labels. A blank entry has only other entries around it.
fn corner_row(rows: &[Row]) -> Option<usize> {
    let at = rows.iter().position(|row| row.fields[0].is_empty())?;
    let (header, body) = (&rows[at].fields[1..], &rows[at + 1..]);
    let row_labels: HashSet<&String> = body.iter().map(|row| &row.fields[0]).collect();
    let is_numbered = table::counts_up(header.iter().map(String::as_str)) && table::numbers_the_rows(body);
    let has_words = header.iter().chain(row_labels.iter().copied()).any(|label| is_word(label));
    let are_labels = has_words || is_numbered || row_labels == header.iter().collect();
    (are_labels && !body.is_empty() && rows[..at].iter().all(|title| is_word(&title.fields[0]))).then_some(at)
}

/// How many rows at the top are a title or the labels of the columns.
fn heading_rows(rows: &[Row], has_header: bool, notes: &mut Vec<String>) -> usize {
    if let Some(corner) = corner_row(rows) {
        return corner + 1;
    }
    let has_row_labels = rows.len() > 1
        && rows[1..].iter().rev().take(2).all(|row| is_word(&row.fields[0]) && row.fields.len() > 1);
    let is_heading = |row: &Row| {
        let cells = &row.fields[usize::from(has_row_labels && row.fields.len() > 1)..];
        let (words, values) = (
            cells.iter().filter(|cell| is_word(cell)).count(),
            cells.iter().filter(|cell| is_weight(cell)).count(),
        );
        words > 0 && !cells.iter().any(|cell| is_error_cell(cell)) && (words >= values || is_word(&cells[0]))
    };
    let titles = rows.iter().take_while(|row| is_heading(row)).count();
    let Some((first, body @ [_, ..])) = rows[titles..].split_first() else {
        // Without a row of numbers, the words are faulty entries.
        return if titles == rows.len() { 0 } else { titles };
    };
    let is_default = titles == 0 && is_default_header(first) && body.len() == first.fields.len();
    if is_default && !has_header {
        notes.push(format!("line {} is read as pandas' header, since it leaves a square", first.line));
    }
    titles + usize::from(is_default || has_header && titles == 0)
}

impl Dense {
    fn new(
        mut rows: Vec<Row>,
        separator: Separator,
        row_labels: Option<Vec<String>>,
        column_labels: Option<Vec<String>>,
    ) -> Result<Self, Error> {
        let first_width = rows.first().map_or(0, |row| row.fields.len());
        // Under a header, a spreadsheet's row may end in empty cells. They are padded only while that keeps
        // reading linear.
        let cells: usize = rows.iter().map(|row| row.fields.len() + 1).sum();
        let labelled = column_labels.as_ref().map(Vec::len).filter(|&labels| labels >= first_width);
        let padded = labelled.filter(|labels| {
            separator != Separator::Space && labels.saturating_mul(rows.len()) <= (64 * cells).max(1 << 22)
        });
        let columns = padded.unwrap_or(first_width);
        for (index, row) in rows.iter_mut().enumerate() {
            let found = row.fields.len();
            if found > columns || found < columns && padded.is_none() {
                let ragged = poly_linalg::Error::Ragged { row: index, expected: columns, found };
                return Err(syntax(row.line, ragged.counted_from_one()));
            }
            row.fields.resize(columns, String::new());
        }
        let notation = Notation::of(separator, rows.iter().flat_map(|row| &row.fields).map(String::as_str));
        let column_labels = column_labels.filter(|labels| labels.len() == columns);
        Ok(Self { rows, columns, row_labels, column_labels, notation })
    }
}

/// The rows of `[[1, 2], [3, 4]]`, also as NumPy, SymPy and Mathematica print it; `None` for other text.
fn nested_lists(text: &str) -> Result<Option<Vec<Row>>, Error> {
    let is_comment = |line: &str| line.trim_start().starts_with('#');
    let content: String =
        text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect();
    let trimmed = content.trim();
    let unwrapped = ["Matrix(", "array(", "np.array("]
        .iter()
        .find_map(|call| trimmed.strip_prefix(call)?.strip_suffix(')'));
    let list = unwrapped.unwrap_or(trimmed).trim();
    let Some(inside) = list
        .strip_prefix(['[', '{'])
        .filter(|inside| inside.trim_start().starts_with(['[', '{', '(', ']', '}']))
    else {
        return Ok(None);
    };
    let mut line = 1 + content[..content.find(['[', '{']).unwrap_or(0)].matches('\n').count();
    let (mut rows, mut depth): (Vec<Row>, _) = (Vec::new(), 1);
    // A cell is open until the next blank or comma; two commas in a row would hide an empty one.
    let (mut is_in_cell, mut is_after_comma) = (false, false);
    for character in inside.chars() {
        let is_content = !character.is_whitespace() && !"[]{}(),".contains(character);
        match (character, depth, rows.last_mut()) {
            ('\n', ..) => line += 1,
            _ if character.is_whitespace() => {}
            (',', 1 | 2, _) if !is_after_comma => {}
            ('[' | '{' | '(', 1, _) => {
                rows.push(Row { line, fields: Vec::new() });
                depth = 2;
            }
            (']' | '}' | ')', 1 | 2, _) => depth -= 1,
            (_, 2, Some(row)) if is_content => match row.fields.last_mut().filter(|_| is_in_cell) {
                Some(cell) => cell.push(character),
                None => row.fields.push(character.into()),
            },
            _ => {
                return Err(syntax(line, format!("expected a list of rows of numbers, found {character:?}")));
            }
        }
        is_in_cell = is_content;
        is_after_comma = character == ',' || is_after_comma && character.is_whitespace();
    }
    if depth > 0 { Err(syntax(line, "a bracket is not closed")) } else { Ok(Some(rows)) }
}
