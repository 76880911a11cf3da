//! The two traits that every algorithm is written against.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

/// A commutative ring. The value carries the context, such as a modulus; elements are plain data.
pub trait Ring: Clone + Debug + Send + Sync {
    /// An element in canonical form, so that `==` is equality in the ring.
    type Elem: Clone + Debug + Eq + Hash + Send + Sync;

    /// The image of an integer.
    fn integer(&self, value: i64) -> Self::Elem;
    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `a − b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `a · b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// The element as a person would write it.
    fn format(&self, a: &Self::Elem) -> String;

    /// The canonical form of a value that came from outside, such as a word that is not below the modulus.
    ///
    /// The other methods take canonical elements only. Matrices and the replies of black boxes pass through
    /// this one on their way in.
    #[inline]
    fn canonical(&self, a: Self::Elem) -> Self::Elem {
        a
    }

    /// The additive identity.
    #[inline]
    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    /// The multiplicative identity.
    #[inline]
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// Whether `a` is zero.
    #[inline]
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    /// `−a`.
    #[inline]
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    /// `base` to the power `exponent`, with 0⁰ = 1, in O(log exponent) products.
    fn pow(&self, base: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// Σ `a[i] · b[i]` over the shorter of the two slices.
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        a.iter().zip(b).fold(self.zero(), |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    /// The row update `row[i] += factor · other[i]` over the shorter of the two slices.
    fn add_scaled(&self, row: &mut [Self::Elem], factor: &Self::Elem, other: &[Self::Elem]) {
        for (entry, term) in row.iter_mut().zip(other) {
            *entry = self.add(entry, &self.mul(factor, term));
        }
    }

    /// The matrix product `out[i · stride + j] += left.row(i) · right.row(j)`.
    ///
    /// # Panics
    /// If a slice is too short for the shape given.
    fn add_products(
        &self,
        out: &mut [Self::Elem],
        stride: usize,
        left: Rows<Self::Elem>,
        right: Rows<Self::Elem>,
    ) {
        for i in 0..left.count {
            for j in 0..right.count {
                let entry = &mut out[i * stride + j];
                *entry = self.add(entry, &self.dot(left.row(i), right.row(j)));
            }
        }
    }

    /// The product of two matrices of polynomials, each a slice of coefficients from the constant term up.
    ///
    /// `left` lists rows and `right` lists columns, of `inner` polynomials each. The result lists, row by row,
    /// the coefficients in `window` of each entry. Word-size fields transform each operand only once.
    ///
    /// # Panics
    /// If `inner` is 0.
    fn polynomial_products(
        &self,
        left: &[&[Self::Elem]],
        right: &[&[Self::Elem]],
        inner: usize,
        window: Range<usize>,
    ) -> Vec<Vec<Self::Elem>> {
        schoolbook_products(self, left, right, inner, window)
    }

    /// As [`add_products`](Self::add_products), but the entries with j < i may be skipped.
    fn add_upper_products(
        &self,
        out: &mut [Self::Elem],
        stride: usize,
        left: Rows<Self::Elem>,
        right: Rows<Self::Elem>,
    ) {
        for (i, j) in (0..left.count).flat_map(|i| (i..right.count).map(move |j| (i, j))) {
            out[i * stride + j] = self.add(&out[i * stride + j], &self.dot(left.row(i), right.row(j)));
        }
    }
}

/// A ring in which every non-zero element has an inverse.
pub trait Field: Ring {
    /// `1 / a`, or `None` for zero.
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// The number of elements, or `None` when there are 2⁶⁴ or more.
    fn order(&self) -> Option<u64>;

    /// The binary digits of the number of elements, lowest first; none for an infinite field.
    fn order_digits(&self) -> Vec<bool> {
        self.order()
            .map_or_else(Vec::new, |order| (0..=order.ilog2()).map(|digit| order >> digit & 1 == 1).collect())
    }

    /// The characteristic: 0 for ℚ, and `None` for a prime of 2⁶⁴ or more.
    fn characteristic(&self) -> Option<u64> {
        self.order()
    }

    /// The element with this index. Indices below [`order`](Self::order) give distinct elements, and
    /// index 0 gives zero. In ℚ and in prime fields it is the integer `index`.
    fn element(&self, index: u64) -> Self::Elem;

    /// The index of `a`, if this is a prime field that [`PrimeField`](crate::PrimeField) could stand for. Generic
    /// code can then use what is written for words alone.
    fn to_residue(&self, _a: &Self::Elem) -> Option<u64> {
        None
    }

    /// The bits that it takes to write `a` down: by default, those of the largest index.
    fn size_in_bits(&self, _a: &Self::Elem) -> u64 {
        self.order().map_or(64, |order| u64::from((order - 1).ilog2()) + 1)
    }

    /// `a / b`, or `None` when `b` is zero.
    fn div(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.mul(a, &self.inverse(b)?))
    }

    /// The inverses of all `values` for one inversion and 3 products each, or `None` if one is zero.
    fn batch_inverse(&self, values: &[Self::Elem]) -> Option<Vec<Self::Elem>> {
        let mut product = self.one();
        let mut inverses = Vec::with_capacity(values.len());
        for value in values {
            let next = self.mul(&product, value);
            inverses.push(std::mem::replace(&mut product, next));
        }
        let mut inverse = self.inverse(&product)?;
        for (prefix, value) in inverses.iter_mut().zip(values).rev() {
            *prefix = self.mul(prefix, &inverse);
            inverse = self.mul(&inverse, value);
        }
        Some(inverses)
    }
}

/// A borrowed block of a row-major matrix: an operand of [`Ring::add_products`].
#[derive(Debug)]
pub struct Rows<'a, E> {
    entries: &'a [E],
    stride: usize,
    pub(crate) count: usize,
    pub(crate) length: usize,
}

impl<'a, E> Rows<'a, E> {
    /// `count` rows of `length` entries, of which row `i` starts at `entries[i · stride]`.
    #[inline]
    pub fn new(entries: &'a [E], stride: usize, count: usize, length: usize) -> Self {
        Self { entries, stride, count, length }
    }

    #[inline]
    pub(crate) fn row(&self, index: usize) -> &'a [E] {
        &self.entries[index * self.stride..][..self.length]
    }
}

impl<E> Clone for Rows<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Rows<'_, E> {}

/// Below this length of a polynomial, the quadratic algorithms are the faster ones.
pub(crate) const SHORT: usize = 48;

/// The schoolbook form of `Ring::polynomial_products`.
pub(crate) fn schoolbook_products<R: Ring>(
    ring: &R,
    left: &[&[R::Elem]],
    right: &[&[R::Elem]],
    inner: usize,
    window: Range<usize>,
) -> Vec<Vec<R::Elem>> {
    let right: Vec<Vec<R::Elem>> =
        right.iter().map(|polynomial| polynomial.iter().rev().cloned().collect()).collect();
    let entry = |row: &[&[R::Elem]], column: &[Vec<R::Elem>]| {
        let mut sum = vec![ring.zero(); window.len()];
        for (a, b) in row.iter().zip(column).filter(|(a, b)| !a.is_empty() && !b.is_empty()) {
            for (entry, k) in sum.iter_mut().zip(window.start..a.len() + b.len() - 1) {
                *entry = ring.add(
                    entry,
                    &ring.dot(&a[(k + 1).saturating_sub(b.len())..], &b[(b.len() - 1).saturating_sub(k)..]),
                );
            }
        }
        sum
    };
    left.chunks(inner).flat_map(|row| right.chunks(inner).map(|column| entry(row, column))).collect()
}
