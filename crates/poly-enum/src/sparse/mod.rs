//! Interpolation of any polynomial: the three algorithms that the paper compares its own with.
//!
//! The functions named for an algorithm work over a finite field. Those that end in `_rational` ask the box
//! for values modulo primes of their choice, and give coefficients over ℚ of any size.
//!
//! Without a bound on the degree they probe for one. That finds degrees up to 2⁴⁰, or half the capacity of the
//! field's [`Logarithm`](poly_arith::Logarithm) if that is less, with at most 16,384 different exponents of
//! each variable.

mod ben_or_tiwari;
mod buckets;
pub(crate) mod dense;
mod klivans_spielman;
pub(crate) mod lift;
mod packing;
mod prime_powers;
pub(crate) mod probing;
mod zippel;

use std::collections::HashMap;

pub use ben_or_tiwari::{ben_or_tiwari, ben_or_tiwari_rational};
pub use klivans_spielman::{klivans_spielman, klivans_spielman_rational};
use poly_arith::Field;
pub use prime_powers::ben_or_tiwari_deterministic;
use rand::{Rng, RngExt};
pub use zippel::{zippel, zippel_rational};

use crate::check::{Check, Promise};
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

pub(crate) const WITHIN_BOUNDS: Promise = Promise {
    class: "one within the stated bounds on degree and terms",
    alternative: "the algorithm ben-or-tiwari needs no bounds",
};

/// A field in which random choices practically never collide.
const ROOMY: u64 = 1 << 30;

fn is_cramped(field: &impl Field) -> bool {
    field.order().is_some_and(|order| order <= ROOMY)
}

fn unit<F: Field>(field: &F, rng: &mut dyn Rng) -> F::Elem {
    field.element(rng.random_range(1..field.order().unwrap_or(u64::MAX)))
}

/// No coordinate is zero.
pub(crate) fn random_point<F: Field>(field: &F, variables: usize, rng: &mut dyn Rng) -> Vec<F::Elem> {
    (0..variables).map(|_| unit(field, rng)).collect()
}

/// The terms by descending monomial, in lexicographic order.
pub(crate) fn sorted<E>(terms: impl IntoIterator<Item = (Monomial, E)>) -> Vec<Term<E>> {
    let mut terms: Vec<_> =
        terms.into_iter().map(|(monomial, coefficient)| Term { coefficient, monomial }).collect();
    let key = |power: &(u32, u64)| (std::cmp::Reverse(power.0), power.1);
    terms.sort_unstable_by(|a, b| {
        b.monomial.powers().iter().map(key).cmp(a.monomial.powers().iter().map(key))
    });
    terms
}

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
    let total_degree = known.keys().map(Monomial::total_degree).max().max(options.total_degree);
    let options = InterpolationOptions {
        epsilon: (options.epsilon * share).max(f64::MIN_POSITIVE),
        total_degree,
        check: true,
        ..options.clone()
    };
    let mut check = Check::new(field, black_box.variables(), &options, WITHIN_BOUNDS, rng)?;
    known.iter().for_each(|(monomial, coefficient)| check.add_parts(field, coefficient, monomial));
    check.holds(field, black_box)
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
