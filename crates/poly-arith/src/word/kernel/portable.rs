//! The kernels in scalar code.

use crate::Rows;
use crate::word::WordField;

/// A sum of products in three words, which cannot overflow.
#[derive(Clone, Copy, Default)]
struct Sum {
    top: u64,
    low: u128,
}

impl Sum {
    #[inline(always)]
    fn add(&mut self, value: u128) {
        let (low, carry) = self.low.overflowing_add(value);
        *self = Self { top: self.top + u64::from(carry), low };
    }
}

#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

#[inline(always)]
pub(crate) fn dot<F: WordField>(field: &F, a: &[u64], b: &[u64]) -> u64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sum = Sum::default();
    // Four products of residues below 2⁶³ fit two words.
    for (x, y) in a.iter().zip(b) {
        sum.add(product(x[0], y[0]) + product(x[1], y[1]) + product(x[2], y[2]) + product(x[3], y[3]));
    }
    sum.add(a_rest.iter().zip(b_rest).map(|(&x, &y)| product(x, y)).sum());
    if length <= 64 && field.residues().modulus() != 2 {
        field.reduce_short_sum(sum.top, sum.low)
    } else {
        field.reduce_sum(sum.top, sum.low)
    }
}

/// Shoup's multiplication: the factor's quotient by p is computed once for the whole row.
#[inline]
pub(crate) fn add_scaled<F: WordField>(field: &F, row: &mut [u64], factor: u64, other: &[u64]) {
    let (modulus, factor) = (field.residues().modulus(), field.multiplier(factor));
    let quotient = ((u128::from(factor) << 64) / u128::from(modulus)) as u64;
    for (entry, &term) in row.iter_mut().zip(other) {
        let multiple = ((product(quotient, term) >> 64) as u64).wrapping_mul(modulus);
        let scaled = factor.wrapping_mul(term).wrapping_sub(multiple);
        *entry = field.add(entry, &scaled.min(scaled.wrapping_sub(modulus)));
    }
}

pub(crate) fn add_products<F: WordField>(
    field: &F,
    out: &mut [u64],
    stride: usize,
    left: Rows<u64>,
    right: Rows<u64>,
    upper: bool,
) {
    // The short products inside a panel dominate small eliminations; a constant length unrolls them.
    macro_rules! by_length {
        ($($length:literal)*) => {
            match left.length.min(right.length) {
                0 => {}
                $($length => products(field, out, stride, left, right, upper, $length),)*
                length => products(field, out, stride, left, right, upper, length),
            }
        };
    }
    by_length!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
}

#[inline(always)]
fn products<F: WordField>(
    field: &F,
    out: &mut [u64],
    stride: usize,
    left: Rows<u64>,
    right: Rows<u64>,
    upper: bool,
    length: usize,
) {
    let field = *field;
    for i in 0..left.count {
        let row = &left.row(i)[..length];
        for j in if upper { i } else { 0 }..right.count {
            let entry = &mut out[i * stride + j];
            *entry = field.add(entry, &dot(&field, row, &right.row(j)[..length]));
        }
    }
}
