//! ℚ on any backend.

use std::fmt;

use crate::{Field, Integers, PrimeField, Ring};

/// A fraction in lowest terms with a positive denominator.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Fraction<E> {
    numerator: E,
    denominator: E,
}

impl<E> Fraction<E> {
    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> &E {
        &self.numerator
    }

    /// The denominator, at least 1.
    pub fn denominator(&self) -> &E {
        &self.denominator
    }
}

impl<E: fmt::Display> fmt::Display for Fraction<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator.to_string().as_str() {
            "1" => write!(formatter, "{}", self.numerator),
            denominator => write!(formatter, "{}/{denominator}", self.numerator),
        }
    }
}

/// The field ℚ over the backend `Z`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Rationals<Z>(pub Z);

impl<Z: Integers> Rationals<Z> {
    /// `numerator / denominator`, or `None` when the denominator is zero.
    pub fn fraction(&self, numerator: &Z::Elem, denominator: &Z::Elem) -> Option<Fraction<Z::Elem>> {
        (!self.0.is_zero(denominator)).then(|| self.reduced(numerator.clone(), denominator.clone()))
    }

    /// An integer as a fraction.
    pub fn whole(&self, numerator: Z::Elem) -> Fraction<Z::Elem> {
        Fraction { numerator, denominator: self.0.one() }
    }

    /// Whether the denominator is 1.
    pub fn is_whole(&self, a: &Fraction<Z::Elem>) -> bool {
        self.0.bits(&a.denominator) == 1
    }

    /// Reads `a` or `a/b` in decimal.
    pub fn parse(&self, text: &str) -> Option<Fraction<Z::Elem>> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        self.fraction(&self.0.parse(numerator)?, &self.0.parse(denominator)?)
    }

    /// `a` reduced into `field`, or `None` when the prime divides its denominator.
    pub fn residue(&self, a: &Fraction<Z::Elem>, field: &PrimeField) -> Option<u64> {
        let numerator = self.0.residue(&a.numerator, field);
        if self.is_whole(a) {
            Some(numerator)
        } else {
            field.div(&numerator, &self.0.residue(&a.denominator, field))
        }
    }

    fn reduced(&self, numerator: Z::Elem, denominator: Z::Elem) -> Fraction<Z::Elem> {
        let z = &self.0;
        if denominator == z.one() {
            return Fraction { numerator, denominator };
        }
        let gcd = z.gcd(&numerator, &denominator);
        let divisor = if z.is_negative(&denominator) { z.neg(&gcd) } else { gcd };
        let divide = |value: &Z::Elem| z.quotient(value, &divisor).expect("the denominator is not zero");
        Fraction { numerator: divide(&numerator), denominator: divide(&denominator) }
    }

    fn combine(
        &self,
        a: &Fraction<Z::Elem>,
        b: &Fraction<Z::Elem>,
        operation: impl Fn(&Z::Elem, &Z::Elem) -> Z::Elem,
    ) -> Fraction<Z::Elem> {
        let z = &self.0;
        if a.denominator == b.denominator {
            return self.reduced(operation(&a.numerator, &b.numerator), a.denominator.clone());
        }
        let numerator = operation(&z.mul(&a.numerator, &b.denominator), &z.mul(&b.numerator, &a.denominator));
        self.reduced(numerator, z.mul(&a.denominator, &b.denominator))
    }
}

impl<Z: Integers> Ring for Rationals<Z> {
    type Elem = Fraction<Z::Elem>;

    fn integer(&self, value: i64) -> Self::Elem {
        self.whole(self.0.integer(value))
    }
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.combine(a, b, |x, y| self.0.add(x, y))
    }
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.combine(a, b, |x, y| self.0.sub(x, y))
    }
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.reduced(self.0.mul(&a.numerator, &b.numerator), self.0.mul(&a.denominator, &b.denominator))
    }
    fn is_zero(&self, a: &Self::Elem) -> bool {
        self.0.is_zero(&a.numerator)
    }
    fn format(&self, a: &Self::Elem) -> String {
        a.to_string()
    }
}

impl<Z: Integers> Field for Rationals<Z> {
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        let z = &self.0;
        let numerator =
            if z.is_negative(&a.numerator) { z.neg(&a.denominator) } else { a.denominator.clone() };
        (!self.is_zero(a)).then(|| Fraction { numerator, denominator: z.abs(&a.numerator) })
    }
    fn order(&self) -> Option<u64> {
        None
    }
    fn characteristic(&self) -> Option<u64> {
        Some(0)
    }
    fn size_in_bits(&self, a: &Self::Elem) -> u64 {
        self.0.bits(&a.numerator).max(self.0.bits(&a.denominator))
    }
    fn element(&self, index: u64) -> Self::Elem {
        self.whole(self.0.natural(index.into()))
    }
}
