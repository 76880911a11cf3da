//! Several terms at a time, as a method has them in memory.

use poly_arith::Integers;

use super::layout::{BitField, Layout};

/// Terms whose exponents are fields of bits, and whose coefficients are integers.
#[derive(Debug, Clone, Copy)]
pub struct PackedTerms<'a> {
    pub(crate) layout: &'a Layout,
    /// For each term its key, and then its coefficient in two's complement, the lowest word first.
    pub(crate) words: &'a [u64],
    pub(crate) coefficient_words: usize,
    pub(crate) text: Option<&'a [u8]>,
}

/// Appends the text of some terms to a buffer. Several threads call it at once.
pub type Renderer = Box<dyn Fn(PackedTerms, &mut Vec<u8>) + Send + Sync>;

impl<'a> PackedTerms<'a> {
    pub(crate) fn new(layout: &'a Layout, words: &'a [u64], coefficient_words: usize) -> Self {
        Self { layout, words, coefficient_words, text: None }
    }

    /// What the visitor's [`renderer`](crate::TermVisitor::renderer) has made of these terms, if it was called.
    pub fn text(&self) -> Option<&'a [u8]> {
        self.text
    }

    /// Where each variable's exponent stands in a key. That is the same for all terms of a polynomial.
    pub fn fields(&self) -> &'a [BitField] {
        self.layout.fields()
    }

    /// The coefficient and the key of each term.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (i128, &'a [u64])> {
        self.with_long_coefficients().map(|(coefficient, key)| {
            let high = coefficient.get(1).map_or(coefficient[0] as i64 >> 63, |&high| high as i64);
            (i128::from(high) << 64 | i128::from(coefficient[0]), key)
        })
    }

    /// Whether [`iter`](Self::iter) can give its coefficients. No other terms are shown to a visitor in this form.
    pub(crate) fn is_short(&self) -> bool {
        self.coefficient_words <= 2
    }

    #[inline]
    pub(crate) fn with_long_coefficients(&self) -> impl ExactSizeIterator<Item = (&'a [u64], &'a [u64])> {
        let key_words = self.layout.words;
        let terms = self.words.chunks_exact(key_words + self.coefficient_words);
        terms.map(move |term| (&term[key_words..], &term[..key_words]))
    }
}

/// A number in two's complement, if it fits a word.
#[inline]
pub(crate) fn as_word(words: &[u64]) -> Option<i64> {
    let word = words[0] as i64;
    words[1..].iter().all(|&high| high as i64 == word >> 63).then_some(word)
}

/// A number in two's complement.
pub(crate) fn as_integer<Z: Integers>(integers: &Z, words: &[u64]) -> Z::Elem {
    let sign = (words[words.len() - 1] as i64 >> 63) as u64;
    let used = words.iter().rposition(|&word| word != sign).map_or(0, |last| last + 1);
    let low = as_natural(integers, &words[..used]);
    if sign == 0 { low } else { integers.sub(&low, &integers.shift_left(&integers.one(), 64 * used)) }
}

fn as_natural<Z: Integers>(integers: &Z, words: &[u64]) -> Z::Elem {
    if words.len() <= 2 {
        return integers.natural(words.iter().rfold(0, |high, &low| high << 64 | u128::from(low)));
    }
    let (low, high) = words.split_at(words.len().next_power_of_two() / 2);
    integers
        .add(&integers.shift_left(&as_natural(integers, high), 64 * low.len()), &as_natural(integers, low))
}
