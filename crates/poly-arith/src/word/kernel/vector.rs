//! The kernels on any vector unit, for an odd prime.
//!
//! One factor a is cut into limbs aᵢ, and the other is replaced by its multiples b·2^(width·i + SHIFT) mod p.
//! The products then add up with no carries, and one Montgomery reduction by 2^SHIFT finishes the sum.

use super::portable;
use crate::Rows;
use crate::word::WordField;

/// The most products of residues in one sum.
pub(super) const DEPTH: usize = 32;
pub(super) const MAX_LIMBS: usize = 3;
const MAX_LANES: usize = 8;
/// Rows of a product that share each load of the right operand.
const TILE: usize = 4;

/// A vector unit set up for one prime.
pub(super) trait Lanes: Copy {
    const LANES: usize;
    const SHIFT: u64;
    type Vector: Copy;
    /// Holds `DEPTH` products for each limb.
    type Sum: Copy;

    /// The number of limbs of a residue, and their width in bits.
    fn limbs(self) -> (usize, u32);
    fn limb(self, values: Self::Vector, index: usize) -> Self::Vector;
    fn splat(self, value: u64) -> Self::Vector;
    /// Reads the first `LANES` values; panics if there are fewer.
    fn load(self, values: &[u64]) -> Self::Vector;
    fn store(self, vector: Self::Vector, values: &mut [u64]);
    /// The sum of two residues.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn empty(self) -> Self::Sum;
    fn accumulate(self, sum: Self::Sum, limb: Self::Vector, residue: Self::Vector) -> Self::Sum;
    /// The residue of sum / 2^SHIFT.
    fn reduce(self, sum: Self::Sum) -> Self::Vector;
}

/// A computation that is inlined into a function compiled for the unit's instructions.
pub(super) trait Kernel {
    type Output;
    fn run<F: WordField, L: Lanes>(self, field: &F, lanes: L) -> Self::Output;
}

/// The words 2^(width·i + SHIFT) mod p. The field's own product with them also undoes a Montgomery form.
#[inline(always)]
pub(super) fn limb_weights<F: WordField, L: Lanes>(field: &F, lanes: L) -> [u64; MAX_LIMBS] {
    use crate::{Field, Ring};
    let residues = field.residues();
    let (half, step) = (residues.element(1 << (L::SHIFT / 2)), residues.element(1 << lanes.limbs().1));
    let first = residues.mul(&half, &half);
    let second = residues.mul(&first, &step);
    [first, second, residues.mul(&second, &step)]
}

pub(super) struct Dot<'a>(pub(super) &'a [u64], pub(super) &'a [u64]);

impl Kernel for Dot<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<F: WordField, L: Lanes>(self, field: &F, lanes: L) -> u64 {
        let whole = self.0.len().min(self.1.len()) / L::LANES * L::LANES;
        let mut dot = portable::dot(field, &self.0[whole..], &self.1[whole..]);
        // Neither factor is reused, so each limb has its own sum and is weighed at the end.
        let mut totals = [lanes.splat(0); MAX_LIMBS];
        for (a, b) in self.0[..whole].chunks(DEPTH * L::LANES).zip(self.1[..whole].chunks(DEPTH * L::LANES)) {
            for (index, total) in totals.iter_mut().enumerate().take(lanes.limbs().0) {
                let mut sum = lanes.empty();
                for (a, b) in a.chunks_exact(L::LANES).zip(b.chunks_exact(L::LANES)) {
                    sum = lanes.accumulate(sum, lanes.limb(lanes.load(a), index), lanes.load(b));
                }
                *total = lanes.add(*total, lanes.reduce(sum));
            }
        }
        for (total, weight) in totals.into_iter().zip(limb_weights(field, lanes)) {
            let mut parts = [0; MAX_LANES];
            lanes.store(total, &mut parts);
            dot = field
                .add(&dot, &field.mul(&parts.iter().fold(0, |sum, part| field.add(&sum, part)), &weight));
        }
        dot
    }
}

pub(super) struct AddScaled<'a>(pub(super) &'a mut [u64], pub(super) u64, pub(super) &'a [u64]);

impl Kernel for AddScaled<'_> {
    type Output = ();

    #[inline(always)]
    fn run<F: WordField, L: Lanes>(self, field: &F, lanes: L) {
        let Self(row, factor, other) = self;
        let whole = row.len().min(other.len()) / L::LANES * L::LANES;
        let mut multiples = [lanes.splat(0); MAX_LIMBS];
        for (multiple, weight) in multiples.iter_mut().zip(limb_weights(field, lanes)) {
            *multiple = lanes.splat(field.mul(&factor, &weight));
        }
        for (entries, terms) in row.chunks_exact_mut(L::LANES).zip(other.chunks_exact(L::LANES)) {
            let (terms, mut sum) = (lanes.load(terms), lanes.empty());
            for (index, &multiple) in multiples.iter().enumerate() {
                if index < lanes.limbs().0 {
                    sum = lanes.accumulate(sum, lanes.limb(terms, index), multiple);
                }
            }
            lanes.store(lanes.add(lanes.load(entries), lanes.reduce(sum)), entries);
        }
        for (entry, term) in row[whole..].iter_mut().zip(&other[whole..]) {
            *entry = field.add(entry, &field.mul(&factor, term));
        }
    }
}

pub(super) struct AddProducts<'a> {
    pub(super) out: &'a mut [u64],
    pub(super) stride: usize,
    pub(super) left: Rows<'a, u64>,
    pub(super) right: Rows<'a, u64>,
    pub(super) upper: bool,
}

impl Kernel for AddProducts<'_> {
    type Output = ();

    #[inline(always)]
    fn run<F: WordField, L: Lanes>(self, field: &F, lanes: L) {
        let Self { out, stride, left, right, upper } = self;
        let (limbs, weights) = (lanes.limbs().0, limb_weights(field, lanes));
        let length = left.length.min(right.length);
        let mut multiples = Vec::new();
        // The limbs of a few left rows, each already spread over the lanes.
        let mut tile = vec![[lanes.splat(0); TILE]; DEPTH.min(length) * limbs];
        for start in (0..length).step_by(DEPTH) {
            let depth = DEPTH.min(length - start);
            // For each group of `LANES` right rows, one vector for each limb of each position.
            let group = depth * limbs * L::LANES;
            multiples.clear();
            multiples.resize(right.count.div_ceil(L::LANES) * group, 0);
            for j in 0..right.count {
                for (position, &entry) in right.row(j)[start..][..depth].iter().enumerate() {
                    multiples[j / L::LANES * group + position * limbs * L::LANES + j % L::LANES] = entry;
                }
            }
            let mut scales = [[lanes.splat(0); MAX_LIMBS]; MAX_LIMBS];
            for (scales, outer) in scales.iter_mut().zip(weights) {
                for (scale, inner) in scales.iter_mut().zip(weights) {
                    *scale = lanes.splat(field.mul(&outer, &inner));
                }
            }
            for slot in multiples.chunks_exact_mut(limbs * L::LANES) {
                let entries = lanes.load(slot);
                for (multiple, scales) in slot.chunks_exact_mut(L::LANES).zip(&scales) {
                    let mut sum = lanes.empty();
                    for (index, &scale) in scales.iter().enumerate().take(limbs) {
                        sum = lanes.accumulate(sum, lanes.limb(entries, index), scale);
                    }
                    lanes.store(lanes.reduce(sum), multiple);
                }
            }

            for top in (0..left.count).step_by(TILE) {
                let rows = TILE.min(left.count - top);
                for row in 0..rows {
                    for (slot, &entry) in
                        tile.chunks_exact_mut(limbs).zip(&left.row(top + row)[start..][..depth])
                    {
                        for (index, limb) in slot.iter_mut().enumerate() {
                            limb[row] = lanes.limb(lanes.splat(entry), index);
                        }
                    }
                }
                for (index, multiples) in
                    multiples.chunks_exact(group).enumerate().skip(if upper { top / L::LANES } else { 0 })
                {
                    let mut sums = [lanes.empty(); TILE];
                    for (limbs, multiple) in tile.iter().zip(multiples.chunks_exact(L::LANES)) {
                        let multiple = lanes.load(multiple);
                        for row in 0..TILE {
                            sums[row] = lanes.accumulate(sums[row], limbs[row], multiple);
                        }
                    }
                    let columns = L::LANES.min(right.count - index * L::LANES);
                    for (row, &sum) in sums[..rows].iter().enumerate() {
                        let (entries, reduced) = (
                            &mut out[(top + row) * stride + index * L::LANES..][..columns],
                            lanes.reduce(sum),
                        );
                        if columns == L::LANES {
                            lanes.store(lanes.add(lanes.load(entries), reduced), entries);
                        } else {
                            let mut parts = [0; MAX_LANES];
                            lanes.store(reduced, &mut parts);
                            entries
                                .iter_mut()
                                .zip(parts)
                                .for_each(|(entry, part)| *entry = field.add(entry, &part));
                        }
                    }
                }
            }
        }
    }
}
