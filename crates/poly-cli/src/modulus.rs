//! `--modulus`, and the fields that it selects.

use poly_arith::{BigPrimeField, Extension, Fraction, Integers, PrimeField, Rationals, Ring};
use poly_enum::Error;

use crate::failure::Failure;

pub enum Modulus<Z: Integers> {
    Word(PrimeField),
    Big(BigPrimeField<Z>),
}

impl<Z: Integers> Modulus<Z> {
    pub fn parse(integers: Z, text: Option<&str>) -> Result<Option<Self>, Failure> {
        const MAX_BITS: u64 = 8192;
        let Some(text) = text else { return Ok(None) };
        let prime = integers.parse(text).filter(|prime| integers.bits(prime) <= MAX_BITS);
        let prime = prime.ok_or_else(|| {
            Failure::Usage(format!("--modulus must be a prime of at most {MAX_BITS} bits, in decimal"))
        })?;
        let field = match integers.to_i64(&prime).and_then(|word| word.try_into().ok()) {
            Some(word) => PrimeField::new(word).map(Self::Word),
            None => BigPrimeField::new(integers, prime).map(Self::Big),
        };
        field.map(Some).map_err(|error| Failure::Usage(error.to_string()))
    }

    /// The number of bits of the prime.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Word(field) => u64::from(field.modulus().ilog2()) + 1,
            Self::Big(field) => Z::default().bits(field.modulus()),
        }
    }

    /// The residue, if it fits a word.
    #[inline]
    pub fn reduce_word(&self, value: i64) -> Option<i64> {
        match self {
            Self::Word(field) => Some(field.integer(value) as i64),
            Self::Big(_) => (value >= 0).then_some(value),
        }
    }

    /// The residue in decimal, or `None` if the prime divides the denominator.
    pub fn reduce(&self, value: Fraction<Z::Elem>) -> Option<String> {
        match self {
            Self::Word(field) => Image::<Z>::image(field, value).map(|residue| residue.to_string()),
            Self::Big(field) => field.image(value).map(|residue| residue.to_string()),
        }
    }
}

/// The fields that rationals map to.
pub trait Image<Z: Integers>: Ring {
    /// The characteristic in decimal, if elements can be written as numbers.
    fn modulus_text(&self) -> Result<String, Error>;
    fn image(&self, value: Fraction<Z::Elem>) -> Option<Self::Elem>;
}

impl<Z: Integers> Image<Z> for Rationals<Z> {
    fn modulus_text(&self) -> Result<String, Error> {
        Ok("0".into())
    }
    fn image(&self, value: Self::Elem) -> Option<Self::Elem> {
        Some(value)
    }
}

impl<Z: Integers> Image<Z> for PrimeField {
    fn modulus_text(&self) -> Result<String, Error> {
        Ok(self.modulus().to_string())
    }
    fn image(&self, value: Fraction<Z::Elem>) -> Option<u64> {
        Rationals(Z::default()).residue(&value, self)
    }
}

impl<Z: Integers> Image<Z> for BigPrimeField<Z> {
    fn modulus_text(&self) -> Result<String, Error> {
        Ok(self.modulus().to_string())
    }
    fn image(&self, value: Fraction<Z::Elem>) -> Option<Z::Elem> {
        self.residue(&value)
    }
}

impl<Z: Integers> Image<Z> for Extension {
    fn modulus_text(&self) -> Result<String, Error> {
        Err(Error::Invalid("the modulus is too small for this degree, and --exec cannot ask for values in an extension field".into()))
    }
    fn image(&self, _: Fraction<Z::Elem>) -> Option<Self::Elem> {
        None
    }
}
