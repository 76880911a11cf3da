//! Numbers as people and spreadsheets write them.

use super::Separator;
use crate::Weight;

/// What spreadsheets write instead of a value that they could not compute.
const ERROR_CELLS: [&str; 9] =
    ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"];

pub(in crate::read) fn is_error_cell(cell: &str) -> bool {
    ERROR_CELLS.contains(&cell)
}

pub(super) fn starts_with_error_cell(text: &str) -> bool {
    ERROR_CELLS.iter().any(|error| text.starts_with(error))
}

/// Whether it is a decimal, with a point or a comma.
pub(in crate::read) fn is_number(cell: &str) -> bool {
    let is_short_integer = (1..30).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit());
    is_short_integer || cell.replacen(',', ".", 1).replace('−', "-").parse::<Weight>().is_ok()
}

/// Whether it is a quotient of two integers.
pub(in crate::read) fn is_fraction(cell: &str) -> bool {
    let is_integer = |text: &str| {
        let digits = text.strip_prefix(['-', '+', '−']).unwrap_or(text);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    cell.split_once('/').is_some_and(|(above, below)| is_integer(above) && is_integer(below))
}

/// Whether it is a number, or what programs write in a column of numbers for one that is infinite or missing.
pub(in crate::read) fn is_weight(cell: &str) -> bool {
    is_number(cell)
        || is_fraction(cell)
        || cell.parse::<f64>().is_ok()
        || matches!(cell, "NA" | "N/A" | "<NA>" | "None" | "null" | "NULL")
        || is_error_cell(cell)
}

/// How one file writes its decimals.
#[derive(Clone, Copy)]
pub(in crate::read) struct Notation {
    separator: Separator,
    has_decimal_commas: bool,
}

impl Notation {
    pub(in crate::read) fn of<'a>(separator: Separator, mut cells: impl Iterator<Item = &'a str>) -> Self {
        let undecided = Self { separator, has_decimal_commas: false };
        Self {
            separator,
            has_decimal_commas: cells.any(|cell| undecided.is_decimal_comma(cell) && is_number(cell)),
        }
    }

    /// A comma is decimal in a file separated by semicolons, and where it cannot be grouping thousands.
    fn is_decimal_comma(self, cell: &str) -> bool {
        cell.split_once(',').is_some_and(|(whole, fraction)| {
            self.separator == Separator::Semicolon
                || fraction.len() != 3
                || whole.trim_start_matches('-') == "0"
        })
    }

    /// The cell as Rust writes numbers, or why it could be two numbers.
    pub(in crate::read) fn plain(self, cell: &str) -> Result<String, String> {
        let is_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
        let may_group = |(whole, fraction): (&str, &str)| {
            let is_first_group =
                (1..=3).contains(&whole.len()) && is_digits(whole) && !whole.starts_with('0');
            is_first_group && fraction.len() == 3 && is_digits(fraction)
        };
        if self.has_decimal_commas
            && cell.trim_start_matches(['-', '+', '−']).split_once('.').is_some_and(may_group)
        {
            return Err(format!(
                "{cell:?} is ambiguous beside decimal commas, since its point may group thousands; write it without the point"
            ));
        }
        let pointed = if self.is_decimal_comma(cell) { cell.replacen(',', ".", 1) } else { cell.into() };
        Ok(pointed.replace('−', "-"))
    }
}
