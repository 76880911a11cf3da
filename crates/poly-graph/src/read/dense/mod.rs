//! A matrix that is written out: a table with or without labels, or nested lists.

mod brackets;
mod labels;
mod scale;

pub(super) use labels::label_the_rows;
use scale::Scale;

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
    let expected = Expected { is_row: &is_row, is_header: &|_| false };
    let table = table::read(text, options.separator, &expected, options.wording, notes)?;
    of_table(table, options, notes)
}

pub(super) fn of_table(
    mut table: Table,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Dense, Error> {
    let scale = Scale::take(&mut table.rows, notes)?;
    if options.header != Some(false) {
        table.restore_corner();
    }
    let Table { separator, mut rows } = table;
    let header = labels::take_header(&mut rows, options.header, options.wording, notes);
    let header_line = header.as_ref().map(|header| header.line);
    let mut column_labels = header.map(|header| header.fields);
    let row_labels = labels::take_row_labels(&mut rows, column_labels.as_mut(), notes);
    if let Some(scale) = scale {
        scale.apply(&mut rows)?;
    }
    let matrix = Dense::new(rows, separator, row_labels, column_labels)?;
    notes.extend(header_line.filter(|_| matrix.column_labels.is_none()).map(labels::heading_note));
    Ok(matrix)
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
