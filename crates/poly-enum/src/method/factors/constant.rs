//! What is left of a box once all its factors are divided out. That it is constant is the check of the factors.

use poly_arith::{Fraction, Integers, PrimeField};
use rand::Rng;

use super::line::MAX_DEGREE;
use crate::black_box::Ask;
use crate::check::budget;
use crate::primitive::{Divided, Factor};
use crate::sampling::random_point;
use crate::{BlackBox, Error, InterpolationOptions, lift};

/// Whether the box is a constant times the product of the factors, modulo fresh primes.
pub(super) fn is_proportional<Z: Integers>(
    black_box: &dyn BlackBox<PrimeField>,
    factors: &[Factor<Z::Elem>],
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    let (rest, primes) = (Divided::<Z>::new(black_box, factors), budget::fresh_primes(options.epsilon));
    for _ in 0..primes.count {
        let field = PrimeField::random(62, rng);
        if common_value(&field, &rest, 2 * MAX_DEGREE as u64, primes.epsilon, rng)?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The box over the product of the factors, which must be constant. `degree` bounds the degrees of both together.
pub(crate) fn constant<Z: Integers>(
    z: &Z,
    black_box: &dyn BlackBox<PrimeField>,
    factors: &[Factor<Z::Elem>],
    degree: u64,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Fraction<Z::Elem>, Error> {
    let rest = Divided::<Z>::new(black_box, factors);
    let image = |field: &PrimeField, rng: &mut dyn Rng| {
        Ok(common_value(field, &rest, degree, options.epsilon, rng)?.map(|value| vec![value]))
    };
    lift::list(z, &image, None, options, rng)?.and_then(|mut list| list.pop()).ok_or(Error::Unlucky)
}

/// The value at several random points, if it is the same.
fn common_value(
    field: &PrimeField,
    black_box: &impl BlackBox<PrimeField>,
    degree: u64,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<Option<u64>, Error> {
    let points: Vec<_> = (0..=budget::points(field, degree, epsilon))
        .map(|_| random_point(field, black_box.variables(), rng))
        .collect();
    let values = black_box.values_at(field, &points)?;
    Ok(values.iter().all(|&value| value == values[0]).then_some(values[0]))
}
