//! Polynomials as lists of terms around the [circle](crate::packed::circle), and products of them.

use std::ops::{Deref, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::arithmetic::{Coefficients, used_words};
use crate::packed::layout::Layout;

/// The words of a term: its position, the words of its key after the first, and its coefficient. Monomials are
/// multiplied by adding their words.
pub(super) struct Format {
    pub(super) layout: Layout,
    pub(super) coefficients: Coefficients,
}

impl Format {
    pub(super) fn words(&self) -> usize {
        self.layout.words + self.coefficients.words()
    }

    pub(super) fn bytes(&self) -> f64 {
        8.0 * self.words() as f64
    }

    /// Roughly the time to add up these products, which may be known to give about so many terms.
    pub(super) fn nanoseconds(&self, products: &[Product<&Polynomial>], terms: Option<f64>) -> f64 {
        const FOR_EACH_SUM: f64 = 200.0;
        const FOR_EACH_WORD_OF_A_PRODUCT: f64 = 1.2;
        const FOR_EACH_WORD_OF_A_TERM: f64 = 5.0;
        const FOR_EACH_PAIR_OF_WORDS: f64 = 0.7;
        const USUAL_PRODUCTS_PER_TERM: f64 = 3.0;
        const SHORT_WORDS: usize = 4;
        let mean_words = |polynomial: &Polynomial| {
            let middle = polynomial.terms().nth(polynomial.len() / 2);
            let is_long = self.coefficients.words() > SHORT_WORDS;
            middle.filter(|_| is_long).map_or(0, |term| used_words(&term[self.layout.words..])) as f64
        };
        let of_product = |product: &Product<&Polynomial>| {
            let pairs = mean_words(product.short) * mean_words(product.long);
            product.size()
                * (FOR_EACH_WORD_OF_A_PRODUCT * self.words() as f64 + FOR_EACH_PAIR_OF_WORDS * pairs)
        };
        let terms = terms.unwrap_or_else(|| size(products) / USUAL_PRODUCTS_PER_TERM);
        let of_terms = terms * FOR_EACH_WORD_OF_A_TERM * self.words() as f64;
        FOR_EACH_SUM + of_terms + products.iter().map(of_product).sum::<f64>()
    }
}

/// The bytes of all polynomials of a run that still exist.
#[derive(Clone, Default)]
pub(super) struct HeldBytes(Arc<AtomicUsize>);

impl HeldBytes {
    pub(super) fn get(&self) -> f64 {
        self.0.load(Relaxed) as f64
    }
}

/// By ascending position, with no zero coefficient.
pub(super) struct Polynomial {
    words: Box<[u64]>,
    words_per_term: usize,
    held: HeldBytes,
}

impl Polynomial {
    /// What each takes beside its terms.
    pub(super) const OWN_BYTES: usize = 96;

    pub(super) fn new(words: Vec<u64>, format: &Format, held: &HeldBytes) -> Arc<Self> {
        held.0.fetch_add(8 * words.len() + Self::OWN_BYTES, Relaxed);
        Arc::new(Self { words: words.into(), words_per_term: format.words(), held: held.clone() })
    }

    pub(super) fn len(&self) -> usize {
        self.words.len() / self.words_per_term
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.words
    }

    pub(super) fn terms(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.words_per_term)
    }

    pub(super) fn is_constant(&self) -> bool {
        self.len() <= 1 && self.words.first().is_none_or(|&position| position == 0)
    }

    /// The number of terms before a position.
    #[inline]
    pub(super) fn rank(&self, position: u64) -> usize {
        let position_of = |index: usize| self.words[index * self.words_per_term];
        let Range { start: mut before, end } = self.surroundings(position);
        let mut unknown = end - before;
        while unknown > 0 {
            let is_before = position_of(before + unknown / 2) < position;
            before = std::hint::select_unpredictable(is_before, before + unknown.div_ceil(2), before);
            unknown /= 2;
        }
        before
    }

    /// The terms among which a position falls. They are spread so evenly that a guess and one correction mostly come close,
    /// which spares a search its many misses of the cache.
    #[inline]
    fn surroundings(&self, position: u64) -> Range<usize> {
        const NEAR: usize = 16;
        let (length, position_of) = (self.len(), |index: usize| self.words[index * self.words_per_term]);
        if length <= 4 * NEAR {
            return 0..length;
        }
        let if_even = |position: u64| ((u128::from(position) * length as u128) >> 64) as usize;
        let guess = if_even(position);
        let corrected = (2 * guess).saturating_sub(if_even(position_of(guess)));
        let (start, end) =
            (corrected.saturating_sub(NEAR).min(length - 1), (corrected + NEAR).min(length - 1));
        (if position_of(start) < position { start } else { 0 })..if position_of(end) >= position {
            end
        } else {
            length
        }
    }

    /// The words of the terms from a position on, and of those before it.
    #[inline]
    pub(super) fn turned_to(&self, position: u64) -> [&[u64]; 2] {
        let (before, after) = self.words.split_at(self.rank(position) * self.words_per_term);
        [after, before]
    }
}

impl Drop for Polynomial {
    fn drop(&mut self) {
        self.held.0.fetch_sub(8 * self.words.len() + Self::OWN_BYTES, Relaxed);
    }
}

/// A product that has not been multiplied out.
#[derive(Clone, Copy)]
pub(super) struct Product<P> {
    pub(super) short: P,
    pub(super) long: P,
    pub(super) is_negated: bool,
}

impl<P: Deref<Target = Polynomial>> Product<P> {
    pub(super) fn new(a: P, b: P, is_negated: bool) -> Self {
        let (short, long) = if a.words.len() <= b.words.len() { (a, b) } else { (b, a) };
        Self { short, long, is_negated }
    }

    /// The number of products of two terms.
    pub(super) fn size(&self) -> f64 {
        self.short.len() as f64 * self.long.len() as f64
    }
}

/// A sum of products that owns their factors.
pub(super) type Sum = Vec<Product<Arc<Polynomial>>>;

pub(super) fn borrowed(sum: &Sum) -> Vec<Product<&Polynomial>> {
    sum.iter().map(|product| Product::new(&*product.short, &*product.long, product.is_negated)).collect()
}

pub(super) fn size<P: Deref<Target = Polynomial>>(products: &[Product<P>]) -> f64 {
    products.iter().map(Product::size).sum()
}
