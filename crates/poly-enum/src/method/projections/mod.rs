//! Interpolation by cyclic projections, after van der Hoeven and Lecerf.
//!
//! It pays with calls instead of algebra: about 1.5 for each term and each word of its exponents, and 1.5 more. It is told
//! neither the number of terms, which the empty buckets estimate, nor the size of the coefficients.

mod known;
mod logarithms;
mod modular;
mod offer;
mod peeling;
mod shape;
mod throw;

use logarithms::Logarithms;
pub(crate) use modular::over_rationals;
pub(crate) use offer::{Projections, Size, size};
use poly_arith::{Field, PrimeField, Ring};
use rand::Rng;
use shape::Shape;
use throw::{Throw, estimated_terms};

use crate::black_box::Ask;
use crate::check::{WITHIN_BOUNDS, budget};
use crate::packed::{Monomials, Residues, Run};
use crate::threads::Threads;
use crate::{BlackBox, Error, InterpolationOptions};

/// The most terms for each bucket of a throw. Four throws at this load peel almost all.
const MAX_LOAD: f64 = 3.0;

/// The primes σ·2ᵏ + 1 just below 2⁵⁰, by ascending odd σ. Vector units multiply them fastest, and the first is 63·2⁴⁴ + 1.
fn smooth_primes() -> impl Iterator<Item = PrimeField> {
    let candidates = (63..1u64 << 12).step_by(2).map(|odd| (odd << (49 - odd.ilog2())) + 1);
    candidates.filter_map(|candidate| PrimeField::new(candidate).ok())
}

/// At the end of peeling there are up to about two buckets for each term, beside its key and its plain share.
fn bytes_per_term(codes: usize, words: usize) -> f64 {
    (16 * (1 + codes) + 8 * words + 8) as f64
}

/// The bytes that a result may take.
fn available(bytes_per_term: f64, options: &InterpolationOptions) -> u64 {
    /// Terms are numbered in 32 bits.
    const MAX_TERMS: f64 = 2e9;
    options.result_memory.unwrap_or(u64::MAX).min((MAX_TERMS * bytes_per_term) as u64)
}

fn refuse_beyond_memory(
    terms: f64,
    bytes_per_term: f64,
    options: &InterpolationOptions,
) -> Result<(), Error> {
    let (needed, available) = ((terms * bytes_per_term) as u64, available(bytes_per_term, options));
    if needed > available { Err(Error::ResultTooLarge { terms, needed, available }) } else { Ok(()) }
}

struct FirstThrow {
    throw: Throw,
    sums: Vec<u64>,
    terms: f64,
}

/// When the first throw is large enough.
struct Enough {
    /// The most terms for each bucket.
    load: f64,
    /// A bound on the terms that the box has promised.
    most_terms: u64,
    /// It ends as soon as there seem to be more terms than this.
    too_many: f64,
}

/// Doubles a throw until it has enough empty buckets to estimate the terms, unless the field lacks the roots of unity.
fn first_throw(
    field: &PrimeField,
    run: Run,
    twos: &[u32],
    start: &[u64],
    enough: Enough,
    rng: &mut dyn Rng,
) -> Result<Option<FirstThrow>, Error> {
    const FEWEST_EMPTY: usize = 8;
    const STEADY_GROWTH: f64 = 1.25;
    run.options.progress.begin("estimating the number of terms");
    let mut throw = Throw::new(field, twos, 0.0, rng);
    let (mut next, mut terms_before) = (throw.values(run, start)?, 0.0);
    while let Some(values) = next {
        let sums = throw.sums(values.clone());
        let (size, empty) = (throw.size, sums.iter().filter(|&&sum| sum == 0).count());
        if (size - empty) as u64 > enough.most_terms {
            return Err(WITHIN_BOUNDS.broken());
        }
        let terms = estimated_terms(size, empty).min(enough.most_terms as f64);
        // The terms of a dense polynomial may miss a few buckets at any load, but then each doubling shows more of them.
        let is_steady = terms <= MAX_LOAD * size as f64 || terms <= STEADY_GROWTH * terms_before;
        terms_before = terms;
        let is_estimated = empty >= FEWEST_EMPTY && is_steady || terms == enough.most_terms as f64;
        if terms > enough.too_many || is_estimated && terms <= enough.load * size as f64 {
            return Ok(Some(FirstThrow { throw, sums, terms }));
        }
        drop(sums);
        next = throw.doubled(run, start, values)?;
    }
    Ok(None)
}

/// The checked terms modulo one prime, and the factors of two that the exponents of each variable share.
struct Found {
    terms: Residues,
    twos: Vec<u32>,
}

/// There is no result if the field lacks the roots of unity, or peeling gets stuck or keeps failing the check.
fn find(field: &PrimeField, run: Run, epsilon: f64, rng: &mut dyn Rng) -> Result<Option<Found>, Error> {
    const ATTEMPTS: usize = 3;
    /// A result of up to this many terms is put in order for the reader.
    const SORTED_TERMS: usize = 1 << 16;
    let logarithms = Logarithms::new(field);
    for _ in 0..ATTEMPTS {
        let shape = Shape::probe(field, run, logarithms.capacity, rng)?;
        let peeled = if shape.fits(logarithms.capacity) {
            peeling::find_terms(field, run, &shape, &logarithms, rng)?
        } else {
            None
        };
        let Some(mut terms) = peeled else { break };
        if terms.residues.len() <= SORTED_TERMS || has_repeated_keys(&terms.monomials, run.threads) {
            terms = sorted(field, terms);
        }
        if run.agrees(
            field,
            &terms.monomials,
            &|index| terms.residues[index],
            budget::part(epsilon, ATTEMPTS),
            rng,
        )? {
            return Ok(Some(Found { terms, twos: shape.twos }));
        }
    }
    Ok(None)
}

/// Whether some key may occur twice, as it does after a wrong term and its negative.
fn has_repeated_keys(monomials: &Monomials, threads: &Threads) -> bool {
    let mix = |hash: u64, word: &u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    // Each thread takes the hashes of one residue class.
    let in_class = |class: u64| {
        let hashes = monomials.keys.chunks_exact(monomials.layout.words).map(|key| key.iter().fold(0, mix));
        let mut own: Vec<u64> =
            hashes.filter(|hash| ((hash >> 32) * threads.count() as u64) >> 32 == class).collect();
        own.sort_unstable();
        own.windows(2).any(|pair| pair[0] == pair[1])
    };
    threads.map(0..threads.count() as u64, in_class).contains(&true)
}

/// By descending monomial, with equal ones added up.
fn sorted(field: &PrimeField, terms: Residues) -> Residues {
    let key = |index: usize| terms.monomials.key(index);
    let mut order: Vec<(u64, usize)> =
        (0..terms.residues.len()).map(|index| (key(index)[0], index)).collect();
    order.sort_unstable_by(|a, b| b.0.cmp(&a.0).then_with(|| key(b.1).cmp(key(a.1))));
    let (mut keys, mut residues) =
        (Vec::with_capacity(terms.monomials.keys.len()), Vec::with_capacity(order.len()));
    for run in order.chunk_by(|a, b| key(a.1) == key(b.1)) {
        let sum = run.iter().fold(0, |sum, &(_, index)| field.add(&sum, &terms.residues[index]));
        if sum != 0 {
            keys.extend_from_slice(key(run[0].1));
            residues.push(sum);
        }
    }
    Residues { monomials: Monomials { keys, ..terms.monomials }, residues }
}

/// The field as one of plain residues, if it is a prime field with the roots of unity that projections need.
pub(crate) fn with_roots<F: Field>(field: &F) -> Option<PrimeField> {
    const LEAST_ROOTS: u64 = 1 << 20;
    let words = PrimeField::new(field.to_residue(&field.zero()).and(field.order())?).ok()?;
    words.root_of_unity(LEAST_ROOTS).map(|_| words)
}

/// The terms over a finite field, checked with half of ε, unless the field lacks the roots of unity or projections cannot
/// tell the terms apart.
pub(crate) fn over_field<F: Field>(
    field: &F,
    black_box: &dyn BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Option<Residues>, Error> {
    options.confidence()?;
    let Some(words) = with_roots(field) else { return Ok(None) };
    let run = Run { black_box: &OnResidues { field, black_box }, options, threads: &Threads::new(options)? };
    Ok(find(&words, run, budget::part(options.epsilon, 2), rng)?.map(|found| found.terms))
}

/// A box over a word-size prime field of any representation, as one over plain residues.
struct OnResidues<'a, F: Field> {
    field: &'a F,
    black_box: &'a dyn BlackBox<F>,
}

impl<F: Field> OnResidues<'_, F> {
    fn elements(&self, residues: &[u64]) -> Vec<F::Elem> {
        residues.iter().map(|&residue| self.field.element(residue)).collect()
    }

    fn residue(&self, value: &F::Elem) -> u64 {
        self.field.to_residue(value).expect("the field was chosen for it")
    }
}

impl<F: Field> BlackBox<PrimeField> for OnResidues<'_, F> {
    fn variables(&self) -> usize {
        self.black_box.variables()
    }

    fn evaluate(&self, _: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.residue(&self.black_box.value_at(self.field, &self.elements(point))?))
    }

    fn evaluate_geometric(
        &self,
        _: &PrimeField,
        start: &[u64],
        ratio: &[u64],
        count: usize,
    ) -> Result<Vec<u64>, Error> {
        let values =
            self.black_box.values_along(self.field, &self.elements(start), &self.elements(ratio), count)?;
        Ok(values.iter().map(|value| self.residue(value)).collect())
    }
}
