//! The common factor that MATLAB and Octave print above a matrix, as in `1.0e+03 *`.

use crate::read::syntax;
use crate::read::table::Row;
use crate::weight::split_decimal;
use crate::{Error, Weight};

/// The factor 10^`exponent`.
pub(super) struct Scale {
    exponent: i32,
}

impl Scale {
    /// Removes the row of a factor from the top of the table, if there is one.
    pub(super) fn take(rows: &mut Vec<Row>, notes: &mut Vec<String>) -> Result<Option<Self>, Error> {
        /// It may stand below a title and `A =`.
        const TOP: usize = 6;
        let factor_of = |row: &Row| {
            let text = row.fields.concat();
            let factor = text.strip_suffix(['*', '×'])?.rsplit('=').next()?;
            factor
                .starts_with(|first: char| first.is_ascii_digit() || "-(.".contains(first))
                .then(|| factor.to_string())
        };
        let mut factors =
            rows.iter().take(TOP).enumerate().filter_map(|(at, row)| Some((at, factor_of(row)?)));
        let Some((at, factor)) = factors.next() else { return Ok(None) };
        let line = rows.remove(at).line;
        let power = factor.replacen("10^", "1e", 1).parse::<Weight>().ok().filter(|power| power.digits == 1);
        let power = power.ok_or_else(|| {
            syntax(line, format!("the factor {factor:?} is no power of ten; multiply the entries by it"))
        })?;
        notes.push(format!(
            "line {line}: every entry is multiplied by {factor}; printed entries may be rounded"
        ));
        Ok(Some(Self { exponent: power.exponent }))
    }

    /// Multiplies the entries. What is no number is left for the reader of entries to judge.
    pub(super) fn apply(&self, rows: &mut [Row]) -> Result<(), Error> {
        for row in rows {
            for cell in &mut row.fields {
                let decimal = split_decimal(cell).filter(|_| cell.parse::<f64>().is_ok_and(f64::is_finite));
                if let Some((digits, exponent)) = decimal {
                    *cell = format!("{digits}e{}", exponent + self.exponent);
                } else if cell.contains(|character: char| character.is_ascii_digit()) {
                    return Err(syntax(
                        row.line,
                        format!("below a factor, {cell:?} must be a plain decimal"),
                    ));
                }
            }
        }
        Ok(())
    }
}
