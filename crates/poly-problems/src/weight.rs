use std::fmt;
use std::str::FromStr;

use poly_arith::Integers;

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

    /// The highest power of ten of which all are multiples.
    pub(crate) fn least_exponent(weights: &[Self]) -> i32 {
        weights.iter().filter(|weight| weight.digits != 0).map(|weight| weight.exponent).min().unwrap_or(0)
    }

    /// Each as a multiple of ten to the power `exponent`, which must divide it.
    pub(crate) fn in_units<Z: Integers>(z: &Z, weights: &[Self], exponent: i32) -> Vec<Z::Elem> {
        let mut powers = foldhash::HashMap::default();
        let scaled = |weight: &Self| {
            let shift = weight.exponent.abs_diff(exponent);
            let power = powers.entry(shift).or_insert_with(|| z.pow(&z.integer(10), shift.into()));
            let size = z.mul(&z.natural(weight.digits.unsigned_abs()), power);
            if weight.digits < 0 { z.neg(&size) } else { size }
        };
        weights.iter().map(scaled).collect()
    }

    /// The sum as digits, and the power of ten that they are multiplied by.
    fn sum<Z: Integers>(z: &Z, weights: impl Iterator<Item = Self>) -> (String, i32) {
        let weights: Vec<Self> = weights.collect();
        let exponent = Self::least_exponent(&weights);
        let sum =
            Self::in_units(z, &weights, exponent).iter().fold(z.zero(), |sum, weight| z.add(&sum, weight));
        let digits = sum.to_string();
        match digits.trim_end_matches('0') {
            "" => ("0".into(), 0),
            significant => (significant.into(), exponent + (digits.len() - significant.len()) as i32),
        }
    }

    /// The sum in the form of `Display`, with all its digits.
    pub(crate) fn exact_sum<Z: Integers>(z: &Z, weights: impl Iterator<Item = Self>) -> String {
        let (digits, exponent) = Self::sum(z, weights);
        with_point(&digits, exponent)
    }

    /// The sum to the nearest 38 digits.
    pub(crate) fn rounded_sum<Z: Integers>(z: &Z, weights: impl Iterator<Item = Self>) -> Self {
        let (digits, exponent) = Self::sum(z, weights);
        let size = digits.trim_start_matches('-');
        let (kept, dropped) = size.split_at(size.len().min(38));
        let rounded = kept.parse::<i128>().expect("38 digits fit") + i128::from(dropped >= "5");
        Self::new(if digits.starts_with('-') { -rounded } else { rounded }, exponent + dropped.len() as i32)
    }
}

/// Signed digits times a power of ten, written out.
fn with_point(digits: &str, exponent: i32) -> String {
    let places = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        return format!("{digits}{}", "0".repeat(places));
    }
    let (sign, size) = digits.split_at(usize::from(digits.starts_with('-')));
    let padded = format!("{size:0>width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    format!("{sign}{whole}.{fraction}")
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
        formatter.write_str(&with_point(&self.digits.to_string(), self.exponent))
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
