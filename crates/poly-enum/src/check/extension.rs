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

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::*;
    use crate::Monomial;

    /// The box of x^exponent, which may know its degree.
    struct Power {
        exponent: u64,
        is_degree_certain: bool,
    }

    impl BlackBox<Extension> for Power {
        fn variables(&self) -> usize {
            1
        }
        fn evaluate(&self, field: &Extension, point: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
            Ok(field.pow(&point[0], self.exponent))
        }
        fn certain_degree(&self) -> Option<u64> {
            self.is_degree_certain.then_some(self.exponent)
        }
    }

    const PRIME: u64 = 65_537;

    fn new_check(
        black_box: &impl BlackBox<Extension>,
        options: &InterpolationOptions,
    ) -> Option<ExtensionCheck> {
        let base = PrimeField::new(PRIME).unwrap();
        ExtensionCheck::new(&base, black_box, options, &mut StdRng::seed_from_u64(0)).unwrap()
    }

    #[test]
    fn the_number_of_points_follows_the_certain_degree() {
        let options = InterpolationOptions { total_degree: Some(1), ..InterpolationOptions::default() };
        let points = |exponent, is_degree_certain| {
            new_check(&Power { exponent, is_degree_certain }, &options).map(|check| check.check.points.len())
        };
        assert_eq!(points(PRIME / 2, true), None);
        assert_eq!(points(PRIME / 2 + 1, true), Some(1));
        assert_eq!(points(1, false), Some(1));
        // Coordinates of 62 bits leave 8 for each point, and ε asks for 30.
        assert_eq!(points(1 << 54, true), Some(4));
        let unchecked = InterpolationOptions { check: false, ..options.clone() };
        assert!(new_check(&Power { exponent: PRIME, is_degree_certain: true }, &unchecked).is_none());
    }

    #[test]
    fn x_does_not_pass_for_its_pth_power() {
        let black_box = Power { exponent: PRIME, is_degree_certain: true };
        let start = || new_check(&black_box, &InterpolationOptions::default()).unwrap();
        for (exponent, expected) in [(PRIME, Ok(())), (1, Err(WITHIN_CLASS.broken()))] {
            let mut by_terms = start();
            for coefficient in [3, PRIME - 2] {
                by_terms.add(&Term { coefficient, monomial: Monomial::new([(0, exponent)]) });
            }
            assert_eq!(by_terms.finish(&black_box), expected);

            let mut by_values = start();
            by_values.add_values(|field, point| field.pow(&point[0], exponent));
            assert_eq!(by_values.finish(&black_box), expected);
        }
    }
}
