//! A matrix that is written out: a table with or without labels, or nested lists.

mod brackets;
mod labels;

use super::table::{self, Expected, Notation, Row, Separator, Table, is_weight};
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
    if let Some(rows) = brackets::rows(text)? {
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
            labels::heading_rows(&table.rows, stated.is_some(), notes)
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
