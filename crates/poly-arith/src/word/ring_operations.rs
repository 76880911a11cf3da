//! Sums and products in the word-size fields. Those of whole rows go to the kernels.

use super::{Montgomery, PrimeField, WordField, kernel};
use crate::{Field, Ring};

/// The methods of `Ring` that do not depend on how a word-size field represents its elements.
macro_rules! word_ring_methods {
    () => {
        #[inline]
        fn zero(&self) -> u64 {
            0
        }
        #[inline]
        fn canonical(&self, a: u64) -> u64 {
            crate::Field::element(self.residues(), a)
        }
        #[inline]
        fn add(&self, a: &u64, b: &u64) -> u64 {
            self.residues().debug_assert_reduced(*a, *b);
            let sum = a + b;
            sum.min(sum.wrapping_sub(self.modulus()))
        }
        #[inline]
        fn sub(&self, a: &u64, b: &u64) -> u64 {
            self.residues().debug_assert_reduced(*a, *b);
            let difference = a.wrapping_sub(*b);
            difference.min(difference.wrapping_add(self.modulus()))
        }
        #[inline]
        fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
            kernel::dot(self, a, b)
        }
        #[inline]
        fn add_scaled(&self, row: &mut [u64], factor: &u64, other: &[u64]) {
            kernel::add_scaled(self, row, *factor, other);
        }
        fn add_products(
            &self,
            out: &mut [u64],
            stride: usize,
            left: crate::Rows<u64>,
            right: crate::Rows<u64>,
        ) {
            kernel::add_products(self, out, stride, left, right, false);
        }
        fn polynomial_products(
            &self,
            left: &[&[u64]],
            right: &[&[u64]],
            inner: usize,
            window: std::ops::Range<usize>,
        ) -> Vec<Vec<u64>> {
            kernel::polynomial_products(self, left, right, inner, window)
        }
        fn add_upper_products(
            &self,
            out: &mut [u64],
            stride: usize,
            left: crate::Rows<u64>,
            right: crate::Rows<u64>,
        ) {
            kernel::add_products(self, out, stride, left, right, true);
        }
    };
}

impl Ring for PrimeField {
    type Elem = u64;

    word_ring_methods!();

    #[inline]
    fn one(&self) -> u64 {
        1
    }
    #[inline]
    fn integer(&self, value: i64) -> u64 {
        let magnitude = self.element(value.unsigned_abs());
        if value < 0 { self.neg(&magnitude) } else { magnitude }
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.debug_assert_reduced(*a, *b);
        self.reduce_shifted(u128::from(a << self.shift) * u128::from(*b))
    }
    fn format(&self, a: &u64) -> String {
        a.to_string()
    }
}

impl Ring for Montgomery {
    type Elem = u64;

    word_ring_methods!();

    #[inline]
    fn one(&self) -> u64 {
        self.field.radix[0]
    }
    #[inline]
    fn integer(&self, value: i64) -> u64 {
        self.mul(&self.field.integer(value), &self.field.radix[1])
    }
    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.field.debug_assert_reduced(*a, *b);
        self.reduce(u128::from(*a) * u128::from(*b))
    }
    fn format(&self, a: &u64) -> String {
        self.residue(*a).to_string()
    }
}
