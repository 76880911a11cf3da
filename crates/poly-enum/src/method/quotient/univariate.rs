//! The quotient along a first line, whose two degrees are unknown. It takes their sum plus two values.

use poly_arith::Field;

use super::lines::Fan;
use super::oracle::Oracle;
use super::{BELOW, no_quotient};
use crate::Error;
use crate::probing::rational::{Samples, short_quotient};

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
