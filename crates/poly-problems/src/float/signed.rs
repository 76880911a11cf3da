//! Sums of products whose terms may cancel.
//!
//! Each operation errs by less than 10⁻³¹ of the sum of the sizes of the terms, which is computed beside the value. So after a
//! chain of up to 10¹⁰ operations, a value that is at least 10⁻¹² of that sum is right to 10⁻⁹.

use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg};

use super::number::{EXPONENT_OF_ZERO, MANTISSAS, STEP, alignment};
use super::{DoubleDouble, Float, Rounded, power_of_two};
use crate::Weight;

const MOST_CANCELLATION: f64 = 1e12;

/// A complex number. All fields are to be multiplied by 2^`exponent`, as in a [`Float`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Signed {
    real: DoubleDouble,
    imaginary: DoubleDouble,
    /// The sum of the absolute values of the terms. It is among the `MANTISSAS`, unless it is zero.
    size: f64,
    exponent: i64,
}

impl Signed {
    /// The decimal itself to about 30 digits, and not the double that is nearest to it.
    pub(crate) fn of_weight(weight: Weight) -> Self {
        let ten = DoubleDouble::new(10.0);
        let mut power = Self::of_double_double(if weight.exponent < 0 { ten.reciprocal() } else { ten });
        let denominator = DoubleDouble::of_integer(weight.denominator.into());
        let mut value =
            Self::of_double_double(DoubleDouble::of_integer(weight.digits) * denominator.reciprocal());
        let mut bits = weight.exponent.unsigned_abs();
        while bits > 0 {
            if bits % 2 == 1 {
                value = value * power;
            }
            (power, bits) = (power * power, bits / 2);
        }
        value
    }

    /// For two real numbers that are no sums.
    pub(crate) fn complex(real: Self, imaginary: Self) -> Self {
        let sum = real + Self { real: imaginary.imaginary, imaginary: imaginary.real, ..imaginary };
        Self { size: sum.real.high.hypot(sum.imaginary.high), ..sum }.normal()
    }

    fn of_double_double(real: DoubleDouble) -> Self {
        Self { real, size: real.high.abs(), ..Self::ONE }.normal()
    }

    #[inline(always)]
    fn scaled(self, factor: f64, exponent: i64) -> Self {
        Self {
            real: self.real.scaled(factor),
            imaginary: self.imaginary.scaled(factor),
            size: self.size * factor,
            exponent,
        }
    }

    #[inline(always)]
    fn normal(mut self) -> Self {
        while !MANTISSAS.contains(&self.size) {
            if self.size == 0.0 {
                return Self::ZERO;
            }
            let step = if self.size < 1.0 { STEP } else { -STEP };
            self = self.scaled(power_of_two(step), self.exponent - step);
        }
        self
    }

    fn modulus(self) -> Float {
        Float::normal(self.real.high.hypot(self.imaginary.high), self.exponent)
    }
}

impl Rounded for Signed {
    const ZERO: Self =
        Self { real: DoubleDouble::new(0.0), size: 0.0, exponent: EXPONENT_OF_ZERO, ..Self::ONE };
    const ONE: Self =
        Self { real: DoubleDouble::new(1.0), imaginary: DoubleDouble::new(0.0), size: 1.0, exponent: 0 };

    fn of_parts(parts: [Float; 2]) -> Self {
        let [real, imaginary] = parts.map(|Float { mantissa, exponent }| Self {
            real: DoubleDouble::new(mantissa),
            size: mantissa.abs(),
            exponent,
            ..Self::ZERO
        });
        Self::complex(real, imaginary)
    }

    fn parts(self) -> [Float; 2] {
        [self.real, self.imaginary].map(|part| Float::normal(part.high, self.exponent))
    }

    fn is_lost(self, total: Self) -> bool {
        Float::normal(self.size / MOST_CANCELLATION, self.exponent) > self.modulus().max(total.modulus())
    }
}

impl Eq for Signed {}

impl Hash for Signed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl Add for Signed {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |term: Self| term.scaled(alignment(exponent - term.exponent), exponent);
        let (a, b) = (aligned(self), aligned(other));
        Self { real: a.real + b.real, imaginary: a.imaginary + b.imaginary, size: a.size + b.size, exponent }
            .normal()
    }
}

impl Neg for Signed {
    type Output = Self;

    fn neg(self) -> Self {
        Self { real: -self.real, imaginary: -self.imaginary, ..self }
    }
}

impl Mul for Signed {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (mut real, mut imaginary) = (self.real * other.real, DoubleDouble::default());
        if self.imaginary.high != 0.0 || other.imaginary.high != 0.0 {
            real = real + -(self.imaginary * other.imaginary);
            imaginary = self.real * other.imaginary + self.imaginary * other.real;
        }
        Self { real, imaginary, size: self.size * other.size, exponent: self.exponent + other.exponent }
            .normal()
    }
}
