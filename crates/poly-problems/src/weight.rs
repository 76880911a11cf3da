use std::fmt;
use std::str::FromStr;

use crate::Error;

/// An exact decimal of up to 38 significant digits, such as `-1.25` or `3e-7`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Weight {
    /// The value is `digits · 10^exponent`, and `digits` does not end in zero.
    pub(crate) digits: i128,
    pub(crate) exponent: i32,
}

impl Weight {
    pub(crate) fn new(mut digits: i128, mut exponent: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }
}

impl From<i64> for Weight {
    fn from(value: i64) -> Self {
        Self::new(value.into(), 0)
    }
}

impl FromStr for Weight {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            split_decimal(text).and_then(|(digits, exponent)| Some(Self::new(digits.parse().ok()?, exponent)))
        };
        parse().ok_or_else(|| {
            Error::Invalid(format!("the weight {text:?} is not a decimal number of at most 38 digits"))
        })
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, places) = (if self.digits < 0 { "-" } else { "" }, self.exponent.unsigned_abs() as usize);
        if self.exponent >= 0 {
            return write!(formatter, "{}{}", self.digits, "0".repeat(places));
        }
        let digits = format!("{:0>width$}", self.digits.unsigned_abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(formatter, "{sign}{whole}.{fraction}")
    }
}

/// The signed digits of a decimal, not yet checked, and the power of ten that they are multiplied by.
pub(crate) fn split_decimal(text: &str) -> Option<(String, i32)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    (exponent.unsigned_abs() < 10_000 && !fraction.starts_with(['+', '-']))
        .then(|| (format!("{whole}{fraction}"), exponent))
}
