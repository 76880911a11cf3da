//! [`Algorithm::Projections`] for any box. Where projections cannot tell the terms apart, Ben-Or/Tiwari finds them.

use poly_arith::{Field, Fraction, Integers, PrimeField};
use rand::Rng;

use super::{Answer, Visitor};
use crate::check::budget;
use crate::method::{projections, sparse};
use crate::packed::Run;
use crate::threads::Threads;
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Monomial, Term};

pub(super) fn over_rationals<Z: Integers>(
    integers: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<Fraction<Z::Elem>>,
) -> Result<Answer<Fraction<Z::Elem>>, Error> {
    let run = Run { black_box, options, threads: &Threads::new(options)? };
    match projections::over_rationals(integers, run, rng)? {
        Some(expanded) => Ok(Answer::visited(Algorithm::Projections, expanded.visit(integers, visitor))),
        None => {
            let terms = sparse::ben_or_tiwari_rational(integers, black_box, options, rng)?;
            Ok(Answer::visited(Algorithm::BenOrTiwari, terms.into_iter().try_for_each(visitor)))
        }
    }
}

pub(super) fn over_field<F: Field>(
    field: &F,
    black_box: &dyn BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    visitor: Visitor<F::Elem>,
) -> Result<Answer<F::Elem>, Error> {
    let Some(found) = projections::over_field(field, black_box, options, rng)? else {
        let options = InterpolationOptions { epsilon: budget::part(options.epsilon, 2), ..options.clone() };
        let terms = sparse::ben_or_tiwari(field, black_box, &options, rng)?;
        return Ok(Answer::visited(Algorithm::BenOrTiwari, terms.into_iter().try_for_each(visitor)));
    };
    let term = |(index, &residue): (usize, &u64)| Term {
        coefficient: field.element(residue),
        monomial: Monomial::new(found.monomials.powers(index)),
    };
    Ok(Answer::visited(
        Algorithm::Projections,
        found.residues.iter().enumerate().map(term).try_for_each(visitor),
    ))
}
