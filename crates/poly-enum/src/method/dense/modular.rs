//! From images of the grid to checked terms, modulo one prime or over ℚ.

use poly_arith::{Integers, PrimeField};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::grid::{Cells, Grid};
use crate::Error;
use crate::lift::{self, Coefficients, Image, Lifted, NextImage, OneOutput, Open, Reduced, primes};
use crate::packed::{Expanded, Method, Monomials, Run};

const STAGE: &str = "finding every coefficient";

/// The terms modulo a prime that is above twice the highest degree.
pub(super) fn modulo<Z: Integers>(
    grid: &Grid,
    field: &PrimeField,
    run: Run,
    rng: &mut dyn Rng,
) -> Result<Expanded<Z>, Error> {
    run.options.progress.begin(STAGE);
    let Cells { monomials, indices } = grid.cells();
    let residues = in_order(&indices, &grid.image(field, &run.options.progress, run.threads, rng)?);
    if !run.agrees(field, &monomials, &|index| residues[index], run.options.epsilon, rng)? {
        return Err(Error::Unlucky);
    }
    Ok(Expanded::new(
        Method::Dense,
        Lifted { form: monomials, coefficients: Coefficients::of_residues(residues) },
    ))
}

pub(super) fn over_rationals<Z: Integers>(
    integers: &Z,
    grid: &Grid,
    run: Run,
    rng: &mut dyn Rng,
) -> Result<Option<Expanded<Z>>, Error> {
    run.options.progress.begin(STAGE);
    let method = &mut OverRationals { grid, cells: grid.cells(), run, ready: Vec::new() };
    let lifted = lift::one(integers, method, run.options, run.threads, rng)?;
    Ok(lifted.map(|lifted| Expanded::new(Method::Dense, lifted)))
}

fn in_order(indices: &[usize], image: &[u64]) -> Vec<u64> {
    indices.iter().map(|&index| image[index]).collect()
}

struct OverRationals<'a> {
    grid: &'a Grid<'a>,
    cells: Cells,
    run: Run<'a>,
    /// Images that have not been given out yet.
    ready: Vec<Result<(PrimeField, Vec<u64>), Error>>,
}

impl OverRationals<'_> {
    /// Threads share the lines of one image, or if it has only one they take a prime each.
    fn make_images(&mut self, rng: &mut dyn Rng) {
        let (grid, Run { options, threads, .. }) = (self.grid, self.run);
        let count = if grid.lines() > 1 { 1 } else { threads.count() };
        self.ready = threads.map((0..count).map(|_| Xoshiro256PlusPlus::from_rng(rng)), |mut rng| {
            let field = primes::with_transforms(&mut rng);
            Ok((field, grid.image(&field, &options.progress, threads, &mut rng)?))
        });
    }
}

impl OneOutput for OverRationals<'_> {
    type Form = Monomials;
    const HAS_CHEAP_CHECKS: bool = true;

    /// It balances the time of the guesses that fail against that of the images after the last that was needed.
    fn density_of_guesses(&self) -> usize {
        const NANOSECONDS_PER_RESIDUE: f64 = 64.0;
        let per_term = self.grid.nanoseconds() / self.grid.terms().max(1.0);
        ((per_term / NANOSECONDS_PER_RESIDUE).sqrt() as usize).max(lift::DENSITY_OF_GUESSES)
    }

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        if self.ready.is_empty() {
            self.make_images(rng);
        }
        let (field, image) = self.ready.swap_remove(0)?;
        let residues = in_order(&self.cells.indices, &image);
        let image = match open.form {
            Some(_) => Image::Residues(residues),
            None => Image::Fresh(self.cells.monomials.clone(), residues),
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
        self.run.agrees(field, form, &|index| residues.get(index), epsilon, rng)
    }
}
