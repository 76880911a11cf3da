//! Eight lanes of 52 × 52-bit products.
//!
//! The arithmetic is written against `Instructions`, so that the tests can also run it on a model of them
//! where the CPU has none.
#![allow(unsafe_code, reason = "vector instructions, behind a token that proves them present")]

use std::arch::x86_64::*;

use super::vector::{Kernel, Lanes};
use crate::word::WordField;

pub(super) trait Instructions: Copy {
    type Vector: Copy;

    fn splat(self, value: u64) -> Self::Vector;
    fn load(self, values: &[u64]) -> Self::Vector;
    fn store(self, vector: Self::Vector, values: &mut [u64]);
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The smaller of a and a − b, modulo 2⁶⁴.
    fn subtract_if_possible(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shift_down_52(self, a: Self::Vector) -> Self::Vector;
    fn shift_up_52(self, a: Self::Vector) -> Self::Vector;
    /// `sum` plus the low or the high 52 bits of the product of the low 52 bits of a and b.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add_high(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

/// Exists only on a CPU with AVX-512 F and IFMA.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(Self(()))
    }

    pub(super) fn run<F: WordField, K: Kernel>(self, field: &F, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn enabled<F: WordField, K: Kernel>(token: Avx512, field: &F, kernel: K) -> K::Output {
            run_on(token, field, kernel)
        }
        // SAFETY: `self` shows that the CPU has both features.
        unsafe { enabled(self, field, kernel) }
    }
}

/// Implements each listed method by one expression of intrinsics.
macro_rules! intrinsics {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` shows that the CPU has the features. Memory is reached only through slices cut
            // to the eight words of a vector, and needs no alignment.
            unsafe { $body }
        }
    )*};
}

impl Instructions for Avx512 {
    type Vector = __m512i;

    intrinsics! {
        fn splat(value: u64) -> __m512i = _mm512_set1_epi64(value as i64);
        fn load(values: &[u64]) -> __m512i = _mm512_loadu_si512(values[..8].as_ptr().cast());
        fn store(vector: __m512i, values: &mut [u64]) -> () = _mm512_storeu_si512(values[..8].as_mut_ptr().cast(), vector);
        fn add(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi64(a, b);
        fn subtract_if_possible(a: __m512i, b: __m512i) -> __m512i = _mm512_min_epu64(a, _mm512_sub_epi64(a, b));
        fn shift_down_52(a: __m512i) -> __m512i = _mm512_srli_epi64::<52>(a);
        fn shift_up_52(a: __m512i) -> __m512i = _mm512_slli_epi64::<52>(a);
        fn add_low(sum: __m512i, a: __m512i, b: __m512i) -> __m512i = _mm512_madd52lo_epu64(sum, a, b);
        fn add_high(sum: __m512i, a: __m512i, b: __m512i) -> __m512i = _mm512_madd52hi_epu64(sum, a, b);
    }
}

#[inline(always)]
pub(super) fn run_on<I: Instructions, F: WordField, K: Kernel>(cpu: I, field: &F, kernel: K) -> K::Output {
    let prime = field.residues().modulus();
    let (modulus, negated_inverse) =
        (cpu.splat(prime), cpu.splat(field.residues().word_inverse().wrapping_neg()));
    if prime >> 52 == 0 {
        kernel.run(field, Unit::<I, false> { cpu, modulus, negated_inverse })
    } else {
        kernel.run(field, Unit::<I, true> { cpu, modulus, negated_inverse })
    }
}

/// A residue is a single limb here, of one digit in base 2⁵², or of two if `WIDE`.
#[derive(Clone, Copy)]
struct Unit<I: Instructions, const WIDE: bool> {
    cpu: I,
    modulus: I::Vector,
    negated_inverse: I::Vector,
}

impl<I: Instructions, const WIDE: bool> Lanes for Unit<I, WIDE> {
    const LANES: usize = 8;
    const SHIFT: u64 = 104;
    type Vector = I::Vector;
    /// Three digits in base 2⁵², with their carries pending.
    type Sum = [I::Vector; 3];

    #[inline(always)]
    fn limbs(self) -> (usize, u32) {
        (1, 63)
    }
    #[inline(always)]
    fn limb(self, values: I::Vector, _: usize) -> I::Vector {
        values
    }
    #[inline(always)]
    fn splat(self, value: u64) -> I::Vector {
        self.cpu.splat(value)
    }
    #[inline(always)]
    fn load(self, values: &[u64]) -> I::Vector {
        self.cpu.load(values)
    }
    #[inline(always)]
    fn store(self, vector: I::Vector, values: &mut [u64]) {
        self.cpu.store(vector, values);
    }
    #[inline(always)]
    fn add(self, a: I::Vector, b: I::Vector) -> I::Vector {
        self.cpu.subtract_if_possible(self.cpu.add(a, b), self.modulus)
    }
    #[inline(always)]
    fn empty(self) -> Self::Sum {
        [self.splat(0); 3]
    }

    #[inline(always)]
    fn accumulate(self, [low, middle, high]: Self::Sum, a: I::Vector, b: I::Vector) -> Self::Sum {
        let cpu = self.cpu;
        let (low, middle) = (cpu.add_low(low, a, b), cpu.add_high(middle, a, b));
        if !WIDE {
            return [low, middle, high];
        }
        let (a_top, b_top) = (cpu.shift_down_52(a), cpu.shift_down_52(b));
        let middle = cpu.add_low(cpu.add_low(middle, a, b_top), a_top, b);
        [low, middle, cpu.add_low(cpu.add_high(cpu.add_high(high, a, b_top), a_top, b), a_top, b_top)]
    }

    /// Twice adds the multiple of p that clears the lowest digit, and drops that digit.
    #[inline(always)]
    fn reduce(self, mut sum: Self::Sum) -> I::Vector {
        let (cpu, zero, top) = (self.cpu, self.splat(0), self.cpu.shift_down_52(self.modulus));
        for _ in 0..2 {
            let factor = cpu.add_low(zero, sum[0], self.negated_inverse);
            let carry = cpu.shift_down_52(cpu.add_low(sum[0], factor, self.modulus));
            sum = [cpu.add_high(cpu.add(sum[1], carry), factor, self.modulus), sum[2], zero];
            if WIDE {
                sum = [cpu.add_low(sum[0], factor, top), cpu.add_high(sum[1], factor, top), zero];
            }
        }
        cpu.subtract_if_possible(cpu.add(sum[0], cpu.shift_up_52(sum[1])), self.modulus)
    }
}
