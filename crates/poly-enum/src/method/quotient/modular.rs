//! Quotients over ℚ, from their images modulo primes.

use poly_arith::{Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::lines::Fan;
use super::oracle::Oracle;
use super::{Found, Quotient, QuotientBox, agreement, discover, no_quotient, refit};
use crate::lift::{self, Guess, Image, Images, Lifted, Modular, Open, primes};
use crate::threads::Threads;
use crate::{Error, InterpolationOptions};

/// Each output as a quotient over ℚ, checked modulo a fresh prime. The box is asked modulo primes of about 62 bits.
/// Each after the first costs about one call for each coefficient.
///
/// # Errors
/// As [`over_field`](super::over_field), and if a coefficient passes [`InterpolationOptions::coefficient_bits`], or 2¹⁸
/// bits without it.
pub fn over_rationals<Z: Integers>(
    integers: &Z,
    black_box: &dyn QuotientBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Quotient<Fraction<Z::Elem>>>, Error> {
    unless_declined(integers, black_box, &|_, _| true, options, rng)?.ok_or_else(no_quotient)
}

/// Is shown a denominator on the first line, and says whether to go on.
type GoesOn<'a> = &'a dyn Fn(&PrimeField, &[u64]) -> bool;

/// The same, unless it is told not to go on.
pub(crate) fn unless_declined<Z: Integers>(
    integers: &Z,
    black_box: &dyn QuotientBox<PrimeField>,
    goes_on: GoesOn,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Found<Z::Elem>, Error> {
    let mut method =
        Lines { black_box, goes_on, options, searches: 0, has_failed: false, awaits_check: false };
    let outputs = lift::over_rationals(integers, &mut method, options, &Threads::single(), rng)?;
    let exact = |Lifted { form, coefficients }: Lifted<Quotient<u64>, Z::Elem>| {
        let mut fractions = coefficients.into_fractions(integers);
        let sides = form.sides().map(|terms| {
            terms.iter().map(|term| term.monomial.clone()).zip(&mut fractions).collect::<Vec<_>>()
        });
        Quotient::normalised(&Rationals(*integers), sides)
    };
    outputs
        .map(|outputs| outputs.into_iter().map(exact).collect::<Option<_>>().ok_or_else(no_quotient))
        .transpose()
}

/// The form of an output is one of its images. Its coefficients are those above, and then those below.
struct Lines<'a> {
    black_box: &'a dyn QuotientBox<PrimeField>,
    goes_on: GoesOn<'a>,
    options: &'a InterpolationOptions,
    searches: usize,
    /// Whether the box has contradicted an image.
    has_failed: bool,
    /// Whether no check has followed the latest images.
    awaits_check: bool,
}

impl Lines<'_> {
    /// An image of each output, unchecked: from its monomials where that is possible, and else by a new search.
    fn unchecked(
        &self,
        oracle: &mut Oracle<PrimeField>,
        open: &[Open<Quotient<u64>>],
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<Quotient<u64>>>, Error> {
        let fan = Fan::random(oracle.field, vec![0; oracle.variables()], rng);
        let (mut refitted, mut missing) = (Vec::new(), Vec::new());
        for open in open {
            let known = open.trusted_form();
            let image = known.map_or(Ok(None), |known| refit::quotient(oracle, &fan, open.output, known))?;
            missing.extend(image.is_none().then_some(open.output));
            refitted.push(image);
        }
        let field = oracle.field;
        let goes_on = |below: &[u64]| self.searches > 1 || (self.goes_on)(field, below);
        let found = if missing.is_empty() {
            Some(Vec::new())
        } else {
            discover::quotients(oracle, &missing, &goes_on, rng)?
        };
        let Some(mut found) = found.map(Vec::into_iter) else { return Ok(None) };
        Ok(Some(refitted.into_iter().filter_map(|image| image.or_else(|| found.next())).collect()))
    }
}

impl Modular for Lines<'_> {
    type Form = Quotient<u64>;

    fn outputs(&self) -> usize {
        self.black_box.outputs()
    }

    fn next_images(
        &mut self,
        open: &[Open<Self::Form>],
        rng: &mut dyn Rng,
    ) -> Result<Option<Images<Self::Form>>, Error> {
        /// The check over ℚ has the last word.
        const EARLY_EPSILON: f64 = 1e-6;
        // Saved probes hold the requests of a run that draws the prime of a check after every image, used or not.
        if std::mem::replace(&mut self.awaits_check, true) {
            PrimeField::random(62, rng);
        }
        let field = if open.iter().all(|open| open.trusted_form().is_some()) {
            primes::with_transforms(rng)
        } else {
            self.searches += 1;
            primes::for_search(self.searches - 1, rng)
        };
        let oracle = &mut Oracle::new(&field, self.black_box, self.options);
        let found = self
            .unchecked(oracle, open, rng)
            .inspect_err(|error| self.has_failed |= *error == Error::Unlucky)?;
        let Some(found) = found else { return Ok(None) };
        let checked: Vec<_> = open.iter().map(|open| open.output).zip(&found).collect();
        let agrees = agreement(oracle, &checked, EARLY_EPSILON, false, rng)?;
        self.has_failed |= agrees.contains(&false);
        let image = |((open, found), agrees): ((&Open<Self::Form>, Quotient<u64>), bool)| {
            let residues = found.terms().map(|term| term.coefficient).collect();
            match open.trusted_form() {
                _ if !agrees => Image::Misfit,
                Some(known) if known.has_the_monomials_of(&found) => Image::Residues(residues),
                _ => Image::Fresh(found, residues),
            }
        };
        Ok(Some(Images { field, images: open.iter().zip(found).zip(agrees).map(image).collect() }))
    }

    fn agree(
        &mut self,
        field: &PrimeField,
        guesses: &[Guess<Self::Form>],
        epsilon: f64,
        rng: &mut dyn Rng,
    ) -> Result<Vec<bool>, Error> {
        self.awaits_check = false;
        let reduced = |guess: &Guess<Self::Form>| guess.form.map(|index, _| guess.residues.get(index));
        let reduced: Vec<_> = guesses.iter().map(reduced).collect();
        let checked: Vec<_> = guesses.iter().map(|guess| guess.output).zip(&reduced).collect();
        agreement(
            &mut Oracle::new(field, self.black_box, self.options),
            &checked,
            epsilon,
            self.has_failed,
            rng,
        )
    }

    fn blame(&self, last: Option<Error>) -> Error {
        match last {
            Some(Error::Undefined(_)) => {
                Error::BlackBox("it has a pole at every point that was tried".into())
            }
            _ => no_quotient(),
        }
    }
}
