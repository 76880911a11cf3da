//! Floats from exact numbers, and as text.

use std::fmt;

use poly_arith::Integers;

use super::{Float, Rounded, Signed};
use crate::Weight;

impl Float {
    pub(crate) fn of_weight(weight: Weight) -> Self {
        /// The powers of ten up to this are doubles.
        const EXACT_POWERS: i32 = 22;
        let Weight { digits, exponent, denominator } = weight;
        if denominator > 1
            || digits.unsigned_abs() >> f64::MANTISSA_DIGITS > 0
            || exponent.abs() > EXACT_POWERS
        {
            return Signed::of_weight(weight).parts()[0];
        }
        let (digits, power) = (digits as i64 as f64, 10u128.pow(exponent.unsigned_abs()) as f64);
        Self::of_double(if exponent < 0 { digits / power } else { digits * power })
    }

    /// One minus a weight, without cancellation. There is none unless the weight is from 0 to 1.
    pub(crate) fn of_complement(chance: Weight) -> Option<Self> {
        let Weight { digits, exponent, denominator } = chance;
        let power = 10i128.checked_pow(exponent.unsigned_abs());
        let rest = if digits < 0 {
            return None;
        } else if exponent >= 0 {
            Weight { digits: i128::from(denominator) - digits.checked_mul(power?)?, exponent: 0, denominator }
        } else if let Some(power) = power {
            Weight { digits: power - digits, ..chance }
        } else {
            // The chance is below 0.2.
            return Some(Self::ONE - Self::of_weight(chance));
        };
        (rest.digits >= 0).then(|| Self::of_weight(rest))
    }

    pub(crate) fn of_integer<Z: Integers>(z: &Z, integer: &Z::Elem) -> Self {
        let shift = z.bits(integer).saturating_sub(62);
        let top = z.to_i64(&z.shift_right(integer, shift as usize)).expect("62 bits fit");
        Self::new(top as f64, shift as i64)
    }

    /// Rounded to 17 digits.
    pub(crate) fn to_weight(self) -> Weight {
        let (near, power) = self.in_range();
        let weight = Weight::of_double(near);
        Weight::new(weight.digits, weight.exponent + power as i32)
    }

    /// A double, and the power of ten that it is to be multiplied by.
    fn in_range(self) -> (f64, i64) {
        let (mut number, mut power) = (Signed::of_real(self), 0);
        loop {
            let rest = number.parts()[0];
            if rest.is_zero() || rest.to_f64().is_normal() {
                return (rest.to_f64(), power);
            }
            let step = (rest.log2_floor() as f64 * std::f64::consts::LOG10_2).clamp(-1e9, 1e9) as i32;
            number = number * Signed::of_weight(Weight::new(1, -step));
            power += i64::from(step);
        }
    }
}

impl fmt::Display for Float {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return formatter.write_str("0");
        }
        let (near, power) = self.in_range();
        let text = format!("{near:.*e}", formatter.precision().unwrap_or(16));
        let (digits, exponent) = text.split_once('e').ok_or(fmt::Error)?;
        write!(formatter, "{digits}e{:+}", power + exponent.parse::<i64>().map_err(|_| fmt::Error)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn float(text: &str) -> Float {
        Float::of_weight(text.parse().unwrap())
    }

    #[test]
    fn weights_become_the_nearest_double() {
        for text in
            ["0", "0.1", "-3e22", "0.12345678901234567", "1.7e308", "2.5e-300", "123456789012345678901234567"]
        {
            assert_eq!(float(text).to_f64(), text.parse::<f64>().unwrap(), "{text}");
        }
    }

    #[test]
    fn numbers_beyond_a_double_print_and_have_logarithms() {
        let large = float("1.25e789");
        assert_eq!(format!("{large:.12}"), "1.250000000000e+789");
        assert_eq!(format!("{:.3}", -(Float::ONE / (large * large))), "-6.400e-1579");
        assert_eq!(float("0.5").to_string(), "5.0000000000000000e-1");
        assert!((large.ln() - (1.25f64.ln() + 789.0 * 10f64.ln())).abs() < 1e-12);
        assert_eq!((large.to_f64(), (Float::ONE / large).to_f64()), (f64::INFINITY, 0.0));
        assert_eq!(large + Float::ONE - large, Float::ZERO);
    }

    #[test]
    fn a_complement_keeps_its_digits() {
        let complement = |text: &str| Float::of_complement(text.parse().unwrap()).map(Float::to_f64);
        assert_eq!(complement("0.999999999999999999999999999999"), Some(1e-30));
        assert_eq!(
            [complement("1e-50"), complement("0"), complement("1")],
            [Some(1.0), Some(1.0), Some(0.0)]
        );
        assert_eq!(["1.0000000000000000000001", "-1e-60", "1e50"].map(complement), [None; 3]);
        assert_eq!(Float::of_complement(Weight::of_fraction("10/11").unwrap()).unwrap().to_f64(), 1.0 / 11.0);
    }
}
