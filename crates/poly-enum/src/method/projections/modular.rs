//! Projections over ℚ. Further primes reuse the monomials found.

use poly_arith::{Integers, PrimeField};
use rand::Rng;
use rand::seq::IteratorRandom;

use super::{Found, find, known, smooth_primes};
use crate::lift::{self, Image, NextImage, OneOutput, Open, Reduced, primes};
use crate::packed::{Expanded, Method, Monomials, Residues, Run};
use crate::{Algorithm, Error};

/// The terms over ℚ, unless projections cannot tell them apart.
pub(crate) fn over_rationals<Z: Integers>(
    integers: &Z,
    run: Run,
    rng: &mut dyn Rng,
) -> Result<Option<Expanded<Z>>, Error> {
    let mut method = OverRationals { run, twos: Vec::new(), searches: 0 };
    let lifted = lift::one(integers, &mut method, run.options, run.threads, rng)?;
    Ok(lifted.map(|lifted| Expanded::new(Method::Interpolation(Algorithm::Projections), lifted)))
}

struct OverRationals<'a> {
    run: Run<'a>,
    /// As in the latest [`Found`].
    twos: Vec<u32>,
    searches: usize,
}

impl OverRationals<'_> {
    /// The first prime is the fastest. A coefficient may be made of it and of those after it, so the others are drawn.
    /// There are so few that after some searches it is better to give up.
    fn prime_for_search(&mut self, rng: &mut dyn Rng) -> Option<PrimeField> {
        const MAX_SEARCHES: usize = 8;
        self.searches += 1;
        match self.searches {
            1 => smooth_primes().next(),
            ..=MAX_SEARCHES => smooth_primes().skip(1).choose(rng),
            _ => None,
        }
    }

    /// It has 50 bits, or more if too few of those have the roots of unity that the throws need.
    fn further_prime(&self, terms: usize, rng: &mut dyn Rng) -> PrimeField {
        let needed = self.twos.iter().copied().max().unwrap_or(0) + terms.max(1 << 16).ilog2() + 2;
        let twos = needed.clamp(28, 44);
        primes::with_roots(twos, 50u32.saturating_sub(twos).max(18).min(62 - twos), rng)
    }
}

impl OneOutput for OverRationals<'_> {
    type Form = Monomials;
    const HAS_CHEAP_CHECKS: bool = true;

    fn next_image(&mut self, open: &Open<Self::Form>, rng: &mut dyn Rng) -> NextImage<Self::Form> {
        /// The check over ℚ has the last word, so this one only has to catch most failures early.
        const EARLY_EPSILON: f64 = 1e-3;
        if let Some(monomials) = open.trusted_form() {
            let field = self.further_prime(monomials.len(), rng);
            let residues = known::residues(&field, self.run, monomials, &self.twos, rng)?;
            return Ok(Some((field, residues.map_or(Image::Misfit, Image::Residues))));
        }
        let Some(field) = self.prime_for_search(rng) else { return Ok(None) };
        let Some(Found { terms, twos }) = find(&field, self.run, EARLY_EPSILON, rng)? else {
            return Ok(None);
        };
        self.twos = twos;
        let Residues { monomials, residues } = terms;
        Ok(Some((field, Image::Fresh(monomials, residues))))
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
