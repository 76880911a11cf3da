//! Polynomials modulo a prime as sorted lists of terms, and sums of their products.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use poly_arith::{Montgomery, Ring};

/// A packed monomial.
pub(super) trait Key: Clone + Send + Sync {
    fn from_words(words: &[u64]) -> Self;
    /// At least as many as it was made from.
    fn words(&self) -> &[u64];
    fn times(&self, other: &Self) -> Self;
    fn compare(&self, other: &Self) -> Ordering;
}

impl<const N: usize> Key for [u64; N] {
    fn from_words(words: &[u64]) -> Self {
        std::array::from_fn(|index| words.get(index).copied().unwrap_or(0))
    }
    fn words(&self) -> &[u64] {
        self
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        std::array::from_fn(|index| self[index].wrapping_add(other[index]))
    }
    #[inline(always)]
    fn compare(&self, other: &Self) -> Ordering {
        // Up to two words compare without a branch.
        let wide = |key: &Self| u128::from(key[0]) << 64 | u128::from(key[N - 1]);
        match N {
            1 => self[0].cmp(&other[0]),
            2 => wide(self).cmp(&wide(other)),
            _ => self.cmp(other),
        }
    }
}

impl Key for Box<[u64]> {
    fn from_words(words: &[u64]) -> Self {
        words.into()
    }
    fn words(&self) -> &[u64] {
        self
    }
    fn times(&self, other: &Self) -> Self {
        self.iter().zip(other).map(|(a, b)| a.wrapping_add(*b)).collect()
    }
    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
}

#[derive(Clone)]
pub(super) struct PackedTerm<K> {
    pub(super) key: K,
    pub(super) coefficient: u64,
}

/// By descending key, with no zero coefficient.
pub(super) type Polynomial<K> = Vec<PackedTerm<K>>;

/// A polynomial times one term.
pub(super) struct Multiple<'a, K> {
    pub(super) polynomial: &'a [PackedTerm<K>],
    pub(super) factor: PackedTerm<K>,
}

impl<K: Key> Multiple<'_, K> {
    /// Keeps the terms above `cut`, and returns the others.
    fn split_off(&mut self, cut: &K) -> Self {
        let is_above = |term: &PackedTerm<K>| term.key.times(&self.factor.key).compare(cut).is_gt();
        let (above, rest) = self.polynomial.split_at(self.polynomial.partition_point(is_above));
        self.polynomial = above;
        Self { polynomial: rest, factor: self.factor.clone() }
    }

    #[inline(always)]
    fn scaled(&self, field: &Montgomery, term: &PackedTerm<K>) -> PackedTerm<K> {
        PackedTerm {
            key: term.key.times(&self.factor.key),
            coefficient: field.mul(&term.coefficient, &self.factor.coefficient),
        }
    }
}

/// Adds the multiples that make up ±a·b: one for each term of the shorter factor.
pub(super) fn push_product<'a, K: Key>(
    field: &Montgomery,
    multiples: &mut Vec<Multiple<'a, K>>,
    factors: [&'a [PackedTerm<K>]; 2],
    is_negated: bool,
) {
    let [a, b] = factors;
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    multiples.extend(short.iter().map(|term| {
        let coefficient = if is_negated { field.neg(&term.coefficient) } else { term.coefficient };
        Multiple { polynomial: long, factor: PackedTerm { key: term.key.clone(), coefficient } }
    }));
}

/// Cuts a sum at some monomials into blocks that can be merged within the cache, the highest first.
pub(super) fn blocks<'a, K: Key>(
    multiples: Vec<Multiple<'a, K>>,
) -> impl Iterator<Item = Vec<Multiple<'a, K>>> {
    const BLOCK_TERMS: usize = 1 << 12;
    /// A cut searches each multiple, which does not pay for shorter ones.
    const LEAST_MEAN_LENGTH: usize = 16;
    let mut pending = vec![multiples];
    std::iter::from_fn(move || {
        let mut block = pending.pop()?;
        loop {
            block.retain(|multiple| !multiple.polynomial.is_empty());
            let terms: usize = block.iter().map(|multiple| multiple.polynomial.len()).sum();
            if terms <= BLOCK_TERMS.max(LEAST_MEAN_LENGTH * block.len()) {
                return Some(block);
            }
            let longest = block.iter().max_by_key(|multiple| multiple.polynomial.len())?;
            let cut = longest.polynomial[longest.polynomial.len() / 2].key.times(&longest.factor.key);
            pending.push(block.iter_mut().map(|multiple| multiple.split_off(&cut)).collect());
        }
    })
}

/// The sum, by a balanced tree of merges. `permit` is told the length of each list that is about to be written,
/// and may end the work.
pub(super) fn sum<K: Key>(
    field: &Montgomery,
    multiples: &[Multiple<K>],
    permit: &impl Fn(usize) -> Option<()>,
) -> Option<Polynomial<K>> {
    if multiples.len() <= 1 {
        let Some(only) = multiples.first() else { return Some(Vec::new()) };
        permit(only.polynomial.len())?;
        return Some(only.polynomial.iter().map(|term| only.scaled(field, term)).collect());
    }
    let (first, second) = multiples.split_at(multiples.len() / 2);
    let (a, b) = (sum(field, first, permit)?, sum(field, second, permit)?);
    permit(a.len() + b.len())?;
    Some(merge(field, &a, &b))
}

/// Which list comes next is unpredictable, so the loop has no branch on it.
fn merge<K: Key>(field: &Montgomery, a: &[PackedTerm<K>], b: &[PackedTerm<K>]) -> Polynomial<K> {
    let (field, mut merged) = (*field, Vec::with_capacity(a.len() + b.len()));
    let (mut i, mut j) = (0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        let order = x.key.compare(&y.key);
        let (takes_x, takes_y) = (order.is_ge(), order.is_le());
        let coefficient = field.add(
            &select_unpredictable(takes_x, x.coefficient, 0),
            &select_unpredictable(takes_y, y.coefficient, 0),
        );
        merged.push(PackedTerm { key: select_unpredictable(takes_x, x, y).key.clone(), coefficient });
        merged.truncate(merged.len() - usize::from(coefficient == 0));
        i += usize::from(takes_x);
        j += usize::from(takes_y);
    }
    merged.extend_from_slice(&a[i..]);
    merged.extend_from_slice(&b[j..]);
    merged
}
