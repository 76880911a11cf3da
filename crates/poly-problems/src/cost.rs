//! Weights as integers, for orders by weight: in two words where that suffices, and otherwise in many.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Sub, SubAssign};

use poly_arith::Integers;

use crate::{Error, Weight};

/// A signed integer with room for the sums and the potentials of an optimiser.
pub(crate) trait Cost: integer_blossom::Weight + Default {}

impl<C: integer_blossom::Weight + Default> Cost for C {}

pub(crate) fn sum<C: Cost>(costs: impl IntoIterator<Item = C>) -> C {
    costs.into_iter().fold(C::ZERO, C::add)
}

/// More than any two sets of edges can differ by.
pub(crate) fn prohibitive<C: Cost>(costs: &[C]) -> C {
    sum(costs.iter().map(|&cost| cost.max(C::ZERO - cost))) + C::ONE
}

/// The weights times a sign, as multiples of one unit.
pub(crate) enum Costs {
    Narrow {
        costs: Vec<i128>,
        /// The unit is 10^`exponent`. There is none if some weight is no decimal.
        exponent: Option<i32>,
    },
    Wide(Vec<Wide>),
}

impl Costs {
    /// For so many `edges`, whose weights are asked for in turn.
    pub(crate) fn new<Z: Integers>(
        z: &Z,
        edges: usize,
        weight: impl Fn(u32) -> Result<Weight, Error>,
        sign: i128,
    ) -> Result<Self, Error> {
        // Weights are twice as large as narrow costs, so their parts are kept apart and the digits scaled in place.
        let (mut costs, mut exponents) = (Vec::with_capacity(edges), Vec::with_capacity(edges));
        let (mut least_exponent, mut fractions) = (None::<i32>, Vec::new());
        for edge in 0..edges as u32 {
            let weight = weight(edge)?;
            costs.push(weight.digits);
            exponents.push(weight.exponent);
            if weight.digits != 0 {
                least_exponent = Some(least_exponent.unwrap_or(i32::MAX).min(weight.exponent));
            }
            if weight.denominator > 1 {
                fractions.push(weight);
            }
        }
        let (exponent, denominator) =
            (least_exponent.unwrap_or(0), Weight::common_denominator(z, &fractions));
        let scale = |unit: i64| {
            let factor = |shift| 10i128.checked_pow(shift)?.checked_mul(sign * i128::from(unit));
            let (factors, mut total): (Vec<i128>, u128) = ((0..).map_while(factor).collect(), 0);
            for ((cost, own), edge) in
                costs.iter_mut().zip(exponents).zip(0..).filter(|((cost, _), _)| **cost != 0)
            {
                *cost = cost.checked_mul(*factors.get(own.abs_diff(exponent) as usize)?)?;
                if unit > 1 {
                    *cost /= i128::from(weight(edge).ok()?.denominator);
                }
                total = total.checked_add(cost.unsigned_abs())?;
            }
            (total >> 120 == 0).then_some(())
        };
        if z.to_i64(&denominator).and_then(scale).is_some() {
            return Ok(Self::Narrow { costs, exponent: fractions.is_empty().then_some(exponent) });
        }
        let weights: Vec<Weight> = (0..edges as u32).map(weight).collect::<Result<_, _>>()?;
        Self::wide(z, &weights, exponent, &denominator, sign)
    }

    /// In units of 10^`exponent` / `denominator`.
    fn wide<Z: Integers>(
        z: &Z,
        weights: &[Weight],
        exponent: i32,
        denominator: &Z::Elem,
        sign: i128,
    ) -> Result<Self, Error> {
        /// Enough for all of IEEE's doubles, and 64 bits short of a `Wide`.
        const MAX_DIGITS: u32 = 670;
        let shift = |weight: &Weight| if weight.digits == 0 { 0 } else { weight.exponent.abs_diff(exponent) };
        let denominator_digits = denominator.to_string().len() as u32 - 1;
        let span = |weight: &Weight| {
            denominator_digits + shift(weight) + weight.digits.unsigned_abs().max(1).ilog10()
        };
        if weights.iter().any(|weight| span(weight) >= MAX_DIGITS) {
            return Err(Error::Invalid(format!(
                "the weights together span more than {MAX_DIGITS} decimal digits"
            )));
        }
        let wide = |units: &Z::Elem| {
            let size = Wide::of_size(z, units);
            if z.is_negative(units) == (sign < 0) { size } else { Wide::default() - size }
        };
        Ok(Self::Wide(Weight::in_units(z, weights, exponent, denominator).iter().map(wide).collect()))
    }
}

const WORDS: usize = 36;

/// An integer in two's complement, with its lowest word first. The blossom algorithm needs one that is `Copy`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wide([u64; WORDS]);

impl Wide {
    const fn with_word(index: usize, word: u64) -> Self {
        let mut words = [0; WORDS];
        words[index] = word;
        Self(words)
    }

    /// The absolute value of an integer that fits.
    fn of_size<Z: Integers>(z: &Z, integer: &Z::Elem) -> Self {
        let (mut value, mut rest) = (Self::default(), z.abs(integer));
        for index in 0..z.bits(integer).div_ceil(32) as usize {
            let higher = z.shift_right(&rest, 32);
            let half_word = z.to_i64(&z.sub(&rest, &z.shift_left(&higher, 32))).expect("32 bits fit");
            value.0[index / 2] |= (half_word as u64) << (index % 2 * 32);
            rest = higher;
        }
        value
    }

    fn add_with_carry(mut self, other: [u64; WORDS], mut carry: u128) -> Self {
        for (word, other) in self.0.iter_mut().zip(other) {
            carry += u128::from(*word) + u128::from(other);
            (*word, carry) = (carry as u64, carry >> 64);
        }
        self
    }
}

impl Default for Wide {
    fn default() -> Self {
        Self([0; WORDS])
    }
}

impl Ord for Wide {
    fn cmp(&self, other: &Self) -> Ordering {
        let top = |value: &Self| value.0[WORDS - 1] as i64;
        top(self).cmp(&top(other)).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.add_with_carry(other.0, 0)
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add_with_carry(other.0.map(|word| !word), 1)
    }
}

impl AddAssign for Wide {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Wide {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl integer_blossom::Weight for Wide {
    const ZERO: Self = Self::with_word(0, 0);
    const ONE: Self = Self::with_word(0, 1);

    fn inf() -> Self {
        Self::with_word(WORDS - 1, 1 << 60)
    }

    fn double(self) -> Self {
        self + self
    }

    fn half(self) -> Self {
        let sign = (self.0[WORDS - 1] as i64 >> 63) as u64;
        Self(std::array::from_fn(|index| self.0[index] >> 1 | self.0.get(index + 1).unwrap_or(&sign) << 63))
    }
}
