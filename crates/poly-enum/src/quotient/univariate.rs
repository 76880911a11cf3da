//! The quotient along a first line, whose two degrees are unknown. It takes their sum plus two values.

use poly_arith::Field;
use rand::Rng;

use super::lines::Fan;
use super::oracle::Oracle;
use super::{BELOW, QuotientBox, no_quotient};
use crate::sparse::random_point;
use crate::{Error, InterpolationOptions};

pub(super) const MAX_POINTS: usize = 1 << 12;

/// Values of a function of one variable.
struct Samples<E> {
    /// The polynomial that has those values, and the one that vanishes at their places.
    through: Vec<E>,
    vanishing: Vec<E>,
}

impl<E: Clone> Samples<E> {
    fn new<F: Field<Elem = E>>(field: &F) -> Self {
        Self { through: Vec::new(), vanishing: vec![field.one()] }
    }

    /// Fails if the place has a value already.
    fn push<F: Field<Elem = E>>(&mut self, field: &F, place: &E, value: &E) -> Option<()> {
        let at = |polynomial: &[E]| {
            polynomial
                .iter()
                .rev()
                .fold(field.zero(), |higher, entry| field.add(&field.mul(&higher, place), entry))
        };
        let correction = field.div(&field.sub(value, &at(&self.through)), &at(&self.vanishing))?;
        self.through.push(field.zero());
        field.add_scaled(&mut self.through, &correction, &self.vanishing);
        let before = self.vanishing.clone();
        self.vanishing.insert(0, field.zero());
        field.add_scaled(&mut self.vanishing, &field.neg(place), &before);
        Some(())
    }
}

/// Whether these values at the powers of `base` are clearly those of a quotient that is no polynomial.
pub(crate) fn is_proper_quotient<F: Field>(field: &F, base: &F::Elem, values: &[F::Elem]) -> bool {
    /// So many values must fit the quotient without being needed for it.
    const SPARE_VALUES: usize = 8;
    let (mut samples, places) =
        (Samples::new(field), std::iter::successors(Some(field.one()), |place| Some(field.mul(place, base))));
    let found = places.zip(values).try_for_each(|(place, value)| samples.push(field, &place, value));
    let sides = found.and_then(|()| short_quotient(field, samples.vanishing, samples.through));
    sides.is_some_and(|[above, below]| {
        below.len() > 1 && above.len() + below.len() + SPARE_VALUES <= values.len()
    })
}

/// Both sides by ascending power, with the constant term 1 below. Zero has no coefficient.
pub(super) fn first_line<F: Field>(
    oracle: &mut Oracle<F>,
    fan: &Fan<F::Elem>,
    output: usize,
) -> Result<[Vec<F::Elem>; 2], Error> {
    /// Up to this many points, each is followed by a try. Later tries are spaced, since each takes quadratic time.
    const EAGER_POINTS: usize = 400;
    let field = oracle.field;
    let mut samples = Samples::new(field);
    let points = std::iter::once(fan.shift.clone()).chain(fan.points(field, 0));
    let parameters = std::iter::once(field.zero()).chain(fan.parameters(field));
    for ((point, parameter), count) in points.zip(parameters).zip(1..=MAX_POINTS) {
        let value = oracle.values(output, &[point], fan.points(field, 0).skip(count - 1))?.swap_remove(0);
        samples.push(field, &parameter, &value).ok_or(Error::Unlucky)?;
        if count > 1
            && (count <= EAGER_POINTS || count.is_multiple_of(count.next_power_of_two() / 64))
            && let Some(sides) = short_quotient(field, samples.vanishing.clone(), samples.through.clone())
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
