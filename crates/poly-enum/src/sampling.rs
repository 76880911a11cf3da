//! Random points for the Schwartz–Zippel lemma.

use poly_arith::Field;
use rand::rngs::StdRng;
use rand::{Rng, RngExt, SeedableRng};

use crate::{Error, Points};

/// Bits in each word of a coordinate.
const WORD_BITS: u32 = 62;

/// Draws non-zero coordinates. A non-zero polynomial vanishes at all of `repeats` points with a chance of
/// at most 2^−confidence.
pub(crate) struct Sampler {
    /// A coordinate has `words` digits, the first from 1 to `size`. Only ℚ has more than one.
    size: u64,
    words: u32,
    pub(crate) repeats: usize,
    rng: Option<StdRng>,
}

impl Sampler {
    pub(crate) fn new<F: Field, R: Rng + ?Sized>(
        field: &F,
        points: Option<Points>,
        total_degree: u64,
        confidence: f64,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let (degree, rational) = (total_degree.max(1), field.characteristic() == Some(0));
        let available = field.order().map_or(1 << WORD_BITS, |order| order - 1);
        if available / 2 < degree {
            return Err(Error::FieldTooSmall { order: available + 1, needed: degree.saturating_mul(2) });
        }
        let bits = confidence + (degree as f64).log2();
        let (size, words, repeats) =
            match points.unwrap_or(if rational { Points::Small } else { Points::Large }) {
                Points::Small => (2 * degree, 1, confidence),
                Points::Large if rational => {
                    let bits = bits.ceil().max(1.0) as u32;
                    (1 << ((bits - 1) % WORD_BITS + 1), bits.div_ceil(WORD_BITS), 1.0)
                }
                Points::Large => (available, 1, confidence / (available as f64 / degree as f64).log2()),
            };
        Ok(Self { size, words, repeats: (repeats.ceil() as usize).max(1), rng: Some(StdRng::from_rng(rng)) })
    }

    /// Always gives 1, which is all that a monotone polynomial needs.
    pub(crate) fn ones() -> Self {
        Self { size: 1, words: 1, repeats: 1, rng: None }
    }

    /// An independent sampler of the same kind.
    #[cfg(feature = "parallel")]
    pub(crate) fn fork(&mut self) -> Self {
        Self { rng: self.rng.as_mut().map(StdRng::from_rng), ..*self }
    }

    /// How many points a test needs in which only `support` is random.
    pub(crate) fn repeats_for(&self, support: &[u32]) -> usize {
        if support.is_empty() { 1 } else { self.repeats }
    }

    pub(crate) fn coordinate<F: Field>(&mut self, field: &F) -> F::Elem {
        let Some(rng) = &mut self.rng else { return field.one() };
        let first = field.element(rng.random_range(1..=self.size));
        (1..self.words).fold(first, |high, _| {
            let low = field.element(rng.random_range(0..1 << WORD_BITS));
            field.add(&field.mul(&high, &field.element(1 << WORD_BITS)), &low)
        })
    }

    /// A point that is random on `support` and zero elsewhere.
    pub(crate) fn point<F: Field>(
        &mut self,
        field: &F,
        variables: usize,
        support: impl IntoIterator<Item = u32>,
    ) -> Vec<F::Elem> {
        let mut point = vec![field.zero(); variables];
        support.into_iter().for_each(|variable| point[variable as usize] = self.coordinate(field));
        point
    }
}

/// A field in which random choices practically never collide.
pub(crate) const ROOMY: u64 = 1 << 30;

pub(crate) fn is_cramped(field: &impl Field) -> bool {
    field.order().is_some_and(|order| order <= ROOMY)
}

pub(crate) fn unit<F: Field>(field: &F, rng: &mut dyn Rng) -> F::Elem {
    field.element(rng.random_range(1..field.order().unwrap_or(u64::MAX)))
}

/// No coordinate is zero.
pub(crate) fn random_point<F: Field>(field: &F, variables: usize, rng: &mut dyn Rng) -> Vec<F::Elem> {
    (0..variables).map(|_| unit(field, rng)).collect()
}
