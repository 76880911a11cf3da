//! From residues to rational coefficients.

use std::collections::HashMap;
use std::hash::Hash;

use poly_arith::{Crt, Field, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::{Rng, RngExt};

use super::Known;
use crate::probing::buckets::Buckets;
use crate::probing::degrees::no_polynomial;
use crate::sampling::random_point;
use crate::term::sorted;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// Primes in a row that may be of no use before the box is blamed.
const PATIENCE: usize = 24;

/// The primes σ·2ᵏ + 1 between 2⁶⁰ and 2⁶², by ascending odd σ.
pub(crate) fn smooth_primes() -> impl Iterator<Item = PrimeField> {
    let candidates =
        (1..1u64 << 32).step_by(2).flat_map(|odd| [61, 60].map(|top| (odd << (top - odd.ilog2())) + 1));
    candidates.filter_map(|candidate| PrimeField::new(candidate).ok())
}

/// A random prime that has transforms of its own.
pub(crate) fn transform_prime(rng: &mut dyn Rng) -> PrimeField {
    loop {
        if let Ok(field) = PrimeField::new((rng.random_range(1 << 37..1u64 << 38) << 24) + 1) {
            return field;
        }
    }
}

/// How many random 62-bit primes must agree for this error. There are over 2⁵⁵ of them, and a wrong
/// coefficient of up to 2²⁰ bits fools fewer than 2¹⁵.
pub(crate) fn confirmations(epsilon: f64) -> usize {
    (-epsilon.max(f64::MIN_POSITIVE).log2() / 40.0).ceil().max(1.0) as usize
}

pub(super) fn reduced<Z: Integers>(
    q: &Rationals<Z>,
    terms: &Known<Fraction<Z::Elem>>,
    field: &PrimeField,
) -> Result<Known<u64>, Error> {
    terms
        .iter()
        .map(|(monomial, value)| {
            Ok((monomial.clone(), q.residue(value, field).ok_or(Error::Undefined(None))?))
        })
        .collect()
}

/// Whether the terms add up to the box, modulo fresh primes at fresh points.
pub(super) fn is_complete<Z: Integers>(
    q: &Rationals<Z>,
    black_box: &impl BlackBox<PrimeField>,
    terms: &Known<Fraction<Z::Elem>>,
    options: &InterpolationOptions,
    share: f64,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    for _ in 0..confirmations(options.epsilon * share / 2.0) {
        let field = PrimeField::random(62, rng);
        if !super::is_complete(&field, black_box, &reduced(q, terms, &field)?, options, share / 2.0, rng)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The integer or fraction with these residues, if it is shorter than the primes' product by `spare_bits`.
/// A longer one passes for such a one with a chance of about 2^−`spare_bits`.
pub(crate) fn short_fraction<Z: Integers>(
    q: &Rationals<Z>,
    crt: &Crt<Z>,
    spare_bits: u64,
    residue: impl FnMut(usize) -> u64,
) -> Option<Fraction<Z::Elem>> {
    let (z, value) = (&q.0, crt.combine(residue));
    let bits = z.bits(crt.modulus()) - spare_bits;
    if z.bits(&value) <= bits {
        return Some(q.whole(value));
    }
    let bound = z.shift_left(&z.one(), bits as usize / 2);
    q.reconstruct(&value, crt.modulus(), &bound, &bound)
}

/// Refuses to go on once `primes` suffice for the longest coefficients allowed.
pub(crate) fn within_coefficient_limit(primes: usize, options: &InterpolationOptions) -> Result<(), Error> {
    let max_bits = options.coefficient_bits.unwrap_or(0).max(1 << 18);
    if 60 * primes as u64 > max_bits.saturating_mul(3) {
        Err(Error::CoefficientLimit(max_bits))
    } else {
        Ok(())
    }
}

/// The residues of each coefficient, by its key. One that is absent modulo a prime has the residue 0 there.
pub(crate) struct Remainders<Z: Integers, K = Monomial> {
    q: Rationals<Z>,
    fields: Vec<PrimeField>,
    residues: HashMap<K, Vec<u64>>,
    options: InterpolationOptions,
    /// The number of primes at which to try reconstruction again.
    next_try: usize,
}

impl<Z: Integers, K: Clone + Eq + Hash> Remainders<Z, K> {
    pub(crate) fn new(q: Rationals<Z>, options: &InterpolationOptions) -> Self {
        Self { q, fields: Vec::new(), residues: HashMap::new(), options: options.clone(), next_try: 1 }
    }

    pub(crate) fn add(&mut self, field: PrimeField, image: &HashMap<K, u64>) -> Result<(), Error> {
        if self.fields.contains(&field) {
            return Ok(());
        }
        within_coefficient_limit(self.fields.len(), &self.options)?;
        for (key, &residue) in image {
            let residues = self.residues.entry(key.clone()).or_default();
            residues.resize(self.fields.len(), 0);
            residues.push(residue);
        }
        self.fields.push(field);
        Ok(())
    }

    pub(super) fn retain(&mut self, kept: &HashMap<K, u64>) {
        self.residues.retain(|key, _| kept.contains_key(key));
    }

    /// The coefficients, if the primes so far suggest any. Tries are spaced geometrically, so that they cost
    /// a constant times the last one.
    ///
    /// Wrong values modulo one prime spoil every guess that uses it. The later half of the primes is tried
    /// too, since in time it leaves any one prime behind.
    pub(crate) fn guess(&mut self) -> Option<HashMap<K, Fraction<Z::Elem>>> {
        let primes = self.fields.len();
        if primes < self.next_try {
            return None;
        }
        self.next_try = primes + primes.div_ceil(4);
        self.guess_from(0).or_else(|| (primes > 1).then(|| self.guess_from(primes / 2))?)
    }

    /// The coefficients, if each is an integer or a fraction clearly shorter than the product of the primes
    /// from the index `first` on.
    fn guess_from(&self, first: usize) -> Option<HashMap<K, Fraction<Z::Elem>>> {
        const SPARE_BITS: u64 = 12;
        let crt = Crt::new(self.q.0, &self.fields[first..])?;
        let coefficient = |(key, residues): (&K, &Vec<u64>)| {
            let residue = |index: usize| residues.get(first + index).copied().unwrap_or(0);
            Some((key.clone(), short_fraction(&self.q, &crt, SPARE_BITS, residue)?))
        };
        self.residues.iter().map(coefficient).collect()
    }
}

impl<Z: Integers> Remainders<Z> {
    /// The coefficients modulo another prime on the monomials known, or `None` if one is missing.
    fn on_support(
        &self,
        field: &PrimeField,
        black_box: &impl BlackBox<PrimeField>,
        rng: &mut dyn Rng,
    ) -> Result<Option<Known<u64>>, Error> {
        let [start, ratio] = [(); 2].map(|()| random_point(field, black_box.variables(), rng));
        let nodes = self.residues.keys().map(|monomial| monomial.evaluate(field, &ratio)).collect();
        let Some(buckets) = Buckets::with_nodes(field, ratio, nodes) else { return Ok(None) };
        let coefficient = |(monomial, sum): (&Monomial, u64)| {
            Some((monomial.clone(), field.div(&sum, &monomial.evaluate(field, &start))?))
        };
        Ok(buckets
            .sums(field, black_box, &start)?
            .and_then(|sums| self.residues.keys().zip(sums).map(coefficient).collect()))
    }
}

fn fits_no_polynomial(error: &Error) -> bool {
    matches!(error, Error::BrokenPromise { .. }) || *error == no_polynomial()
}

/// Runs `interpolate` modulo one prime, and reuses its monomials modulo as many more as the coefficients
/// need. A prime that divides a coefficient shows as a missing monomial, and `interpolate` runs again; one
/// that divides a denominator is skipped.
pub(super) fn all_terms<Z: Integers>(
    integers: &Z,
    black_box: &impl BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    interpolate: impl Fn(&PrimeField, &mut dyn Rng) -> Result<Vec<Term<u64>>, Error>,
) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
    let (q, mut guesses) = (Rationals(*integers), 0.0f64);
    let mut remainders = Remainders::new(q, options);
    let mut failure =
        Error::BlackBox("its values modulo different primes belong to different polynomials".into());
    // Random primes follow the first smooth ones, which a denominator could be made to contain.
    let random: Vec<_> = (0..PATIENCE / 2).map(|_| transform_prime(rng)).collect();
    for mut field in smooth_primes().take(PATIENCE / 2).chain(random) {
        let mut image = match interpolate(&field, rng) {
            Ok(terms) => Some(terms.into_iter().map(|term| (term.monomial, term.coefficient)).collect()),
            Err(error @ Error::Undefined(_)) => {
                failure = error;
                None
            }
            // Values that fit no polynomial may be the fault of this prime alone.
            Err(error) if fits_no_polynomial(&error) && !fits_no_polynomial(&failure) => {
                failure = error;
                None
            }
            Err(error) => return Err(error),
        };
        while let Some(residues) = image {
            remainders.add(field, &residues)?;
            if let Some(mut guess) = remainders.guess() {
                guesses += 1.0;
                if is_complete(&q, black_box, &guess, options, 0.6 / guesses.powi(2), rng)? {
                    guess.retain(|_, coefficient| !q.is_zero(coefficient));
                    return Ok(sorted(guess));
                }
            }
            options.progress.begin("using further primes");
            field = transform_prime(rng);
            image = remainders
                .on_support(&field, black_box, rng)
                .or_else(|error| if matches!(error, Error::Undefined(_)) { Ok(None) } else { Err(error) })?;
        }
    }
    Err(failure)
}
