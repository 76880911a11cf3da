//! Text to rows of fields, for edge lists and matrices.

use super::limits::{MAX_EDGES, MAX_LINE_BYTES};
use super::syntax;
use crate::Error;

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
    fn character(self) -> char {
        match self {
            Self::Space => ' ',
            Self::Tab => '\t',
            Self::Comma => ',',
            Self::Semicolon => ';',
        }
    }

    /// A number as Rust reads it. A comma in it is decimal only in a file separated by semicolons, or if it
    /// cannot be grouping thousands.
    pub(super) fn number(self, field: &str) -> String {
        let is_decimal = |(whole, fraction): (&str, &str)| {
            self == Self::Semicolon || fraction.len() != 3 || whole.trim_start_matches('-') == "0"
        };
        if field.split_once(',').is_some_and(is_decimal) { field.replacen(',', ".", 1) } else { field.into() }
            .replace('−', "-")
    }
}

/// The characters of a line that are outside quotes and brackets, with their offsets, and whether all
/// quotes and brackets were closed. Both open only at the start of a field.
fn bare(line: &str) -> (Vec<(usize, char)>, bool) {
    let (mut bare, mut quoted, mut depth, mut previous) = (Vec::new(), false, 0usize, ' ');
    // The quote of a string inside brackets, as Python writes them.
    let mut inner = None;
    for (at, character) in line.char_indices() {
        let starts_field = previous.is_whitespace() || ",;\"".contains(previous);
        match character {
            _ if inner.is_some() => inner = inner.filter(|&quote| quote != character || previous == '\\'),
            '"' | '\'' if depth > 0 && (starts_field || "([{:".contains(previous)) => inner = Some(character),
            '"' if depth == 0 && (quoted || starts_field) => quoted = !quoted,
            _ if quoted => {}
            '(' | '[' | '{' if depth > 0 || starts_field => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            _ => bare.push((at, character)),
        }
        if bare.last() == Some(&(at, '#')) && (at == 0 || previous.is_whitespace()) {
            break;
        }
        previous = character;
    }
    (bare, !quoted && depth == 0)
}

fn split(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut fields, mut start) = (Vec::new(), 0);
    for (at, separator) in bare(line).0.into_iter().filter(|pair| is_separator(pair.1)) {
        fields.push(line[start..at].trim());
        start = at + separator.len_utf8();
    }
    fields.push(line[start..].trim());
    fields
}

fn words(line: &str) -> Vec<&str> {
    split(line, char::is_whitespace).into_iter().filter(|word| !word.is_empty()).collect()
}

/// The line without its comment, which starts with `#` at its start or after a blank.
fn uncommented(line: &str) -> &str {
    if line.starts_with("% ") || line.starts_with("%%") || line == "%" {
        return "";
    }
    if !line.contains('#') {
        return line;
    }
    let starts_comment = |&(at, character): &(usize, char)| {
        character == '#' && line[..at].chars().next_back().is_none_or(char::is_whitespace)
    };
    bare(line).0.into_iter().find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// `fits` tells whether some fields make a good row, which settles files that could be read in two ways.
fn detect(lines: &[(usize, &str)], fits: &dyn Fn(&[&str]) -> bool) -> Result<Separator, Error> {
    const SAMPLE: usize = 2000;
    let sample = || lines.iter().step_by(lines.len() / SAMPLE + 1);
    let has =
        |line: &str, separator: Separator| bare(line).0.iter().any(|pair| pair.1 == separator.character());
    for separator in [Separator::Semicolon, Separator::Tab, Separator::Comma] {
        let (with, without): (Vec<&(usize, &str)>, Vec<_>) =
            sample().partition(|line| has(line.1, separator));
        let spaced = without
            .iter()
            .filter(|line| words(line.1).len() > 1 && (separator == Separator::Tab || fits(&words(line.1))))
            .count();
        let separated = |line: &&(usize, &str)| {
            split(line.1, |character| character == separator.character())
                .into_iter()
                .filter(|field| !field.is_empty())
                .map(String::from)
                .collect::<Vec<_>>()
        };
        let fits_separated =
            |line: &&(usize, &str)| fits(&separated(line).iter().map(String::as_str).collect::<Vec<_>>());
        // A title may lack the separator, but a file whose rows often do is separated by blanks.
        if with.is_empty() || spaced >= with.len() || separator == Separator::Tab && spaced > 1 {
            continue;
        }
        let is_cut =
            |word: &&str| word.starts_with(separator.character()) || word.ends_with(separator.character());
        let fits_spaced = |line: &&(usize, &str)| fits(&words(line.1)) && !words(line.1).iter().any(is_cut);
        let differs = with.iter().find(|line| separated(line) != words(line.1));
        match differs.filter(|_| with.iter().all(fits_spaced)) {
            None => return Ok(separator),
            Some(_) if separator == Separator::Tab && spaced > 0 || !with.iter().all(fits_separated) => {}
            Some((line, _)) => {
                let name = format!("{separator:?}").to_lowercase();
                return Err(syntax(
                    *line,
                    format!(
                        "the fields may be separated by blanks or by {name}s; pass --separator space or --separator {name}"
                    ),
                ));
            }
        }
    }
    Ok(Separator::Space)
}

fn unquoted(field: &str) -> String {
    if !field.starts_with('"') {
        return field.into();
    }
    let mut reader = csv_core::ReaderBuilder::new().delimiter(0).build();
    let mut text = vec![0; field.len()];
    let (_, _, length) = reader.read_field(field.as_bytes(), &mut text);
    String::from_utf8_lossy(&text[..length]).into()
}

pub(super) fn read(
    text: &str,
    mut separator: Option<Separator>,
    fits: &dyn Fn(&[&str]) -> bool,
    notes: &mut Vec<String>,
) -> Result<Table, Error> {
    if let Some(at) =
        text.lines().enumerate().position(|(at, line)| at >= MAX_EDGES || line.len() > MAX_LINE_BYTES)
    {
        return Err(syntax(
            at + 1,
            format!("the limits are {MAX_EDGES} lines of {} MiB", MAX_LINE_BYTES >> 20),
        ));
    }
    let mut lines: Vec<(usize, &str)> =
        (1..).zip(text.lines().map(uncommented)).filter(|line| !line.1.trim().is_empty()).collect();
    // Excel's way to declare the separator.
    let declares = |known: &Separator| {
        lines.first().is_some_and(|line| line.1.trim_matches('"') == format!("sep={}", known.character()))
    };
    if let Some(declared) =
        [Separator::Semicolon, Separator::Tab, Separator::Comma].into_iter().find(declares)
    {
        separator = separator.or(Some(declared));
        lines.remove(0);
    }
    let separator = separator.map_or_else(|| detect(&lines, fits), Ok)?;
    let (mut rows, mut warned) = (Vec::new(), false);
    for (line, mut text) in lines {
        if let Some(&(at, _)) = (separator == Separator::Space && text.contains('#'))
            .then(|| bare(text).0)
            .iter()
            .flatten()
            .find(|pair| pair.1 == '#')
        {
            if !std::mem::replace(&mut warned, true) {
                notes.push(format!("line {line}: the # starts a comment; quote a label that contains one"));
            }
            text = &text[..at];
        }
        if text.contains(['"', '(', '[', '{']) && !bare(text).1 {
            return Err(syntax(line, "a quote or bracket is not closed on this line"));
        }
        let mut fields = if separator == Separator::Space {
            words(text)
        } else {
            split(text, |character| character == separator.character())
        };
        fields.truncate(
            fields.iter().rposition(|field| !matches!(*field, "" | "\"\"")).map_or(0, |last| last + 1),
        );
        if !fields.is_empty() {
            rows.push(Row { line, fields: fields.into_iter().map(unquoted).collect() });
        }
    }
    // A spreadsheet's table need not start in its first column.
    let margin = rows
        .iter()
        .map(|row| row.fields.iter().take_while(|field| field.is_empty()).count())
        .min()
        .unwrap_or(0);
    rows.iter_mut().for_each(|row| drop(row.fields.drain(..margin)));
    Ok(Table { separator, rows })
}
