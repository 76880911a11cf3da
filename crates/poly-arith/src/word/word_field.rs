//! The word-size fields as the kernels see them.

use super::{Montgomery, PrimeField};

/// What the kernels need from a word-size field in order to delay its reductions.
pub(crate) trait WordField: crate::Field<Elem = u64> + Copy {
    /// The element that a sum of unreduced products, `top · 2¹²⁸ + low`, stands for.
    fn reduce_sum(&self, top: u64, low: u128) -> u64;
    /// The same without a branch, for an odd p and at most 64 products.
    fn reduce_short_sum(&self, top: u64, low: u128) -> u64;
    /// The residue that multiplies representatives as the element `a` does.
    fn multiplier(&self, a: u64) -> u64;
    /// The same field on plain residues.
    fn residues(&self) -> &PrimeField;
}

impl WordField for PrimeField {
    #[inline]
    fn reduce_sum(&self, top: u64, low: u128) -> u64 {
        self.reduce_words(self.reduce_words(top, (low >> 64) as u64), low as u64)
    }
    #[inline]
    fn reduce_short_sum(&self, top: u64, low: u128) -> u64 {
        let [first, second, third] = self.radix.map(u128::from);
        let (carry, high) = (u128::from(top), low >> 64);
        self.montgomery_reduce_wide(u128::from(low as u64) * first + high * second + carry * third)
    }
    #[inline]
    fn multiplier(&self, a: u64) -> u64 {
        a
    }
    #[inline]
    fn residues(&self) -> &PrimeField {
        self
    }
}

impl WordField for Montgomery {
    #[inline]
    fn reduce_sum(&self, top: u64, low: u128) -> u64 {
        self.reduce(
            u128::from(self.field.reduce_words(top, (low >> 64) as u64)) << 64 | u128::from(low as u64),
        )
    }
    #[inline]
    fn reduce_short_sum(&self, top: u64, low: u128) -> u64 {
        let [first, second, _] = self.field.radix.map(u128::from);
        self.field
            .montgomery_reduce_wide(u128::from(low as u64) + (low >> 64) * first + u128::from(top) * second)
    }
    #[inline]
    fn multiplier(&self, a: u64) -> u64 {
        self.residue(a)
    }
    #[inline]
    fn residues(&self) -> &PrimeField {
        &self.field
    }
}
