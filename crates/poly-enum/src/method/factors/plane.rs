//! The factors of a box on the planes through the base line, modulo a prime.
//!
//! A plane has the points a + t·b + s·c, where the base line is s = 0. As polynomials in t, the factors have constant leading
//! coefficients. So each can be made monic, and then its values at s = 0 determine it as a power series in s.

use poly_arith::univariate::dense::{self, inverse_modulo, monic, mul, quotient, remainder, trimmed};
use poly_arith::{Field, Integers, PrimeField, Ring};
use rand::Rng;

use super::Subject;
use super::base::OnLine;
use super::line::{Line, Part, Restriction, Sides, shape};
use super::parallel::ParallelLines;
use crate::Error;
use crate::black_box::Ask;
use crate::sampling::unit;

/// For each power of s, a polynomial in t.
pub(super) type Bivariate = Vec<Vec<u64>>;

pub(super) struct Planes {
    field: PrimeField,
    base: Line,
    /// The sum of the degrees of the two sides.
    degree: usize,
    /// On the base line.
    parts: Vec<Part>,
    splits: Vec<Split>,
    /// The box's leading coefficient in t, if it is a square-free polynomial.
    leading: Option<u64>,
    inverse_factorials: Vec<u64>,
}

/// A factor and the rest of its part, on the base line.
struct Split {
    part: usize,
    own: Vec<u64>,
    rest: Vec<u64>,
    /// Of `rest` modulo `own`.
    inverse: Vec<u64>,
    /// The factor's leading coefficient over ℤ. With it, the factor's other coefficients are short too.
    scale: u64,
}

impl Planes {
    /// `factors` are all that the subject has on the `base` line, where the degrees of its sides add up to `degree`.
    pub(super) fn new<Z: Integers>(
        field: PrimeField,
        subject: Subject,
        base: Line,
        degree: usize,
        factors: &[&OnLine<Z::Elem>],
        rng: &mut dyn Rng,
    ) -> Result<Self, Error> {
        let reduced = |factor: &OnLine<Z::Elem>| -> Vec<u64> {
            factor.polynomial.iter().map(|coefficient| Z::default().residue(coefficient, &field)).collect()
        };
        // The factors come by ascending exponent.
        let groups = || factors.chunk_by(|a, b| a.exponent == b.exponent);
        let (mut parts, mut splits) = (Vec::new(), Vec::new());
        for group in groups() {
            let whole = monic(
                &field,
                group.iter().fold(vec![1], |product, factor| mul(&field, &product, &reduced(factor))),
            );
            for factor in group.iter().map(|factor| reduced(factor)) {
                let scale = Some(factor[factor.len() - 1]).filter(|&top| top != 0).ok_or(Error::Unlucky)?;
                let own = monic(&field, factor);
                let rest = quotient(&field, &whole, &own);
                let inverse = inverse_modulo(&field, &rest, &own).ok_or(Error::Unlucky)?;
                splits.push(Split { part: parts.len(), own, rest, inverse, scale });
            }
            parts.push(Part { exponent: group[0].exponent, polynomial: whole });
        }
        let leading = match (&parts[..], subject.sides) {
            ([Part { exponent: 1, polynomial }], Sides::Both) => {
                let parameter = unit(&field, rng);
                let value = subject.black_box.value_at(&field, &base.point(&field, parameter))?;
                Some(field.div(&value, &dense::value(&field, polynomial, &parameter)).ok_or(Error::Unlucky)?)
            }
            _ => None,
        };
        let factorials = (1..=degree as u64 + 1)
            .scan(1, |product, next| Some(std::mem::replace(product, field.mul(product, &next))));
        let inverse_factorials =
            field.batch_inverse(&factorials.collect::<Vec<_>>()).ok_or(Error::Unlucky)?;
        Ok(Self { field, base, degree, parts, splits, leading, inverse_factorials })
    }

    /// The point with these t and s, on the plane in the direction `across`.
    pub(super) fn point(&self, across: &[u64], t: u64, s: u64) -> Vec<u64> {
        let mut point = self.base.point(&self.field, t);
        self.field.add_scaled(&mut point, &s, across);
        point
    }

    /// The `wanted` factors on one plane. There are none if one of them is a factor on the base line alone.
    pub(super) fn factors(
        &self,
        subject: Subject,
        across: &[u64],
        wanted: &[usize],
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<Bivariate>>, Error> {
        let degree_of_part = |&index: &usize| self.parts[self.splits[index].part].polynomial.len() - 1;
        let parts = match self.leading {
            Some(leading) => vec![self.whole_by_a_triangle(subject, across, leading)?],
            None => self.parts_by_lines(
                subject,
                across,
                wanted.iter().map(degree_of_part).max().unwrap_or(0),
                rng,
            )?,
        };
        let splits = wanted.iter().map(|&index| &self.splits[index]);
        Ok(splits.map(|split| split.lifted(&self.field, &parts[split.part])).collect())
    }

    /// The values of the `wanted` factors at one point. Where each is alone in its part, one line gives them.
    pub(super) fn values(
        &self,
        subject: Subject,
        point: &[u64],
        wanted: &[usize],
        rng: &mut dyn Rng,
    ) -> Result<Vec<u64>, Error> {
        let (field, splits) = (&self.field, || wanted.iter().map(|&index| &self.splits[index]));
        if splits().all(|split| split.rest.len() == 1) {
            let sides = self.parallel(point.to_vec()).restrict(field, subject.black_box, self.degree, rng)?;
            let parts = self.parts_of(subject, &sides)?;
            return Ok(splits()
                .map(|split| field.mul(&split.scale, &parts[split.part].polynomial[0]))
                .collect());
        }
        let across: Vec<u64> =
            point.iter().zip(&self.base.origin).map(|(to, from)| field.sub(to, from)).collect();
        let factors = self.factors(subject, &across, wanted, rng)?.ok_or(Error::Unlucky)?;
        Ok(factors.iter().map(|factor| value(field, factor, 0, 1)).collect())
    }

    /// The line through a point that is parallel to the base.
    fn parallel(&self, origin: Vec<u64>) -> Line {
        Line { origin, direction: self.base.direction.clone() }
    }

    /// Those of the box on such a line.
    fn parts_of(&self, subject: Subject, sides: &Restriction) -> Result<Vec<Part>, Error> {
        let parts = subject.sides.parts(&self.field, sides);
        if shape(&parts) == shape(&self.parts) { Ok(parts) } else { Err(Error::Unlucky) }
    }

    /// Each part of up to this `degree`, from as many lines.
    fn parts_by_lines(
        &self,
        subject: Subject,
        across: &[u64],
        degree: usize,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Bivariate>, Error> {
        let mut lines = vec![self.parts.clone()];
        let mut restrictions = ParallelLines::new(&self.field, subject.black_box, self.degree);
        for s in 1..=degree as u64 {
            let sides = restrictions.next(&self.parallel(self.point(across, 0, s)), rng)?;
            lines.push(self.parts_of(subject, &sides)?);
        }
        let part = |(index, on_base): (usize, &Part)| {
            let lines = lines.iter().take(on_base.polynomial.len());
            let mut rows: Bivariate = lines.map(|parts| parts[index].polynomial.clone()).collect();
            self.interpolate_columns(&mut rows);
            rows
        };
        Ok(self.parts.iter().enumerate().map(part).collect())
    }

    /// A polynomial box of degree D, made monic, from the D·(D + 1)/2 points with s ≥ 1 and t + s ≤ D.
    fn whole_by_a_triangle(
        &self,
        subject: Subject,
        across: &[u64],
        leading: u64,
    ) -> Result<Bivariate, Error> {
        let (field, degree) = (&self.field, self.degree);
        let next_in_row = |point: &Vec<u64>| {
            Some(
                point
                    .iter()
                    .zip(&self.base.direction)
                    .map(|(coordinate, step)| field.add(coordinate, step))
                    .collect(),
            )
        };
        let row = |s: usize| {
            std::iter::successors(Some(self.point(across, 0, s as u64)), next_in_row).take(degree + 1 - s)
        };
        let values = subject.black_box.values_at(field, &(1..=degree).flat_map(row).collect::<Vec<_>>())?;

        let scale = field.inverse(&leading).ok_or(Error::Unlucky)?;
        let mut values = values.iter().map(|value| field.mul(value, &scale));
        let on_base =
            (0..=degree as u64).map(|t| dense::value(field, &self.parts[0].polynomial, &t)).collect();
        let later = (1..=degree).map(|s| values.by_ref().take(degree + 1 - s).collect());
        let mut rows: Bivariate = std::iter::once(on_base).chain(later).collect();
        // In Newton's basis, the first values of a row give its first coefficients, whatever its degree.
        rows.iter_mut().for_each(|row| self.to_newton(row));
        self.interpolate_columns(&mut rows);
        rows.iter_mut().for_each(|row| self.newton_to_powers(row));
        Ok(rows)
    }

    /// Replaces the values at s = 0, 1, … by coefficients. No row is longer than the one before.
    fn interpolate_columns(&self, rows: &mut Bivariate) {
        for index in 0..rows[0].len() {
            let mut column: Vec<u64> = rows.iter().map_while(|row| row.get(index).copied()).collect();
            self.to_newton(&mut column);
            self.newton_to_powers(&mut column);
            rows.iter_mut().zip(column).for_each(|(row, coefficient)| row[index] = coefficient);
        }
    }

    /// From the values at 0, 1, … to the coefficients of 1, x, x·(x − 1), ….
    fn to_newton(&self, values: &mut [u64]) {
        for order in 1..values.len() {
            (order..values.len())
                .rev()
                .for_each(|index| values[index] = self.field.sub(&values[index], &values[index - 1]));
        }
        values
            .iter_mut()
            .zip(&self.inverse_factorials)
            .for_each(|(value, inverse)| *value = self.field.mul(value, inverse));
    }

    fn newton_to_powers(&self, coefficients: &mut [u64]) {
        for node in (1..coefficients.len()).rev() {
            for index in node..coefficients.len() - 1 {
                let carried = self.field.mul(&(node as u64), &coefficients[index + 1]);
                coefficients[index] = self.field.sub(&coefficients[index], &carried);
            }
        }
    }
}

impl Split {
    /// The factor of `part` on the plane, one power of s after another. There is none if the series has a term that no
    /// polynomial of the factor's degree has.
    fn lifted(&self, field: &PrimeField, part: &Bivariate) -> Option<Bivariate> {
        let (mut own, mut rest) = (vec![self.own.clone()], vec![self.rest.clone()]);
        for power in 1..=self.own.len() {
            let mut error = part.get(power).cloned().unwrap_or_default();
            error.resize(self.own.len() + self.rest.len() - 1, 0);
            for lower in 1..power {
                subtract_product(field, &mut error, &own[lower], &rest[power - lower]);
            }
            let reduced = remainder(field, &trimmed(field, error.clone()), &self.own);
            let next = remainder(field, &mul(field, &reduced, &self.inverse), &self.own);
            if next.len() + power > self.own.len() {
                return None;
            }
            subtract_product(field, &mut error, &next, &self.rest);
            rest.push(quotient(field, &trimmed(field, error), &self.own));
            own.push(next);
        }
        own.iter_mut().flatten().for_each(|coefficient| *coefficient = field.mul(coefficient, &self.scale));
        Some(own)
    }
}

fn subtract_product(field: &PrimeField, total: &mut [u64], a: &[u64], b: &[u64]) {
    a.iter()
        .enumerate()
        .for_each(|(shift, factor)| field.add_scaled(&mut total[shift..], &field.neg(factor), b));
}

pub(super) fn value(field: &PrimeField, polynomial: &Bivariate, t: u64, s: u64) -> u64 {
    polynomial
        .iter()
        .rfold(0, |higher, row| field.add(&field.mul(&higher, &s), &dense::value(field, row, &t)))
}
