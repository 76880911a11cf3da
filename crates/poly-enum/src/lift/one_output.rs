//! The loop over primes as most methods use it, for one result.

use poly_arith::{Integers, PrimeField};
use rand::Rng;

use super::{Guess, Image, Images, Lifted, Modular, Open, Reduced};
use crate::check::WITHIN_BOUNDS;
use crate::threads::Threads;
use crate::{Error, InterpolationOptions};

/// As [`Modular`].
pub(crate) trait OneOutput {
    type Form;
    const HAS_CHEAP_CHECKS: bool = false;

    fn density_of_guesses(&self) -> usize {
        super::DENSITY_OF_GUESSES
    }

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form>;

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Self::Form,
        residues: &Reduced,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error>;

    /// The error if the images keep contradicting each other.
    fn blame(&self) -> Error {
        WITHIN_BOUNDS.broken()
    }
}

/// A prime with the image modulo it, or none if the method gives up.
pub(crate) type NextImage<Form> = Result<Option<(PrimeField, Image<Form>)>, Error>;

/// The result over ℚ, unless the method gives up.
pub(crate) fn one<Z: Integers, M: OneOutput>(
    integers: &Z,
    method: &mut M,
    options: &InterpolationOptions,
    threads: &Threads,
    rng: &mut dyn Rng,
) -> super::Outcome<Lifted<M::Form, Z::Elem>> {
    Ok(super::over_rationals(integers, method, options, threads, rng)?.and_then(|mut outputs| outputs.pop()))
}

impl<M: OneOutput> Modular for M {
    type Form = M::Form;
    const HAS_CHEAP_CHECKS: bool = M::HAS_CHEAP_CHECKS;

    fn outputs(&self) -> usize {
        1
    }

    fn density_of_guesses(&self) -> usize {
        OneOutput::density_of_guesses(self)
    }

    fn next_images(
        &mut self,
        open: &[Open<M::Form>],
        rng: &mut dyn Rng,
    ) -> Result<Option<Images<M::Form>>, Error> {
        Ok(self.next_image(&open[0], rng)?.map(|(field, image)| Images { field, images: vec![image] }))
    }

    fn agree(
        &mut self,
        field: &PrimeField,
        guesses: &[Guess<M::Form>],
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<Vec<bool>, Error> {
        guesses.iter().map(|guess| self.agrees(field, guess.form, &guess.residues, epsilon, rng)).collect()
    }

    fn blame(&self, last: Option<Error>) -> Error {
        last.unwrap_or_else(|| OneOutput::blame(self))
    }
}
