//! Sums of products of registers in double precision, on four lanes, for primes below 2⁵⁰.
//!
//! A word holds the bits of a double: an integer of absolute value at most (p + 1)/2, and so at most 2⁴⁹. One fused
//! multiply-add rounds a product to a multiple of 2⁵⁰, and a second gives the rounding error exactly. The two parts
//! are added up separately, so no bit is lost.
#![allow(unsafe_code, reason = "vector instructions, behind a token that proves them present")]

use std::arch::x86_64::*;

use super::Combine;
use crate::PrimeField;

const LANES: usize = 4;
/// The most products between two reductions. Together they are at most 2¹⁰¹, and their rounding errors at most 2⁵².
const DEPTH: usize = 8;
/// Within 2¹⁰¹ of this, the doubles are the multiples of 2⁵⁰.
const HIGH_BIAS: f64 = (3u128 << 101) as f64;
/// Within 2⁵¹ of this, the doubles are the integers.
const INTEGER_BIAS: f64 = (3u64 << 51) as f64;

/// Exists only on a CPU with AVX2 and FMA, for a prime that fits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Doubles {
    field: PrimeField,
    reciprocal: f64,
}

/// The integer `high` − `HIGH_BIAS` + `low`, in each lane.
#[derive(Clone, Copy)]
struct Sum {
    high: __m256d,
    low: __m256d,
}

impl Doubles {
    pub(super) fn is_supported() -> bool {
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    }

    pub(super) fn new(field: &PrimeField) -> Option<Self> {
        let fits = (3..1 << 50).contains(&field.modulus());
        (fits && Self::is_supported())
            .then(|| Self { field: *field, reciprocal: 1.0 / field.modulus() as f64 })
    }

    #[inline]
    pub(super) fn word(&self, residue: u64) -> u64 {
        (self.field.signed(residue) as f64).to_bits()
    }

    #[inline]
    pub(super) fn residue(&self, word: u64) -> u64 {
        let signed = (f64::from_bits(word) + INTEGER_BIAS).to_bits().wrapping_sub(INTEGER_BIAS.to_bits());
        signed.min(signed.wrapping_add(self.field.modulus()))
    }

    /// The radix here is 1.
    pub(super) fn combine(&self, combination: Combine) {
        // SAFETY: `self` shows that the CPU has both features.
        unsafe { self.all_vectors(combination) }
    }

    #[target_feature(enable = "avx2,fma")]
    fn all_vectors(&self, mut combination: Combine) {
        const TOGETHER: usize = 4;
        let mut offset = 0;
        while offset + TOGETHER * LANES <= combination.length {
            self.vectors::<TOGETHER>(&mut combination, offset);
            offset += TOGETHER * LANES;
        }
        if offset < combination.length {
            self.vectors::<{ super::GRAIN / LANES }>(&mut combination, offset);
        }
    }

    /// Computes `N` vectors from `offset` on. They are independent, so their latencies overlap.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn vectors<const N: usize>(&self, combination: &mut Combine, offset: usize) {
        let words = &combination.words[offset..];
        let vectors_at = |start: usize| words[start..start + N * LANES].as_chunks::<LANES>().0;
        let (mut sums, mut room) = ([Sum::of(splat(combination.constant)); N], DEPTH);
        let mut make_room = |sums: &mut [Sum; N]| {
            if room == 0 {
                for sum in sums {
                    *sum = Sum::of(self.reduce(*sum));
                }
                room = DEPTH;
            }
            room -= 1;
        };
        for &(start, scalar) in combination.scaled {
            make_room(&mut sums);
            let values = vectors_at(start);
            for index in 0..N {
                sums[index].add_product(splat(scalar), load(&values[index]));
            }
        }
        for &[a, b] in combination.products {
            make_room(&mut sums);
            let (a, b) = (vectors_at(a), vectors_at(b));
            for index in 0..N {
                sums[index].add_product(load(&a[index]), load(&b[index]));
            }
        }
        let out = combination.words[combination.target + offset..][..N * LANES].as_chunks_mut().0;
        for index in 0..N {
            store(self.reduce(sums[index]), &mut out[index]);
        }
    }

    /// The high part is at most about 2p², so its quotient by p is below 2⁵¹ and its remainder below p. With the low
    /// part that stays below 2⁵³, where the remainder is less than p/2 + 1.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn reduce(&self, sum: Sum) -> __m256d {
        let high = self.remainder(_mm256_sub_pd(sum.high, _mm256_set1_pd(HIGH_BIAS)));
        self.remainder(_mm256_add_pd(high, sum.low))
    }

    /// Subtracts the nearest multiple of p, or nearly that: the result is at most p/2 + |value|/2⁵³ in absolute value.
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn remainder(&self, value: __m256d) -> __m256d {
        let bias = _mm256_set1_pd(INTEGER_BIAS);
        let quotient = _mm256_sub_pd(_mm256_fmadd_pd(value, _mm256_set1_pd(self.reciprocal), bias), bias);
        _mm256_fnmadd_pd(quotient, _mm256_set1_pd(self.field.modulus() as i64 as f64), value)
    }
}

impl Sum {
    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn of(low: __m256d) -> Self {
        Self { high: _mm256_set1_pd(HIGH_BIAS), low }
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn add_product(&mut self, a: __m256d, b: __m256d) {
        let high = _mm256_fmadd_pd(a, b, self.high);
        let error = _mm256_fmadd_pd(a, b, _mm256_sub_pd(self.high, high));
        *self = Self { high, low: _mm256_add_pd(self.low, error) };
    }
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn splat(word: u64) -> __m256d {
    _mm256_set1_pd(f64::from_bits(word))
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn load(words: &[u64; LANES]) -> __m256d {
    // SAFETY: the array holds the four words read, which need no alignment.
    unsafe { _mm256_loadu_pd(words.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn store(vector: __m256d, words: &mut [u64; LANES]) {
    // SAFETY: the array holds the four words written, which need no alignment.
    unsafe { _mm256_storeu_pd(words.as_mut_ptr().cast(), vector) }
}
