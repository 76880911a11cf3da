//! From images modulo primes to rational coefficients, checked against the box modulo fresh primes.

use poly_arith::{Crt, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::layout::{Layout, MonomialValues};
use super::{Expanded, ExpandedCoefficient, Image, LONG, Method};
use crate::black_box::Ask;
use crate::check::ASSUMED_DEGREE;
use crate::check::WITHIN_BOUNDS;
use crate::method::sparse::lift::{confirmations, short_fraction, within_coefficient_limit};
use crate::sampling::Sampler;
use crate::threads::Threads;
use crate::{BlackBox, Error, InterpolationOptions, Points};

/// Terms that one thread takes at a time.
pub(crate) const CHUNK: usize = 1 << 14;

/// What a method gives for another prime.
pub(crate) enum Further {
    /// The residues of the monomials that are known.
    Residues(PrimeField, Vec<u64>),
    /// An image with other monomials, so that the earlier primes were unlucky.
    Fresh(Image),
}

/// A box and the means of a run.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) black_box: &'a dyn BlackBox<PrimeField>,
    pub(crate) options: &'a InterpolationOptions,
    pub(crate) threads: &'a Threads,
}

impl Run<'_> {
    /// Asks for further primes until the coefficients agree with the box. `further` gets the first image.
    pub(crate) fn lift<Z: Integers>(
        self,
        integers: &Z,
        method: Method,
        mut image: Image,
        rng: &mut dyn Rng,
        mut further: impl FnMut(&Image, &mut dyn Rng) -> Result<Further, Error>,
    ) -> Result<Expanded<Z>, Error> {
        /// Images that may differ in their monomials before the box is blamed.
        const PATIENCE: usize = 8;
        let q = Rationals(*integers);
        let (mut fields, mut residues) = (vec![image.field], Vec::<Vec<u64>>::new());
        let (mut guesses, mut fresh_starts) = (0.0f64, 0);
        loop {
            self.options.progress.begin("checking");
            let columns: Vec<&[u64]> =
                std::iter::once(&image.residues).chain(&residues).map(Vec::as_slice).collect();
            // As for the other algorithms, the later half of the primes leaves a faulty one behind in time.
            let firsts = std::iter::once(0).chain((fields.len() > 1).then_some(fields.len() / 2));
            for (first, allows_fractions) in firsts.flat_map(|first| [(first, false), (first, true)]) {
                let Some(guess) =
                    Guess::new(&q, &fields[first..], &columns[first..], allows_fractions, self.threads)
                else {
                    continue;
                };
                let keys = std::mem::take(&mut image.keys);
                let expanded = Expanded {
                    method,
                    layout: image.layout.clone(),
                    keys,
                    words: guess.words,
                    long: guess.long,
                };
                guesses += 1.0;
                if self.agrees(&q, &expanded, 0.6 * self.options.epsilon / guesses.powi(2), rng)? {
                    return Ok(expanded.without_zeros());
                }
                image.keys = expanded.keys;
            }
            self.options.progress.begin("using further primes");
            let wanted = fields.len() + fields.len().div_ceil(4);
            while fields.len() < wanted {
                within_coefficient_limit(fields.len(), self.options)?;
                match further(&image, rng)? {
                    Further::Residues(field, _) if fields.contains(&field) => {}
                    Further::Residues(field, column) => {
                        fields.push(field);
                        residues.push(column);
                    }
                    Further::Fresh(..) if fresh_starts == PATIENCE => return Err(WITHIN_BOUNDS.broken()),
                    Further::Fresh(fresh) => {
                        (fields, residues, image) = (vec![fresh.field], Vec::new(), fresh);
                        fresh_starts += 1;
                        break;
                    }
                }
            }
        }
    }

    fn agrees<Z: Integers>(
        self,
        q: &Rationals<Z>,
        guess: &Expanded<Z>,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        for _ in 0..confirmations(epsilon / 2.0) {
            let field = PrimeField::random(62, rng);
            let residue = |coefficient| match coefficient {
                ExpandedCoefficient::Word(word) => Some(field.integer(word)),
                ExpandedCoefficient::Long(fraction) => q.residue(fraction, &field),
            };
            let long: Option<Vec<u64>> = if guess.long.is_empty() {
                Some(Vec::new())
            } else {
                guess.coefficients().map(residue).collect()
            };
            let Some(long) = long else { return Ok(false) };
            let residue =
                |index: usize| long.get(index).copied().unwrap_or_else(|| field.integer(guess.words[index]));
            if !self.holds(&field, &guess.layout, &guess.keys, &residue, epsilon / 2.0, rng)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the terms with these keys, and the residue that `residue` gives for each index, add up to the box.
    pub(crate) fn holds(
        self,
        field: &PrimeField,
        layout: &Layout,
        keys: &[u64],
        residue: &(impl Fn(usize) -> u64 + Sync),
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let variables = self.black_box.variables();
        let degree =
            self.options.total_degree.unwrap_or(0).max(ASSUMED_DEGREE).min((field.modulus() - 1) / 2);
        let mut sampler =
            Sampler::new(field, Some(Points::Large), degree, -epsilon.max(f64::MIN_POSITIVE).log2(), rng)?;
        for _ in 0..sampler.repeats {
            let point = sampler.point(field, variables, 0..variables as u32);
            let values = MonomialValues::new(field, layout, &point);
            let sums = self.threads.map(keys.chunks(CHUNK * layout.words).enumerate(), |(chunk, keys)| {
                let terms = keys.chunks_exact(layout.words).zip(chunk * CHUNK..);
                terms.fold(0, |sum, (key, index)| field.add(&sum, &values.times(residue(index), key)))
            });
            if sums.iter().fold(0, |total, sum| field.add(&total, sum))
                != self.black_box.value_at(field, &point)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Coefficients in the form that `Expanded` has them.
struct Guess<E> {
    words: Vec<i64>,
    long: Vec<Fraction<E>>,
}

impl<E: Send + Sync> Guess<E> {
    /// The integers with these residues, or with `allows_fractions` the fractions, if all are clearly shorter than
    /// the product of the primes. It gives fractions only if one is no integer.
    fn new<Z: Integers<Elem = E>>(
        q: &Rationals<Z>,
        fields: &[PrimeField],
        columns: &[&[u64]],
        allows_fractions: bool,
        threads: &Threads,
    ) -> Option<Self> {
        /// A wrong guess costs only a check, so integers may come close to the product.
        const SPARE_FOR_INTEGERS: u64 = 3;
        const SPARE_FOR_FRACTIONS: u64 = 12;
        let (z, crt, terms) = (&q.0, Crt::new(q.0, fields)?, columns[0].len());
        let spare = if allows_fractions { SPARE_FOR_FRACTIONS } else { SPARE_FOR_INTEGERS };
        let most_bits = z.bits(crt.modulus()) - spare;
        let of_range = |range: std::ops::Range<usize>| {
            let mut guess = Self { words: Vec::with_capacity(range.len()), long: Vec::new() };
            for index in range {
                let word = fields[0].signed(columns[0][index]);
                let is_confirmed = fields
                    .iter()
                    .zip(columns)
                    .skip(1)
                    .all(|(field, column)| field.integer(word) == column[index]);
                if is_confirmed && u64::from(u64::BITS - word.unsigned_abs().leading_zeros()) <= most_bits {
                    guess.words.push(word);
                    continue;
                }
                let residue = |prime: usize| columns[prime][index];
                let coefficient = match allows_fractions {
                    true => short_fraction(q, &crt, spare, residue)?,
                    false => q.whole(Some(crt.combine(residue)).filter(|value| z.bits(value) <= most_bits)?),
                };
                let word =
                    z.to_i64(coefficient.numerator()).filter(|_| q.is_whole(&coefficient)).unwrap_or(LONG);
                guess.words.push(word);
                guess.long.extend((word == LONG).then_some(coefficient));
            }
            Some(guess)
        };
        // Too few primes usually show in a sample.
        (0..terms).step_by(terms / 256 + 1).try_for_each(|index| of_range(index..index + 1).map(drop))?;
        let mut whole = Self { words: Vec::with_capacity(terms), long: Vec::new() };
        let starts: Vec<usize> = (0..terms).step_by(CHUNK).collect();
        for round in starts.chunks(8 * threads.count()) {
            for part in threads.map(round, |&start| of_range(start..terms.min(start + CHUNK))) {
                let part = part?;
                whole.words.extend(part.words);
                whole.long.extend(part.long);
            }
        }
        (!allows_fractions || whole.long.iter().any(|fraction| !q.is_whole(fraction))).then_some(whole)
    }
}

impl<Z: Integers> Expanded<Z> {
    /// A monomial that only a faulty prime showed has the coefficient zero.
    fn without_zeros(mut self) -> Self {
        if self.words.contains(&0) {
            let keys = self.keys.chunks_exact(self.layout.words).zip(&self.words);
            self.keys = keys.filter(|(_, word)| **word != 0).flat_map(|(key, _)| key).copied().collect();
            self.words.retain(|&word| word != 0);
        }
        self
    }
}
