//! The irreducible factors of a black box over ℚ, after Kaltofen and Trager. The box may be a quotient.
//!
//! On almost every `line` the box has the same factors as in the whole space. They are found over ℤ on one `base` line. On
//! a `plane` through that line, Hensel's lemma carries them to any other point. The `small` factors are then solved for
//! from a few planes, and each `large` one is a black box of its own.

mod axes;
mod base;
mod constant;
mod large;
pub(crate) mod line;
mod parallel;
mod plane;
mod small;
mod system;

use base::{Base, Drawn};
pub(crate) use constant::constant;
use line::{Sides, Survey};
use poly_arith::{Integers, PrimeField};
use rand::Rng;

use crate::check::budget;
use crate::primitive::{Divided, Factor, Primitive};
use crate::{BlackBox, Error, InterpolationOptions};

/// Lines that may be unlucky, each with coordinates twice as large as the one before.
const ATTEMPTS: u32 = 16;

/// Finds all terms of a box that has proved to be irreducible.
pub(crate) type Expand<'a, E> = &'a dyn Fn(&mut dyn Rng) -> Result<Option<Primitive<E>>, Error>;

/// A box, and which of its factors are wanted.
#[derive(Clone, Copy)]
struct Subject<'a> {
    black_box: &'a dyn BlackBox<PrimeField>,
    sides: Sides,
    /// They state no bounds.
    options: &'a InterpolationOptions,
}

/// All factors of a box that is not zero. Their product has been compared with it, up to a constant.
pub(crate) fn all<Z: Integers>(
    z: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    expand: Option<Expand<Z::Elem>>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Factor<Z::Elem>>, Error> {
    let options = &InterpolationOptions {
        epsilon: budget::part(options.epsilon, 3 * ATTEMPTS as usize),
        ..options.clone()
    };
    let subject = Subject { black_box, sides: Sides::Both, options };
    let survey = Survey::new(subject, rng)?;
    for attempt in 0..ATTEMPTS {
        let base = match Base::draw(z, subject, &survey, attempt, rng)? {
            Drawn::Factored(base) => base,
            Drawn::Unlucky => continue,
            Drawn::TooHard(reason) => return Err(Error::Unfactored(reason.to_string())),
        };
        if let ([only], Some(expand)) = (&base.factors[..], expand)
            && only.exponent == 1
            && let Some(polynomial) = expand(rng)?
        {
            return Ok(vec![Factor { polynomial, exponent: 1 }]);
        }
        let Some(small) = small::factors(z, subject, &base, rng)? else { continue };
        let Some(large) = large::factors(z, subject, &base, &small, rng)? else { continue };
        let factors: Vec<_> = small.into_iter().chain(large).collect();
        if constant::is_proportional::<Z>(black_box, &factors, options, rng)? {
            return Ok(factors);
        }
    }
    Err(Error::BlackBox("its values fit no product of factors; it may be no quotient of polynomials".into()))
}

/// The factors of its denominator, unless one of them is large or too hard to find.
pub(crate) fn small_ones_below<Z: Integers>(
    z: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<Factor<Z::Elem>>>, Error> {
    let on_axes = axes::factors_below(z, black_box, rng)?;
    let subject =
        Subject { black_box: &Divided::<Z>::new(black_box, &on_axes), sides: Sides::Below, options };
    let survey = Survey::new(subject, rng)?;
    for attempt in 0..ATTEMPTS {
        let base = match Base::draw(z, subject, &survey, attempt, rng)? {
            Drawn::Factored(base) => base,
            Drawn::Unlucky => continue,
            Drawn::TooHard(_) => break,
        };
        if !base.factors.iter().all(|factor| small::is_small(factor, black_box.variables())) {
            break;
        }
        if let Some(factors) = small::factors(z, subject, &base, rng)? {
            return Ok(Some(on_axes.into_iter().chain(factors).collect()));
        }
    }
    Ok(None)
}
