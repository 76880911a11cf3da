//! Text to rows of cells, for edge lists and matrices.
//!
//! `records` cuts the text under one dialect, `dialect` chooses the dialect under which the whole file is
//! most regular, and `comments` decides which `#` and `%` are text.

mod comments;
mod dialect;
mod numbers;
mod records;

pub(super) use dialect::Expected;
pub(super) use numbers::{Notation, is_error_cell, is_fraction, is_number, is_weight};

use super::limits::{MAX_EDGES, MAX_LINE_BYTES};
use super::syntax;
use crate::{Error, Wording};

/// What separates the fields of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// Any run of blanks.
    Space,
    /// One tab.
    Tab,
    /// One comma.
    Comma,
    /// One semicolon.
    Semicolon,
}

pub(super) struct Row {
    pub(super) line: usize,
    /// Trimmed and unquoted, without empty ones at the end. There is at least one.
    pub(super) fields: Vec<String>,
}

pub(super) struct Table {
    pub(super) separator: Separator,
    pub(super) rows: Vec<Row>,
}

impl Separator {
    /// Those that are one character, in the order of preference.
    const DELIMITERS: [Self; 3] = [Self::Tab, Self::Semicolon, Self::Comma];

    fn character(self) -> char {
        match self {
            Self::Space => ' ',
            Self::Tab => '\t',
            Self::Comma => ',',
            Self::Semicolon => ';',
        }
    }

    /// Its name in a sentence.
    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The setting that chooses it.
    fn setting(self, wording: &Wording) -> &'static str {
        match self {
            Self::Space => wording.by_space,
            Self::Tab => wording.by_tab,
            Self::Comma => wording.by_comma,
            Self::Semicolon => wording.by_semicolon,
        }
    }
}

pub(super) fn read(
    text: &str,
    stated: Option<Separator>,
    expected: &Expected,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Result<Table, Error> {
    if let Some(at) =
        text.lines().enumerate().position(|(at, line)| at >= MAX_EDGES || line.len() > MAX_LINE_BYTES)
    {
        let limits = format!("the limits are {MAX_EDGES} lines of {} MiB", MAX_LINE_BYTES >> 20);
        return Err(syntax(at + 1, limits));
    }
    let declaration = declared_separator(text);
    let (separator, mut records) = match stated.or(declaration.map(|(_, separator)| separator)) {
        Some(separator) => (separator, dialect::cut(text, separator)),
        None => dialect::detect(text, expected, wording, notes)?,
    };
    records.retain(|record| declaration.is_none_or(|(line, _)| record.line != line));
    comments::remove(&mut records, separator, notes);

    let mut rows = Vec::with_capacity(records.len());
    let mut unquoter = records::Unquoter::default();
    for record in records {
        if record.is_unclosed {
            return Err(syntax(record.line, "a quote or bracket that opens on this line is not closed"));
        }
        let fields: Vec<String> =
            records::filled(&record.cells).iter().map(|cell| unquoter.text_of(cell)).collect();
        if !fields.is_empty() {
            rows.push(Row { line: record.line, fields });
        }
    }
    // A spreadsheet's table need not start in its first column.
    let margins = rows.iter().map(|row| row.fields.iter().take_while(|field| field.is_empty()).count());
    let margin = margins.min().unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.fields.drain(..margin)));
    Ok(Table { separator, rows })
}

/// Excel's line `sep=;`, with its number.
fn declared_separator(text: &str) -> Option<(usize, Separator)> {
    let is_content = |line: &str| !line.trim().is_empty() && !line.starts_with(['#', '%']);
    let (number, line) = (1..).zip(text.lines()).find(|(_, line)| is_content(line))?;
    let declares = |known: &Separator| line.trim_matches('"') == format!("sep={}", known.character());
    Some((number, Separator::DELIMITERS.into_iter().find(declares)?))
}

impl Table {
    /// Gives R's header its empty corner: `write.table` names the rows, and leaves the header one cell short.
    pub(super) fn restore_corner(&mut self) {
        let Some((header, body @ [_, ..])) = self.rows.split_first() else { return };
        if body.iter().any(|row| row.fields.len() != header.fields.len() + 1) || header.fields.len() < 2 {
            return;
        }
        let names_the_rows = header.fields.iter().eq(body.iter().map(|row| &row.fields[0]));
        let is_a_name = |name: &String| {
            !name.is_empty() && !is_number(name) && body.iter().all(|row| !row.fields[1..].contains(name))
        };
        if names_the_rows || numbers_the_rows(body) && header.fields.iter().take(8).all(is_a_name) {
            self.rows[0].fields.insert(0, String::new());
        }
    }
}

/// Whether the first column counts up from 0 or from 1.
pub(super) fn numbers_the_rows(rows: &[Row]) -> bool {
    counts_up(rows.iter().map(|row| row.fields[0].as_str()))
}

/// Whether these are 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn counts_up<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let first = cells.next().and_then(|cell| cell.parse::<u64>().ok()).filter(|&first| first <= 1);
    first.is_some_and(|first| cells.zip(first + 1..).all(|(cell, number)| cell.parse() == Ok(number)))
}

/// Whether the row is 0, 1, …, which is how pandas heads columns that have no names.
pub(super) fn is_default_header(row: &Row) -> bool {
    row.fields.len() > 1 && row.fields[0] == "0" && counts_up(row.fields.iter().map(String::as_str))
}
