//! A determinant or Pfaffian by evaluation and interpolation.

use poly_arith::{Field, Montgomery, PrimeField};
use poly_linalg::Form;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Image;
use super::pattern::Pattern;
use super::schedule::Schedule;
use crate::Error;
use crate::method::dense::progression::{Chirp, Progression};
use crate::method::dense::span::Span;
use crate::method::dense::univariate::{Shifted, scale};
use crate::sampling::random_point;

/// Points that are eliminated side by side, and share their inversions.
const LANES: usize = 40;

/// The coefficients within the span.
pub(super) fn determinant(image: &Image, rng: &mut dyn Rng) -> Result<Vec<u64>, Error> {
    let span = image.pattern.span;
    let progression = Progression::new(image.field, span.len(), rng);
    Ok(progression.interpolate(along(image, &progression)?, span.low))
}

/// The determinant over a divisor, given the degree of that quotient. There is none if the divisor vanishes at a point.
pub(super) fn cofactor(
    image: &Image,
    divisor: &[u64],
    degree: usize,
    rng: &mut dyn Rng,
) -> Result<Option<Vec<u64>>, Error> {
    let progression = Progression::new(image.field, degree + 1, rng);
    let chirp = progression.chirp(divisor.len(), degree + 1);
    let of_divisor = chirp.values(Shifted { low: 0, coefficients: divisor }, &progression.points);
    let Some(inverses) = image.field.batch_inverse(&of_divisor) else { return Ok(None) };
    let mut values = along(image, &progression)?;
    scale(image.field, &mut values, inverses);
    Ok(Some(progression.interpolate(values, 0)))
}

/// The values at the points.
fn along(image: &Image, progression: &Progression) -> Result<Vec<u64>, Error> {
    let Image { field, pattern, .. } = *image;
    let fast = Montgomery::new(*field).expect("the prime is odd");
    let block = block_size(pattern);
    let chirp = progression.chirp(longest(&pattern.spans), block);
    let (mut schedule, mut values) = (None, Vec::with_capacity(progression.points.len()));
    for points in progression.points.chunks(block) {
        let entries: Vec<Vec<u64>> = image.polynomials.iter().map(|&own| chirp.values(own, points)).collect();
        let schedule =
            schedule.get_or_insert_with(|| Schedule::new(field, pattern, |index| entries[index][0]));
        for first in (0..points.len()).step_by(LANES) {
            image.progress.proceed()?;
            let lanes = first..points.len().min(first + LANES);
            let found = schedule.determinants(&fast, pattern, lanes.len(), |index| &entries[index][first..]);
            let alone = |point: usize| image.value(|index| entries[index][point]);
            values.extend(lanes.zip(found).map(|(point, value)| value.unwrap_or_else(|| alone(point))));
        }
    }
    Ok(values)
}

fn longest(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len()).max().unwrap_or(0)
}

/// The points at which the entries are evaluated at once: about as many as the longest has coefficients, which is
/// fastest, as far as their values fit the memory set aside.
fn block_size(pattern: &Pattern) -> usize {
    const MAX_WORDS: usize = 1 << 24;
    longest(&pattern.spans).min(MAX_WORDS / pattern.spans.len().max(1)).max(1).next_multiple_of(LANES)
}

/// Roughly the time of one value, for entries that do not cancel.
pub(super) fn nanoseconds_per_value(pattern: &Pattern) -> f64 {
    /// A sparse Pfaffian searches for its pivots at each point.
    const SLOWDOWN_OF_PFAFFIAN: f64 = 4.0;
    let field = PrimeField::new((1 << 61) - 1).expect("it is prime");
    let sample = random_point(&field, pattern.gates.len(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let schedule = Schedule::of_determinant(&field, pattern, |index| sample[index]);
    let block = block_size(pattern);
    let of_entries: f64 = pattern.spans.iter().map(|span| Chirp::nanoseconds(span.len(), block)).sum();
    let slowdown = if pattern.form == Form::Pfaffian { SLOWDOWN_OF_PFAFFIAN } else { 1.0 };
    of_entries / block as f64 + slowdown * schedule.nanoseconds()
}

/// Roughly the time to interpolate from so many values.
pub(super) fn nanoseconds(points: usize, per_value: f64) -> f64 {
    /// Finding the pivots takes about as long as so many values.
    const VALUES_TO_PREPARE: f64 = 8.0;
    (points as f64 + VALUES_TO_PREPARE) * per_value + Progression::nanoseconds(points)
}
