//! Irreducible factors, on their way to Python.

use poly_arith::NumBigint;
use poly_enum::{Factorization, Goal, Input};
use poly_problems::Error;
use pyo3::prelude::*;

use crate::numbers::{Rational, number};
use crate::polynomial::{OfText, Terms, names_and_notes, tell};
use crate::settings::{Run, Settings};
use crate::work::interruptible;

/// A constant, and the factors with their exponents.
#[pyclass(frozen)]
#[derive(Debug)]
pub struct Factors {
    constant: Rational,
    factors: Vec<(Terms, i64)>,
}

#[pymethods]
impl Factors {
    fn constant<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        number(py, &self.constant)
    }

    fn factors(&self) -> Vec<(Terms, i64)> {
        self.factors.clone()
    }
}

/// Those of each output. With `explain` the plan goes to Python's standard error.
pub fn factor(
    input: Input<NumBigint>,
    variables: usize,
    explain: bool,
    run: &Run,
    settings: Settings,
) -> Result<Vec<Factors>, Error> {
    let mut goal = Goal::default();
    goal.explain = explain.then_some(&tell);
    let for_python = |Factorization { constant, factors, .. }| {
        let with_terms =
            |(factor, exponent)| (Terms::sides(factor, variables, settings).swap_remove(0), exponent);
        Factors { constant, factors: factors.into_iter().map(with_terms).collect() }
    };
    Ok(poly_enum::factor(input, goal, &run.for_interpolation(), &mut run.rng())?
        .into_iter()
        .map(for_python)
        .collect())
}

/// Each result is its factors.
#[pyfunction]
pub fn factors_of_text(
    py: Python<'_>,
    text: String,
    explain: bool,
    settings: Settings,
) -> PyResult<OfText<Factors>> {
    interruptible(py, settings, move |run| {
        let input = Input::parse(NumBigint, &text)?;
        let ((names, notes), is_list) = (names_and_notes(&input), input.is_list());
        let found = factor(input, names.len(), explain, run, settings)?;
        Ok((names, found, is_list, notes))
    })
}
