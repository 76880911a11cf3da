//! Klivans and Spielman's algorithm: isolate by random weights, read, subtract, repeat.
//!
//! Substituting xᵢ·y^wᵢ for xᵢ sorts the terms by their weight, the exponent of y. With weights up to a few
//! times Σ dᵢ the heaviest term is usually alone. The univariate interpolation here is sparse, so high
//! degrees cost nothing, and a round gives out every term that is alone, not just the heaviest.

use poly_arith::{Field, Fraction, Integers, Logarithm, PrimeField, Rationals, Ring};
use rand::rngs::StdRng;
use rand::{Rng, RngExt, SeedableRng};

use super::packing::Packing;
use super::{Known, is_complete, require_finite};
use crate::check::{WITHIN_BOUNDS, budget};
use crate::lift::{self, Image, NextImage, OneOutput, Open, Reduced, primes};
use crate::probing::buckets::{Buckets, less};
use crate::probing::degrees;
use crate::sampling::{ROOMY, Sampler, is_cramped, random_point, unit};
use crate::term::{sorted, until_error};
use crate::threads::Threads;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Points, Term, Terms};

/// Rounds in a row that may find nothing.
const PATIENCE: u32 = 64;

type Batch<E> = Vec<(Monomial, E)>;

/// The terms of any polynomial over a finite field, with incremental delay (class IncPP).
///
/// A round with weights up to W makes (g + 3)·min(t, W·D + 1) calls, where g logarithms hold an exponent
/// vector. W doubles when a round finds nothing or has fewer buckets than there are terms found. Each term is
/// confirmed at fresh points before it is given out.
///
/// # Errors
/// If the field is ℚ or is too small, or the box fails or is no polynomial within the bounds.
pub fn klivans_spielman<F: Field, B: BlackBox<F>, R: Rng + ?Sized>(
    field: &F,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<F::Elem> + use<F, B, R>, Error> {
    require_finite(field, options)?;
    let (field, mut search, mut known) = (field.clone(), Search::new(options, rng), Known::new());
    let reader = Reader::new(&field, &black_box, &mut search)?;
    Ok(in_batches(move || {
        loop {
            let round = search.round(&field, &black_box, &reader, &known)?;
            if round.as_ref().is_some_and(|round| round.exhausted)
                && is_complete(&field, &black_box, &known, &search.options, search.share(), &mut search.rng)?
            {
                return Ok(None);
            }
            let terms = round.map(|round| round.terms).unwrap_or_default();
            if search.progress(terms.len())? {
                known.extend(terms.iter().cloned());
                return Ok(Some(sorted(terms)));
            }
        }
    }))
}

/// [`klivans_spielman`] over ℚ. A term is given out once a fresh prime confirms its coefficient.
///
/// # Errors
/// As [`klivans_spielman`], and if a coefficient passes [`InterpolationOptions::coefficient_bits`], or 2¹⁸ bits without it.
pub fn klivans_spielman_rational<Z: Integers, B: BlackBox<PrimeField>, R: Rng + ?Sized>(
    integers: &Z,
    black_box: B,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<impl Terms<Fraction<Z::Elem>> + use<Z, B, R>, Error> {
    options.confidence()?;
    let (q, mut search, mut known) = (Rationals(*integers), Search::new(options, rng), Known::new());
    let (mut primes, mut current) = (primes::smooth(), None);
    let mut attempt = move |search: &mut Search, known: &Known<Fraction<Z::Elem>>| {
        // The prime is kept only while it finds terms, since it may be an unlucky one.
        let (field, reader) = match current.take() {
            Some(current) => current,
            None => primes
                .next()
                .ok_or(Error::Unlucky)
                .and_then(|field| Ok((field, Reader::new(&field, &black_box, search)?)))?,
        };
        let Some(round) = search.round(&field, &black_box, &reader, &reduced(&q, known, &field)?)? else {
            return Ok(Some(Vec::new()));
        };
        if round.exhausted && search.is_complete_over_rationals(&q, &black_box, known)? {
            return Ok(None);
        }
        let terms = search.lift(&q, &black_box, field, &reader, round, known)?;
        current = (!terms.is_empty()).then_some((field, reader));
        Ok(Some(terms))
    };
    Ok(in_batches(move || {
        loop {
            let terms = match attempt(&mut search, &known) {
                Err(Error::Undefined(_)) if search.idle + 1 < PATIENCE => Vec::new(),
                Ok(Some(terms)) => terms,
                finished => return finished.map(|_| None),
            };
            if search.progress(terms.len())? {
                known.extend(terms.iter().cloned());
                return Ok(Some(sorted(terms)));
            }
        }
    }))
}

fn in_batches<E>(mut next: impl FnMut() -> Result<Option<Vec<Term<E>>>, Error>) -> impl Terms<E> {
    let mut batch = Vec::new().into_iter();
    until_error(move || {
        if batch.len() == 0 {
            batch = next()?.unwrap_or_default().into_iter();
        }
        Ok(batch.next())
    })
}

/// What is needed to read exponents in one field.
struct Reader<E> {
    logarithm: Logarithm<E>,
    degrees: Vec<u64>,
}

impl<E: Clone + Eq + std::hash::Hash> Reader<E> {
    fn new<F: Field<Elem = E>>(
        field: &F,
        black_box: &impl BlackBox<F>,
        search: &mut Search,
    ) -> Result<Self, Error> {
        let logarithm = degrees::logarithm(field, &search.options)?;
        let degrees = degrees::probe(field, black_box, &logarithm, &search.options, &mut search.rng)?.each;
        // Terms cannot be taken back, so a field that might crowd them is refused before the first.
        let needed = degrees
            .iter()
            .sum::<u64>()
            .saturating_mul(4)
            .max(degrees::max_terms(&degrees, &search.options).min(1 << 15));
        match field.order() {
            Some(order) if order <= needed => Err(Error::FieldTooSmall { order, needed: needed.max(ROOMY) }),
            _ => Ok(Self { logarithm, degrees }),
        }
    }
}

struct Search {
    options: InterpolationOptions,
    rng: StdRng,
    /// W, the largest weight.
    range: u64,
    rounds: u64,
    idle: u32,
}

struct Round<E> {
    weights: Vec<u64>,
    nodes: Vec<E>,
    /// The new terms that are alone with their weight.
    terms: Batch<E>,
    /// Whether nothing was left beside the known terms.
    exhausted: bool,
}

impl Search {
    fn new<R: Rng + ?Sized>(options: &InterpolationOptions, rng: &mut R) -> Self {
        Self { options: options.clone(), rng: StdRng::from_rng(rng), range: 8, rounds: 0, idle: 0 }
    }

    /// The part of ε for one test of the current round; these add up to less than 1.
    fn share(&self) -> f64 {
        0.2 / (self.rounds.max(1) as f64).powi(2)
    }

    /// Whether the round found anything.
    fn progress(&mut self, found: usize) -> Result<bool, Error> {
        self.idle = if found > 0 { 0 } else { self.idle + 1 };
        if self.idle >= PATIENCE { Err(WITHIN_BOUNDS.broken()) } else { Ok(found > 0) }
    }

    fn round<F: Field>(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        reader: &Reader<F::Elem>,
        known: &Known<F::Elem>,
    ) -> Result<Option<Round<F::Elem>>, Error> {
        let Reader { logarithm, degrees } = reader;
        self.rounds += 1;
        let total = degrees.iter().sum::<u64>().min(self.options.total_degree.unwrap_or(u64::MAX)).max(1);
        // Beyond this, isolation is no likelier, and a false bound would only cost more calls.
        let enough = (4 * known.len() as u64).max(degrees.iter().sum::<u64>().saturating_mul(8));
        self.range = self.range.min(enough).min(logarithm.capacity() / (total + 1)).max(2);
        let cramped = logarithm.capacity() / (total + 1) < enough && self.idle > 4 && is_cramped(field);
        let weights: Vec<u64> = degrees
            .iter()
            .map(|_| self.rng.random_range(0..if cramped { logarithm.capacity() } else { self.range }))
            .collect();
        let start = random_point(field, degrees.len(), &mut self.rng);
        let line = (&start[..], weights.iter().map(|&weight| field.pow(logarithm.base(), weight)).collect());
        let limit = degrees::max_terms(degrees, &self.options);
        let Some((buckets, sums)) = Buckets::discover(field, black_box, line, limit, &mut self.rng)? else {
            return Ok(None);
        };
        let bucketed = buckets.of_terms(field, known);
        let sums = less(field, sums, &bucketed, &start);
        let rest_at = |start: &[F::Elem]| {
            Ok::<_, Error>(
                buckets.sums(field, black_box, start)?.map(|sums| less(field, sums, &bucketed, start)),
            )
        };

        let mut monomials: Vec<_> =
            sums.iter().map(|sum| (!field.is_zero(sum)).then(Monomial::default)).collect();
        let (packing, exhausted) = (Packing::new(logarithm, degrees), monomials.iter().all(Option::is_none));
        for group in (0..packing.groups.len()).filter(|_| !exhausted) {
            let Some(marked) = rest_at(&packing.mark(field, group, &start))? else { return Ok(None) };
            packing.read_all(field, group, [&sums, &marked], &mut monomials);
        }
        let term = |(bucket, monomial): (usize, Option<Monomial>)| {
            let monomial = monomial.filter(|monomial| {
                monomial.evaluate(field, &buckets.ratio) == buckets.nodes[bucket]
                    && !known.contains_key(monomial)
            })?;
            Some((bucket, field.div(&sums[bucket], &monomial.evaluate(field, &start))?, monomial))
        };
        let mut terms: Vec<_> = monomials.into_iter().enumerate().filter_map(term).collect();
        let confidence = self.options.confidence()? + (terms.len().max(1) as f64 / self.share()).log2();
        let mut sampler = Sampler::new(field, Some(Points::Large), total, confidence, &mut self.rng)?;
        for _ in (0..sampler.repeats).filter(|_| !exhausted) {
            let fresh = sampler.point(field, degrees.len(), 0..degrees.len() as u32);
            let Some(sums) = rest_at(&fresh)? else { return Ok(None) };
            terms.retain(|(bucket, coefficient, monomial)| {
                field.mul(coefficient, &monomial.evaluate(field, &fresh)) == sums[*bucket]
            });
        }
        if terms.is_empty() || buckets.nodes.len() < known.len() + terms.len() {
            self.range = self.range.saturating_mul(2);
        }
        let terms = terms.into_iter().map(|(_, coefficient, monomial)| (monomial, coefficient)).collect();
        Ok(Some(Round { weights, nodes: buckets.nodes, terms, exhausted }))
    }

    /// Whether the terms add up to the box modulo fresh primes.
    fn is_complete_over_rationals<Z: Integers>(
        &mut self,
        q: &Rationals<Z>,
        black_box: &impl BlackBox<PrimeField>,
        known: &Known<Fraction<Z::Elem>>,
    ) -> Result<bool, Error> {
        let share = self.share();
        for _ in 0..budget::fresh_primes(self.options.epsilon * share).count {
            let field = PrimeField::random(62, &mut self.rng);
            if !is_complete(
                &field,
                black_box,
                &reduced(q, known, &field)?,
                &self.options,
                share / 2.0,
                &mut self.rng,
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The terms of a round modulo `field`, over ℚ. If one proves not to be alone, all are left for a later round.
    fn lift<Z: Integers>(
        &mut self,
        q: &Rationals<Z>,
        black_box: &dyn BlackBox<PrimeField>,
        field: PrimeField,
        reader: &Reader<u64>,
        round: Round<u64>,
        known: &Known<Fraction<Z::Elem>>,
    ) -> Result<Batch<Fraction<Z::Elem>>, Error> {
        let exponents =
            round.nodes.iter().map(|node| reader.logarithm.of(&field, node)).collect::<Option<Vec<_>>>();
        let Some(exponents) = exponents.filter(|_| !round.terms.is_empty()) else { return Ok(Vec::new()) };
        let epsilon = budget::part(self.options.epsilon * self.share(), round.terms.len());
        let (monomials, residues) = round.terms.into_iter().unzip();
        let first = Some((field, Image::Fresh(monomials, residues)));
        let mut method = Isolated { q, black_box, known, weights: round.weights, exponents, first };
        let options = InterpolationOptions { epsilon, ..self.options.clone() };
        let lifted = lift::one(&q.0, &mut method, &options, &Threads::single(), &mut self.rng)?;
        Ok(lifted.map_or(Vec::new(), |lifted| {
            lifted.form.into_iter().zip(lifted.coefficients.into_fractions(&q.0)).collect()
        }))
    }
}

fn reduced<Z: Integers>(
    q: &Rationals<Z>,
    terms: &Known<Fraction<Z::Elem>>,
    field: &PrimeField,
) -> Result<Known<u64>, Error> {
    let term = |(monomial, value): (&Monomial, _)| Some((monomial.clone(), q.residue(value, field)?));
    terms.iter().map(term).collect::<Option<_>>().ok_or(Error::Undefined(None))
}

/// The terms that one round has isolated. Its weights isolate them modulo every other prime too.
struct Isolated<'a, Z: Integers> {
    q: &'a Rationals<Z>,
    black_box: &'a dyn BlackBox<PrimeField>,
    known: &'a Known<Fraction<Z::Elem>>,
    /// That of each variable, and that of each bucket.
    weights: Vec<u64>,
    exponents: Vec<u64>,
    first: Option<(PrimeField, Image<Vec<Monomial>>)>,
}

impl<Z: Integers> Isolated<'_, Z> {
    /// The coefficients, if two starts give the same. Otherwise a term is not alone in its bucket.
    fn residues(
        &self,
        field: &PrimeField,
        monomials: &[Monomial],
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<u64>>, Error> {
        let y = unit(field, rng);
        let powers = |exponents: &[u64]| exponents.iter().map(|&exponent| field.pow(&y, exponent)).collect();
        let Some(buckets) = Buckets::with_nodes(field, powers(&self.weights), powers(&self.exponents)) else {
            return Ok(None);
        };
        let known = reduced(self.q, self.known, field)?;
        let own = buckets.of_terms(field, monomials.iter().map(|monomial| (monomial, &0)));
        let mut from_random_start = || -> Result<Option<Vec<u64>>, Error> {
            let start = random_point(field, self.weights.len(), rng);
            let Some(sums) = buckets.sums(field, &self.black_box, &start)? else { return Ok(None) };
            let sums = less(field, sums, &buckets.of_terms(field, &known), &start);
            let coefficients = own
                .iter()
                .map(|&(bucket, monomial, _)| field.div(&sums[bucket], &monomial.evaluate(field, &start)));
            Ok(coefficients.collect())
        };
        let Some(first) = from_random_start()? else { return Ok(None) };
        Ok(from_random_start()?.filter(|second| *second == first && first.len() == monomials.len()))
    }
}

impl<Z: Integers> OneOutput for Isolated<'_, Z> {
    type Form = Vec<Monomial>;

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        let Some(monomials) = open.form else { return Ok(self.first.take()) };
        let field = primes::with_transforms(rng);
        Ok(self.residues(&field, monomials, rng)?.map(|residues| (field, Image::Residues(residues))))
    }

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Self::Form,
        residues: &Reduced,
        _: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let guessed = (0..form.len()).map(|index| residues.get(index));
        Ok(self.residues(field, form, rng)?.is_some_and(|found| guessed.eq(found)))
    }
}
