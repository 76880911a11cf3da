//! Which rows and columns of a table are titles and labels, and no entries of its matrix.

use std::collections::HashSet;

use crate::Wording;
use crate::read::table::{self, Row, is_default_header, is_weight};

/// Whether it is neither a number nor what people write for a missing one.
fn is_word(cell: &str) -> bool {
    const MISSING: [&str; 9] = ["", "n/a", "n.a.", "na", "none", "-", "–", "—", "?"];
    !is_weight(cell) && !MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(cell))
}

fn width(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.fields.len()).max().unwrap_or(0)
}

fn first_column(rows: &[Row]) -> HashSet<&String> {
    rows.iter().map(|row| &row.fields[0]).collect()
}

/// Whether the first column of `body` has each of these labels once, as that of an adjacency matrix does.
pub(in crate::read) fn label_the_rows(labels: &[String], body: &[Row]) -> bool {
    let column = first_column(body);
    labels.len() == body.len() && column.len() == body.len() && column == labels.iter().collect()
}

fn counts_up(labels: &[String]) -> bool {
    table::counts_up(labels.iter().map(String::as_str))
}

pub(super) fn heading_note(line: usize) -> String {
    format!("line {line} is read as a heading")
}

/// Removes any titles and the row that labels the columns, and returns that row.
pub(super) fn take_header(
    rows: &mut Vec<Row>,
    has_header: Option<bool>,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Option<Row> {
    let headings = match has_header {
        Some(false) => 0,
        _ => corner_row(rows)
            .map_or_else(|| heading_rows(rows, has_header.is_some(), wording, notes), |at| at + 1),
    };
    let mut titles: Vec<Row> = rows.drain(..headings).collect();
    let width = width(rows);
    let header = titles.pop_if(|last| spans_the_table(last, width));
    notes.extend(titles.iter().map(|row| heading_note(row.line)));
    header
}

/// A header may lack its corner.
fn spans_the_table(row: &Row, width: usize) -> bool {
    row.fields.len() + 1 >= width && (row.fields.len() > 1 || width == 1)
}

/// The row whose first cell is a blank corner between labels. A blank entry has only other entries around it.
fn corner_row(rows: &[Row]) -> Option<usize> {
    let at = rows.iter().position(|row| row.fields[0].is_empty())?;
    let (header, body) = (&rows[at].fields[1..], &rows[at + 1..]);
    let is_numbered = counts_up(header) && table::numbers_the_rows(body);
    let has_words = header.iter().chain(first_column(body)).any(|label| is_word(label));
    let are_labels = has_words || is_numbered || label_the_rows(header, body);
    (are_labels && !body.is_empty() && rows[..at].iter().all(|title| is_word(&title.fields[0]))).then_some(at)
}

/// How many rows at the top are a title or the labels of the columns.
fn heading_rows(rows: &[Row], has_header: bool, wording: &Wording, notes: &mut Vec<String>) -> usize {
    let worded = worded_rows(rows);
    if worded == rows.len() {
        // Without a row of numbers, the words are faulty entries.
        return 0;
    }
    let (first, body) = (&rows[worded], &rows[worded + 1..]);
    let width = width(&rows[worded..]);
    if let Some(header) = rows[..worded].last().filter(|last| spans_the_table(last, width)) {
        if !has_header && header.fields.iter().any(|cell| is_weight(cell)) {
            notes.push(format!("line {} is read as a header, though it holds numbers", header.line));
        }
        return worded;
    }
    worded
        + usize::from(!body.is_empty() && (has_header || is_header_of_numbers(first, body, wording, notes)))
}

/// How many rows at the top are words rather than entries, of which some may be faulty.
fn worded_rows(rows: &[Row]) -> usize {
    let last_rows = &rows[rows.len().saturating_sub(2).max(1).min(rows.len())..];
    let has_row_labels =
        !last_rows.is_empty() && last_rows.iter().all(|row| is_word(&row.fields[0]) && row.fields.len() > 1);
    let width = width(last_rows);
    let mut is_below_header = false;
    for (at, row) in rows.iter().enumerate() {
        let cells = &row.fields[usize::from(has_row_labels && row.fields.len() > 1)..];
        let words = cells.iter().filter(|cell| is_word(cell)).count();
        let entries = cells.iter().filter(|cell| !is_word(cell) && !cell.is_empty()).count();
        let is_heading = if is_below_header {
            // What seemed a header was a long title, unless this row is needed for a square.
            entries == 0 && rows.len() - at != cells.len()
        } else if row.fields.len() == width {
            words > entries || rows.len() - at - 1 == cells.len()
        } else {
            words >= entries || is_word(&cells[0])
        };
        if words == 0 || !is_heading {
            return at;
        }
        is_below_header |= spans_the_table(row, width);
    }
    rows.len()
}

/// Whether a row such as `0,1,2` or `worker,1,2,3` labels the columns, though it might be a row of entries.
fn is_header_of_numbers(first: &Row, body: &[Row], wording: &Wording, notes: &mut Vec<String>) -> bool {
    let Wording { with_header, without_header, .. } = wording;
    let (line, corner, labels) = (first.line, &first.fields[0], &first.fields[1..]);
    if is_default_header(first) && body.len() == first.fields.len() {
        notes.push(format!("line {line} is read as pandas' header, since it leaves a square"));
        return true;
    }
    let numbers: Option<Vec<f64>> = labels.iter().map(|label| label.parse().ok()).collect();
    let numbers = numbers.unwrap_or_default();
    let is_numbering = numbers.len() > 1 && numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    // A word above numbers may be a faulty entry, so the other cells must be sure to be labels.
    if is_word(corner) && !body.iter().all(|row| is_word(&row.fields[0])) {
        let has_digits = corner.contains(char::is_numeric);
        return is_numbering && matches!(numbers[0], 0.0 | 1.0) && !has_digits
            || label_the_rows(labels, body);
    }
    if is_word(corner) && is_numbering && body.len() == labels.len() {
        notes.push(format!(
            "line {line} is read as a header, since it leaves a square; {without_header} reads it as entries"
        ));
        return true;
    }
    if is_numbering && (is_word(corner) || label_the_rows(labels, body)) {
        notes.push(format!("line {line} is read as entries; if it numbers the columns, pass {with_header}"));
    }
    false
}

/// Removes the first column if it labels the rows, and then also the corner of the header.
pub(super) fn take_row_labels(
    rows: &mut [Row],
    header: Option<&mut Vec<String>>,
    notes: &mut Vec<String>,
) -> Option<Vec<String>> {
    let width = width(rows);
    let are_words = width > 1 && rows.iter().all(|row| is_word(&row.fields[0]));
    let header = header.filter(|header| header[0].is_empty() || header.len() >= width);
    match header {
        Some(header) if are_words || has_corner(header, rows, notes) => _ = header.remove(0),
        _ if are_words => {}
        _ => return None,
    }
    Some(rows.iter_mut().map(|row| row.fields.remove(0)).collect())
}

/// Whether the first cell of the header stands above labels, though these are not all words.
fn has_corner(header: &[String], body: &[Row], notes: &mut Vec<String>) -> bool {
    const CORNERS: [&str; 7] = ["id", "index", "node", "vertex", "name", "label", "unnamed: 0"];
    let (corner, labels) = (&header[0], &header[1..]);
    if corner.is_empty() || label_the_rows(labels, body) {
        return true;
    }
    if !is_word(corner) || labels.is_empty() || first_column(body).len() < body.len() {
        return false;
    }
    let is_named_so = CORNERS.contains(&corner.to_lowercase().as_str()) || corner.contains(['\\', '/']);
    let leaves_a_square = labels.len() == body.len();
    let is_numbered = leaves_a_square && body.len() > 2 && table::numbers_the_rows(body);
    let heads_numbers = labels.len() > 1 && !labels.iter().any(|label| is_word(label));
    let is_corner = is_named_so || is_numbered || heads_numbers;
    if is_corner {
        notes.push(format!("the column {corner:?} is read as the labels of the rows"));
    } else if leaves_a_square {
        notes.push(format!(
            "the column {corner:?} is read as entries; if it labels the rows, leave its name blank"
        ));
    }
    is_corner
}
