//! A diagram over ℚ, from the same diagram modulo as many primes as its weights need.

use std::collections::HashMap;
use std::sync::Arc;

use poly_arith::{Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::certificate::{ATTEMPTS, Certificate};
use super::check_points::CheckPoints;
use super::search::builder::Builder;
use super::source::pencil::PencilSource;
use super::source::pencil::setup::Setup;
use super::{EngineOptions, Factored};
use crate::black_box::Ask;
use crate::method::sparse::lift::Remainders;
use crate::{BlackBox, Error, InterpolationOptions, Pencil};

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
    let pencil = &Pencil { generic_border: false, ..pencil.clone() };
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

/// Asks for images until their weights give rational ones that agree with the box modulo fresh primes.
///
/// The form of a diagram depends on its polynomial alone, so the images have the same form unless one is unlucky.
pub(crate) fn lift<Z: Integers>(
    integers: &Z,
    black_box: &impl BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    mut next_image: impl FnMut(&mut dyn Rng) -> Result<Image, Error>,
) -> Result<Factored<Fraction<Z::Elem>>, Error> {
    let (q, certificate) = (Rationals(*integers), Certificate::new(options.epsilon)?);
    let mut known: Option<(Factored<u64>, Remainders<Z, usize>)> = None;
    let (mut guesses, mut unlucky) = (0, 0);
    while unlucky < ATTEMPTS {
        let Image { field, mut polynomial } = match next_image(rng) {
            Err(Error::Unlucky) => {
                unlucky += 1;
                continue;
            }
            image => image?,
        };
        polynomial.normalise(&field);
        let weights = polynomial.diagram.arms.iter().chain(&polynomial.root).map(|arm| arm.weight);
        let residues: HashMap<usize, u64> = weights.enumerate().collect();
        if known.take_if(|(form, _)| !form.diagram.has_the_form_of(&polynomial.diagram)).is_some() {
            unlucky += 1;
        }
        let (form, remainders) = known.get_or_insert_with(|| (polynomial, Remainders::new(q, options)));
        remainders.add(field, &residues)?;
        let guess = remainders
            .guess()
            .and_then(|mut weights| form.try_map_indexed(|index, _| weights.remove(&index)));
        let Some(guess) = guess else { continue };
        guesses += 1;
        if agrees(&q, &guess, black_box, certificate, guesses, rng)? {
            return Ok(guess);
        }
    }
    Err(Error::Unlucky)
}

/// Whether the guess with this number has the values of the box modulo fresh primes.
fn agrees<Z: Integers>(
    q: &Rationals<Z>,
    guess: &Factored<Fraction<Z::Elem>>,
    black_box: &impl BlackBox<PrimeField>,
    certificate: Certificate,
    number: usize,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    let (primes, certificate) = certificate.fresh_primes(number);
    for _ in 0..primes {
        let field = PrimeField::random(62, rng);
        let Some(reduced) = guess.try_map(|weight| q.residue(weight, &field)) else { return Ok(false) };
        let points = CheckPoints::for_box(&field, black_box.variables(), certificate, 1, rng);
        let found = points.each(|index| {
            reduced.fold(&field, |&weight| weight, |variable| points.points[index][variable as usize])
        });
        if Certificate::compare(&found, &black_box.values_at(&field, &points.points)?).is_err() {
            return Ok(false);
        }
    }
    Ok(true)
}
