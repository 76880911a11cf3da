//! The numbers in which Ryser's sum is taken.

use poly_arith::Integers;

pub(super) trait Numbers: Sync {
    type Value: Clone + Send + Sync;

    fn integer(&self, word: i64) -> Self::Value;

    fn times(&self, value: &Self::Value, word: i64) -> Self::Value;

    fn add(&self, sum: &mut Self::Value, value: &Self::Value);

    fn zero(&self) -> Self::Value {
        self.integer(0)
    }
}

/// Integers modulo 2¹²⁸, for a result that is known to fit.
pub(super) struct TwoWords;

impl TwoWords {
    pub(super) fn to_integer<Z: Integers>(z: &Z, value: i128) -> Z::Elem {
        let size = z.natural(value.unsigned_abs());
        if value < 0 { z.neg(&size) } else { size }
    }
}

impl Numbers for TwoWords {
    type Value = i128;

    #[inline(always)]
    fn integer(&self, word: i64) -> i128 {
        word.into()
    }

    #[inline(always)]
    fn times(&self, value: &i128, word: i64) -> i128 {
        value.wrapping_mul(word.into())
    }

    #[inline(always)]
    fn add(&self, sum: &mut i128, value: &i128) {
        *sum = sum.wrapping_add(*value);
    }
}

pub(super) struct Long<Z>(pub(super) Z);

impl<Z: Integers> Numbers for Long<Z> {
    type Value = Z::Elem;

    fn integer(&self, word: i64) -> Z::Elem {
        self.0.integer(word)
    }

    fn times(&self, value: &Z::Elem, word: i64) -> Z::Elem {
        self.0.mul(value, &self.0.integer(word))
    }

    fn add(&self, sum: &mut Z::Elem, value: &Z::Elem) {
        *sum = self.0.add(sum, value);
    }
}
