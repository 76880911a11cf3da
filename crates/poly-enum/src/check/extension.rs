//! The final check for a prime field that is too small to tell x^p from x.

use std::collections::HashMap;

use poly_arith::{Extension, Field, PrimeField, Ring};
use rand::Rng;

use super::budget::{self, ASSUMED_DEGREE};
use super::{Check, Promise};
use crate::black_box::Ask;
use crate::{BlackBox, Error, InterpolationOptions, Term};

const WITHIN_CLASS: Promise = Promise {
    class: "in the algorithm's class and within the stated bounds, although it takes the same values modulo the prime",
    alternative: "the algorithm ben-or-tiwari takes any polynomial, given a true bound on its degree",
};

/// The sum of the terms given out, at fresh points of a large extension field.
pub(crate) struct ExtensionCheck {
    field: Extension,
    check: Check<Vec<u64>>,
    /// The values at the points of each power of a variable that has occurred. Products are slow in this field.
    powers: HashMap<(u32, u64), Vec<Vec<u64>>>,
}

impl ExtensionCheck {
    /// There is none if the check in `base` suffices for the degree of the box.
    pub(crate) fn new(
        base: &PrimeField,
        black_box: &impl BlackBox<Extension>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Self>, Error> {
        let degree = black_box.certain_degree().unwrap_or(ASSUMED_DEGREE);
        let allowed_for = budget::allowed_degree(base, options.total_degree.unwrap_or(0));
        if !options.check || degree <= allowed_for {
            return Ok(None);
        }
        let field = Extension::beyond_a_word(*base);
        let options = InterpolationOptions { total_degree: Some(degree), ..options.clone() };
        let check = Check::new(&field, black_box.variables(), &options, WITHIN_CLASS, rng)?;
        Ok(Some(Self { field, check, powers: HashMap::new() }))
    }

    pub(crate) fn add(&mut self, term: &Term<u64>) {
        const MAX_POWERS: usize = 1 << 16;
        let Self { field, check, powers } = self;
        if powers.len() > MAX_POWERS {
            powers.clear();
        }
        let mut values = vec![field.element(term.coefficient); check.points.len()];
        for &(variable, exponent) in term.monomial.powers() {
            let at_points =
                || check.points.iter().map(|point| field.pow(&point[variable as usize], exponent)).collect();
            let power = powers.entry((variable, exponent)).or_insert_with(at_points);
            values.iter_mut().zip(power).for_each(|(value, factor)| *value = field.mul(value, factor));
        }
        check.sums.iter_mut().zip(&values).for_each(|(sum, value)| *sum = field.add(sum, value));
    }

    /// Adds the polynomial that has these values in the extension.
    pub(crate) fn add_values(&mut self, value_at: impl Fn(&Extension, &[Vec<u64>]) -> Vec<u64>) {
        self.check.add_values(&self.field, |point| value_at(&self.field, point));
    }

    /// A box that has no values in the extension passes: nothing more can be learnt from it.
    pub(crate) fn finish(&self, black_box: &impl BlackBox<Extension>) -> Result<(), Error> {
        match black_box.values_at(&self.field, &self.check.points) {
            Ok(values) if values != self.check.sums => Err(WITHIN_CLASS.broken()),
            _ => Ok(()),
        }
    }
}
