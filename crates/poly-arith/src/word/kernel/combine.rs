//! Sums of products of whole registers, position by position, on any vector unit or on none.
//!
//! Values are in a Montgomery form whose radix is that of the unit's reduction.

#[cfg(target_arch = "x86_64")]
use super::vector::{DEPTH, Kernel, Lanes, MAX_LIMBS, limb_weights};
#[cfg(target_arch = "x86_64")]
use crate::word::WordField;
use crate::{PrimeField, Ring};

/// Lengths are multiples of this, which every unit's number of lanes divides.
pub(crate) const GRAIN: usize = 8;

/// `words[target + i] = constant + Σ scalar·words[start + i] + Σ words[a + i]·words[b + i]`, for i below `length`.
/// The constant and the scalars are words too. In every kernel, the word 0 stands for zero.
pub(crate) struct Combine<'a> {
    pub(crate) words: &'a mut [u64],
    pub(crate) target: usize,
    pub(crate) length: usize,
    pub(crate) constant: u64,
    /// Each start with its scalar.
    pub(crate) scaled: &'a [(usize, u64)],
    pub(crate) products: &'a [[usize; 2]],
}

impl Combine<'_> {
    /// The radix here is 2⁶⁴.
    pub(super) fn run_portable(self, field: &PrimeField) {
        let Self { words, target, length, constant, scaled, products } = self;
        // So many products stay below p·2⁶⁴.
        let depth = (u64::MAX / field.modulus()) as usize;
        for offset in (0..length).step_by(GRAIN) {
            let at = |start: usize| -> [u64; GRAIN] {
                words[start + offset..][..GRAIN].try_into().expect("it has that length")
            };
            let (mut totals, mut sums, mut pending) = ([constant; GRAIN], [0u128; GRAIN], 0);
            let mut flush = |sums: &mut [u128; GRAIN]| {
                for (total, sum) in totals.iter_mut().zip(sums) {
                    *total = field.add(total, &field.montgomery_reduce(std::mem::take(sum)));
                }
            };
            let mut add = |a: [u64; GRAIN], b: [u64; GRAIN]| {
                if pending == depth {
                    flush(&mut sums);
                    pending = 0;
                }
                (0..GRAIN).for_each(|lane| sums[lane] += u128::from(a[lane]) * u128::from(b[lane]));
                pending += 1;
            };
            scaled.iter().for_each(|&(start, scalar)| add([scalar; GRAIN], at(start)));
            products.iter().for_each(|&[a, b]| add(at(a), at(b)));
            flush(&mut sums);
            words[target + offset..][..GRAIN].copy_from_slice(&totals);
        }
    }

    /// Computes `N` vectors from `offset` on. They are independent, so their latencies overlap.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn vectors<L: Lanes, const N: usize>(
        &mut self,
        lanes: L,
        offset: usize,
        weights: &[[L::Vector; MAX_LIMBS]; MAX_LIMBS],
    ) {
        let (words, span, limbs) = (&*self.words, N * L::LANES, lanes.limbs().0);
        let mut totals = [lanes.splat(self.constant); N];
        let count = self.scaled.len() + self.products.len();
        for first in (0..count).step_by(DEPTH) {
            let end = count.min(first + DEPTH);
            let scaled = &self.scaled[first.min(self.scaled.len())..end.min(self.scaled.len())];
            let products = &self.products
                [first.saturating_sub(self.scaled.len())..end.saturating_sub(self.scaled.len())];
            // No factor is reused, so each limb has its own sum, which is then multiplied by the limb's weight.
            for (limb, weights) in weights.iter().enumerate().take(limbs) {
                let mut sums = [lanes.empty(); N];
                for &(start, scalar) in scaled {
                    let (part, values) =
                        (lanes.limb(lanes.splat(scalar), limb), &words[start + offset..][..span]);
                    for (index, sum) in sums.iter_mut().enumerate() {
                        *sum = lanes.accumulate(*sum, part, lanes.load(&values[index * L::LANES..]));
                    }
                }
                for &[a, b] in products {
                    let (a, b) = (&words[a + offset..][..span], &words[b + offset..][..span]);
                    for (index, sum) in sums.iter_mut().enumerate() {
                        let part = lanes.limb(lanes.load(&a[index * L::LANES..]), limb);
                        *sum = lanes.accumulate(*sum, part, lanes.load(&b[index * L::LANES..]));
                    }
                }
                for (total, sum) in totals.iter_mut().zip(sums) {
                    let mut value = lanes.reduce(sum);
                    if limb > 0 {
                        let mut weighted = lanes.empty();
                        for (inner, &weight) in weights.iter().enumerate().take(limbs) {
                            weighted = lanes.accumulate(weighted, lanes.limb(value, inner), weight);
                        }
                        value = lanes.reduce(weighted);
                    }
                    *total = lanes.add(*total, value);
                }
            }
        }
        let out = &mut self.words[self.target + offset..][..span];
        for (index, total) in totals.into_iter().enumerate() {
            lanes.store(total, &mut out[index * L::LANES..]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<F: WordField, L: Lanes>(mut self, field: &F, lanes: L) {
        const TOGETHER: usize = 4;
        // For each limb, the words that multiply by its weight.
        let mut weights = [[lanes.splat(0); MAX_LIMBS]; MAX_LIMBS];
        if lanes.limbs().0 > 1 {
            let residues = field.residues();
            let (step, mut words) = (residues.canonical(1 << lanes.limbs().1), limb_weights(field, lanes));
            for of_limb in &mut weights[1..] {
                for (weight, word) in of_limb.iter_mut().zip(&mut words) {
                    *word = residues.mul(word, &step);
                    *weight = lanes.splat(*word);
                }
            }
        }
        let mut offset = 0;
        while offset + TOGETHER * L::LANES <= self.length {
            self.vectors::<L, TOGETHER>(lanes, offset, &weights);
            offset += TOGETHER * L::LANES;
        }
        while offset < self.length {
            self.vectors::<L, 1>(lanes, offset, &weights);
            offset += L::LANES;
        }
    }
}
