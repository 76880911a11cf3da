//! A diagram over ℚ, from the same diagram modulo as many primes as its weights need.

use std::sync::Arc;

use poly_arith::{Fraction, Integers, PrimeField};
use rand::Rng;

use super::certificate::Certificate;
use super::search::builder::Builder;
use super::source::pencil::PencilSource;
use super::source::pencil::setup::Setup;
use super::{EngineOptions, Factored};
use crate::lift::{self, NextImage, OneOutput, Open, Reduced};
use crate::threads::Threads;
use crate::{BlackBox, Error, InterpolationOptions, Pencil, check};

/// What an exact weight and the residues that lead to it take, for each node.
pub(super) const EXACT_BYTES: usize = 400;

/// A polynomial modulo a prime.
pub(crate) struct Image {
    pub(crate) field: PrimeField,
    pub(crate) polynomial: Factored<u64>,
}

/// The polynomial of `pencil` in factored form, with its edges as the variables. Its size is that of the diagram.
///
/// # Errors
/// [`Error::MemoryLimit`] if it outgrows `options.memory`; otherwise as [`count`](super::count).
pub fn factor<Z: Integers>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut dyn Rng,
) -> Result<Factored<Fraction<Z::Elem>>, Error> {
    // A generic border is taken with the entries that the pencil holds, instead of being drawn for each prime.
    let pencil = &Pencil { generic_border: None, ..pencil.clone() };
    let options = EngineOptions { prime: None, ..options.clone() };
    let certificate = Certificate::new(options.epsilon)?;
    let image = |rng: &mut dyn Rng| {
        let setup = Arc::new(Setup::new(pencil, &options, certificate, 1, rng)?);
        let mut builder = Builder::new(PencilSource::new(setup.clone())?, &options, EXACT_BYTES)?;
        while !builder.step()? {}
        let polynomial =
            builder.finish(&setup.sum_of_subtree(&[]))?.try_map(|&weight| Some(setup.field.residue(weight)));
        let field = PrimeField::new(setup.field.modulus()).ok();
        field.zip(polynomial).map(|(field, polynomial)| Image { field, polynomial }).ok_or(Error::Unlucky)
    };
    let limits = InterpolationOptions {
        epsilon: options.epsilon,
        coefficient_bits: Some(pencil.coefficient_bits()),
        ..Default::default()
    };
    lift(integers, pencil, &limits, rng, image)
}

/// Asks for images until their weights give rational ones that agree with the box.
pub(crate) fn lift<Z: Integers>(
    integers: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    mut next_image: impl FnMut(&mut dyn Rng) -> Result<Image, Error>,
) -> Result<Factored<Fraction<Z::Elem>>, Error> {
    let mut method = Diagrams { black_box, next_image: &mut next_image };
    let lifted = lift::one(integers, &mut method, options, &Threads::single(), rng)?.ok_or(Error::Unlucky)?;
    let weights: Vec<_> = lifted.coefficients.into_fractions(integers).collect();
    lifted.form.try_map_indexed(|index, _| weights.get(index).cloned()).ok_or(Error::Unlucky)
}

/// The form of a diagram depends on its polynomial alone, so the images have the same form unless one is unlucky.
struct Diagrams<'a> {
    black_box: &'a dyn BlackBox<PrimeField>,
    next_image: &'a mut dyn FnMut(&mut dyn Rng) -> Result<Image, Error>,
}

impl OneOutput for Diagrams<'_> {
    type Form = Factored<u64>;

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        let Image { field, mut polynomial } = (self.next_image)(rng)?;
        polynomial.normalise(&field);
        let weights = polynomial.diagram.arms.iter().chain(&polynomial.root).map(|arm| arm.weight).collect();
        let is_alike = |known: &Self::Form| {
            known.diagram.has_the_form_of(&polynomial.diagram)
                && known.root.is_some() == polynomial.root.is_some()
        };
        let image = match open.trusted_form().is_some_and(is_alike) {
            true => lift::Image::Residues(weights),
            false => lift::Image::Fresh(polynomial, weights),
        };
        Ok(Some((field, image)))
    }

    fn agrees(
        &self,
        field: &PrimeField,
        form: &Self::Form,
        residues: &Reduced,
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<bool, Error> {
        let reduced = form.try_map_indexed(|index, _| Some(residues.get(index))).ok_or(Error::Unlucky)?;
        let value_at =
            |point: &[u64]| reduced.fold(field, |&weight| weight, |variable| point[variable as usize]);
        let degree = Some(self.black_box.variables() as u64);
        check::agrees(field, &self.black_box, degree, epsilon, rng, value_at)
    }

    fn blame(&self) -> Error {
        Error::Unlucky
    }
}
