//! The prime that a result is wanted modulo.

use poly_arith::{BigPrimeField, Fraction, Integers, PrimeField, Rationals, Ring};

/// A prime of any size.
#[derive(Debug, Clone)]
pub enum Modulus<Z: Integers> {
    /// One below 2⁶³.
    Word(PrimeField),
    /// A larger one.
    Big(BigPrimeField<Z>),
}

impl<Z: Integers> Modulus<Z> {
    pub(crate) fn prime(&self) -> Z::Elem {
        match self {
            Self::Word(field) => Z::default().natural(field.modulus().into()),
            Self::Big(field) => field.modulus().clone(),
        }
    }

    /// The residue, if it fits a word.
    #[inline]
    pub(crate) fn reduce_word(&self, value: i64) -> Option<i64> {
        match self {
            Self::Word(field) => Some(field.integer(value) as i64),
            Self::Big(_) => (value >= 0).then_some(value),
        }
    }

    /// The residue from 1 to p − 1. There is none if the prime divides the numerator or the denominator.
    pub(crate) fn unit(&self, value: &Fraction<Z::Elem>) -> Option<Fraction<Z::Elem>> {
        let q = Rationals(Z::default());
        let residue = match self {
            Self::Word(field) => q.integer(q.residue(value, field)? as i64),
            Self::Big(field) => q.whole(field.residue(value)?),
        };
        (!q.is_zero(&residue)).then_some(residue)
    }
}
