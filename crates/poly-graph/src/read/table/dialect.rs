//! Chooses the dialect once, from the whole file.

use std::collections::{HashMap, HashSet};

use super::Separator;
use super::records::{Dialect, Hash, Record, filled, records};
use crate::read::syntax;
use crate::{Error, Wording};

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
    /// Rows that are as expected, have the usual width, or declare a label.
    regular_rows: usize,
    expected_rows: usize,
}

struct Reading<'a> {
    separator: Separator,
    records: Vec<Record<'a>>,
    score: Score,
    /// The lines of the rows that are as expected, in order.
    expected_lines: Vec<usize>,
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

/// The commonest number of cells in the rows without a `#`. If there are none, the rows that end in an evident
/// comment count, without it, and failing those all rows.
pub(super) fn usual_width(records: &[Record]) -> UsualWidth {
    let mut rows_of_width =
        tally(records.iter().filter(|record| record.hash.is_none()).map(|record| record.cells.len()));
    if rows_of_width.is_empty() {
        let commented = records.iter().filter(|record| record.hash.is_some_and(Hash::looks_like_a_comment));
        rows_of_width = tally(commented.map(|record| record.uncommented().len()).filter(|&cells| cells > 1));
    }
    if rows_of_width.is_empty() {
        rows_of_width = tally(records.iter().map(|record| record.cells.len()));
    }
    let commonest = rows_of_width.into_iter().max_by_key(|&(cells, rows)| (rows, cells));
    let (cells, rows) = commonest.unwrap_or_default();
    UsualWidth { cells, rows }
}

/// How often each width occurs.
fn tally(widths: impl Iterator<Item = usize>) -> HashMap<usize, usize> {
    let mut rows_of_width = HashMap::new();
    widths.for_each(|width| *rows_of_width.entry(width).or_default() += 1);
    rows_of_width
}

pub(super) fn has_hash_in_a_word(record: &Record) -> bool {
    record.hash.is_some_and(|hash| !hash.before.is_empty())
}

/// How many rows are one label that a wider row has too, as in a list of the vertices above the edges.
fn declared_labels(records: &[Record], separator: Separator) -> usize {
    let is_intact = |record: &&Record| separator != Separator::Space || !has_hash_in_a_word(record);
    let rows = || records.iter().filter(is_intact).map(Record::uncommented);
    let mut lone = rows().filter(|cells| cells.len() == 1).peekable();
    if lone.peek().is_none() {
        return 0;
    }
    let labels: HashSet<&str> = rows().filter(|cells| cells.len() > 1).flatten().collect();
    lone.filter(|cells| labels.contains(cells[0])).count()
}

pub(super) fn detect<'a>(
    text: &'a str,
    expected: &Expected,
    wording: &Wording,
    notes: &mut Vec<String>,
) -> Result<(Separator, Vec<Record<'a>>), Error> {
    let mut delimited: Option<Reading> = None;
    for separator in Separator::DELIMITERS.into_iter().filter(|known| text.contains(known.character())) {
        let reading = Reading::new(text, separator, expected);
        let is_better = match &delimited {
            None => reading.score > Score::default(),
            Some(best) if reading.score == best.score => reading.splits_a_row() && !best.splits_a_row(),
            Some(best) => reading.score > best.score,
        };
        if is_better {
            delimited = Some(reading);
        }
    }
    let Some(delimited) = delimited else { return Ok((Separator::Space, cut(text, Separator::Space))) };
    let spaced = Reading::new(text, Separator::Space, expected);
    let is_level = spaced.score.regular_rows == delimited.score.regular_rows && !delimited.score.has_header;
    let difference = first_difference(&spaced.records, &delimited.records).filter(|_| is_level);
    let separator = delimited.separator;
    let is_tab = separator == Separator::Tab;
    let name = separator.name();
    let doubt = format!(
        "the fields may be separated by blanks or by {name}s; pass {} or {}",
        wording.by_space,
        separator.setting(wording)
    );
    let is_settled = delimited.score.has_header && delimited.score.regular_rows >= spaced.score.regular_rows;
    let has_only_strangers = delimited.has_only_strangers();
    let prefers_blanks = spaced.score > delimited.score && !is_settled && !(is_tab && has_only_strangers);
    // Lone labels such as `New York` raise the score of blanks, though blanks cannot explain the other rows.
    let blanks_fail =
        has_only_strangers && !spaced.score.has_header && !spaced.explains_the_rows_of(&delimited);
    // Between tabs `C#` is a label. Between blanks it would be `C` and a comment.
    let blanks_cut_a_label =
        is_tab && spaced.score == delimited.score && spaced.records.iter().any(has_hash_in_a_word);
    let best = match difference {
        _ if blanks_fail || blanks_cut_a_label => delimited,
        Some(_) if delimited.has_index() => delimited,
        Some(line)
            if spaced.score == delimited.score && spaced.score.expected_rows == spaced.score.regular_rows =>
        {
            return Err(syntax(line, doubt));
        }
        _ if prefers_blanks => {
            // Under the other separator, either as many rows are regular or most rows are as expected.
            let is_close =
                difference.is_some() || 2 * delimited.score.expected_rows > spaced.score.expected_rows;
            if is_close && let Some(line) = spaced.first_line_with_words_joined_by(separator) {
                let line = difference.unwrap_or(line);
                notes.push(format!("line {line}: it is cut at its blanks, but {doubt}"));
            }
            spaced
        }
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
        let mut expected_lines = Vec::new();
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
            expected_lines.extend((is_expected && !record.is_unclosed).then_some(record.line));
            // Prose in a separated file may well hold the words "from" and "to".
            let is_prose =
                separator == Separator::Space && uncommented.iter().any(|cell| cell.contains([',', ';']));
            let may_be_header = rows < HEADER_ROWS && is_regular && uncommented.len() >= width && !is_prose;
            score.has_header |= may_be_header && (expected.is_header)(&uncommented);
            rows += 1;
        }
        let declared = declared_labels(&records, separator);
        score.regular_rows += declared;
        score.expected_rows = expected_lines.len() + declared;
        Self { separator, records, score, expected_lines }
    }

    /// Whether every row that is as expected in `other` is so here too.
    fn explains_the_rows_of(&self, other: &Self) -> bool {
        other.expected_lines.iter().all(|line| self.expected_lines.binary_search(line).is_ok())
    }

    /// Whether the separator stands between two cells anywhere outside what may be a comment.
    fn splits_a_row(&self) -> bool {
        self.records.iter().any(|record| record.uncommented().len() > 1)
    }

    fn has_index(&self) -> bool {
        self.records.len() > 2 && super::counts_up(self.records.iter().map(|record| record.cells[0]))
    }

    /// The first line with a bare cell that holds `separator`, and is no decimal or tuple of numbers.
    fn first_line_with_words_joined_by(&self, separator: Separator) -> Option<usize> {
        let is_joined = |cell: &&str| {
            cell.contains(separator.character())
                && !cell.starts_with(['"', '(', '[', '{'])
                && !cell.split(separator.character()).all(super::is_number)
        };
        self.records
            .iter()
            .find(|record| record.uncommented().iter().any(is_joined))
            .map(|record| record.line)
    }

    /// Whether all rows are as expected, but for a title or lone labels: lines whose words occur in no
    /// other row, and so are no edges that were typed with a blank.
    fn has_only_strangers(&self) -> bool {
        let content = self.records.iter().filter(|record| !record.uncommented().is_empty());
        let (rows, lone): (Vec<_>, Vec<_>) = content.partition(|record| record.uncommented().len() > 1);
        if self.expected_lines.len() < rows.len() || lone.len() >= rows.len() {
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
