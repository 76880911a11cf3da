use poly_arith::{Fraction, Ring};

use crate::Error;

/// Terms over ℚ, in any order.
pub(crate) type RationalTerms<E> = Vec<(Monomial, Fraction<E>)>;

/// The same with exponents that may be negative, each as its coefficient and its powers by ascending variable.
pub(crate) type SignedTerms<E> = Vec<(Fraction<E>, Vec<(u32, i64)>)>;

/// A product of powers of variables, which count from 0.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial {
    powers: Vec<(u32, u64)>,
}

impl Monomial {
    /// The monomial with these `(variable, exponent)`, in any order. Repeated variables multiply.
    pub fn new(powers: impl IntoIterator<Item = (u32, u64)>) -> Self {
        let mut powers: Vec<_> = powers.into_iter().filter(|power| power.1 > 0).collect();
        powers.sort_unstable();
        powers.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 = earlier.1.saturating_add(if same { later.1 } else { 0 });
            same
        });
        Self { powers }
    }

    /// The product of these variables.
    pub fn multilinear(support: &[u32]) -> Self {
        Self::new(support.iter().map(|&variable| (variable, 1)))
    }

    /// The `(variable, exponent)` with a positive exponent, by ascending variable.
    pub fn powers(&self) -> &[(u32, u64)] {
        &self.powers
    }

    /// The variables that occur, ascending.
    pub fn support(&self) -> impl Iterator<Item = u32> + '_ {
        self.powers.iter().map(|power| power.0)
    }

    /// The exponent of one variable.
    pub fn exponent(&self, variable: u32) -> u64 {
        self.powers.binary_search_by_key(&variable, |power| power.0).map_or(0, |at| self.powers[at].1)
    }

    /// The sum of the exponents.
    pub fn total_degree(&self) -> u64 {
        self.powers.iter().fold(0, |sum, power| sum.saturating_add(power.1))
    }

    /// The product with `other`.
    pub(crate) fn signed_powers(&self) -> Vec<(u32, i64)> {
        self.powers().iter().map(|&(variable, exponent)| (variable, exponent as i64)).collect()
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(self.powers.iter().chain(&other.powers).copied())
    }

    /// The powers by which it exceeds `other`: its quotient by their greatest common divisor.
    pub(crate) fn beyond(&self, other: &Self) -> Self {
        Self::new(
            self.powers
                .iter()
                .map(|&(variable, exponent)| (variable, exponent.saturating_sub(other.exponent(variable)))),
        )
    }

    pub(crate) fn pow(&self, power: u64) -> Self {
        Self::new(self.powers.iter().map(|&(variable, exponent)| (variable, exponent.saturating_mul(power))))
    }

    /// The value at `point`. Like indexing, it panics if a variable has no coordinate.
    pub fn evaluate<R: Ring>(&self, ring: &R, point: &[R::Elem]) -> R::Elem {
        if self.support().any(|variable| ring.is_zero(&point[variable as usize])) {
            return ring.zero();
        }
        let factors =
            self.powers.iter().map(|&(variable, exponent)| ring.pow(&point[variable as usize], exponent));
        factors.reduce(|product, factor| ring.mul(&product, &factor)).unwrap_or_else(|| ring.one())
    }
}

/// A monomial with its non-zero coefficient.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Term<E> {
    /// The coefficient.
    pub coefficient: E,
    /// The monomial.
    pub monomial: Monomial,
}

impl<E> Term<E> {
    /// The value at `point`; see [`Monomial::evaluate`].
    pub fn evaluate<R: Ring<Elem = E>>(&self, ring: &R, point: &[E]) -> E {
        ring.mul(&self.coefficient, &self.monomial.evaluate(ring, point))
    }
}

/// The iterator that calls `next` until it gives nothing or an error; the error is its last item.
pub(crate) fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, Error>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut over = false;
    std::iter::from_fn(move || {
        let item = if over { None } else { next().transpose() };
        over = !matches!(item, Some(Ok(_)));
        item
    })
}

/// A stream of terms. An error is its last item.
pub trait Terms<E>: Iterator<Item = Result<Term<E>, Error>> {}

impl<E, I: Iterator<Item = Result<Term<E>, Error>>> Terms<E> for I {}

/// The terms by descending monomial, in lexicographic order.
pub(crate) fn sorted<E>(terms: impl IntoIterator<Item = (Monomial, E)>) -> Vec<Term<E>> {
    let mut terms: Vec<_> =
        terms.into_iter().map(|(monomial, coefficient)| Term { coefficient, monomial }).collect();
    let key = |power: &(u32, u64)| (std::cmp::Reverse(power.0), power.1);
    terms.sort_unstable_by(|a, b| {
        b.monomial.powers().iter().map(key).cmp(a.monomial.powers().iter().map(key))
    });
    terms
}
