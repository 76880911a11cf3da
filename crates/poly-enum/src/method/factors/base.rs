//! The factors of a box over ℤ, on one line with small coordinates. Modulo a prime there would be too many.

use poly_arith::{Integers, PrimeField, Ring, univariate};
use rand::{Rng, RngExt};

use super::Subject;
use super::line::{Line, Survey, shape};
use crate::{Error, lift};

pub(super) struct Base<E> {
    origin: Vec<i64>,
    direction: Vec<i64>,
    /// As in the [`Survey`].
    pub(super) degree: usize,
    pub(super) factors: Vec<OnLine<E>>,
}

/// An irreducible polynomial in the parameter of the line.
pub(super) struct OnLine<E> {
    pub(super) polynomial: Vec<E>,
    pub(super) exponent: i64,
}

impl<E> OnLine<E> {
    pub(super) fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }
}

/// What comes of a random line.
pub(super) enum Drawn<E> {
    Factored(Base<E>),
    /// It has another shape than the survey's.
    Unlucky,
    /// Its factors over ℤ would take too long to find, and so would those on any other line.
    TooHard(poly_arith::Error),
}

impl<E: Clone> Base<E> {
    pub(super) fn draw<Z: Integers<Elem = E>>(
        z: &Z,
        subject: Subject,
        survey: &Survey,
        attempt: u32,
        rng: &mut dyn Rng,
    ) -> Result<Drawn<E>, Error> {
        subject.options.progress.begin("factoring on a line");
        // With many factors, a short origin would let two of them meet on the line. The direction makes the denominator of
        // the monic parts, so a shorter one saves primes. If it lowers the degree, the first prime shows that.
        let distinct_degree = survey.shape.iter().map(|(_, length)| length - 1).sum::<usize>() as i64;
        let [origin, direction] = match subject.black_box.variables() {
            1 => [vec![0], vec![1]],
            variables => [2 * distinct_degree, distinct_degree / 8].map(|beyond_eight| {
                let largest = (8 + beyond_eight) << attempt;
                let coordinate = |_| rng.random_range(1..=largest) * if rng.random() { 1 } else { -1 };
                (0..variables).map(coordinate).collect()
            }),
        };
        let mut base = Self { origin, direction, degree: survey.degree, factors: Vec::new() };
        if survey.shape.is_empty() {
            return Ok(Drawn::Factored(base));
        }

        let image = |field: &PrimeField, rng: &mut dyn Rng| {
            let sides = match base.line(field).restrict(field, subject.black_box, survey.degree, rng) {
                // The whole line lies in a pole.
                Err(Error::Undefined(_)) => return Ok(None),
                sides => sides?,
            };
            let parts = subject.sides.parts(field, &sides);
            Ok((shape(&parts) == survey.shape)
                .then(|| parts.into_iter().flat_map(|part| part.polynomial).collect()))
        };
        let Some(coefficients) = lift::list(z, &image, None, subject.options, rng)? else {
            return Ok(Drawn::Unlucky);
        };
        let mut rest = &coefficients[..];
        for &(exponent, length) in &survey.shape {
            let part = rest.split_off(..length).expect("the list has all parts");
            let factors = match univariate::factor(z, &lift::without_content(z, part).1) {
                Ok(factors) => factors,
                Err(reason) => return Ok(Drawn::TooHard(reason)),
            };
            base.factors.extend(factors.into_iter().map(|(polynomial, _)| OnLine { polynomial, exponent }));
        }
        Ok(Drawn::Factored(base))
    }

    pub(super) fn line(&self, field: &PrimeField) -> Line {
        let reduced = |point: &[i64]| point.iter().map(|&coordinate| field.integer(coordinate)).collect();
        Line { origin: reduced(&self.origin), direction: reduced(&self.direction) }
    }
}
