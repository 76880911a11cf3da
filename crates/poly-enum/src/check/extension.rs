//! The final check for a prime field that is too small to tell x^p from x.

use poly_arith::{Extension, Field, PrimeField, Ring};
use rand::Rng;

use super::{ASSUMED_DEGREE, Check, Promise};
use crate::black_box::Ask;
use crate::engine::Factored;
use crate::{BlackBox, Error, InterpolationOptions, Term};

const WITHIN_CLASS: Promise = Promise {
    class: "in the algorithm's class and within the stated bounds, although it takes the same values modulo the prime",
    alternative: "the algorithm ben-or-tiwari takes any polynomial, given a true bound on its degree",
};

/// The sum of the terms given out, at fresh points of a large extension field.
pub(crate) struct ExtensionCheck {
    field: Extension,
    check: Check<Vec<u64>>,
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
        let allowed_for = options.total_degree.unwrap_or(0).max(ASSUMED_DEGREE).min((base.modulus() - 1) / 2);
        if !options.check || degree <= allowed_for {
            return Ok(None);
        }
        let field = Extension::beyond_a_word(*base);
        let options = InterpolationOptions { total_degree: Some(degree), ..options.clone() };
        let check = Check::new(&field, black_box.variables(), &options, WITHIN_CLASS, rng)?;
        Ok(Some(Self { field, check }))
    }

    pub(crate) fn add(&mut self, term: &Term<u64>) {
        self.check.add_parts(&self.field, &self.field.element(term.coefficient), &term.monomial);
    }

    pub(crate) fn add_all(&mut self, polynomial: &Factored<u64>) {
        let field = &self.field;
        for (sum, point) in self.check.sums.iter_mut().zip(&self.check.points) {
            let value = polynomial.fold(
                field,
                |&weight| field.element(weight),
                |variable| point[variable as usize].clone(),
            );
            *sum = field.add(sum, &value);
        }
    }

    /// A box that has no values in the extension passes: nothing more can be learnt from it.
    pub(crate) fn finish(&self, black_box: &impl BlackBox<Extension>) -> Result<(), Error> {
        match black_box.values_at(&self.field, &self.check.points) {
            Ok(values) if values != self.check.sums => Err(WITHIN_CLASS.broken()),
            _ => Ok(()),
        }
    }
}
