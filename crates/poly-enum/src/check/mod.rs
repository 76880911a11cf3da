//! The comparison of a result with its box at fresh points, which also guards against a box that is outside an
//! algorithm's class. `budget` says how many points and primes ε calls for.

pub(crate) mod budget;
mod extension;
pub(crate) mod quotients;

pub(crate) use extension::ExtensionCheck;
use poly_arith::Field;
use rand::Rng;

use crate::black_box::Ask;
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Points, Restricted, Term};

/// What an algorithm assumes, and what to use when that is false.
#[derive(Clone, Copy)]
pub(crate) struct Promise {
    pub(crate) class: &'static str,
    pub(crate) alternative: &'static str,
}

impl Promise {
    pub(crate) const ANY_POLYNOMIAL: &str = "the algorithm ben-or-tiwari takes any polynomial";

    pub(crate) fn broken(self) -> Error {
        Error::BrokenPromise { promise: self.class.into(), alternative: self.alternative }
    }
}

pub(crate) const WITHIN_BOUNDS: Promise = Promise {
    class: "one within the stated bounds on degree and terms",
    alternative: "the algorithm ben-or-tiwari needs no bounds",
};

pub(crate) const MULTILINEAR: Promise =
    Promise { class: "multilinear", alternative: Promise::ANY_POLYNOMIAL };

/// Whether the polynomial with the values of `value_at` is the box, with at most the chance ε of a false yes.
pub(crate) fn agrees<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    total_degree: Option<u64>,
    epsilon: f64,
    rng: &mut dyn Rng,
    value_at: impl Fn(&[F::Elem]) -> F::Elem,
) -> Result<bool, Error> {
    let options = InterpolationOptions { epsilon, total_degree, ..InterpolationOptions::default() };
    let mut check = Check::new(field, black_box.variables(), &options, WITHIN_BOUNDS, rng)?;
    check.add_values(field, value_at);
    check.holds(field, black_box)
}

/// The same for a list of terms, which may exceed the `stated` total degree.
pub(crate) fn terms_agree<'a, F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    terms: impl Iterator<Item = (&'a Monomial, F::Elem)> + Clone,
    stated: Option<u64>,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    let total_degree = terms.clone().map(|(monomial, _)| monomial.total_degree()).max().max(stated);
    agrees(field, black_box, total_degree, epsilon, rng, |point| {
        let values = terms
            .clone()
            .map(|(monomial, coefficient)| field.mul(&coefficient, &monomial.evaluate(field, point)));
        values.fold(field.zero(), |sum, value| field.add(&sum, &value))
    })
}

/// Whether the degree in every variable is at most 1, from three calls for each. Two elements are too few to show that.
pub(crate) fn is_multilinear<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    if field.order() == Some(2) {
        return Ok(false);
    }
    let options = InterpolationOptions { check: true, ..options.clone() };
    let check = Check::new(field, black_box.variables(), &options, MULTILINEAR, rng)?;
    for variable in 0..black_box.variables() {
        if !check.has_degree_at_most(field, black_box, variable, 1)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Refuses a box that has a higher degree in some variable, with three calls for each.
pub(crate) fn require_multilinear<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<(), Error> {
    Check::new(field, black_box.variables(), options, MULTILINEAR, rng)?.degree_at_most(field, black_box, 1)
}

/// The sum of the terms given out, at fresh points on which no decision depends.
pub(crate) struct Check<E> {
    points: Vec<Vec<E>>,
    sums: Vec<E>,
    pub(crate) promise: Promise,
}

impl<E: Clone + PartialEq> Check<E> {
    /// It has no points, and so accepts anything, if `options.check` is off.
    pub(crate) fn new<F: Field<Elem = E>, R: Rng + ?Sized>(
        field: &F,
        variables: usize,
        options: &InterpolationOptions,
        promise: Promise,
        rng: &mut R,
    ) -> Result<Self, Error> {
        let degree = budget::allowed_degree(field, options.total_degree.unwrap_or(0));
        let mut sampler = Sampler::new(field, Some(Points::Large), degree, options.confidence()?, rng)?;
        let count = if options.check { sampler.repeats } else { 0 };
        let points = (0..count).map(|_| sampler.point(field, variables, 0..variables as u32)).collect();
        Ok(Self { points, sums: vec![field.zero(); count], promise })
    }

    pub(crate) fn add<F: Field<Elem = E>>(&mut self, field: &F, term: &Term<E>) {
        self.add_values(field, |point| term.evaluate(field, point));
    }

    /// Adds the polynomial that has these values.
    pub(crate) fn add_values<F: Field<Elem = E>>(&mut self, field: &F, value_at: impl Fn(&[E]) -> E) {
        for (sum, point) in self.sums.iter_mut().zip(&self.points) {
            *sum = field.add(sum, &value_at(point));
        }
    }

    /// Whether the terms added agree with the box.
    fn holds<F: Field<Elem = E>>(&self, field: &F, black_box: &impl BlackBox<F>) -> Result<bool, Error> {
        Ok(black_box.values_at(field, &self.points)? == self.sums)
    }

    pub(crate) fn finish<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
    ) -> Result<(), Error> {
        if self.holds(field, black_box)? { Ok(()) } else { Err(self.promise.broken()) }
    }

    /// Tests that the box is just `term` on the support of `term`, before a wrong one is given out.
    pub(crate) fn is_alone_on_its_support<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        term: &Term<E>,
    ) -> Result<(), Error> {
        let restricted = Restricted::new(black_box, &term.monomial.support().collect::<Vec<_>>());
        match self.points.first() {
            Some(point) if restricted.value_at(field, point)? != term.evaluate(field, point) => {
                Err(self.promise.broken())
            }
            _ => Ok(()),
        }
    }

    /// Tests the degree in each variable before a search that a higher one would make exponential.
    pub(crate) fn degree_at_most<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        degree: usize,
    ) -> Result<(), Error> {
        (0..black_box.variables())
            .try_for_each(|variable| self.degree_in_at_most(field, black_box, variable, degree))
    }

    /// The same for one variable, with `degree` + 2 calls at each point.
    pub(crate) fn degree_in_at_most<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        variable: usize,
        degree: usize,
    ) -> Result<(), Error> {
        if self.has_degree_at_most(field, black_box, variable, degree)? {
            Ok(())
        } else {
            Err(self.promise.broken())
        }
    }

    fn has_degree_at_most<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        variable: usize,
        degree: usize,
    ) -> Result<bool, Error> {
        if field.order().is_some_and(|order| order <= degree as u64 + 2) {
            return Ok(true);
        }
        let weights = leading_weights(field, degree + 1)?;
        for point in &self.points {
            let moved = |node: u64| {
                let mut moved = point.clone();
                moved[variable] = field.add(&point[variable], &field.element(node));
                moved
            };
            let values =
                black_box.values_at(field, &(1..=weights.len() as u64).map(moved).collect::<Vec<_>>())?;
            if !field.is_zero(&field.dot(&weights, &values)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The weights that turn the values of a polynomial of at most this degree, at the field's elements 1 to
/// `degree + 1`, into its coefficient of that degree.
pub(crate) fn leading_weights<F: Field>(field: &F, degree: usize) -> Result<Vec<F::Elem>, Error> {
    let too_small =
        || Error::FieldTooSmall { order: field.order().unwrap_or(u64::MAX), needed: degree as u64 + 1 };
    if field.order().is_some_and(|order| order <= degree as u64 + 1) {
        return Err(too_small());
    }
    let nodes: Vec<F::Elem> = (1..=degree as u64 + 1).map(|index| field.element(index)).collect();
    let distance = |node: &F::Elem| {
        let others = nodes.iter().filter(|other| *other != node);
        others.fold(field.one(), |product, other| field.mul(&product, &field.sub(node, other)))
    };
    field.batch_inverse(&nodes.iter().map(distance).collect::<Vec<_>>()).ok_or_else(too_small)
}

#[cfg(test)]
mod tests;
