//! Dot products, row updates and matrix products over word-size fields, with delayed reduction.
//!
//! Each has a portable form and a vector form. The vector form is written once, against `Lanes`, and the
//! instruction set is chosen at run time. Operands too short to repay its set-up stay portable.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod portable;
#[cfg(all(test, target_arch = "x86_64"))]
mod tests;
mod transform;
#[cfg(target_arch = "x86_64")]
mod vector;

pub(crate) use transform::polynomial_products;

use crate::Rows;
use crate::word::WordField;

/// Returns the kernel's result on the best vector unit that the CPU has, if `$worthwhile`.
macro_rules! try_vector {
    ($worthwhile:expr, $field:expr, $kernel:expr) => {
        #[cfg(target_arch = "x86_64")]
        if $worthwhile && $field.residues().modulus() != 2 {
            if let Some(unit) = ifma::Avx512::detect() {
                return unit.run($field, $kernel);
            }
            if let Some(unit) = avx2::Avx2::detect() {
                return unit.run($field, $kernel);
            }
        }
    };
}

#[inline]
pub(crate) fn dot<F: WordField>(field: &F, a: &[u64], b: &[u64]) -> u64 {
    try_vector!(a.len().min(b.len()) >= 512, field, vector::Dot(a, b));
    portable::dot(field, a, b)
}

#[inline]
pub(crate) fn add_scaled<F: WordField>(field: &F, row: &mut [u64], factor: u64, other: &[u64]) {
    try_vector!(row.len().min(other.len()) >= 96, field, vector::AddScaled(row, factor, other));
    portable::add_scaled(field, row, factor, other);
}

/// With `upper`, entries below the diagonal may or may not be updated.
#[inline]
pub(crate) fn add_products<F: WordField>(
    field: &F,
    out: &mut [u64],
    stride: usize,
    left: Rows<u64>,
    right: Rows<u64>,
    upper: bool,
) {
    try_vector!(
        left.count >= 12 && right.count >= 8 && left.length >= 2,
        field,
        vector::AddProducts { out, stride, left, right, upper }
    );
    portable::add_products(field, out, stride, left, right, upper);
}
