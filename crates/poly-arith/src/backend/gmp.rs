use rug::{Complete, Integer};

use super::{Integers, is_decimal};
use crate::{PrimeField, Ring};

/// ℤ on GMP, through the crate `rug`. Both are under the LGPL.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Gmp;

impl Ring for Gmp {
    type Elem = Integer;

    fn integer(&self, value: i64) -> Integer {
        value.into()
    }
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        (a + b).complete()
    }
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        (a - b).complete()
    }
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        (a * b).complete()
    }
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }
    fn format(&self, a: &Integer) -> String {
        a.to_string()
    }
}

impl Integers for Gmp {
    fn natural(&self, value: u128) -> Integer {
        value.into()
    }
    fn parse(&self, text: &str) -> Option<Integer> {
        is_decimal(text).then(|| text.parse().ok())?
    }
    fn to_i64(&self, a: &Integer) -> Option<i64> {
        a.to_i64()
    }
    fn bits(&self, a: &Integer) -> u64 {
        a.significant_digits::<bool>() as u64
    }
    fn shift_left(&self, a: &Integer, bits: usize) -> Integer {
        (a << bits).complete()
    }
    fn shift_right(&self, a: &Integer, bits: usize) -> Integer {
        (a >> bits).complete()
    }
    fn div_rem(&self, a: &Integer, b: &Integer) -> Option<(Integer, Integer)> {
        (!b.is_zero()).then(|| a.div_rem_floor_ref(b).complete())
    }
    fn gcd(&self, a: &Integer, b: &Integer) -> Integer {
        a.gcd_ref(b).complete()
    }
    fn residue(&self, a: &Integer, field: &PrimeField) -> u64 {
        match a.to_i64() {
            Some(word) => field.integer(word),
            None => a.modulo_ref(&field.modulus().into()).complete().to_u64_wrapping(),
        }
    }
}
