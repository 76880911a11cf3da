//! The loop over primes for a list of numbers whose length is known.

use poly_arith::{Fraction, Integers, PrimeField};
use rand::Rng;

use super::{Image, NextImage, OneOutput, Open, Reduced, one, primes};
use crate::threads::Threads;
use crate::{Error, InterpolationOptions};

/// The residues modulo a prime, or none to give up.
type Residues<'a> = &'a dyn Fn(&PrimeField, &mut dyn Rng) -> Result<Option<Vec<u64>>, Error>;
/// One test of these residues at a fresh point, which a wrong list passes with a chance below 2⁻⁴⁰.
type Agrees<'a> = &'a dyn Fn(&PrimeField, &[u64], &mut dyn Rng) -> Result<bool, Error>;

/// The numbers that have these `residues`. Unless there is a cheaper test, a guess is compared with a further image.
pub(crate) fn list<Z: Integers>(
    integers: &Z,
    residues: Residues,
    agrees: Option<Agrees>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<Fraction<Z::Elem>>>, Error> {
    let lifted = one(integers, &mut List { residues, agrees }, options, &Threads::single(), rng)?;
    Ok(lifted.map(|lifted| lifted.coefficients.into_fractions(integers).collect()))
}

struct List<'a> {
    residues: Residues<'a>,
    agrees: Option<Agrees<'a>>,
}

impl OneOutput for List<'_> {
    /// The length.
    type Form = usize;

    fn next_image(&mut self, open: &Open<usize>, rng: &mut dyn Rng) -> NextImage<usize> {
        let field = primes::with_transforms(rng);
        let image = |residues: Vec<u64>| match open.trusted_form() {
            Some(_) => Image::Residues(residues),
            None => Image::Fresh(residues.len(), residues),
        };
        Ok((self.residues)(&field, rng)?.map(|residues| (field, image(residues))))
    }

    fn agrees(
        &self,
        field: &PrimeField,
        length: &usize,
        guess: &Reduced,
        _: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let guess: Vec<u64> = (0..*length).map(|index| guess.get(index)).collect();
        match self.agrees {
            Some(agrees) => agrees(field, &guess, rng),
            None => Ok((self.residues)(field, rng)? == Some(guess)),
        }
    }

    fn blame(&self) -> Error {
        Error::BlackBox("its values modulo different primes belong to different functions".into())
    }
}
