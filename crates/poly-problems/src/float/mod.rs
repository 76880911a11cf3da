//! The numbers of floating-point answers.
//!
//! | type | what it is for |
//! |---|---|
//! | [`Float`] | results, and sums of products that cannot cancel |
//! | `Signed` | sums of products of negative or complex weights, in twice the precision and with a measure of their cancellation |
//! | `Floats` | either as a ring, for the ways |

mod convert;
mod double_double;
mod number;
mod signed;

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Add, Mul, Neg};

pub(crate) use double_double::DoubleDouble;
pub use number::Float;
pub(crate) use number::power_of_two;
use poly_arith::{Integers, Ring};
use rand::{Rng, RngExt};
pub(crate) use signed::Signed;

/// The relative error that a total may have, and the absolute error of a probability.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// The largest relative error of one operation on doubles.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// What the ways compute with if they may round.
pub(crate) trait Rounded:
    Copy
    + Debug
    + Eq
    + Hash
    + Send
    + Sync
    + Add<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + 'static
{
    const ZERO: Self;
    const ONE: Self;

    /// A number whose error is known to be small. A real type drops the imaginary part.
    fn of_parts(parts: [Float; 2]) -> Self;

    /// The real and the imaginary part.
    fn parts(self) -> [Float; 2];

    /// Whether it is a sum whose terms cancel so much that its error may be over the `TOLERANCE` of itself and of `total`.
    fn is_lost(self, total: Self) -> bool;

    /// The real part of each.
    fn real_parts(numbers: &[Self]) -> Cow<'_, [Float]> {
        numbers.iter().map(|number| number.parts()[0]).collect()
    }

    fn of_real(real: Float) -> Self {
        Self::of_parts([real, Float::ZERO])
    }
}

impl Rounded for Float {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    #[inline]
    fn of_parts([real, _]: [Float; 2]) -> Self {
        real
    }

    #[inline]
    fn parts(self) -> [Float; 2] {
        [self, Self::ZERO]
    }

    fn real_parts(numbers: &[Self]) -> Cow<'_, [Float]> {
        numbers.into()
    }

    /// It is used only for weights that are not negative.
    fn is_lost(self, _: Self) -> bool {
        false
    }
}

/// Rounded numbers as a ring, with the integers for the ways that need those.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Floats<Z, T> {
    pub(crate) integers: Z,
    numbers: PhantomData<T>,
}

impl<Z, T> Floats<Z, T> {
    pub(crate) fn new(integers: Z) -> Self {
        Self { integers, numbers: PhantomData }
    }
}

impl<Z: Integers, T: Rounded> Ring for Floats<Z, T> {
    type Elem = T;

    fn integer(&self, value: i64) -> T {
        T::of_real(Float::of_double(value as f64))
    }

    fn zero(&self) -> T {
        T::ZERO
    }

    fn one(&self) -> T {
        T::ONE
    }

    #[inline]
    fn add(&self, a: &T, b: &T) -> T {
        *a + *b
    }

    fn sub(&self, a: &T, b: &T) -> T {
        *a + -*b
    }

    #[inline]
    fn mul(&self, a: &T, b: &T) -> T {
        *a * *b
    }

    fn format(&self, a: &T) -> String {
        format!("{a:?}")
    }
}

/// One of the `choices`, by their weights. Some weight must be positive.
pub(crate) fn choose<T: Copy>(choices: &[(T, Float)], rng: &mut dyn Rng) -> T {
    let total = choices.iter().fold(Float::ZERO, |sum, &(_, weight)| sum + weight);
    let rank = total * Float::of_double(1.0 - rng.random::<f64>());
    let mut sum = Float::ZERO;
    let chosen = choices.iter().find(|&&(_, weight)| {
        sum += weight;
        sum >= rank
    });
    chosen.expect("the rank is at most the total").0
}
