//! Algorithm 1.

use poly_arith::Field;
use rand::Rng;

use super::identity::not_zero_on;
use crate::check::Promise;
use crate::sampling::Sampler;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

pub(super) const DISTINCT_SUPPORTS: Promise = Promise {
    class: "one whose monomials have distinct supports, within the stated degrees",
    alternative: Promise::ANY_POLYNOMIAL,
};

/// Algorithm 1: one term of a polynomial whose monomials have distinct supports, or `None` if it is zero.
/// A constant term counts, with the empty support.
///
/// It makes n + 1 identity tests, each with error ε/(n + 1), and then at most n + 1 calls.
///
/// # Errors
/// If no bound on the degree is given, the field is too small for it, the box fails, or what it finds is
/// not a single term.
pub fn find_monomial<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    options: &InterpolationOptions,
    rng: &mut R,
) -> Result<Option<Term<F::Elem>>, Error> {
    let variables = black_box.variables();
    let confidence = options.confidence()? + (variables as f64 + 1.0).log2();
    let mut sampler =
        Sampler::new(field, options.points, options.required_total_degree(variables)?, confidence, rng)?;
    let reader = TermReader::new(field, options, variables, DISTINCT_SUPPORTS)?;
    minimal_support(field, &black_box, &mut sampler)?
        .map(|support| reader.read(field, &black_box, &support))
        .transpose()
}

/// A minimal set of variables on which the box is not zero.
pub(super) fn minimal_support<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    sampler: &mut Sampler,
) -> Result<Option<Vec<u32>>, Error> {
    let mut support: Vec<u32> = (0..black_box.variables() as u32).collect();
    if !not_zero_on(field, black_box, sampler, &support)? {
        return Ok(None);
    }
    for variable in support.clone() {
        let without: Vec<u32> = support.iter().copied().filter(|&other| other != variable).collect();
        if not_zero_on(field, black_box, sampler, &without)? {
            support = without;
        }
    }
    Ok(Some(support))
}

/// Reads λ·Xᵉ from its values at (1, …, 1), and there with one variable set to `base`.
pub(super) struct TermReader<E> {
    /// Its powers up to `degree` are distinct, which those of 2 need not be in a finite field.
    base: E,
    degree: u64,
    promise: Promise,
}

impl<E: Clone + PartialEq> TermReader<E> {
    pub(super) fn new<F: Field<Elem = E>>(
        field: &F,
        options: &InterpolationOptions,
        variables: usize,
        promise: Promise,
    ) -> Result<Self, Error> {
        // Exponents are found by trying each.
        const MAX_DEGREE: u64 = 1 << 24;
        let degree = options.required_total_degree(variables)?.min(options.degree.unwrap_or(u64::MAX));
        if degree > MAX_DEGREE {
            return Err(Error::Invalid(format!(
                "this algorithm reads exponents up to {MAX_DEGREE}; {}",
                Promise::ANY_POLYNOMIAL
            )));
        }
        let has_high_order = |base: &E| {
            let mut powers = std::iter::successors(Some(base.clone()), |power| Some(field.mul(power, base)));
            field.characteristic() == Some(0)
                || powers.by_ref().take(degree as usize).all(|power| power != field.one())
        };
        let order = field.order().unwrap_or(u64::MAX);
        let base = (2..order).map(|index| field.element(index)).find(has_high_order);
        Ok(Self { base: base.ok_or(Error::FieldTooSmall { order, needed: degree + 1 })?, degree, promise })
    }

    pub(super) fn read<F: Field<Elem = E>>(
        &self,
        field: &F,
        black_box: &impl BlackBox<F>,
        support: &[u32],
    ) -> Result<Term<E>, Error> {
        let mut points = vec![vec![field.zero(); black_box.variables()]; support.len() + 1];
        for (raised, point) in points.iter_mut().enumerate() {
            for (position, &variable) in support.iter().enumerate() {
                point[variable as usize] = if position == raised { self.base.clone() } else { field.one() };
            }
        }
        let mut values = black_box.evaluate_batch(field, &points)?;
        let coefficient =
            values.pop().filter(|value| !field.is_zero(value)).ok_or_else(|| self.promise.broken())?;
        let power = |(&variable, value): (&u32, &E)| {
            let multiples = std::iter::successors(Some(coefficient.clone()), |multiple| {
                Some(field.mul(multiple, &self.base))
            });
            let found = (0..=self.degree).zip(multiples).skip(1).find(|pair| pair.1 == *value);
            found.map(|pair| (variable, pair.0)).ok_or_else(|| self.promise.broken())
        };
        let powers: Vec<_> = support.iter().zip(&values).map(power).collect::<Result<_, _>>()?;
        Ok(Term { coefficient, monomial: Monomial::new(powers) })
    }
}
