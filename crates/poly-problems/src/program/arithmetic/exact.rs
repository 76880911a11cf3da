//! Integers. Each table has them in as few words as it needs, and turns to big integers if they are negative or very long.

use std::borrow::Cow;

use poly_arith::Integers;

use super::words::Words;
use super::{Arithmetic, Pairs, Picks};

/// Beyond so many words, big integers multiply faster.
const MOST_WORDS: usize = 128;

pub(in crate::program) struct Exact<'a, Z: Integers> {
    z: Z,
    /// For each label. Without any, each solution counts 1.
    weights: Option<&'a [Z::Elem]>,
}

pub(in crate::program) enum Numbers<E> {
    Short(Words),
    Long(Vec<E>),
}

impl<E> Default for Numbers<E> {
    fn default() -> Self {
        Self::Short(Words::default())
    }
}

impl<'a, Z: Integers> Exact<'a, Z> {
    pub(in crate::program) fn new(z: Z, weights: Option<&'a [Z::Elem]>) -> Self {
        Self { z, weights }
    }

    pub(in crate::program) fn get<'n>(
        &self,
        numbers: &'n Numbers<Z::Elem>,
        index: usize,
    ) -> Cow<'n, Z::Elem> {
        match numbers {
            Numbers::Short(words) => Cow::Owned(self.of_words(words.number(index))),
            Numbers::Long(long) => Cow::Borrowed(&long[index]),
        }
    }

    fn of_words(&self, words: &[u64]) -> Z::Elem {
        let z = &self.z;
        if words.len() <= 2 {
            return z.natural(words.iter().rfold(0, |high, &low| high << 64 | u128::from(low)));
        }
        let (low, high) = words.split_at(words.len() / 2);
        z.add(&z.shift_left(&self.of_words(high), 64 * low.len()), &self.of_words(low))
    }

    fn as_long<'n>(&self, numbers: &'n Numbers<Z::Elem>) -> Cow<'n, [Z::Elem]> {
        match numbers {
            Numbers::Short(words) => {
                (0..words.len()).map(|index| self.of_words(words.number(index))).collect()
            }
            Numbers::Long(long) => Cow::Borrowed(long),
        }
    }
}

impl<Z: Integers> Arithmetic for Exact<'_, Z> {
    type Values = Numbers<Z::Elem>;

    fn of_labels(&self, labels: impl Iterator<Item = Option<u32>>) -> Self::Values {
        let (z, short) = (&self.z, |words| Numbers::Short(Words { width: 1, words }));
        let Some(weights) = self.weights else { return short(labels.map(|_| 1).collect()) };
        let values: Vec<_> = labels
            .map(|label| label.map_or_else(|| z.one(), |label| weights[label as usize].clone()))
            .collect();
        let words: Option<_> = values.iter().map(|value| u64::try_from(z.to_i64(value)?).ok()).collect();
        words.map_or(Numbers::Long(values), short)
    }

    fn clear(&self, values: &mut Self::Values) {
        match values {
            Numbers::Short(short) => short.words.clear(),
            Numbers::Long(_) => *values = Numbers::default(),
        }
    }

    fn extend(&self, values: &mut Self::Values, from: &Self::Values, picks: Picks) {
        match (&mut *values, from, picks) {
            (Numbers::Short(short), Numbers::Short(from), picks) => short.extend(from, picks),
            (Numbers::Long(long), Numbers::Long(from), picks) => picks.append(long, from),
            (Numbers::Long(long), _, Picks::Range(range)) => {
                long.extend(range.map(|index| self.get(from, index).into_owned()))
            }
            (Numbers::Long(long), _, picks) => picks.append(long, &self.as_long(from)),
            (Numbers::Short(_), _, picks) => {
                *values = Numbers::Long(self.as_long(values).into_owned());
                self.extend(values, from, picks);
            }
        }
    }

    fn begin(&self, sums: &mut Self::Values, left: &Self::Values, right: &Self::Values) {
        self.clear(sums);
        if let (Numbers::Short(sums), Numbers::Short(left), Numbers::Short(right)) = (&mut *sums, left, right)
        {
            sums.width = (left.bits_of_sum() + right.bits_of_sum()).div_ceil(64).max(left.width);
            if sums.width <= MOST_WORDS {
                return;
            }
        }
        *sums = Numbers::Long(Vec::new());
    }

    fn pad(&self, sums: &mut Self::Values, length: usize) {
        match sums {
            Numbers::Short(short) => short.words.resize(length * short.width, 0),
            Numbers::Long(long) => long.resize_with(length, || self.z.zero()),
        }
    }

    fn set_zero(&self, sums: &mut Self::Values, index: usize) {
        match sums {
            Numbers::Short(short) => short.words[index * short.width..][..short.width].fill(0),
            Numbers::Long(long) => long[index] = self.z.zero(),
        }
    }

    fn add_products(
        &self,
        sums: &mut Self::Values,
        pairs: Pairs,
        left: &Self::Values,
        right: &Self::Values,
        index: usize,
    ) {
        match (sums, left, right) {
            (Numbers::Short(sums), Numbers::Short(left), Numbers::Short(right)) => {
                sums.add_products(pairs, left, right.number(index));
            }
            (Numbers::Long(sums), ..) => {
                let (z, factor) = (&self.z, self.get(right, index));
                let is_one = z.to_i64(&factor) == Some(1);
                for (source, target) in pairs.iter() {
                    let (number, sum) = (self.get(left, source), &mut sums[target]);
                    let product = if is_one { number } else { Cow::Owned(z.mul(&number, &factor)) };
                    *sum = if z.is_zero(sum) { product.into_owned() } else { z.add(sum, &product) };
                }
            }
            (Numbers::Short(_), ..) => unreachable!("the sums are long if a factor is"),
        }
    }

    fn bytes(&self, values: &Self::Values) -> u64 {
        const ALLOCATION: u64 = 24;
        match values {
            Numbers::Short(short) => size_of_val(&*short.words) as u64,
            Numbers::Long(long) => {
                let sample = long.iter().step_by(long.len() / 8 + 1);
                let bits = sample.map(|number| self.z.bits(number)).max().unwrap_or(0);
                long.len() as u64 * (size_of::<Z::Elem>() as u64 + ALLOCATION + bits / 8)
            }
        }
    }
}
