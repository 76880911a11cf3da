//! Rational coefficients from their residues.

use std::ops::Range;

use poly_arith::{Crt, Field, Fraction, Integers, PrimeField, Rationals, Ring};

use super::content::without_content;
use crate::InterpolationOptions;
use crate::threads::{CHUNK, Threads};

/// A coefficient that takes no big integer where it is short.
#[derive(Debug, PartialEq, Eq)]
pub enum ExpandedCoefficient<'a, E> {
    /// An integer that fits a word.
    Word(i64),
    /// Any other.
    Long(&'a Fraction<E>),
}

impl<E: Clone> ExpandedCoefficient<'_, E> {
    /// The same number in the general form.
    pub fn to_fraction<Z: Integers<Elem = E>>(&self, integers: &Z) -> Fraction<E> {
        match *self {
            Self::Word(word) => Rationals(*integers).integer(word),
            Self::Long(fraction) => fraction.clone(),
        }
    }
}

/// Stands for the next of the long coefficients.
const LONG: i64 = i64::MIN;

/// A list of coefficients, with a word for each that is short.
#[derive(Debug, Clone)]
pub(crate) struct Coefficients<E> {
    words: Vec<i64>,
    long: Vec<Fraction<E>>,
}

impl<E> Default for Coefficients<E> {
    fn default() -> Self {
        Self { words: Vec::new(), long: Vec::new() }
    }
}

impl<E> Coefficients<E> {
    /// Residues as the integers from 0 to p − 1.
    pub(crate) fn of_residues(residues: Vec<u64>) -> Self {
        Self { words: residues.into_iter().map(|residue| residue as i64).collect(), long: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = ExpandedCoefficient<'_, E>> {
        let mut long = self.long.iter();
        self.words.iter().map(move |&word| match word {
            LONG => ExpandedCoefficient::Long(long.next().expect("each mark has its coefficient")),
            _ => ExpandedCoefficient::Word(word),
        })
    }

    pub(crate) fn is_zero(&self, index: usize) -> bool {
        self.words[index] == 0
    }

    pub(crate) fn drop_zeros(&mut self) {
        self.words.retain(|&word| word != 0);
    }

    pub(crate) fn into_fractions<Z: Integers<Elem = E>>(
        self,
        integers: &Z,
    ) -> impl Iterator<Item = Fraction<E>> {
        let (q, mut long) = (Rationals(*integers), self.long.into_iter());
        self.words
            .into_iter()
            .filter_map(move |word| if word == LONG { long.next() } else { Some(q.integer(word)) })
    }

    /// There is no result if the prime divides a denominator.
    pub(super) fn modulo<Z: Integers<Elem = E>>(
        &self,
        q: &Rationals<Z>,
        field: &PrimeField,
    ) -> Option<Reduced<'_>> {
        if self.long.is_empty() {
            return Some(Reduced::OnDemand(*field, &self.words));
        }
        let residue = |coefficient| match coefficient {
            ExpandedCoefficient::Word(word) => Some(field.integer(word)),
            ExpandedCoefficient::Long(fraction) => q.residue(fraction, field),
        };
        self.iter().map(residue).collect::<Option<_>>().map(Reduced::Listed)
    }

    #[inline]
    pub(crate) fn push_word<Z: Integers<Elem = E>>(&mut self, q: &Rationals<Z>, word: i64) {
        self.words.push(word);
        self.long.extend((word == LONG).then(|| q.integer(word)));
    }

    pub(crate) fn push<Z: Integers<Elem = E>>(&mut self, q: &Rationals<Z>, coefficient: Fraction<E>) {
        let word = q.0.to_i64(coefficient.numerator()).filter(|_| q.is_whole(&coefficient)).unwrap_or(LONG);
        self.words.push(word);
        self.long.extend((word == LONG).then_some(coefficient));
    }
}

/// Coefficients modulo a prime.
pub(crate) enum Reduced<'a> {
    OnDemand(PrimeField, &'a [i64]),
    Listed(Vec<u64>),
}

impl Reduced<'_> {
    #[inline]
    pub(crate) fn get(&self, index: usize) -> u64 {
        match self {
            Self::OnDemand(field, words) => field.integer(words[index]),
            Self::Listed(residues) => residues[index],
        }
    }
}

/// One way to read residues as coefficients.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// Wrong values modulo one prime spoil every guess that uses it. In time the later half leaves any one prime behind.
    skips_earlier_half: bool,
    numbers: Numbers,
}

#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    /// They may come close to the product of the primes, so that a wrong guess is not rare.
    LongIntegers,
    /// At least one is no integer.
    ProperFractions,
    Any,
    /// The short ones show a common denominator of all, so the long ones need room only for their numerators.
    OverOneDenominator,
}

impl Reading {
    /// In the order in which they are tried.
    pub(super) fn all(
        has_cheap_checks: bool,
        options: &InterpolationOptions,
    ) -> impl Iterator<Item = Self> + use<> {
        let kinds: &[Numbers] = if has_cheap_checks {
            &[Numbers::LongIntegers, Numbers::ProperFractions]
        } else if options.call_sequence >= 2 {
            &[Numbers::Any, Numbers::OverOneDenominator]
        } else {
            &[Numbers::Any]
        };
        [false, true].into_iter().flat_map(move |skips_earlier_half| {
            kinds.iter().map(move |&numbers| Self { skips_earlier_half, numbers })
        })
    }

    /// The bits by which a coefficient must be shorter than the product of the primes.
    fn spare_bits(self) -> u64 {
        if self.numbers == Numbers::LongIntegers { 3 } else { 12 }
    }
}

/// The residues of all coefficients, with a column for each prime.
#[derive(Default)]
pub(super) struct Columns {
    fields: Vec<PrimeField>,
    columns: Vec<Vec<u64>>,
}

impl Columns {
    pub(super) fn primes(&self) -> usize {
        self.fields.len()
    }

    /// Coefficients that the earlier columns lack are zero there. A prime that has a column already adds none.
    pub(super) fn push(&mut self, field: PrimeField, residues: Vec<u64>) {
        if self.columns.first().is_some_and(|column| column.len() != residues.len()) {
            self.columns.iter_mut().for_each(|column| column.resize(residues.len(), 0));
        }
        if !self.fields.contains(&field) {
            self.fields.push(field);
            self.columns.push(residues);
        }
    }

    /// As [`Open::finished`](super::Open::finished).
    pub(super) fn finished<Z: Integers>(
        &self,
        q: &Rationals<Z>,
        field: &PrimeField,
    ) -> Option<Vec<Option<u64>>> {
        /// More than the 24 by which [a fraction over a power of two](over_a_power_of_two) may look short.
        const SPARE_BITS: u64 = 26;
        const SAMPLE: usize = 64;
        /// With more primes, reading all coefficients again for each takes longer than the calls that it saves.
        const PRIMES: Range<usize> = 2..64;
        let (z, fields, columns) = (&q.0, &self.fields[..], &self.columns[..]);
        let crt = PRIMES.contains(&fields.len()).then(|| Crt::new(*z, fields))??;
        let reading = Reading { skips_earlier_half: false, numbers: Numbers::OverOneDenominator };
        let reader = Reader { q, crt, fields, columns, reading, denominator: z.one() };
        let denominator = reader.common_denominator().unwrap_or_else(|| z.one());
        let scales: Vec<u64> = fields.iter().map(|field| z.residue(&denominator, field)).collect();
        let inverse = field.inverse(&z.residue(&denominator, field))?;
        let residue = |index: usize| {
            let above = reader.crt.combine(|prime| fields[prime].mul(&columns[prime][index], &scales[prime]));
            let is_short = z.bits(&above) + SPARE_BITS <= z.bits(reader.crt.modulus());
            is_short.then(|| field.mul(&z.residue(&above, field), &inverse))
        };
        let all = 0..columns[0].len();
        let sample = all.clone().step_by(all.len() / SAMPLE + 1);
        (sample.filter_map(residue).count() >= SAMPLE / 16).then(|| all.map(residue).collect())
    }

    /// The coefficients, if all are short enough for this reading.
    pub(super) fn read<Z: Integers>(
        &self,
        q: &Rationals<Z>,
        reading: Reading,
        threads: &Threads,
    ) -> Option<Coefficients<Z::Elem>> {
        const SAMPLE: usize = 256;
        let first = match reading.skips_earlier_half {
            true => Some(self.primes() / 2).filter(|&first| first > 0)?,
            false => 0,
        };
        let (fields, columns) = (&self.fields[first..], &self.columns[first..]);
        let mut reader =
            Reader { q, crt: Crt::new(q.0, fields)?, fields, columns, reading, denominator: q.0.one() };
        let length = columns[0].len();
        if reading.numbers == Numbers::OverOneDenominator {
            /// Other coefficients may well have these once more than any in the sample.
            const SMALL_PRIMES: i64 = 5040;
            reader.denominator = q.0.mul(&reader.common_denominator()?, &q.0.integer(SMALL_PRIMES));
        }
        // Too few primes usually show in a sample.
        if length > 4 * SAMPLE {
            (0..length)
                .step_by(length / SAMPLE)
                .try_for_each(|index| reader.read(index..index + 1).map(drop))?;
        }
        let mut whole = Coefficients { words: Vec::with_capacity(length), long: Vec::new() };
        let starts: Vec<usize> = (0..length).step_by(CHUNK).collect();
        for round in starts.chunks(8 * threads.count()) {
            for part in threads.map(round, |&start| reader.read(start..length.min(start + CHUNK))) {
                let part = part?;
                whole.words.extend(part.words);
                whole.long.extend(part.long);
            }
        }
        let has_fraction = || whole.long.iter().any(|fraction| !q.is_whole(fraction));
        (reading.numbers != Numbers::ProperFractions || has_fraction()).then_some(whole)
    }
}

struct Reader<'a, Z: Integers> {
    q: &'a Rationals<Z>,
    crt: Crt<Z>,
    fields: &'a [PrimeField],
    columns: &'a [Vec<u64>],
    reading: Reading,
    /// It is 1 unless the reading is over one denominator.
    denominator: Z::Elem,
}

impl<Z: Integers> Reader<'_, Z> {
    /// The common denominator of a sample, as far as those can be told yet. There is none if it shows no fraction.
    fn common_denominator(&self) -> Option<Z::Elem> {
        const SAMPLE: usize = 64;
        /// With more primes a sample takes too long, and with fewer there is nothing to save.
        const PRIMES: Range<usize> = 2..256;
        const SPARE_BITS: u64 = 32;
        let (z, length) = (&self.q.0, self.columns[0].len());
        let sample = (0..length).step_by(length / SAMPLE + 1).filter(|_| PRIMES.contains(&self.fields.len()));
        let fractions = sample.filter_map(|index| {
            short_fraction(self.q, &self.crt, SPARE_BITS, |prime| self.columns[prime][index])
        });
        let (content, _) = without_content(z, &fractions.collect::<Vec<_>>());
        (!self.q.is_whole(&content)).then(|| content.denominator().clone())
    }

    fn read(&self, range: Range<usize>) -> Option<Coefficients<Z::Elem>> {
        let (q, spare_bits) = (self.q, self.reading.spare_bits());
        let most_bits = q.0.bits(self.crt.modulus()).checked_sub(spare_bits)?;
        let scales: Vec<u64> =
            self.fields.iter().map(|field| q.0.residue(&self.denominator, field)).collect();
        let mut part = Coefficients { words: Vec::with_capacity(range.len()), long: Vec::new() };
        for index in range {
            if let Some(word) = self.word(index, most_bits) {
                part.words.push(word);
                continue;
            }
            let residue = |prime: usize| self.columns[prime][index];
            let coefficient = match self.reading.numbers {
                Numbers::LongIntegers => {
                    q.whole(Some(self.crt.combine(residue)).filter(|integer| q.0.bits(integer) <= most_bits)?)
                }
                Numbers::OverOneDenominator => {
                    let scaled = |prime: usize| self.fields[prime].mul(&residue(prime), &scales[prime]);
                    let above =
                        Some(self.crt.combine(scaled)).filter(|above| q.0.bits(above) <= most_bits)?;
                    q.fraction(&above, &self.denominator)?
                }
                _ => short_fraction(q, &self.crt, spare_bits, residue)?,
            };
            part.push(q, coefficient);
        }
        Some(part)
    }

    /// The coefficient, if the first prime alone gives it. That takes no big integer.
    #[inline]
    fn word(&self, index: usize, most_bits: u64) -> Option<i64> {
        let word = self.fields[0].signed(self.columns[0][index]);
        let mut later = self.fields.iter().zip(self.columns).skip(1);
        let is_short = u64::from(u64::BITS - word.unsigned_abs().leading_zeros()) <= most_bits;
        (is_short && later.all(|(field, column)| field.integer(word) == column[index])).then_some(word)
    }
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
        return over_a_power_of_two(q, &value, crt.modulus()).or_else(|| Some(q.whole(value)));
    }
    let bound = z.shift_left(&z.one(), bits as usize / 2);
    q.reconstruct(&value, crt.modulus(), &bound, &bound)
}

/// Our primes are 1 modulo a high power of two, and so is their product M. So the residue (1 − M)/2ᵏ of 1/2ᵏ passes for a
/// short integer, however many primes there are. This is the fraction of that kind, if it is far shorter still.
fn over_a_power_of_two<Z: Integers>(
    q: &Rationals<Z>,
    residue: &Z::Elem,
    modulus: &Z::Elem,
) -> Option<Fraction<Z::Elem>> {
    const FAR_SHORTER: u64 = 24;
    let z = &q.0;
    let low_bits = z.to_i64(&z.sub(modulus, &z.shift_left(&z.shift_right(modulus, 62), 62)))?;
    let twos = (low_bits - 1).trailing_zeros() as usize;
    let scaled = Some(z.shift_left(residue, twos)).filter(|scaled| z.bits(scaled) >= z.bits(modulus))?;
    let (_, rest) = z.div_rem(&scaled, modulus)?;
    let above = [z.sub(&rest, modulus), rest].into_iter().min_by_key(|candidate| z.bits(candidate))?;
    (z.bits(&above) + FAR_SHORTER < z.bits(residue))
        .then(|| q.fraction(&above, &z.shift_left(&z.one(), twos)))?
}
