//! A Python function as a black box.

use std::sync::OnceLock;

use poly_arith::{NumBigint, PrimeField, Ring};
use poly_enum::quotient::{self, QuotientBox, Reply};
use poly_enum::{BlackBox, Error, Term, sparse};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::numbers::Q;
use crate::polynomial::Terms;
use crate::settings::{Run, Settings};
use crate::work::guarded;

struct Callable {
    /// Takes a prime and points, and returns the reply at each.
    function: Py<PyAny>,
    variables: usize,
    outputs: usize,
    parallel_calls: usize,
    /// What the function raised, which the caller gets back as it is.
    exception: OnceLock<PyErr>,
}

impl QuotientBox<PrimeField> for Callable {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn replies(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<Reply<u64>>, Error> {
        let replies = Python::attach(|py| {
            self.function.bind(py).call1((field.modulus(), points))?.extract::<Vec<Reply<u64>>>()
        });
        replies.map_err(|exception| {
            let _ = self.exception.set(exception);
            Error::BlackBox("it raised an exception".into())
        })
    }

    fn parallel_calls(&self) -> usize {
        self.parallel_calls
    }
}

impl BlackBox<PrimeField> for Callable {
    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.evaluate_batch(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        self.replies(field, points)?
            .into_iter()
            .map(|reply| reply?.pop())
            .collect::<Option<_>>()
            .ok_or(Error::Undefined(None))
    }
}

impl Callable {
    fn interpolate(
        &self,
        field: Option<PrimeField>,
        is_sparse: bool,
        settings: Settings,
    ) -> Result<Vec<Vec<Terms>>, Error> {
        let run = Run::new(settings);
        let (options, rng) = (run.for_interpolation(), &mut run.rng());
        let whole = |terms: Vec<Term<u64>>| {
            terms
                .into_iter()
                .map(|term| Term { coefficient: Q.integer(term.coefficient as i64), monomial: term.monomial })
                .collect()
        };
        if is_sparse {
            let terms = match field {
                Some(field) => whole(sparse::ben_or_tiwari(&field, self, &options, rng)?),
                None => sparse::ben_or_tiwari_rational(&NumBigint, self, &options, rng)?,
            };
            return Ok(vec![Terms::listed(terms, self.variables, settings)]);
        }
        let sides =
            |numerator, denominator| Terms::of_sides(numerator, denominator, self.variables, settings);
        Ok(match field {
            Some(field) => {
                let found = quotient::over_field(&field, self, &options, rng)?.into_iter();
                found.map(|quotient| sides(whole(quotient.numerator), whole(quotient.denominator))).collect()
            }
            None => {
                let found = quotient::over_rationals(&NumBigint, self, &options, rng)?.into_iter();
                found.map(|quotient| sides(quotient.numerator, quotient.denominator)).collect()
            }
        })
    }
}

/// The terms of each output, or those of its two sides. `shape` has the numbers of variables, outputs and parallel calls.
///
/// It runs on the interpreter's thread, where the function sees Ctrl-C.
#[pyfunction]
pub fn of_callable(
    py: Python<'_>,
    function: Py<PyAny>,
    shape: [usize; 3],
    modulus: Option<u64>,
    is_sparse: bool,
    settings: Settings,
) -> PyResult<Vec<Vec<Terms>>> {
    let field =
        modulus.map(PrimeField::new).transpose().map_err(|error| PyValueError::new_err(error.to_string()))?;
    let [variables, outputs, parallel_calls] = shape;
    let callable = Callable { function, variables, outputs, parallel_calls, exception: OnceLock::new() };
    let outcome = py.detach(|| guarded(|| Ok(callable.interpolate(field, is_sparse, settings)?)));
    callable.exception.into_inner().map_or(outcome, Err)
}
