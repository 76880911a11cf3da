//! Explicit polynomials as black boxes over every field.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use poly_arith::Field;
#[cfg(not(feature = "num-bigint"))]
pub use poly_arith::Gmp as Backend;
#[cfg(feature = "num-bigint")]
pub use poly_arith::NumBigint as Backend;

use poly_enum::{Algorithm, BlackBox, Error, InterpolationOptions, Monomial, Term};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng, rngs::StdRng};

pub type Terms<E> = BTreeMap<Monomial, E>;

pub fn config(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(5), cases, failure_persistence: None, ..Config::default() }
}

pub fn rng(seed: u64) -> StdRng {
    StdRng::seed_from_u64(seed)
}

pub fn options(change: impl FnOnce(&mut InterpolationOptions)) -> InterpolationOptions {
    let mut options = InterpolationOptions::default();
    change(&mut options);
    options
}

#[derive(Debug, Clone)]
pub struct Explicit {
    pub variables: usize,
    pub terms: Terms<i64>,
}

impl Explicit {
    pub fn new(terms: &[(i64, &[u64])]) -> Self {
        let monomial = |exponents: &[u64]| Monomial::new((0..).zip(exponents.iter().copied()));
        Self {
            variables: terms[0].1.len(),
            terms: terms.iter().map(|term| (monomial(term.1), term.0)).collect(),
        }
    }

    /// A random member of the class that `algorithm` takes.
    pub fn fitting(algorithm: Algorithm, variables: usize, terms: usize, seed: u64) -> Self {
        use Algorithm::*;
        let rng = &mut rng(seed);
        let degree = match algorithm {
            Delay | OneCall | Monotone => 1,
            DegreeTwo => 2,
            _ => 5,
        };
        let mut polynomial = Self { variables, terms: Terms::new() };
        for _ in 0..terms {
            let monomial = Monomial::new(
                (0..variables as u32).map(|i| (i, rng.random_range(1..=degree) * rng.random_range(0..2))),
            );
            if matches!(algorithm, Incremental | MonotoneIncremental) {
                polynomial.terms.retain(|other, _| !other.support().eq(monomial.support()));
            }
            let negative = if matches!(algorithm, Monotone | MonotoneIncremental) {
                seed % 2 == 1
            } else {
                rng.random()
            };
            polynomial.terms.insert(monomial, rng.random_range(1..1000) * if negative { -1 } else { 1 });
        }
        polynomial
    }

    pub fn bounds(&self) -> InterpolationOptions {
        options(|options| {
            options.total_degree = Some(self.terms.keys().map(Monomial::total_degree).max().unwrap_or(0));
            options.coefficient_bits = Some(10);
        })
    }

    pub fn over<F: Field>(&self, field: &F) -> Terms<F::Elem> {
        self.terms
            .iter()
            .map(|(monomial, &value)| (monomial.clone(), field.integer(value)))
            .filter(|term| !field.is_zero(&term.1))
            .collect()
    }
}

impl<F: Field> BlackBox<F> for Explicit {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        let values = self
            .terms
            .iter()
            .map(|(monomial, &value)| field.mul(&field.integer(value), &monomial.evaluate(field, point)));
        Ok(values.fold(field.zero(), |sum, value| field.add(&sum, &value)))
    }
}

/// The terms of a run, none of which may come twice.
pub fn gather<E: Send>(
    run: impl FnOnce(&mut (dyn FnMut(Term<E>) -> ControlFlow<()> + Send)) -> Result<ControlFlow<()>, Error>,
) -> Result<Terms<E>, Error> {
    let mut terms = Terms::new();
    let flow = run(&mut |term| {
        assert!(terms.insert(term.monomial, term.coefficient).is_none());
        ControlFlow::Continue(())
    })?;
    assert!(flow.is_continue());
    Ok(terms)
}
