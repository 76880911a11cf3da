//! One cyclic projection, which throws the terms of a box into buckets.
//!
//! At the points xᵢ = αᵢ·ω^(wᵢ·j), for ω of order r and j below r, a term c·xᵉ gives c·αᵉ·ω^(j·e·w). One transform
//! of the r values therefore gives, for each k, the sum of the c·αᵉ with e·w ≡ k modulo r.

use poly_arith::univariate::evaluate_at_roots_of_unity;
use poly_arith::{Field, PrimeField, Ring};
use rand::{Rng, RngExt};

use crate::Error;
use crate::black_box::{Ask, advanced};
use crate::packed::Run;
use crate::packed::layout::{Layout, WeightedDegrees};

/// The weights w, and the number r of buckets.
pub(super) struct Throw {
    field: PrimeField,
    /// Where the exponents of a variable share factors of two, its weight is divided by them: `weights` are those of
    /// ω's root of index 2^`extra_twos`, so that such exponents still spread over all buckets.
    weights: Vec<u64>,
    extra_twos: u32,
    pub(super) size: usize,
}

/// Finds the bucket of a monomial.
pub(super) struct Buckets {
    degrees: WeightedDegrees,
    extra_twos: u32,
    size: usize,
}

impl Buckets {
    /// The transform leaves the sum for k at the index whose bits are those of k in reverse.
    #[inline]
    pub(super) fn of(&self, key: &[u64]) -> usize {
        ((self.degrees.of(key) >> self.extra_twos).reverse_bits() >> (u64::BITS - self.size.ilog2())) as usize
    }
}

impl Throw {
    pub(super) const LEAST_SIZE: usize = 16;

    /// With random weights, and at least `buckets` buckets.
    pub(super) fn new(field: &PrimeField, twos: &[u32], buckets: f64, rng: &mut dyn Rng) -> Self {
        let extra_twos = twos.iter().copied().max().unwrap_or(0);
        let mut weights: Vec<u64> = twos.iter().map(|_| rng.random()).collect();
        // With even weights alone, or odd ones alone on a homogeneous polynomial, half of the buckets would stay empty.
        if let [first, rest @ ..] = &mut weights[..] {
            *first |= 1;
            rest.last_mut().into_iter().for_each(|last| *last &= !1);
        }
        let weights =
            weights.into_iter().zip(twos).map(|(weight, own)| weight << (extra_twos - own)).collect();
        Self {
            field: *field,
            weights,
            extra_twos,
            size: (buckets.min(1e12) as usize).max(Self::LEAST_SIZE).next_power_of_two(),
        }
    }

    pub(super) fn buckets(&self, layout: &Layout) -> Buckets {
        Buckets {
            degrees: WeightedDegrees::new(layout, &self.weights),
            extra_twos: self.extra_twos,
            size: self.size,
        }
    }

    /// The ratio of the points for this many buckets, if the field has the root of unity.
    fn ratio(&self, size: usize) -> Option<Vec<u64>> {
        let order = (size as u64).checked_mul(1 << self.extra_twos)?;
        // The transform evaluates at powers of the field's root, so the points go by its inverse.
        let root = self.field.inverse(&self.field.root_of_unity(order)?)?;
        Some(self.weights.iter().map(|weight| self.field.pow(&root, weight % order)).collect())
    }

    /// The values from `start` on, unless the field lacks the root of unity.
    pub(super) fn values(&self, run: Run, start: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        self.ratio(self.size)
            .map(|ratio| run.black_box.values_along(&self.field, start, &ratio, self.size))
            .transpose()
    }

    /// Doubles the number of buckets. The old values are every second one of the new.
    pub(super) fn doubled(
        &mut self,
        run: Run,
        start: &[u64],
        values: Vec<u64>,
    ) -> Result<Option<Vec<u64>>, Error> {
        let Some(half_step) = self.ratio(2 * self.size) else { return Ok(None) };
        let between = self.values(run, &advanced(&self.field, start, &half_step, 1))?;
        self.size *= 2;
        Ok(between.map(|between| values.into_iter().zip(between).flat_map(<[u64; 2]>::from).collect()))
    }

    /// Turns the values into the sum of each bucket.
    pub(super) fn sums(&self, mut values: Vec<u64>) -> Vec<u64> {
        evaluate_at_roots_of_unity(&self.field, &mut values).expect("the values were taken at its powers");
        let mut sums = vec![0; values.len()];
        self.field.add_scaled(
            &mut sums,
            &self.field.inverse(&(self.size as u64)).expect("it divides p − 1"),
            &values,
        );
        sums
    }
}

/// The number of terms that leave `empty` of `size` buckets empty. If none is, there are likely more.
pub(super) fn estimated_terms(size: usize, empty: usize) -> f64 {
    (size as f64 * (size as f64 / (empty as f64).max(1.0)).ln()).max((size - empty) as f64)
}
