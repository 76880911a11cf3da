//! Which rows and columns of a table are titles and labels, and no entries of its matrix.

use std::collections::HashSet;

use crate::read::table::{self, Row, is_default_header, is_error_cell, is_weight};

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
pub(super) fn heading_rows(rows: &[Row], has_header: bool, notes: &mut Vec<String>) -> usize {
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
