//! ℤ, behind one trait that each big-integer library implements.

mod euclid;
#[cfg(feature = "gmp")]
mod gmp;
#[cfg(feature = "num-bigint")]
mod num_bigint;

use std::fmt::Display;

pub(crate) use euclid::euclid;
use rand::Rng;

#[cfg(feature = "gmp")]
pub use self::gmp::Gmp;
#[cfg(feature = "num-bigint")]
pub use self::num_bigint::NumBigint;
use crate::Ring;

/// The ring ℤ on some big-integer library: a backend.
pub trait Integers: Ring<Elem: Ord + Display + 'static> + Copy + Default + 'static {
    /// A non-negative integer of up to two words.
    fn natural(&self, value: u128) -> Self::Elem;
    /// Reads decimal digits with an optional sign, and nothing else.
    fn parse(&self, text: &str) -> Option<Self::Elem>;
    /// The value, if it fits.
    fn to_i64(&self, a: &Self::Elem) -> Option<i64>;
    /// The number of bits of `|a|`; 0 for zero.
    fn bits(&self, a: &Self::Elem) -> u64;
    /// `a · 2^bits`.
    fn shift_left(&self, a: &Self::Elem, bits: usize) -> Self::Elem;
    /// `a / 2^bits`, rounded down.
    fn shift_right(&self, a: &Self::Elem, bits: usize) -> Self::Elem;
    /// The quotient rounded down and its remainder, or `None` when `b` is zero.
    fn div_rem(&self, a: &Self::Elem, b: &Self::Elem) -> Option<(Self::Elem, Self::Elem)>;
    /// The non-negative greatest common divisor.
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `a` reduced into `field`.
    fn residue(&self, a: &Self::Elem, field: &crate::PrimeField) -> u64;

    /// Whether `a` is below zero.
    fn is_negative(&self, a: &Self::Elem) -> bool {
        *a < self.zero()
    }

    /// `|a|`.
    fn abs(&self, a: &Self::Elem) -> Self::Elem {
        if self.is_negative(a) { self.neg(a) } else { a.clone() }
    }

    /// An exactly uniform integer from 0 to `bound − 1`, or `None` unless `bound` is positive.
    fn random_below<R: Rng + ?Sized>(&self, bound: &Self::Elem, rng: &mut R) -> Option<Self::Elem> {
        let bits = Some(self.bits(bound) as usize).filter(|_| *bound > self.zero())?;
        let draw = || {
            let words = (0..bits.div_ceil(64)).fold(self.zero(), |high, _| {
                self.add(&self.shift_left(&high, 64), &self.natural(rng.next_u64().into()))
            });
            self.shift_right(&words, bits.next_multiple_of(64) - bits)
        };
        std::iter::repeat_with(draw).find(|candidate| candidate < bound)
    }

    /// The quotient rounded down, or `None` when `b` is zero.
    fn quotient(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.div_rem(a, b)?.0)
    }
}

/// The libraries also accept separators and blanks, each its own; the backends must agree.
#[cfg(any(feature = "num-bigint", feature = "gmp"))]
fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
