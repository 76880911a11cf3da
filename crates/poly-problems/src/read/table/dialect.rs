//! Chooses the dialect once, from the whole file.

use std::collections::{HashMap, HashSet};

use super::Separator;
use super::records::{Dialect, Record, filled, records};
use crate::Error;
use crate::read::syntax;

/// What the rows of the caller's format look like.
pub(in crate::read) struct Expected<'a> {
    pub(in crate::read) is_row: &'a dyn Fn(&[&str]) -> bool,
    pub(in crate::read) is_header: &'a dyn Fn(&[&str]) -> bool,
}

/// How well a separator explains the file. The fields are in order of importance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether a row near the top names all the columns.
    has_header: bool,
    /// Rows that are as expected or have the usual width.
    regular_rows: usize,
    expected_rows: usize,
}

struct Reading<'a> {
    separator: Separator,
    records: Vec<Record<'a>>,
    score: Score,
}

/// The records under a separator. Brackets hold cells together unless that breaks the table.
pub(super) fn cut(text: &str, separator: Separator) -> Vec<Record<'_>> {
    let grouped = records(text, Dialect { separator, has_brackets: true });
    if separator == Separator::Space || !text.contains(['(', '[', '{']) {
        return grouped;
    }
    let plain = records(text, Dialect { separator, has_brackets: false });
    let is_broken = grouped.iter().any(|record| record.is_unclosed);
    if is_broken || usual_width(&plain).rows > usual_width(&grouped).rows { plain } else { grouped }
}

pub(super) struct UsualWidth {
    pub(super) cells: usize,
    rows: usize,
}

/// The commonest number of cells. Rows that may have a comment count only if there are no others.
pub(super) fn usual_width(records: &[Record]) -> UsualWidth {
    let has_plain_rows = records.iter().any(|record| record.hash.is_none());
    let mut rows_of_width: HashMap<usize, usize> = HashMap::new();
    for record in records.iter().filter(|record| record.hash.is_none() || !has_plain_rows) {
        *rows_of_width.entry(record.cells.len()).or_default() += 1;
    }
    let commonest = rows_of_width.into_iter().max_by_key(|&(cells, rows)| (rows, cells));
    let (cells, rows) = commonest.unwrap_or_default();
    UsualWidth { cells, rows }
}

pub(super) fn detect<'a>(
    text: &'a str,
    expected: &Expected,
    notes: &mut Vec<String>,
) -> Result<(Separator, Vec<Record<'a>>), Error> {
    let mut delimited: Option<Reading> = None;
    for separator in Separator::DELIMITERS.into_iter().filter(|known| text.contains(known.character())) {
        let reading = Reading::new(text, separator, expected);
        if reading.score > delimited.as_ref().map_or(Score::default(), |best| best.score) {
            delimited = Some(reading);
        }
    }
    let Some(delimited) = delimited else { return Ok((Separator::Space, cut(text, Separator::Space))) };
    let spaced = Reading::new(text, Separator::Space, expected);
    let is_level = spaced.score.regular_rows == delimited.score.regular_rows && !delimited.score.has_header;
    let difference = first_difference(&spaced.records, &delimited.records).filter(|_| is_level);
    let separator = delimited.separator;
    let name = separator.name();
    let doubt = format!(
        "the fields may be separated by blanks or by {name}s; pass `separator = Space` or `separator = {separator:?}`"
    );
    let is_settled = delimited.score.has_header && delimited.score.regular_rows >= spaced.score.regular_rows;
    let prefers_blanks = spaced.score > delimited.score && !is_settled && !delimited.has_only_strangers();
    let best = match difference {
        Some(_) if delimited.has_index() => delimited,
        Some(line)
            if spaced.score == delimited.score && spaced.score.expected_rows == spaced.score.regular_rows =>
        {
            return Err(syntax(line, doubt));
        }
        Some(line) if prefers_blanks && spaced.has_words_joined_by(delimited.separator) => {
            notes.push(format!("line {line}: it is cut at its blanks, but {doubt}"));
            spaced
        }
        _ if prefers_blanks => spaced,
        _ => delimited,
    };
    Ok((best.separator, best.records))
}

fn first_difference(some: &[Record], others: &[Record]) -> Option<usize> {
    fn filled_cells<'a>(record: &Record<'a>) -> impl Iterator<Item = &'a str> {
        record.uncommented().into_iter().filter(|cell| !cell.is_empty())
    }
    let mut pairs = some.iter().zip(others);
    pairs.find(|(one, other)| !filled_cells(one).eq(filled_cells(other))).map(|(record, _)| record.line)
}

impl<'a> Reading<'a> {
    fn new(text: &'a str, separator: Separator, expected: &Expected) -> Self {
        /// A header may stand below a title.
        const HEADER_ROWS: usize = 6;
        let records = cut(text, separator);
        let width = usual_width(&records).cells;
        let (mut score, mut rows) = (Score::default(), 0);
        for record in &records {
            let uncommented = record.uncommented();
            if uncommented.is_empty() && record.hash.is_some_and(|hash| !hash.after.contains('#')) {
                continue;
            }
            // Between blanks a # always starts a comment. Elsewhere that is decided later.
            let whole = (record.hash.is_some() && separator != Separator::Space).then_some(&record.cells);
            let forms = || {
                whole
                    .into_iter()
                    .chain([&uncommented])
                    .filter(|cells| cells.iter().all(|cell| is_whole(cell)))
            };
            let is_expected = forms().any(|cells| (expected.is_row)(filled(cells)));
            let is_regular = is_expected || forms().any(|cells| width > 1 && cells.len() == width);
            score.regular_rows += usize::from(is_regular && !record.is_unclosed);
            score.expected_rows += usize::from(is_expected && !record.is_unclosed);
            // Prose in a separated file may well hold the words "from" and "to".
            let is_prose =
                separator == Separator::Space && uncommented.iter().any(|cell| cell.contains([',', ';']));
            let may_be_header = rows < HEADER_ROWS && is_regular && uncommented.len() >= width && !is_prose;
            score.has_header |= may_be_header && (expected.is_header)(&uncommented);
            rows += 1;
        }
        Self { separator, records, score }
    }

    fn has_index(&self) -> bool {
        self.records.len() > 2 && super::counts_up(self.records.iter().map(|record| record.cells[0]))
    }

    /// Whether some bare cell holds `separator`, and is no decimal or tuple of numbers.
    fn has_words_joined_by(&self, separator: Separator) -> bool {
        let cells = self.records.iter().flat_map(Record::uncommented);
        let mut joined = cells
            .filter(|cell| cell.contains(separator.character()) && !cell.starts_with(['"', '(', '[', '{']));
        joined.any(|cell| !cell.split(separator.character()).all(super::is_number))
    }

    /// Whether the file is separated by tabs, but for a title or lone labels: lines whose words occur in no
    /// other row, and so are no edges that were typed with a blank.
    fn has_only_strangers(&self) -> bool {
        let (rows, lone): (Vec<_>, Vec<_>) = self.records.iter().partition(|record| record.cells.len() > 1);
        if self.separator != Separator::Tab
            || self.score.expected_rows < rows.len()
            || lone.len() >= rows.len()
        {
            return false;
        }
        let labels: HashSet<&str> = rows.iter().flat_map(|record| record.cells.iter().copied()).collect();
        let lone = lone.into_iter().flat_map(Record::uncommented);
        let mut words = lone.flat_map(str::split_whitespace);
        words.all(|word| !labels.contains(word) && !super::is_number(word))
    }
}

/// Whether a cell shows no sign of having been cut at the wrong character.
fn is_whole(cell: &str) -> bool {
    if cell.starts_with('"') {
        return cell.len() > 1
            && cell.ends_with('"')
            && !cell[1..cell.len() - 1].replace("\"\"", "").contains('"');
    }
    let opens_a_quote =
        cell.contains('"') && !cell.starts_with(['(', '[', '{']) && cell.matches('"').count() % 2 == 1;
    !cell.starts_with([',', ';']) && !cell.ends_with([',', ';']) && !opens_a_quote
}
