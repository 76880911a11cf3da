use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Integers, is_decimal};
use crate::{PrimeField, Ring};

/// ℤ on the pure-Rust crate `num-bigint`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct NumBigint;

impl Ring for NumBigint {
    type Elem = BigInt;

    fn integer(&self, value: i64) -> BigInt {
        value.into()
    }
    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }
    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }
    fn format(&self, a: &BigInt) -> String {
        a.to_string()
    }
}

impl Integers for NumBigint {
    fn natural(&self, value: u128) -> BigInt {
        value.into()
    }
    fn parse(&self, text: &str) -> Option<BigInt> {
        is_decimal(text).then(|| text.parse().ok())?
    }
    fn to_i64(&self, a: &BigInt) -> Option<i64> {
        a.to_i64()
    }
    fn bits(&self, a: &BigInt) -> u64 {
        a.bits()
    }
    fn shift_left(&self, a: &BigInt, bits: usize) -> BigInt {
        a << bits
    }
    fn shift_right(&self, a: &BigInt, bits: usize) -> BigInt {
        a >> bits
    }
    fn div_rem(&self, a: &BigInt, b: &BigInt) -> Option<(BigInt, BigInt)> {
        (!b.is_zero()).then(|| a.div_mod_floor(b))
    }
    fn gcd(&self, a: &BigInt, b: &BigInt) -> BigInt {
        // The library's binary gcd makes a pass for each bit; Lehmer's makes one for each half word.
        let (long, short) =
            if a.magnitude() < b.magnitude() { (b.abs(), a.abs()) } else { (a.abs(), b.abs()) };
        let [long, short] = super::euclid(self, [[long, short]], &u64::MAX.into())[0].clone();
        match short.to_u64() {
            Some(0) | None => long,
            Some(word) => word.gcd(&(long % word).to_u64().unwrap_or(0)).into(),
        }
    }
    fn residue(&self, a: &BigInt, field: &PrimeField) -> u64 {
        let magnitude = a.iter_u64_digits().rev().fold(0, |high, low| field.reduce_words(high, low));
        if a.is_negative() { field.neg(&magnitude) } else { magnitude }
    }
}
