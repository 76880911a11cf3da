use std::fmt;
use std::str::FromStr;

use num_integer::Integer;
use poly_arith::{Integers, Rationals};

use crate::Error;

/// An exact decimal of up to 38 significant digits, such as `-1.25` or `3e-7`.
///
/// One that a file gives under [`ReadOptions::fractions`](crate::read::ReadOptions::fractions) may also be a fraction
/// such as `1/3`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Weight {
    /// The value is `digits · 10^exponent / denominator`, and `digits` does not end in zero.
    #[doc(hidden)]
    pub digits: i128,
    #[doc(hidden)]
    pub exponent: i32,
    /// It is 1 for a decimal. Any other value is a quotient of integers in lowest terms.
    #[doc(hidden)]
    pub denominator: u64,
}

const MAX_DIGITS: usize = 38;

impl Weight {
    #[doc(hidden)]
    pub fn new(mut digits: i128, mut exponent: i32) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent }, denominator: 1 }
    }

    /// The shortest decimal that rounds to a finite double, so 0.1 is 1/10.
    #[doc(hidden)]
    #[inline]
    pub fn of_double(value: f64) -> Self {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(value.abs());
        // An exponent has a sign and up to three digits.
        let mark = text.as_bytes().iter().rev().take(5).position(|&byte| byte == b'e');
        let (mantissa, written) = text.split_at(text.len() - mark.map_or(0, |mark| mark + 1));
        let written: i32 =
            written.get(1..).map_or(0, |number| number.parse().expect("a number follows the e"));
        let point = mantissa.bytes().position(|byte| byte == b'.').unwrap_or(mantissa.len());
        let (whole, fraction) = (&mantissa[..point], mantissa.get(point + 1..).unwrap_or(""));
        let (mut digits, mut exponent) =
            (with_digits(with_digits(0, whole), fraction), written - fraction.len() as i32);
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        let signed = if value < 0.0 { -i128::from(digits) } else { digits.into() };
        Self { digits: signed, exponent: if digits == 0 { 0 } else { exponent }, denominator: 1 }
    }

    /// The value of `a/b`, as a decimal if it is one.
    #[doc(hidden)]
    pub fn of_fraction(text: &str) -> Option<Self> {
        let (above, below) = text.split_once('/')?;
        let numerator: i128 = above.trim().parse().ok()?;
        let denominator: u64 = below.trim().parse().ok().filter(|&denominator| denominator != 0)?;
        let common = numerator.unsigned_abs().gcd(&denominator.into()) as u64;
        let (numerator, denominator) = (numerator / i128::from(common), denominator / common);
        let with_decimals = |decimals: u32| {
            let power = Some(10i128.pow(decimals)).filter(|power| power % i128::from(denominator) == 0)?;
            Some(Self::new(numerator.checked_mul(power / i128::from(denominator))?, -(decimals as i32)))
        };
        let decimal = (0..=MAX_DIGITS as u32).find_map(with_decimals);
        Some(decimal.unwrap_or(Self { denominator, ..Self::new(numerator, 0) }))
    }

    pub(crate) fn is_decimal(self) -> bool {
        self.denominator == 1
    }

    /// The least common multiple of the denominators.
    #[doc(hidden)]
    pub fn common_denominator<Z: Integers>(z: &Z, weights: &[Self]) -> Z::Elem {
        let fractions = weights.iter().filter(|weight| !weight.is_decimal());
        let distinct: foldhash::HashSet<u64> = fractions.map(|weight| weight.denominator).collect();
        distinct.into_iter().fold(z.one(), |common, denominator| {
            let denominator = z.natural(denominator.into());
            let remainder = z.div_rem(&common, &denominator).expect("no denominator is zero").1;
            let missing = z.quotient(&denominator, &z.gcd(&denominator, &remainder));
            z.mul(&common, &missing.expect("a gcd divides"))
        })
    }

    /// The highest power of ten of which all are multiples.
    #[doc(hidden)]
    pub fn least_exponent(weights: &[Self]) -> i32 {
        weights.iter().filter(|weight| weight.digits != 0).map(|weight| weight.exponent).min().unwrap_or(0)
    }

    /// Each as a multiple of 10^`exponent` / `denominator`, which must divide it.
    #[doc(hidden)]
    pub fn in_units<Z: Integers>(
        z: &Z,
        weights: &[Self],
        exponent: i32,
        denominator: &Z::Elem,
    ) -> Vec<Z::Elem> {
        let mut factors = foldhash::HashMap::default();
        let scaled = |weight: &Self| {
            let shift = weight.exponent.abs_diff(exponent);
            let factor = factors.entry((shift, weight.denominator)).or_insert_with(|| {
                let missing = z.quotient(denominator, &z.natural(weight.denominator.into()));
                z.mul(&z.pow(&z.integer(10), shift.into()), &missing.expect("the denominator is common"))
            });
            let size = z.mul(&z.natural(weight.digits.unsigned_abs()), factor);
            if weight.digits < 0 { z.neg(&size) } else { size }
        };
        weights.iter().map(scaled).collect()
    }

    /// The sum in the form of `Display`, with all its digits.
    pub(crate) fn exact_sum<Z: Integers>(z: &Z, weights: impl Iterator<Item = Self>) -> String {
        let sum = Sum::of(z, weights);
        if sum.denominator != z.one() {
            return sum.as_fraction(z);
        }
        let (digits, exponent) = sum.digits(z);
        with_point(&digits, exponent)
    }

    /// The sum, to the nearest 38 digits if no weight equals it.
    #[doc(hidden)]
    pub fn rounded_sum<Z: Integers>(z: &Z, weights: impl Iterator<Item = Self>) -> Self {
        let sum = Sum::of(z, weights);
        if sum.denominator != z.one()
            && let Some(exact) = Self::of_fraction(&sum.as_fraction(z))
        {
            return exact;
        }
        let (digits, exponent) = sum.digits(z);
        let size = digits.trim_start_matches('-');
        let (kept, dropped) = size.split_at(size.len().min(MAX_DIGITS));
        let rounded = kept.parse::<i128>().expect("38 digits fit") + i128::from(dropped >= "5");
        Self::new(if digits.starts_with('-') { -rounded } else { rounded }, exponent + dropped.len() as i32)
    }
}

/// The number that is written as `number` followed by these `digits`. They are read eight at a time.
#[inline]
fn with_digits(number: u64, digits: &str) -> u64 {
    let (blocks, rest) = digits.as_bytes().as_chunks();
    let number = blocks.iter().fold(number, |number, &block| {
        let singles = u64::from_le_bytes(block) & 0x0F0F_0F0F_0F0F_0F0F;
        let pairs = (10 * singles + (singles >> 8)) & 0x00FF_00FF_00FF_00FF;
        let fours = (100 * pairs + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
        100_000_000 * number + 10_000 * (fours & 0xFFFF) + (fours >> 32)
    });
    rest.iter().fold(number, |number, digit| 10 * number + u64::from(digit - b'0'))
}

/// A sum of weights: `units` · 10^`exponent` / `denominator`.
struct Sum<Z: Integers> {
    units: Z::Elem,
    exponent: i32,
    denominator: Z::Elem,
}

impl<Z: Integers> Sum<Z> {
    fn of(z: &Z, weights: impl Iterator<Item = Weight>) -> Self {
        let weights: Vec<Weight> = weights.collect();
        let exponent = Weight::least_exponent(&weights);
        let denominator = Weight::common_denominator(z, &weights);
        let terms = Weight::in_units(z, &weights, exponent, &denominator);
        Self { units: terms.iter().fold(z.zero(), |sum, term| z.add(&sum, term)), exponent, denominator }
    }

    /// In lowest terms.
    fn as_fraction(&self, z: &Z) -> String {
        let power = |exponent: i32| z.pow(&z.integer(10), exponent.max(0) as u64);
        let above = z.mul(&self.units, &power(self.exponent));
        let below = z.mul(&self.denominator, &power(-self.exponent));
        Rationals(*z).fraction(&above, &below).expect("no denominator is zero").to_string()
    }

    /// Signed digits, and the power of ten that they are multiplied by. A fraction is cut off beyond 38 digits.
    fn digits(&self, z: &Z) -> (String, i32) {
        let decimals =
            if self.denominator == z.one() { 0 } else { MAX_DIGITS as u64 + z.bits(&self.denominator) };
        let shifted = z.mul(&z.abs(&self.units), &z.pow(&z.integer(10), decimals));
        let size = z.div_rem(&shifted, &self.denominator).expect("no denominator is zero").0.to_string();
        let significant = size.trim_end_matches('0');
        if significant.is_empty() {
            return ("0".into(), 0);
        }
        let sign = if z.is_negative(&self.units) { "-" } else { "" };
        let zeros = (size.len() - significant.len()) as i32;
        (format!("{sign}{significant}"), self.exponent + zeros - decimals as i32)
    }
}

/// Signed digits times a power of ten, written out.
fn with_point(digits: &str, exponent: i32) -> String {
    let decimals = exponent.unsigned_abs() as usize;
    if exponent >= 0 {
        return format!("{digits}{}", "0".repeat(decimals));
    }
    let (sign, size) = digits.split_at(usize::from(digits.starts_with('-')));
    let padded = format!("{size:0>width$}", width = decimals + 1);
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    format!("{sign}{whole}.{fraction}")
}

impl Default for Weight {
    fn default() -> Self {
        Self::new(0, 0)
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
        formatter.write_str(&with_point(&self.digits.to_string(), self.exponent))?;
        if self.is_decimal() { Ok(()) } else { write!(formatter, "/{}", self.denominator) }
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

#[cfg(test)]
mod tests {
    use super::Weight;

    #[test]
    fn a_double_is_the_decimal_that_it_prints_as() {
        let special = [0.0, -0.0, 0.1, -2.5, 1e15, 1e16, 1e22, 123456789012345680.0, 1e-5, 5e-324, f64::MAX];
        let spread = (1..3000u64).map(|index| f64::from_bits(index.wrapping_mul(0x9E37_79B9_7F4A_7C15)));
        for value in special.into_iter().chain(spread).filter(|value| value.is_finite()) {
            assert_eq!(Weight::of_double(value), format!("{value:e}").parse().unwrap());
        }
    }
}
