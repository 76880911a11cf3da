//! A Python function as a black box.

use std::sync::OnceLock;

use poly_arith::{NumBigint, PrimeField};
use poly_enum::quotient::{QuotientBox, Reply};
use poly_enum::{Error, Input, Modulus, OutsideBox};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::factors::{Factors, factor};
use crate::polynomial::{Terms, interpolate};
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

impl OutsideBox<NumBigint> for Callable {}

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
    explain: bool,
    settings: Settings,
) -> PyResult<Vec<Vec<Terms>>> {
    let field =
        modulus.map(PrimeField::new).transpose().map_err(|error| PyValueError::new_err(error.to_string()))?;
    let [variables, ..] = shape;
    with_callable(py, function, shape, |callable| {
        let input = if is_sparse { Input::sparse_box } else { Input::quotient_box }(NumBigint, callable);
        let run = Run::new(settings);
        let rng = &mut run.rng();
        let found = interpolate(input.modulo(field.map(Modulus::Word))?, None, explain, &run, rng)?;
        found
            .iter()
            .map(|output| Ok(Terms::sides(output.listed(&run.progress, rng)?, variables, settings)))
            .collect()
    })
}

/// The factors of each output.
#[pyfunction]
pub fn factors_of_callable(
    py: Python<'_>,
    function: Py<PyAny>,
    shape: [usize; 3],
    explain: bool,
    settings: Settings,
) -> PyResult<Vec<Factors>> {
    with_callable(py, function, shape, |callable| {
        factor(
            Input::quotient_box(NumBigint, callable),
            callable.variables,
            explain,
            &Run::new(settings),
            settings,
        )
    })
}

/// Runs `work` without the interpreter's lock. An exception of the function takes the place of its result.
fn with_callable<T: Send>(
    py: Python<'_>,
    function: Py<PyAny>,
    [variables, outputs, parallel_calls]: [usize; 3],
    work: impl FnOnce(&Callable) -> Result<T, poly_problems::Error> + Send,
) -> PyResult<T> {
    let callable = Callable { function, variables, outputs, parallel_calls, exception: OnceLock::new() };
    let outcome = py.detach(|| guarded(|| work(&callable)));
    callable.exception.into_inner().map_or(outcome, Err)
}
