//! The quotient along a first line, whose two degrees are unknown. It takes their sum plus two values.

use poly_arith::Field;
use rand::Rng;

use super::lines::Fan;
use super::oracle::Oracle;
use super::{BELOW, QuotientBox, no_quotient};
use crate::sparse::random_point;
use crate::{Error, InterpolationOptions};

pub(super) const MAX_POINTS: usize = 1 << 12;

/// Both sides by ascending power, with the constant term 1 below. Zero has no coefficient.
pub(super) fn first_line<F: Field>(
    oracle: &mut Oracle<F>,
    fan: &Fan<F::Elem>,
    output: usize,
) -> Result<[Vec<F::Elem>; 2], Error> {
    /// Up to this many points, each is followed by a try. Later tries are spaced, since each takes quadratic time.
    const EAGER_POINTS: usize = 400;
    let field = oracle.field;
    // The polynomial through the values so far, and the one that vanishes at their parameters.
    let (mut through, mut vanishing) = (Vec::new(), vec![field.one()]);
    let points = std::iter::once(fan.shift.clone()).chain(fan.points(field, 0));
    let parameters = std::iter::once(field.zero()).chain(fan.parameters(field));
    for ((point, parameter), count) in points.zip(parameters).zip(1..=MAX_POINTS) {
        let value = oracle.values(output, &[point], fan.points(field, 0).skip(count - 1))?.swap_remove(0);
        let at = |polynomial: &[F::Elem]| {
            polynomial
                .iter()
                .rev()
                .fold(field.zero(), |higher, entry| field.add(&field.mul(&higher, &parameter), entry))
        };
        let correction =
            field.div(&field.sub(&value, &at(&through)), &at(&vanishing)).ok_or(Error::Unlucky)?;
        through.push(field.zero());
        field.add_scaled(&mut through, &correction, &vanishing);
        let before = vanishing.clone();
        vanishing.insert(0, field.zero());
        field.add_scaled(&mut vanishing, &field.neg(&parameter), &before);
        if count > 1
            && (count <= EAGER_POINTS || count.is_multiple_of(count.next_power_of_two() / 64))
            && let Some(sides) = short_quotient(field, vanishing.clone(), through.clone())
        {
            let scale = field.inverse(&sides[BELOW][0]).ok_or(Error::Unlucky)?;
            return Ok(sides.map(|side| side.iter().map(|entry| field.mul(entry, &scale)).collect()));
        }
    }
    Err(no_quotient())
}

/// A quotient with the values of `remainder` at the zeros of `previous` that is determined by fewer of them. Euclid's
/// algorithm meets all candidates.
fn short_quotient<F: Field>(
    field: &F,
    mut previous: Vec<F::Elem>,
    mut remainder: Vec<F::Elem>,
) -> Option<[Vec<F::Elem>; 2]> {
    let points = previous.len() - 1;
    let (mut previous_factor, mut factor) = (Vec::new(), vec![field.one()]);
    loop {
        while remainder.pop_if(|top| field.is_zero(top)).is_some() {}
        if remainder.len().max(1) + factor.len() <= points && (!remainder.is_empty() || factor.len() == 1) {
            return Some([remainder, factor]);
        }
        let scale = field.neg(&field.inverse(remainder.last()?)?);
        previous_factor.resize(previous.len() - remainder.len() + factor.len(), field.zero());
        while let Some(offset) = previous.len().checked_sub(remainder.len()) {
            let multiple = field.mul(&previous.pop()?, &scale);
            field.add_scaled(&mut previous[offset..], &multiple, &remainder[..remainder.len() - 1]);
            field.add_scaled(&mut previous_factor[offset..], &multiple, &factor);
        }
        std::mem::swap(&mut previous, &mut remainder);
        std::mem::swap(&mut previous_factor, &mut factor);
    }
}

/// The total degrees of the first output's sides in lowest terms, from a random line. That of zero is 0.
pub(crate) fn total_degrees<F: Field>(
    field: &F,
    black_box: &dyn QuotientBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<[u64; 2], Error> {
    let fan = Fan::random(field, random_point(field, black_box.variables(), rng), rng);
    Ok(first_line(&mut Oracle::new(field, black_box, options), &fan, 0)?
        .map(|side| side.len().saturating_sub(1) as u64))
}
