use super::PrimeField;
use crate::{Error, Field, Ring};

/// 𝔽p for an odd prime below 2⁶³, holding the residue a as a · 2⁶⁴ mod p.
///
/// Its products are cheaper than those of [`PrimeField`], at the price of a conversion on the way in
/// ([`Field::element`]) and out ([`residue`](Self::residue)).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Montgomery {
    pub(super) field: PrimeField,
}

impl Montgomery {
    /// The same field in Montgomery form.
    ///
    /// # Errors
    /// If the prime is 2.
    pub fn new(field: PrimeField) -> Result<Self, Error> {
        if field.modulus() == 2 {
            return Err(Error::ModulusOutOfRange { modulus: 2, range: "odd" });
        }
        Ok(Self { field })
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.field.modulus()
    }

    /// The residue, from 0 to p − 1, that `a` stands for.
    #[inline]
    pub fn residue(&self, a: u64) -> u64 {
        self.reduce(a.into())
    }

    /// The element for a sum of plain integer products of elements. The sum must be below p · 2⁶⁴,
    /// which allows ⌊2⁶⁴ / p⌋ products for one reduction.
    #[inline]
    pub fn reduce(&self, products: u128) -> u64 {
        self.field.montgomery_reduce(products)
    }
}

impl Field for Montgomery {
    #[inline]
    fn inverse(&self, a: &u64) -> Option<u64> {
        Some(self.mul(&self.field.inverse(a)?, &self.field.radix[2]))
    }
    #[inline]
    fn to_residue(&self, a: &u64) -> Option<u64> {
        Some(self.residue(*a))
    }
    fn order(&self) -> Option<u64> {
        self.field.order()
    }
    #[inline]
    fn element(&self, index: u64) -> u64 {
        self.reduce(u128::from(index) * u128::from(self.field.radix[1]))
    }
}
