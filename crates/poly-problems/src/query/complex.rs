//! The total for complex weights a + b·i. The exact one is a polynomial in t for the weights a + b·t, taken at i.

use poly_arith::{Fraction, Integers, Rationals};
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::Query;
use super::measure::Measure;
use super::reduce::Reduced;
use super::way::Want;
use crate::float::{Float, Rounded, Signed};
use crate::{Error, Weight};

/// The real part and the imaginary one.
type Parts<E> = [Fraction<E>; 2];

impl Query<'_> {
    /// The real and the imaginary part of the total weight, if the graph's weights have these `imaginary` parts. All solutions
    /// must have one size, and it takes one real total more than that size.
    ///
    /// # Errors
    /// As [`total`](Self::total), if there is not one part for each edge, and if the solutions differ in size.
    pub fn complex_total<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        imaginary: &[Weight],
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Parts<Z::Elem>, Report), Error> {
        let (z, mut report) = (integers, Report::default());
        let scaled = Measure::of_products(z, &[self.real_parts(imaginary)?, imaginary.into()].concat());
        let (mut values, mut size) = (Vec::new(), 0);
        if let Some(reduced) = &self.reduce()?.and_then(Reduced::simplified) {
            let (real, imaginary) = scaled.weights.as_deref().unwrap_or_default().split_at(imaginary.len());
            let (mut weights, imaginary) = (reduced.own(real), reduced.own(imaginary));
            size = self.case(z, reduced, &Measure::plain(), options).size(&mut rng)?;
            let mut options = options.clone();
            options.epsilon = (options.epsilon / (size + 1) as f64).max(f64::MIN_POSITIVE);
            for _ in 0..=size {
                let measure = Measure { weights: Some(weights.clone()), ..Measure::plain() };
                let counted = self.case(z, reduced, &measure, &options).count(Want::Total, &mut rng)?;
                report.absorb(&counted.report);
                values.push(counted.total);
                weights.iter_mut().zip(&imaginary).for_each(|(weight, step)| *weight = z.add(weight, step));
            }
        }
        let denominator = z.pow(&scaled.unit(z), size as u64);
        let fraction = |part| Rationals(*z).fraction(&part, &denominator).expect("the scale is not zero");
        Ok((value_at_i(z, values).map(fraction), report))
    }

    /// The same as [`total_in_floats`](Self::total_in_floats) would give it: within 10⁻⁹ of its modulus.
    ///
    /// # Errors
    /// As [`complex_total`](Self::complex_total).
    pub fn complex_total_in_floats<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        imaginary: &[Weight],
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<([Float; 2], Report), Error> {
        let weight =
            |(real, &imaginary)| Signed::complex(Signed::of_weight(real), Signed::of_weight(imaginary));
        let weights = self.real_parts(imaginary)?.into_iter().zip(imaginary).map(weight).collect();
        if let Some((totals, report)) =
            self.count_in(integers, Some(weights), Want::Total, options, &mut rng)?
        {
            return Ok((totals.total.parts(), report));
        }
        let (parts, report) = self.complex_total(integers, imaginary, options, rng)?;
        let rounded = |integer: &Z::Elem| Float::of_integer(integers, integer);
        Ok((parts.map(|part| rounded(part.numerator()) / rounded(part.denominator())), report))
    }

    fn real_parts(&self, imaginary: &[Weight]) -> Result<Vec<Weight>, Error> {
        let (parts, edges) = (imaginary.len(), self.graph.edges());
        if parts != edges {
            return Err(Error::Invalid(format!("there are {parts} imaginary parts for {edges} edges")));
        }
        if self.problem.on(self.graph).size(self.graph.vertices()).is_none() {
            return Err(Error::Invalid("complex weights are for solutions that all have one size".into()));
        }
        self.weights()
    }
}

/// The value of the polynomial with integer coefficients that has these `values` at 0, 1, 2, …, by Newton's differences.
fn value_at_i<Z: Integers>(z: &Z, mut values: Vec<Z::Elem>) -> [Z::Elem; 2] {
    for degree in 1..values.len() {
        for index in (degree..values.len()).rev() {
            let difference = z.sub(&values[index], &values[index - 1]);
            values[index] =
                z.quotient(&difference, &z.integer(degree as i64)).expect("the degree is not zero");
        }
    }
    values.iter().enumerate().rev().fold([z.zero(), z.zero()], |[real, imaginary], (node, coefficient)| {
        // This multiplies by i − node.
        let node = z.integer(node as i64);
        [
            z.sub(coefficient, &z.add(&z.mul(&real, &node), &imaginary)),
            z.sub(&real, &z.mul(&imaginary, &node)),
        ]
    })
}
