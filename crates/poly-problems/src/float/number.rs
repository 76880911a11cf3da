//! A double with a separate exponent.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// The exponent moves in steps of so many bits, so that most sums need no scaling.
pub(super) const STEP: i64 = 256;
/// The sizes that a mantissa may have.
pub(super) const MANTISSAS: std::ops::Range<f64> = power_of_two(-STEP / 2)..power_of_two(STEP / 2);
/// It is so low that it decides the exponent of no sum.
pub(super) const EXPONENT_OF_ZERO: i64 = -(1 << 60);

/// For an `exponent` from −1022 to 1023.
#[inline]
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// A real number with the 53 bits of a double, and an exponent that cannot overflow or underflow.
///
/// It prints as `1.2345678901234567e+789`, and a precision such as `{:.3}` gives the number of decimals.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Float {
    /// Its size is among the `MANTISSAS`, unless it is zero.
    pub(super) mantissa: f64,
    /// Of two. It is a multiple of `STEP`.
    pub(super) exponent: i64,
}

impl Float {
    pub(crate) const ZERO: Self = Self { mantissa: 0.0, exponent: EXPONENT_OF_ZERO };
    pub(crate) const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `value`·2^`exponent`, for a finite `value`.
    #[inline]
    pub(crate) fn new(value: f64, exponent: i64) -> Self {
        let (own, rest) = (Self::normal(value, 0), exponent.rem_euclid(STEP));
        Self::normal(own.mantissa * power_of_two(rest), own.exponent + exponent - rest)
    }

    /// For a finite `value`.
    #[inline]
    pub(crate) fn of_double(value: f64) -> Self {
        Self::normal(value, 0)
    }

    #[inline]
    pub(super) fn normal(mantissa: f64, exponent: i64) -> Self {
        if MANTISSAS.contains(&mantissa.abs()) {
            Self { mantissa, exponent }
        } else {
            Self::rescaled(mantissa, exponent)
        }
    }

    fn rescaled(mut mantissa: f64, mut exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        assert!(mantissa.is_finite(), "no divisor is zero");
        while !MANTISSAS.contains(&mantissa.abs()) {
            let step = if mantissa.abs() < 1.0 { STEP } else { -STEP };
            (mantissa, exponent) = (mantissa * power_of_two(step), exponent - step);
        }
        Self { mantissa, exponent }
    }

    /// The nearest double, which is infinite or zero if the number is beyond their range.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.to_f64_over(0)
    }

    /// The same after a division by 2^`exponent`.
    #[inline]
    pub(crate) fn to_f64_over(self, exponent: i64) -> f64 {
        if (-1000..1000).contains(&(self.exponent - exponent)) {
            return self.mantissa * power_of_two(self.exponent - exponent);
        }
        let half = (self.exponent - exponent).clamp(-2000, 2000) / 2;
        self.mantissa
            * power_of_two(half)
            * power_of_two((self.exponent - exponent - half).clamp(-1000, 1000))
    }

    /// The natural logarithm. It is −∞ for zero, and NaN for a negative number.
    pub fn ln(self) -> f64 {
        self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2
    }

    /// Whether it is exactly zero.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// The quotient, unless the `divisor` is zero.
    #[inline]
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self / divisor)
    }

    #[inline]
    pub(crate) fn is_negative(self) -> bool {
        self.mantissa < 0.0
    }

    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// Of the absolute value.
    pub(crate) fn sqrt(self) -> Self {
        Self::new(self.mantissa.abs().sqrt(), self.exponent / 2)
    }

    /// The exponent of the highest power of two that is not above its size. It is very low for zero.
    #[inline]
    pub(crate) fn log2_floor(self) -> i64 {
        self.exponent + (self.mantissa.abs().to_bits() >> 52) as i64 - 1023
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.mantissa.to_bits(), self.exponent).hash(state);
    }
}

impl Ord for Float {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (*self - *other).mantissa.total_cmp(&0.0)
    }
}

impl PartialOrd for Float {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What the mantissa with the lower of two exponents is multiplied by in a sum. Two steps down, it is far below the rounding.
#[inline]
pub(super) fn alignment(difference: i64) -> f64 {
    match difference {
        0 => 1.0,
        STEP => power_of_two(-STEP),
        _ => 0.0,
    }
}

impl Add for Float {
    type Output = Self;

    #[inline]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the terms are brought to one exponent")]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |term: Self| term.mantissa * alignment(exponent - term.exponent);
        Self::normal(aligned(self) + aligned(other), exponent)
    }
}

impl AddAssign for Float {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Float {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        // Unlike a change of sign, this keeps zero as it is.
        Self { mantissa: 0.0 - self.mantissa, ..self }
    }
}

impl Sub for Float {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Float {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normal(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

/// It panics if the divisor is zero, unlike [`Float::checked_div`].
impl Div for Float {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::normal(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
