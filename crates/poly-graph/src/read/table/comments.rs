//! Which `#` and `%` start comments, and which are text.
//!
//! Between blanks every `#` starts a comment, as networkx has it. RFC 4180 knows no comments, but people
//! write them, so in a separated file the rest of the table is the evidence.

use std::collections::HashSet;

use super::dialect::{has_hash_in_a_word, usual_width};
use super::records::{Hash, Record, filled};
use super::{Separator, is_number};

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Comment,
    Text,
    LikelyComment,
    LikelyText,
}

pub(super) fn remove(records: &mut Vec<Record>, separator: Separator, notes: &mut Vec<String>) {
    remove_percent_lines(records, notes);
    if records.iter().all(|record| record.hash.is_none()) {
        return;
    }
    let verdicts = if separator == Separator::Space { between_blanks(records) } else { in_a_table(records) };
    let first_with = |wanted: Verdict| {
        let record = &records[verdicts.iter().position(|&verdict| verdict == wanted)?];
        Some((record.line, record.hash?.mark))
    };
    if let Some((line, mark)) = first_with(Verdict::LikelyComment) {
        notes.push(format!("line {line}: the {mark} starts a comment; quote a label that contains one"));
    }
    if let Some((line, mark)) = first_with(Verdict::LikelyText) {
        notes.push(format!(
            "line {line}: the {mark} is read as part of its cell; put a comment on a line of its own"
        ));
    }
    for (record, verdict) in records.iter_mut().zip(verdicts) {
        if matches!(verdict, Verdict::Comment | Verdict::LikelyComment) {
            record.cells = record.uncommented();
        }
    }
}

/// `%word` is a comment if it stands alone, or in a file whose other rows start with numbers.
fn remove_percent_lines(records: &mut Vec<Record>, notes: &mut Vec<String>) {
    let is_marked = |record: &Record| {
        !record.hash.is_some_and(is_at_the_start)
            && record.cells.first().is_some_and(|cell| cell.starts_with('%'))
    };
    if !records.iter().any(is_marked) {
        return;
    }
    let others = || records.iter().filter(|record| !is_marked(record)).map(Record::uncommented);
    let has_such_labels = others().flatten().any(|cell| cell.starts_with('%'));
    let is_numeric = others().flatten().next().is_some() && others().flatten().all(is_number);
    let is_comment =
        |record: &Record| is_marked(record) && !has_such_labels && (is_numeric || record.cells.len() == 1);
    if let Some(record) = records.iter().find(|record| is_comment(record)) {
        notes.push(format!(
            "line {}: the % starts a comment; quote a label that starts with one",
            record.line
        ));
    }
    records.retain(|record| !is_comment(record));
}

fn between_blanks(records: &[Record]) -> Vec<Verdict> {
    records
        .iter()
        .map(|record| if has_hash_in_a_word(record) { Verdict::LikelyComment } else { Verdict::Comment })
        .collect()
}

fn in_a_table(records: &[Record]) -> Vec<Verdict> {
    let table = Evidence::new(records);
    let verdict = |record: &Record| record.hash.map_or(Verdict::Comment, |hash| table.verdict(record, hash));
    let verdicts: Vec<Verdict> = records.iter().map(verdict).collect();
    // A file in which some # is surely text, and none inside a row is surely a comment, has no such comments.
    let is_inside_a_row = |at: usize| records[at].hash.is_some_and(|hash| !is_at_the_start(hash));
    let has_sure =
        |wanted: Verdict| (0..records.len()).any(|at| is_inside_a_row(at) && verdicts[at] == wanted);
    if has_sure(Verdict::Text) && !has_sure(Verdict::Comment) {
        return (0..records.len())
            .map(|at| if is_inside_a_row(at) { Verdict::Text } else { verdicts[at] })
            .collect();
    }
    verdicts
}

fn is_at_the_start(hash: Hash) -> bool {
    hash.cell == 0 && hash.before.is_empty()
}

struct Evidence<'a> {
    width: usize,
    /// The cells that no comment can have touched.
    sure_cells: HashSet<&'a str>,
    /// Whether a second or third cell is a word like `#rust`, so that a first one may be too.
    has_hashtags: bool,
}

impl<'a> Evidence<'a> {
    fn new(records: &[Record<'a>]) -> Self {
        let width = usual_width(records).cells;
        // A word like `#rust` right after a tab is a cell, if the row needs one there.
        let fills_a_column = |record: &Record, hash: Hash| {
            hash.cell > 0 && hash.before.is_empty() && record.cells.len() == width && !hash.is_prose()
        };
        let sure = |record: &Record| match record.hash {
            Some(hash) if !fills_a_column(record, hash) => hash.cell,
            _ => record.cells.len(),
        };
        let is_colour = |tag: &str| tag.len() == 6 && tag.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_hashtag = |cell: &&str| {
            cell.strip_prefix('#')
                .is_some_and(|tag| tag.starts_with(char::is_alphanumeric) && !is_colour(tag))
        };
        let has_hashtag = |record: &Record| {
            let is_commented = record.hash.is_some_and(|hash| hash.is_prose() || !hash.before.is_empty());
            !is_commented && record.cells.iter().skip(1).take(2).any(is_hashtag)
        };
        Self {
            width,
            sure_cells: records
                .iter()
                .flat_map(|record| record.cells[..sure(record)].iter().copied())
                .collect(),
            has_hashtags: records.iter().any(has_hashtag),
        }
    }

    fn verdict(&self, record: &Record, hash: Hash) -> Verdict {
        let is_prose = hash.is_prose();
        let fits_whole = record.cells.len() == self.width && self.width > 1;
        if is_at_the_start(hash) {
            // `% of fat,b` may be a row, while `% a,b` is one that was commented out.
            let may_be_a_row = || {
                let unmarked = record.cells[0].trim_start_matches(hash.mark).trim();
                !self.sure_cells.contains(unmarked) && self.sure_cells.contains(record.cells[1])
            };
            return match () {
                () if !fits_whole => Verdict::Comment,
                () if self.sure_cells.contains(record.cells[0]) => Verdict::Text,
                () if is_prose && may_be_a_row() => Verdict::LikelyComment,
                () if is_prose => Verdict::Comment,
                () if self.has_hashtags => Verdict::LikelyText,
                () => Verdict::LikelyComment,
            };
        }
        let left = filled(&record.uncommented()).len();
        let is_numbering =
            hash.after.trim().bytes().all(|byte| byte.is_ascii_digit()) && !hash.after.is_empty();
        match () {
            () if record.cells.len() > self.width || hash.before.starts_with('"') => Verdict::Comment,
            () if self.sure_cells.contains(record.cells[hash.cell]) => Verdict::Text,
            () if hash.looks_like_a_comment() => Verdict::Comment,
            () if fits_whole && left < self.width && (left < 2 || !is_prose) => Verdict::Text,
            () if is_prose && self.sure_cells.contains(hash.before) => Verdict::Comment,
            () if is_numbering => Verdict::LikelyText,
            () if is_prose || self.sure_cells.contains(hash.before) => Verdict::LikelyComment,
            () => Verdict::LikelyText,
        }
    }
}
