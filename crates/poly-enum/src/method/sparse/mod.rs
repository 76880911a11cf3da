//! Interpolation of any polynomial: the three algorithms that the paper compares its own with.
//!
//! The functions named for an algorithm work over a finite field. Those that end in `_rational` ask the box
//! for values modulo primes of their choice, and give coefficients over ℚ of any size.
//!
//! Without a bound on the degree they probe for one. That finds degrees up to 2⁴⁰, or half the capacity of the
//! field's [`Logarithm`](poly_arith::Logarithm) if that is less, with at most 16,384 different exponents of
//! each variable.

mod ben_or_tiwari;
mod klivans_spielman;
mod modular;
mod packing;
mod prime_powers;
mod zippel;

use std::collections::HashMap;

pub use ben_or_tiwari::{ben_or_tiwari, ben_or_tiwari_rational};
pub use klivans_spielman::{klivans_spielman, klivans_spielman_rational};
use poly_arith::Field;
pub use prime_powers::ben_or_tiwari_deterministic;
use rand::Rng;
pub use zippel::{zippel, zippel_rational};

use crate::check::{self, WITHIN_BOUNDS};
use crate::sampling::{ROOMY, is_cramped};
use crate::term::sorted;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// The terms found so far.
type Known<E> = HashMap<Monomial, E>;

/// Whether the terms add up to the box at fresh points, with this share of ε as the error.
fn is_complete<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    known: &Known<F::Elem>,
    options: &InterpolationOptions,
    share: f64,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    let terms = known.iter().map(|(monomial, coefficient)| (monomial, coefficient.clone()));
    let epsilon = (options.epsilon * share).max(f64::MIN_POSITIVE);
    check::terms_agree(field, black_box, terms, options.total_degree, epsilon, rng)
}

/// Repeats `round` until the terms that it keeps pass the check. A small field needs many rounds, and is
/// blamed if they do not suffice.
fn until_complete<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
    mut round: impl FnMut(&mut Known<F::Elem>, &mut dyn Rng) -> Result<(), Error>,
) -> Result<Vec<Term<F::Elem>>, Error> {
    let (mut known, rounds) = (Known::new(), if is_cramped(field) { 64 } else { 6 });
    for _ in 0..rounds {
        round(&mut known, rng)?;
        if is_complete(field, black_box, &known, options, 1.0 / f64::from(rounds), rng)? {
            return Ok(sorted(known));
        }
    }
    Err(exhausted(field))
}

fn exhausted(field: &impl Field) -> Error {
    field
        .order()
        .filter(|_| is_cramped(field))
        .map_or_else(|| WITHIN_BOUNDS.broken(), |order| Error::FieldTooSmall { order, needed: ROOMY })
}

fn require_finite(field: &impl Field, options: &InterpolationOptions) -> Result<(), Error> {
    options.confidence()?;
    match (field.characteristic(), field.order()) {
        (Some(0), _) => Err(Error::Invalid("this form of the algorithm works over a finite field".into())),
        (_, Some(order @ ..=16)) => Err(Error::FieldTooSmall { order, needed: ROOMY }),
        _ => Ok(()),
    }
}
