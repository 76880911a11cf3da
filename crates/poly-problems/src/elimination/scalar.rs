//! The numbers of an elimination.
//!
//! Doubles drop every factor below 2⁻⁵⁰⁰, so that no product underflows. That changes the determinant by the dropped entries
//! times its derivatives, so it is harmless if those are found to be below 2⁴⁰⁰.
#![allow(unsafe_code, reason = "a matrix product, behind a function that checks the bounds")]

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use crate::float::{Float, power_of_two};

/// A matrix in a slice.
#[derive(Clone, Copy)]
pub(super) struct View<'a, S> {
    entries: &'a [S],
    row_stride: usize,
    column_stride: usize,
}

impl<'a, S: Copy> View<'a, S> {
    pub(super) fn by_rows(entries: &'a [S], stride: usize) -> Self {
        Self { entries, row_stride: stride, column_stride: 1 }
    }

    pub(super) fn by_columns(entries: &'a [S], stride: usize) -> Self {
        Self { entries, row_stride: 1, column_stride: stride }
    }

    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> S {
        self.entries[row * self.row_stride + column * self.column_stride]
    }
}

/// The shape of a matrix product.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) inner: usize,
    pub(super) columns: usize,
}

pub(super) trait Scalar:
    Copy
    + PartialEq
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    const ZERO: Self;
    const ONE: Self;

    /// `value` over 2^`exponent`.
    fn of_float(value: Float, exponent: i64) -> Self;

    fn to_float(self) -> Float;

    fn to_f64(self) -> f64;

    fn abs(self) -> Self;

    /// Whether a factor is dropped, although it is not zero.
    fn is_negligible(self) -> bool {
        false
    }

    fn is_safe_pivot(self) -> bool {
        self != Self::ZERO
    }

    fn is_safe_derivative(self) -> bool {
        true
    }

    /// Adds `left`·`right` to the matrix whose rows begin every `stride` entries of `sums`.
    fn add_product(sums: &mut [Self], stride: usize, left: View<Self>, right: View<Self>, shape: Shape) {
        add_plain_product(sums, stride, left, right, shape);
    }
}

fn add_plain_product<S: Scalar>(sums: &mut [S], stride: usize, left: View<S>, right: View<S>, shape: Shape) {
    for row in 0..shape.rows {
        let sums = &mut sums[row * stride..][..shape.columns];
        for inner in 0..shape.inner {
            let factor = left.at(row, inner);
            if factor != S::ZERO {
                sums.iter_mut()
                    .enumerate()
                    .for_each(|(column, sum)| *sum += factor * right.at(inner, column));
            }
        }
    }
}

impl Scalar for Float {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    fn of_float(value: Float, exponent: i64) -> Self {
        if value.is_zero() { value } else { value * Self::new(1.0, -exponent) }
    }

    fn to_float(self) -> Float {
        self
    }

    fn to_f64(self) -> f64 {
        self.to_f64()
    }

    fn abs(self) -> Self {
        self.abs()
    }
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    /// What would underflow stays above zero, so that it is noticed when it is dropped.
    #[inline]
    fn of_float(value: Float, exponent: i64) -> Self {
        let scaled = value.to_f64_over(exponent);
        if scaled.abs() < Self::MIN_POSITIVE && !value.is_zero() { Self::MIN_POSITIVE } else { scaled }
    }

    #[inline]
    fn to_float(self) -> Float {
        Float::of_double(self)
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn is_negligible(self) -> bool {
        (self.abs() < power_of_two(-500)) & (self != 0.0)
    }

    #[inline(always)]
    fn is_safe_pivot(self) -> bool {
        (power_of_two(-400)..power_of_two(40)).contains(&self.abs())
    }

    #[inline(always)]
    fn is_safe_derivative(self) -> bool {
        self.abs() < power_of_two(400)
    }

    fn add_product(sums: &mut [Self], stride: usize, left: View<Self>, right: View<Self>, shape: Shape) {
        /// Fewer products do not repay the packing.
        const LEAST_PRODUCTS: usize = 500;
        let Shape { rows, inner, columns } = shape;
        if rows * inner * columns < LEAST_PRODUCTS {
            return add_plain_product(sums, stride, left, right, shape);
        }
        // These panic unless the last entry of each matrix exists.
        let _ = (
            left.at(rows - 1, inner - 1),
            right.at(inner - 1, columns - 1),
            sums[(rows - 1) * stride + columns - 1],
        );
        assert!(columns <= stride);
        // SAFETY: All entries are within their slices, the rows of `sums` do not overlap, and it is borrowed alone.
        unsafe {
            matrixmultiply::dgemm(
                rows,
                inner,
                columns,
                1.0,
                left.entries.as_ptr(),
                left.row_stride as isize,
                left.column_stride as isize,
                right.entries.as_ptr(),
                right.row_stride as isize,
                right.column_stride as isize,
                1.0,
                sums.as_mut_ptr(),
                stride as isize,
                1,
            );
        }
    }
}
