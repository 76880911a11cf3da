//! Small extensions of prime fields.

use std::sync::Arc;

use crate::univariate::dense;
use crate::{Error, Field, PrimeField, Ring};

/// The field with pᵏ < 2⁶⁴ elements. An element is a polynomial over 𝔽p of degree below k, as its
/// coefficients from the constant term up with no leading zero.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extension {
    base: PrimeField,
    /// The first monic irreducible polynomial of degree k, in the order of `element`.
    modulus: Arc<[u64]>,
    order: u64,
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
        let candidates = (0..order).map(|index| {
            let mut polynomial = digits(index, modulus);
            polynomial.resize(degree, 0);
            Self { base, modulus: polynomial.into_iter().chain([1]).collect(), order }
        });
        Ok(candidates.into_iter().find(Self::is_field).expect("every degree has an irreducible polynomial"))
    }

    /// Ben-Or's test: x^(pⁱ) − x is the product of the irreducible polynomials whose degree divides i.
    fn is_field(&self) -> bool {
        let (base, x) = (&self.base, vec![0, 1]);
        let powers = std::iter::successors(Some(x.clone()), |power| Some(self.pow(power, base.modulus())));
        let mut differences =
            powers.skip(1).take((self.modulus.len() - 1) / 2).map(|power| self.sub(&power, &x));
        differences.all(|difference| dense::gcd(base, self.modulus.to_vec(), difference).len() == 1)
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
        let product = dense::mul(&self.base, a, b);
        let [_, rest] = dense::div_rem(&self.base, &product, &self.modulus).expect("the modulus is monic");
        rest
    }
    fn format(&self, a: &Vec<u64>) -> String {
        self.to_base(a).map_or_else(|| format!("{a:?}"), |residue| residue.to_string())
    }
}

impl Field for Extension {
    fn inverse(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        match self.to_base(a) {
            Some(residue) => Some(vec![self.base.inverse(&residue)?]),
            None => Some(self.pow(a, self.order - 2)),
        }
    }
    fn order(&self) -> Option<u64> {
        Some(self.order)
    }
    fn characteristic(&self) -> Option<u64> {
        self.base.order()
    }
    fn element(&self, index: u64) -> Vec<u64> {
        digits(index % self.order, self.base.modulus())
    }
}
