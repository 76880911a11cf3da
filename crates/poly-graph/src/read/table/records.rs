//! Cuts text into records under one dialect, in linear time. Quotes are those of RFC 4180.

use smallvec::SmallVec;

use super::Separator;
use super::numbers::{is_number, starts_with_error_cell};

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) separator: Separator,
    /// Whether brackets hold a cell together, as in networkx's `(0, 1)` and `{'a': 1, 'b': 2}`.
    pub(super) has_brackets: bool,
}

/// Cells as they were typed: trimmed, but with their quotes.
pub(super) type Cells<'a> = SmallVec<[&'a str; 3]>;

#[derive(Default)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    /// All cells, also those in what may be a comment.
    pub(super) cells: Cells<'a>,
    /// The first `#` that may start a comment, or a `%` or `//` that starts the line and is followed by a blank.
    pub(super) hash: Option<Hash<'a>>,
    /// Whether a quote or bracket is left open before any such `#`.
    pub(super) is_unclosed: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Hash<'a> {
    /// `#`, `%` or `//`.
    pub(super) mark: &'a str,
    /// The index of its cell.
    pub(super) cell: usize,
    /// What stands before it in its cell.
    pub(super) before: &'a str,
    /// What stands after it on its line.
    pub(super) after: &'a str,
}

impl Hash<'_> {
    /// Whether a blank, another `#` or nothing follows, as in a comment and unlike in `#rust` or `#3`.
    pub(super) fn is_prose(self) -> bool {
        self.after.is_empty() || self.after.starts_with([' ', '\t', '#'])
    }

    /// Whether it looks like a comment without the evidence of other rows: it follows a number or a fraction,
    /// or it is prose in a cell of its own.
    pub(super) fn looks_like_a_comment(self) -> bool {
        self.before.splitn(2, '/').all(is_number) || self.before.is_empty() && self.is_prose()
    }
}

impl<'a> Record<'a> {
    /// The cells that are left if the `#` starts a comment.
    pub(super) fn uncommented(&self) -> Cells<'a> {
        let Some(hash) = self.hash else { return self.cells.clone() };
        let head = Some(hash.before).filter(|before| !before.is_empty());
        self.cells[..hash.cell].iter().copied().chain(head).collect()
    }
}

/// The cells without the empty ones at the end.
pub(super) fn filled<'c, 'a>(cells: &'c [&'a str]) -> &'c [&'a str] {
    &cells[..cells.iter().rposition(|cell| !matches!(*cell, "" | "\"\"")).map_or(0, |last| last + 1)]
}

/// Takes the quotes off cells. Building the CSV reader costs far more than reading a cell, so it is done at
/// most once for a table.
#[derive(Default)]
pub(super) struct Unquoter {
    reader: Option<csv_core::Reader>,
}

impl Unquoter {
    pub(super) fn text_of(&mut self, cell: &str) -> String {
        if !cell.starts_with('"') {
            return cell.into();
        }
        let reader = self.reader.get_or_insert_with(|| csv_core::ReaderBuilder::new().delimiter(0).build());
        reader.reset();
        let mut text = vec![0; cell.len()];
        let (_, _, length) = reader.read_field(cell.as_bytes(), &mut text);
        String::from_utf8_lossy(&text[..length]).into()
    }
}

pub(super) fn records(text: &str, dialect: Dialect) -> Vec<Record<'_>> {
    let (mut records, mut rest, mut line) = (Vec::new(), text, 1);
    while !rest.is_empty() {
        let first_line = &rest[..line_length(rest)];
        let mut length = first_line.len();
        if !first_line.trim().is_empty() && !is_always_a_comment(first_line) {
            let mut record = Record { line, hash: opening_mark(first_line), ..Record::default() };
            length = dialect.read_record(rest, &mut record);
            records.push(record);
        }
        line += 1 + rest[first_line.len()..length].matches('\n').count();
        rest = rest.get(length + 1..).unwrap_or_default();
    }
    records
}

fn is_always_a_comment(line: &str) -> bool {
    line == "%" || line.starts_with("%%")
}

fn opening_mark(line: &str) -> Option<Hash<'_>> {
    let (mark, _) = line.split_once(' ').filter(|(mark, _)| matches!(*mark, "%" | "//"))?;
    Some(Hash { mark, cell: 0, before: "", after: &line[mark.len()..] })
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

impl Dialect {
    fn separates(self, character: char) -> bool {
        match self.separator {
            Separator::Space => character.is_whitespace(),
            delimiter => character == delimiter.character(),
        }
    }

    /// Reads the record at the start of `text`, and returns its length without the last line break.
    fn read_record<'a>(mut self, text: &'a str, record: &mut Record<'a>) -> usize {
        let is_spaced = self.separator == Separator::Space;
        let (mut at, mut cell_start, mut end) = (0, 0, line_length(text));
        let (mut previous, mut is_cell_blank) = (' ', true);
        while let Some(character) = text[at..end].chars().next() {
            let mut length = character.len_utf8();
            if self.separates(character) {
                if !(is_spaced && is_cell_blank) {
                    record.cells.push(text[cell_start..at].trim());
                }
                cell_start = at + length;
            } else if character == '"' && is_cell_blank {
                let may_span_lines = !is_spaced && record.hash.is_none();
                match self.quoted_length(if may_span_lines { &text[at..] } else { &text[at..end] }) {
                    Some(quoted) => length = quoted,
                    None => record.is_unclosed |= record.hash.is_none(),
                }
                if at + length > end {
                    end = at + length + line_length(&text[at + length..]);
                }
            } else if self.has_brackets && "([{".contains(character) && starts_a_word(previous) {
                match bracketed_length(&text[at..end]) {
                    Some(bracketed) => length = bracketed,
                    None => {
                        record.is_unclosed |= record.hash.is_none();
                        self.has_brackets = false;
                    }
                }
            } else if character == '#'
                && record.hash.is_none()
                && (is_spaced || previous.is_whitespace())
                && !starts_with_error_cell(&text[at..end])
            {
                let (before, after) = (text[cell_start..at].trim(), &text[at + 1..end]);
                record.hash = Some(Hash { mark: "#", cell: record.cells.len(), before, after });
            }
            is_cell_blank = self.separates(character) || is_cell_blank && character.is_whitespace();
            previous = character;
            at += length;
        }
        if !(is_spaced && is_cell_blank) {
            record.cells.push(text[cell_start..end].trim());
        }
        end
    }

    /// The length of the quoted text at the start. Over several lines, it must be a whole cell: otherwise a
    /// stray quote would swallow the rows up to the next one.
    fn quoted_length(self, text: &str) -> Option<usize> {
        let mut length = 1;
        loop {
            length += text[length..].find('"')? + 1;
            if !text[length..].starts_with('"') {
                break;
            }
            length += 1;
        }
        let next = text[length..].trim_start_matches(' ').chars().next();
        let ends_the_cell = next.is_none_or(|next| next == '\n' || self.separates(next));
        (ends_the_cell || !text[..length].contains('\n')).then_some(length)
    }
}

fn starts_a_word(previous: char) -> bool {
    previous.is_whitespace() || ",;".contains(previous)
}

/// The length of the bracketed text at the start of `line`. Strings inside are quoted as Python quotes them.
fn bracketed_length(line: &str) -> Option<usize> {
    let (mut depth, mut open_quote, mut previous) = (0usize, None, ' ');
    for (at, character) in line.char_indices() {
        match character {
            _ if open_quote.is_some() => {
                open_quote = open_quote.filter(|&quote| quote != character || previous == '\\');
            }
            '"' | '\'' if starts_a_word(previous) || "([{:".contains(previous) => {
                open_quote = Some(character)
            }
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 1 => return Some(at + 1),
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        previous = character;
    }
    None
}
