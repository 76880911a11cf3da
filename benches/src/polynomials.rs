//! Black boxes for the interpolation benchmarks.

use std::collections::BTreeMap;

use poly_arith::{Field, PrimeField};
use poly_enum::{BlackBox, Error, Monomial};
use poly_linalg::{Matrix, determinant};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// The determinant of a matrix of distinct variables, with its structure hidden.
pub fn generic_determinant(order: usize) -> impl BlackBox<PrimeField> + Sync {
    poly_enum::from_fn(order * order, move |field: &PrimeField, point| {
        determinant(field, &Matrix::from_fn(order, order, |i, j| point[i * order + j])).expect("it is square")
    })
}

/// A polynomial with random terms, evaluated term by term.
pub struct Sparse {
    variables: usize,
    /// The coefficient of each monomial.
    pub terms: BTreeMap<Monomial, i64>,
    /// The first factor of every term, then the second, and so on: independent products overlap in the CPU.
    factors: Vec<Vec<u32>>,
}

impl Sparse {
    /// `count` monomials that are products of `total_degree` random variables, all distinct if `multilinear`.
    pub fn random(variables: usize, count: usize, total_degree: usize, multilinear: bool) -> Self {
        let (mut rng, mut terms) = (StdRng::seed_from_u64(count as u64), BTreeMap::new());
        while terms.len() < count {
            let factors: Vec<usize> = match multilinear {
                true => rand::seq::index::sample(&mut rng, variables, total_degree).into_vec(),
                false => (0..total_degree).map(|_| rng.random_range(0..variables)).collect(),
            };
            terms.insert(
                Monomial::new(factors.into_iter().map(|variable| (variable as u32, 1))),
                rng.random_range(1..1000),
            );
        }
        let factor = |monomial: &Monomial, position: usize| {
            monomial
                .powers()
                .iter()
                .flat_map(|&(variable, exponent)| (0..exponent).map(move |_| variable))
                .nth(position)
        };
        let factors = (0..total_degree)
            .map(|position| terms.keys().filter_map(|monomial| factor(monomial, position)).collect())
            .collect();
        Self { variables, terms, factors }
    }
}

impl<F: Field> BlackBox<F> for Sparse {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        let mut values: Vec<_> = self.terms.values().map(|&value| field.integer(value)).collect();
        let Some((last, others)) = self.factors.split_last() else {
            return Ok(values.pop().unwrap_or_else(|| field.zero()));
        };
        for variables in others {
            values
                .iter_mut()
                .zip(variables)
                .for_each(|(value, &variable)| *value = field.mul(value, &point[variable as usize]));
        }
        Ok(field
            .dot(&values, &last.iter().map(|&variable| point[variable as usize].clone()).collect::<Vec<_>>()))
    }
}

/// The product of `factors` random polynomials of ten terms in separate variables: 10^`factors` terms that
/// are cheap to evaluate.
pub fn product_of_sums(factors: usize) -> impl BlackBox<PrimeField> + Sync {
    use poly_arith::Ring;
    let factor = Sparse::random(6, 10, 3, true);
    poly_enum::from_fn(6 * factors, move |field: &PrimeField, point| {
        point.chunks(6).fold(1, |product, part| {
            field.mul(&product, &factor.evaluate(field, part).expect("it has a value"))
        })
    })
}
