//! Four lanes of 32 × 32-bit products.
#![allow(unsafe_code, reason = "vector instructions, behind a token that proves them present")]

use std::arch::x86_64::*;

use super::vector::{DEPTH, Kernel, Lanes};
use crate::word::WordField;

/// Exists only on a CPU with AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub(super) fn run<F: WordField, K: Kernel>(self, field: &F, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2")]
        fn enabled<F: WordField, K: Kernel>(field: &F, kernel: K) -> K::Output {
            let (prime, inverse) = (field.residues().modulus(), field.residues().word_inverse());
            let (modulus, inverse) = (_mm256_set1_epi64x(prime as i64), _mm256_set1_epi64x(inverse as i64));
            if prime >> (2 * Unit::<2>::WIDTH) == 0 {
                kernel.run(field, Unit::<2> { modulus, inverse })
            } else {
                kernel.run(field, Unit::<3> { modulus, inverse })
            }
        }
        // SAFETY: `self` shows that the CPU has AVX2.
        unsafe { enabled(field, kernel) }
    }
}

/// Made only inside `Avx2::run`, so its methods may use AVX2.
#[derive(Clone, Copy)]
struct Unit<const LIMBS: usize> {
    modulus: __m256i,
    /// p⁻¹ mod 2⁶⁴.
    inverse: __m256i,
}

impl<const LIMBS: usize> Unit<LIMBS> {
    /// All limbs of a sum add up to less than 2³², so their products with half a word fit a word.
    const WIDTH: u32 = 32 - (DEPTH * LIMBS).next_power_of_two().ilog2();

    /// A value in (−p, p), brought into [0, p).
    #[inline(always)]
    fn lift(self, value: __m256i) -> __m256i {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        unsafe {
            _mm256_add_epi64(
                value,
                _mm256_and_si256(_mm256_cmpgt_epi64(_mm256_setzero_si256(), value), self.modulus),
            )
        }
    }
}

impl<const LIMBS: usize> Lanes for Unit<LIMBS> {
    const LANES: usize = 4;
    const SHIFT: u64 = 32;
    type Vector = __m256i;
    /// The products with the low and with the high half of the residues.
    type Sum = [__m256i; 2];

    #[inline(always)]
    fn limbs(self) -> (usize, u32) {
        (LIMBS, Self::WIDTH)
    }

    #[inline(always)]
    fn limb(self, values: __m256i, index: usize) -> __m256i {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        unsafe {
            _mm256_and_si256(
                _mm256_srlv_epi64(values, self.splat(u64::from(Self::WIDTH) * index as u64)),
                self.splat((1 << Self::WIDTH) - 1),
            )
        }
    }

    #[inline(always)]
    fn splat(self, value: u64) -> __m256i {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        unsafe { _mm256_set1_epi64x(value as i64) }
    }

    #[inline(always)]
    fn load(self, values: &[u64]) -> __m256i {
        // SAFETY: the CPU has AVX2, and the slice holds the four words read, which need no alignment.
        unsafe { _mm256_loadu_si256(values[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m256i, values: &mut [u64]) {
        // SAFETY: the CPU has AVX2, and the slice holds the four words written, which need no alignment.
        unsafe { _mm256_storeu_si256(values[..4].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        self.lift(unsafe { _mm256_sub_epi64(_mm256_add_epi64(a, b), self.modulus) })
    }

    #[inline(always)]
    fn empty(self) -> Self::Sum {
        [self.splat(0); 2]
    }

    #[inline(always)]
    fn accumulate(self, [low, high]: Self::Sum, limb: __m256i, residue: __m256i) -> Self::Sum {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        unsafe {
            let upper = _mm256_srli_epi64::<32>(residue);
            [
                _mm256_add_epi64(low, _mm256_mul_epu32(limb, residue)),
                _mm256_add_epi64(high, _mm256_mul_epu32(limb, upper)),
            ]
        }
    }

    /// Subtracts the multiple of p with the same low half word. Both are below p·2³².
    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum) -> __m256i {
        // SAFETY: a `Unit` exists only where the CPU has AVX2.
        self.lift(unsafe {
            let [other_low, other_high] =
                self.accumulate(self.empty(), _mm256_mul_epu32(low, self.inverse), self.modulus);
            let lows = _mm256_sub_epi64(_mm256_srli_epi64::<32>(low), _mm256_srli_epi64::<32>(other_low));
            _mm256_add_epi64(lows, _mm256_sub_epi64(high, other_high))
        })
    }
}
