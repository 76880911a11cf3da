//! Numbers of about 106 bits, as the unevaluated sum of two doubles.

use std::ops::{Add, Mul, Neg};

/// `low` is at most half a unit in the last place of `high`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct DoubleDouble {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

impl DoubleDouble {
    pub(crate) const fn new(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    pub(super) fn of_integer(integer: i128) -> Self {
        let high = integer as f64;
        Self { high, low: (integer - high as i128) as f64 }
    }

    /// Exactly, by Knuth's formula.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let of_b = high - a;
        Self { high, low: (a - (high - of_b)) + (b - of_b) }
    }

    /// Exactly, by Dekker's formula, which needs no fused multiply-add.
    #[inline(always)]
    fn product(a: f64, b: f64) -> Self {
        let halves = |value: f64| {
            let shifted = value * 134_217_729.0;
            let upper = shifted - (shifted - value);
            (upper, value - upper)
        };
        let ((a_upper, a_lower), (b_upper, b_lower)) = (halves(a), halves(b));
        let high = a * b;
        Self {
            high,
            low: a_upper * b_upper - high + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower,
        }
    }

    /// For a `factor` that is a power of two or zero.
    #[inline(always)]
    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    /// By one step of Newton's method.
    pub(super) fn reciprocal(self) -> Self {
        let rough = Self::new(1.0 / self.high);
        rough + rough * (Self::new(1.0) + -(self * rough))
    }
}

/// The error is below 2⁻¹⁰⁴ of the sizes of both terms together. Integers below 2¹⁰⁰ are added exactly.
impl Add for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let highs = Self::sum(self.high, other.high);
        Self::sum(highs.high, highs.low + (self.low + other.low))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let highs = Self::product(self.high, other.high);
        Self::sum(highs.high, highs.low + (self.high * other.low + self.low * other.high))
    }
}
