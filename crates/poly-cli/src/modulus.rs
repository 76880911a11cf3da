//! `--modulus`, and the fields that it selects.

use poly_arith::{BigPrimeField, Fraction, Integers, PrimeField, Rationals, Ring};
use poly_enum::Modulus;

use crate::failure::Failure;

pub fn parse<Z: Integers>(integers: Z, text: Option<&str>) -> Result<Option<Modulus<Z>>, Failure> {
    const MAX_BITS: u64 = 8192;
    let Some(text) = text else { return Ok(None) };
    let prime = integers.parse(text).filter(|prime| integers.bits(prime) <= MAX_BITS);
    let prime = prime.ok_or_else(|| {
        Failure::Usage(format!("--modulus must be a prime of at most {MAX_BITS} bits, in decimal"))
    })?;
    let field = match integers.to_i64(&prime).and_then(|word| word.try_into().ok()) {
        Some(word) => PrimeField::new(word).map(Modulus::Word),
        None => BigPrimeField::new(integers, prime).map(Modulus::Big),
    };
    field.map(Some).map_err(|error| Failure::Usage(error.to_string()))
}

/// The fields that rationals map to.
pub trait Image<Z: Integers>: Ring {
    /// The characteristic in decimal.
    fn modulus_text(&self) -> String;
    fn image(&self, value: Fraction<Z::Elem>) -> Option<Self::Elem>;
}

impl<Z: Integers> Image<Z> for Rationals<Z> {
    fn modulus_text(&self) -> String {
        "0".into()
    }
    fn image(&self, value: Self::Elem) -> Option<Self::Elem> {
        Some(value)
    }
}

impl<Z: Integers> Image<Z> for PrimeField {
    fn modulus_text(&self) -> String {
        self.modulus().to_string()
    }
    fn image(&self, value: Fraction<Z::Elem>) -> Option<u64> {
        Rationals(Z::default()).residue(&value, self)
    }
}

impl<Z: Integers> Image<Z> for BigPrimeField<Z> {
    fn modulus_text(&self) -> String {
        self.modulus().to_string()
    }
    fn image(&self, value: Fraction<Z::Elem>) -> Option<Z::Elem> {
        self.residue(&value)
    }
}
