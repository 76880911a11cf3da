//! Prime fields whose elements fit one word.

mod montgomery;
mod primality;
mod prime_field;

pub use montgomery::Montgomery;
pub use primality::is_prime;
pub use prime_field::PrimeField;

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
            crate::kernel::dot(self, a, b)
        }
        #[inline]
        fn add_scaled(&self, row: &mut [u64], factor: &u64, other: &[u64]) {
            crate::kernel::add_scaled(self, row, *factor, other);
        }
        fn add_products(
            &self,
            out: &mut [u64],
            stride: usize,
            left: crate::Rows<u64>,
            right: crate::Rows<u64>,
        ) {
            crate::kernel::add_products(self, out, stride, left, right, false);
        }
        fn polynomial_products(
            &self,
            left: &[&[u64]],
            right: &[&[u64]],
            inner: usize,
            window: std::ops::Range<usize>,
        ) -> Vec<Vec<u64>> {
            crate::kernel::polynomial_products(self, left, right, inner, window)
        }
        fn add_upper_products(
            &self,
            out: &mut [u64],
            stride: usize,
            left: crate::Rows<u64>,
            right: crate::Rows<u64>,
        ) {
            crate::kernel::add_products(self, out, stride, left, right, true);
        }
    };
}
use word_ring_methods;
