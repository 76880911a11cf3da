//! A box on a line modulo a prime, where it is a quotient in one variable.

use poly_arith::univariate::{dense, square_free_parts};
use poly_arith::{PrimeField, Ring};
use rand::Rng;

use super::Subject;
use crate::black_box::Ask;
use crate::probing::rational::{Samples, short_quotient};
use crate::sampling::{random_point, unit};
use crate::{BlackBox, Error};

/// The most that the degrees of the two sides may add up to.
pub(crate) const MAX_DEGREE: usize = 4094;

/// The numerator and the denominator, in lowest terms.
pub(crate) type Restriction = [Vec<u64>; 2];

/// The points `origin` + t·`direction`.
pub(crate) struct Line {
    pub(super) origin: Vec<u64>,
    pub(super) direction: Vec<u64>,
}

impl Line {
    pub(crate) fn random(field: &PrimeField, variables: usize, rng: &mut dyn Rng) -> Self {
        Self { origin: random_point(field, variables, rng), direction: random_point(field, variables, rng) }
    }

    pub(crate) fn point(&self, field: &PrimeField, parameter: u64) -> Vec<u64> {
        let mut point = self.origin.clone();
        field.add_scaled(&mut point, &parameter, &self.direction);
        point
    }

    /// Each variable as a polynomial in t.
    pub(crate) fn coordinates(&self) -> impl Iterator<Item = [u64; 2]> {
        self.origin.iter().zip(&self.direction).map(|(&constant, &slope)| [constant, slope])
    }

    /// For a box whose two degrees add up to at most `degree`. It takes two calls more than that.
    pub(crate) fn restrict(
        &self,
        field: &PrimeField,
        black_box: &dyn BlackBox<PrimeField>,
        degree: usize,
        rng: &mut dyn Rng,
    ) -> Result<Restriction, Error> {
        let samples = self.samples(field, black_box, degree + 2, rng)?;
        short_quotient(field, samples.vanishing, samples.through).ok_or(Error::Unlucky)
    }

    /// The same for any degrees, with up to an eighth more calls.
    pub(crate) fn probe(
        &self,
        field: &PrimeField,
        black_box: &dyn BlackBox<PrimeField>,
        rng: &mut dyn Rng,
    ) -> Result<Restriction, Error> {
        let (first, mut samples) = (unit(field, rng), Samples::new(field));
        while samples.through.len() < MAX_DEGREE + 2 {
            let count = samples.through.len();
            self.sample(field, black_box, first, (2 + count / 8).min(MAX_DEGREE + 2 - count), &mut samples)?;
            if let Some(sides) = short_quotient(field, samples.vanishing.clone(), samples.through.clone()) {
                return Ok(sides);
            }
        }
        Err(Error::BlackBox(format!(
            "its values fit no quotient of polynomials whose total degrees add up to at most {MAX_DEGREE}"
        )))
    }

    /// So many values, from a random parameter on.
    pub(super) fn samples(
        &self,
        field: &PrimeField,
        black_box: &dyn BlackBox<PrimeField>,
        count: usize,
        rng: &mut dyn Rng,
    ) -> Result<Samples<u64>, Error> {
        let mut samples = Samples::new(field);
        self.sample(field, black_box, unit(field, rng), count, &mut samples)?;
        Ok(samples)
    }

    /// Adds so many `more` samples. Their parameters count on from `first`.
    fn sample(
        &self,
        field: &PrimeField,
        black_box: &dyn BlackBox<PrimeField>,
        first: u64,
        more: usize,
        samples: &mut Samples<u64>,
    ) -> Result<(), Error> {
        let indices = samples.through.len()..samples.through.len() + more;
        let parameters: Vec<u64> =
            indices.map(|index| field.add(&first, &field.integer(index as i64))).collect();
        let points: Vec<_> = parameters.iter().map(|&parameter| self.point(field, parameter)).collect();
        let values = black_box.values_at(field, &points)?;
        let pushed = parameters
            .iter()
            .zip(&values)
            .try_for_each(|(parameter, value)| samples.push(field, parameter, value));
        pushed.ok_or(Error::Unlucky)
    }
}

/// The quotient with these values at the parameters 0, 1 and so on.
pub(crate) fn through(field: &PrimeField, values: &[u64]) -> Result<Restriction, Error> {
    let mut samples = Samples::new(field);
    let pushed = (0..).zip(values).try_for_each(|(parameter, value)| samples.push(field, &parameter, value));
    pushed.and_then(|()| short_quotient(field, samples.vanishing, samples.through)).ok_or(Error::Unlucky)
}

/// How often `factor` divides a polynomial that is not zero.
pub(crate) fn multiplicity(field: &PrimeField, factor: &[u64], polynomial: &[u64]) -> u64 {
    let divided = |dividend: &Vec<u64>| {
        let [quotient, rest] = dense::div_rem(field, dividend, factor)?;
        rest.is_empty().then_some(quotient)
    };
    std::iter::successors(Some(polynomial.to_vec()), divided).take(polynomial.len()).count() as u64 - 1
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sides {
    Both,
    Below,
}

/// The monic product of the factors that have one exponent, which is negative in the denominator.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) exponent: i64,
    pub(super) polynomial: Vec<u64>,
}

impl Sides {
    /// By ascending exponent.
    pub(super) fn parts(self, field: &PrimeField, [above, below]: &Restriction) -> Vec<Part> {
        let of_side = |side: &[u64], sign: i64| {
            let parts = square_free_parts(field, side).into_iter();
            parts.map(move |(polynomial, multiplicity)| Part {
                exponent: sign * multiplicity as i64,
                polynomial,
            })
        };
        of_side(below, -1).rev().chain(of_side(if self == Self::Both { above } else { &[] }, 1)).collect()
    }
}

/// The exponent and the length of each part. A line on which the box has another shape than on most is of no use.
pub(super) fn shape(parts: &[Part]) -> Vec<(i64, usize)> {
    parts.iter().map(|part| (part.exponent, part.polynomial.len())).collect()
}

/// What a random line shows of a box.
pub(super) struct Survey {
    /// The sum of the degrees of its two sides.
    pub(super) degree: usize,
    pub(super) shape: Vec<(i64, usize)>,
}

impl Survey {
    pub(super) fn new(subject: Subject, rng: &mut dyn Rng) -> Result<Self, Error> {
        subject.options.progress.begin("finding the degrees");
        let field = PrimeField::random(62, rng);
        let sides =
            Line::random(&field, subject.black_box.variables(), rng).probe(&field, subject.black_box, rng)?;
        let degree = sides.iter().map(|side| side.len().saturating_sub(1)).sum();
        Ok(Self { degree, shape: shape(&subject.sides.parts(&field, &sides)) })
    }
}
