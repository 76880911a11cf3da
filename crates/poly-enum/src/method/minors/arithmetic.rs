//! Coefficients as a fixed number of words.
//!
//! Integers are in two's complement, the lowest word first. There are enough words for a bound on all coefficients, so
//! no operation looks for an overflow.

use poly_arith::{Field, PrimeField, Ring};
use smallvec::SmallVec;

/// What the inner loop needs.
pub(super) trait Arithmetic: Copy {
    /// A coefficient that is prepared for many products.
    type Factor;

    fn words(self) -> usize;
    fn factor(self, coefficient: &[u64], is_negated: bool) -> Self::Factor;
    fn add_product(self, sum: &mut [u64], factor: &Self::Factor, coefficient: &[u64]);
}

/// Integers of a few words.
#[derive(Clone, Copy)]
pub(super) struct Short<const WORDS: usize>;

impl<const WORDS: usize> Arithmetic for Short<WORDS> {
    type Factor = [u64; WORDS];

    #[inline(always)]
    fn words(self) -> usize {
        WORDS
    }

    #[inline(always)]
    fn factor(self, coefficient: &[u64], is_negated: bool) -> Self::Factor {
        let mut factor = std::array::from_fn(|word| coefficient[word]);
        negate_if(is_negated, &mut factor);
        factor
    }

    #[inline(always)]
    fn add_product(self, sum: &mut [u64], factor: &Self::Factor, coefficient: &[u64]) {
        for (shift, &word) in factor.iter().enumerate() {
            add_multiple(&mut sum[shift..WORDS], word, &coefficient[..WORDS - shift]);
        }
    }
}

/// Integers of this many words. A product takes time only for the words that its factors use.
#[derive(Clone, Copy)]
pub(super) struct Long(pub(super) usize);

pub(super) struct Signed {
    is_negative: bool,
    /// Without leading zeros.
    magnitude: SmallVec<[u64; 16]>,
}

impl Arithmetic for Long {
    type Factor = Signed;

    fn words(self) -> usize {
        self.0
    }

    fn factor(self, coefficient: &[u64], is_negated: bool) -> Signed {
        let is_negative = coefficient[self.0 - 1] >> 63 == 1;
        let mut magnitude = SmallVec::from_slice(&coefficient[..used_words(coefficient)]);
        negate_if(is_negative, &mut magnitude);
        while magnitude.last() == Some(&0) {
            magnitude.pop();
        }
        Signed { is_negative: is_negative != is_negated, magnitude }
    }

    fn add_product(self, sum: &mut [u64], factor: &Signed, coefficient: &[u64]) {
        let other = self.factor(coefficient, false);
        let (mut short, mut long) = (&factor.magnitude, &other.magnitude);
        if short.len() > long.len() {
            std::mem::swap(&mut short, &mut long);
        }
        // s − p is the complement of the sum of p and the complement of s.
        let is_subtracted = factor.is_negative != other.is_negative;
        complement_if(is_subtracted, sum);
        for (shift, &word) in short.iter().enumerate() {
            let rest = &mut sum[shift..];
            let mut carry = add_multiple(rest, word, long);
            for higher in rest.iter_mut().skip(long.len()) {
                let (total, has_overflowed) = higher.overflowing_add(carry);
                *higher = total;
                carry = has_overflowed.into();
                if carry == 0 {
                    break;
                }
            }
        }
        complement_if(is_subtracted, sum);
    }
}

impl Arithmetic for PrimeField {
    type Factor = u64;

    #[inline(always)]
    fn words(self) -> usize {
        1
    }

    #[inline(always)]
    fn factor(self, coefficient: &[u64], is_negated: bool) -> u64 {
        if is_negated { self.neg(&coefficient[0]) } else { coefficient[0] }
    }

    #[inline(always)]
    fn add_product(self, sum: &mut [u64], factor: &u64, coefficient: &[u64]) {
        sum[0] = self.add(&sum[0], &self.mul(factor, &coefficient[0]));
    }
}

/// The fewest words that hold the same integer.
pub(super) fn used_words(integer: &[u64]) -> usize {
    let is_sign_extension = |top: usize| integer[top] as i64 == integer[top - 1] as i64 >> 63;
    (1..integer.len()).rfind(|&top| !is_sign_extension(top)).map_or(1, |top| top + 1)
}

/// Adds over the shorter of the two, and returns the carry.
#[inline(always)]
fn add_multiple(sum: &mut [u64], factor: u64, words: &[u64]) -> u64 {
    let mut carry = 0;
    for (sum, &word) in sum.iter_mut().zip(words) {
        let wide = u128::from(factor) * u128::from(word) + u128::from(*sum) + u128::from(carry);
        *sum = wide as u64;
        carry = (wide >> 64) as u64;
    }
    carry
}

#[inline(always)]
fn complement_if(condition: bool, words: &mut [u64]) {
    if condition {
        words.iter_mut().for_each(|word| *word = !*word);
    }
}

#[inline(always)]
fn negate_if(condition: bool, words: &mut [u64]) {
    let mask = u64::from(condition).wrapping_neg();
    let mut carry = condition;
    for word in words {
        (*word, carry) = (*word ^ mask).overflowing_add(carry.into());
    }
}

/// The arithmetic of one run.
#[derive(Clone, Copy)]
pub(super) enum Coefficients {
    /// Of so many words.
    Integers(usize),
    Residues(PrimeField),
}

impl Coefficients {
    /// For absolute values up to 2^`bits`.
    pub(super) fn integers(bits: f64) -> Self {
        /// The sign, and room for the rounding errors of the bound.
        const SPARE_BITS: f64 = 1.5;
        let words = ((bits + SPARE_BITS) / 64.0).ceil() as usize;
        Self::Integers(if words == 3 { 4 } else { words })
    }

    pub(super) fn words(self) -> usize {
        if let Self::Integers(words) = self { words } else { 1 }
    }

    /// A natural number from its digits in base 10¹⁸, the most significant first.
    pub(super) fn of_digits(self, digits: &[i64], number: &mut [u64]) {
        const BASE: u64 = 10u64.pow(18);
        for &digit in digits {
            match self {
                Self::Integers(_) => _ = multiply_and_add(number, BASE, digit as u64),
                Self::Residues(field) => {
                    number[0] = field.add(&field.mul(&number[0], &field.element(BASE)), &field.integer(digit))
                }
            }
        }
    }

    /// C(n, 0) to C(n, n). Modulo a prime, n must be below it.
    pub(super) fn binomials(self, n: u64) -> impl Iterator<Item = Vec<u64>> {
        let mut binomial = vec![1];
        (0..=n).map(move |k| {
            let mut words = binomial.clone();
            words.resize(self.words(), 0);
            match self {
                Self::Integers(_) => {
                    let carry = multiply_and_add(&mut binomial, n - k, 0);
                    binomial.extend((carry > 0).then_some(carry));
                    divide(&mut binomial, k + 1);
                }
                Self::Residues(field) => {
                    let ratio = field.div(&field.element(n - k), &field.element(k + 1));
                    binomial[0] = field.mul(&binomial[0], &ratio.unwrap_or(0));
                }
            }
            words
        })
    }
}

/// Returns the carry.
fn multiply_and_add(natural: &mut [u64], factor: u64, summand: u64) -> u64 {
    natural.iter_mut().fold(summand, |carry, word| {
        let wide = u128::from(*word) * u128::from(factor) + u128::from(carry);
        *word = wide as u64;
        (wide >> 64) as u64
    })
}

fn divide(natural: &mut [u64], divisor: u64) {
    let mut remainder = 0;
    for word in natural.iter_mut().rev() {
        let wide = u128::from(remainder) << 64 | u128::from(*word);
        *word = (wide / u128::from(divisor)) as u64;
        remainder = (wide as u64).wrapping_sub(word.wrapping_mul(divisor));
    }
}
