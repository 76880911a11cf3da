//! Small extensions of prime fields.

use std::sync::Arc;

use crate::univariate::dense;
use crate::{Error, Field, PrimeField, Ring};

/// The field with pᵏ < 2¹²⁸ elements. An element is a polynomial over 𝔽p of degree below k, as its
/// coefficients from the constant term up with no leading zero.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extension {
    base: PrimeField,
    /// A monic irreducible polynomial of degree k, the same one in every run.
    modulus: Arc<[u64]>,
    order: u128,
}

impl Extension {
    /// The smallest extension of `base` with more than `elements` elements.
    ///
    /// # Errors
    /// If it would have 2⁶⁴ elements or more.
    pub fn larger_than(base: PrimeField, elements: u64) -> Result<Self, Error> {
        let modulus = base.modulus();
        let mut orders = std::iter::successors(Some(modulus), |order| order.checked_mul(modulus)).zip(1..);
        let too_large =
            Error::ModulusOutOfRange { modulus, range: "small enough for an extension below 2^64 elements" };
        let (order, degree) = orders.find(|pair| pair.0 > elements).ok_or(too_large)?;
        Ok(Self::of_degree(base, degree, order.into()))
    }

    /// The smallest extension of `base` with at least 2⁶⁴ elements. No polynomial of a degree that can be
    /// written down vanishes on much of it.
    pub fn beyond_a_word(base: PrimeField) -> Self {
        let modulus = u128::from(base.modulus());
        let (mut order, mut degree) = (modulus, 1);
        while order >> 64 == 0 {
            order *= modulus;
            degree += 1;
        }
        Self::of_degree(base, degree, order)
    }

    fn of_degree(base: PrimeField, degree: usize, order: u128) -> Self {
        let candidate = |lower_terms: Vec<u64>| {
            let mut polynomial = lower_terms;
            polynomial.resize(degree, 0);
            Self { base, modulus: polynomial.into_iter().chain([1]).collect(), order }
        };
        // No binomial may be irreducible, and a large prime has too many to try them all.
        let radix = base.modulus().min(1 << 8);
        let mut candidates = (0..).map(|index| candidate(digits(index, radix)));
        candidates.find(Self::is_field).expect("every degree has an irreducible polynomial")
    }

    /// Ben-Or's test: x^(pⁱ) − x is the product of the irreducible polynomials whose degree divides i.
    fn is_field(&self) -> bool {
        let (base, x) = (&self.base, vec![0, 1]);
        let powers = std::iter::successors(Some(x.clone()), |power| Some(self.pow(power, base.modulus())));
        let mut differences =
            powers.skip(1).take((self.modulus.len() - 1) / 2).map(|power| self.sub(&power, &x));
        differences.all(|difference| dense::gcd(base, self.modulus.to_vec(), difference).len() == 1)
    }

    fn remainder(&self, polynomial: &[u64]) -> Vec<u64> {
        let [_, rest] = dense::div_rem(&self.base, polynomial, &self.modulus).expect("the modulus is monic");
        rest
    }

    /// The residue that `a` is, if it lies in the prime field.
    pub fn to_base(&self, a: &[u64]) -> Option<u64> {
        (a.len() <= 1).then(|| a.first().copied().unwrap_or(0))
    }
}

fn digits(index: u64, radix: u64) -> Vec<u64> {
    std::iter::successors(Some(index), |rest| Some(rest / radix))
        .take_while(|&rest| rest > 0)
        .map(|rest| rest % radix)
        .collect()
}

impl Ring for Extension {
    type Elem = Vec<u64>;

    fn integer(&self, value: i64) -> Vec<u64> {
        dense::trimmed(&self.base, vec![self.base.integer(value)])
    }
    fn canonical(&self, a: Vec<u64>) -> Vec<u64> {
        let reduced = a.into_iter().map(|coefficient| self.base.canonical(coefficient)).collect();
        self.remainder(&dense::trimmed(&self.base, reduced))
    }
    fn zero(&self) -> Vec<u64> {
        Vec::new()
    }
    fn add(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.sub(a, &self.neg(b))
    }
    fn sub(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        dense::sub(&self.base, a, b)
    }
    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.remainder(&dense::mul(&self.base, a, b))
    }
    fn format(&self, a: &Vec<u64>) -> String {
        self.to_base(a).map_or_else(|| format!("{a:?}"), |residue| residue.to_string())
    }
}

impl Field for Extension {
    fn inverse(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        let a = self.canonical(a.clone());
        if let Some(residue) = self.to_base(&a) {
            return Some(vec![self.base.inverse(&residue)?]);
        }
        // Fermat's exponent, in two halves that fit a word.
        let exponent = self.order - 2;
        let high = self.pow(&self.pow(&self.pow(&a, (exponent >> 64) as u64), 1 << 32), 1 << 32);
        Some(self.mul(&high, &self.pow(&a, exponent as u64)))
    }
    fn order(&self) -> Option<u64> {
        self.order.try_into().ok()
    }
    fn order_digits(&self) -> Vec<bool> {
        (0..=self.order.ilog2()).map(|digit| self.order >> digit & 1 == 1).collect()
    }
    fn characteristic(&self) -> Option<u64> {
        self.base.order()
    }
    fn element(&self, index: u64) -> Vec<u64> {
        digits((u128::from(index) % self.order) as u64, self.base.modulus())
    }
}
