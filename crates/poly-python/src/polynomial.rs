//! The terms of a polynomial, on their way to Python.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigInt;
use poly_arith::{NumBigint, Ring};
use poly_enum::engine::Semiring;
use poly_enum::{ExpandedCoefficient, Goal, Input, Polynomial, Shard, TermVisitor};
use poly_problems::Error;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::numbers::{Q, Rational, integer, number};
use crate::settings::{Run, Settings};
use crate::work::{Sender, Stream, batch_length, interruptible};

/// A polynomial, or one side of a quotient.
#[pyclass(frozen)]
#[derive(Debug, Clone)]
pub struct Terms {
    whole: Arc<Polynomial<'static, NumBigint>>,
    is_denominator: bool,
    variables: usize,
    settings: Settings,
}

/// A coefficient, and the exponent of each variable.
type DenseTerm = (Rational, Vec<i64>);

fn exponents(variables: usize, powers: impl Iterator<Item = (u32, i64)>) -> Vec<i64> {
    let mut exponents = vec![0; variables];
    powers.for_each(|(variable, exponent)| exponents[variable as usize] += exponent);
    exponents
}

fn term_to_python<'py>(
    py: Python<'py>,
    (coefficient, exponents): &DenseTerm,
) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
    Ok((number(py, coefficient)?, PyTuple::new(py, exponents)?))
}

/// Writes a line of the plan to Python's standard error.
pub fn tell(line: &str) {
    let write = |py: Python| {
        py.import("sys")?.getattr("stderr")?.call_method1("write", (format!("{line}\n"),)).map(drop)
    };
    let _ = Python::try_attach(write);
}

/// The answer for each output. With `explain` the plan goes to Python's standard error.
pub fn interpolate<'a>(
    input: Input<'a, NumBigint>,
    shard: Option<Shard>,
    explain: bool,
    run: &Run,
    rng: &mut dyn rand::Rng,
) -> Result<Vec<Polynomial<'a, NumBigint>>, Error> {
    let mut goal = Goal::default();
    goal.shard = shard;
    goal.explain = explain.then_some(&tell);
    Ok(poly_enum::interpolate(input, goal, &run.for_interpolation(), rng)?)
}

impl Terms {
    /// The numerator, and the denominator unless that is 1.
    pub fn sides(whole: Polynomial<'static, NumBigint>, variables: usize, settings: Settings) -> Vec<Self> {
        let numerator = Self { whole: Arc::new(whole), is_denominator: false, variables, settings };
        let denominator =
            numerator.whole.is_proper_quotient().then(|| Self { is_denominator: true, ..numerator.clone() });
        std::iter::once(numerator).chain(denominator).collect()
    }

    fn polynomial(&self) -> &Polynomial<'static, NumBigint> {
        self.whole.denominator().filter(|_| self.is_denominator).unwrap_or(&self.whole)
    }
}

/// Sends terms to the interpreter's thread, in batches that grow.
struct Batches<'a> {
    sender: &'a Sender<Vec<DenseTerm>>,
    variables: usize,
    batch: Vec<DenseTerm>,
    sent: u64,
}

impl TermVisitor<BigInt> for Batches<'_> {
    fn visit(
        &mut self,
        coefficient: ExpandedCoefficient<BigInt>,
        powers: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        self.batch.push((coefficient.to_fraction(&NumBigint), exponents(self.variables, powers)));
        if self.batch.len() < batch_length(self.sent, 1 + 100_000 / (self.variables + 16)) {
            return ControlFlow::Continue(());
        }
        self.sent += self.batch.len() as u64;
        self.sender.send(std::mem::take(&mut self.batch))
    }
}

/// Wants no term.
struct Decline;

impl TermVisitor<BigInt> for Decline {
    fn visit(
        &mut self,
        _: ExpandedCoefficient<BigInt>,
        _: impl Iterator<Item = (u32, i64)>,
    ) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

#[pymethods]
impl Terms {
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let own = self.clone();
        let count = interruptible(py, self.settings, move |run| {
            Ok(own.polynomial().count(&run.progress, &mut run.rng())?)
        })?;
        integer(py, &count)
    }

    /// Whether the terms are found only as they are asked for, and so may be too many to hold.
    fn is_lazy(&self) -> bool {
        self.polynomial().is_lazy()
    }

    fn stream(&self) -> PyResult<TermStream> {
        let own = self.clone();
        let stream = Stream::start(self.settings, move |run, sender| {
            let mut batches = Batches { sender, variables: own.variables, batch: Vec::new(), sent: 0 };
            let outcome = own.polynomial().visit(&run.progress, &mut run.rng(), &mut batches);
            let _ = sender.send(batches.batch);
            Ok(outcome.map(drop)?)
        });
        stream.map(TermStream)
    }

    /// The nested sums and products, if there are any, on the objects that `term` makes of a coefficient and its exponents.
    fn factored<'py>(
        &self,
        py: Python<'py>,
        term: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let own = self.clone();
        let nest = move |run: &Run| Ok(own.polynomial().nest(&run.progress, &mut run.rng(), &mut Decline)?);
        let Some(nested) = interruptible(py, self.settings, nest)? else { return Ok(None) };
        let objects = Objects { term, variables: self.variables, failure: RefCell::new(None) };
        let whole = nested.fold(&objects, |coefficient, powers| objects.term(coefficient, powers));
        objects.failure.into_inner().map_or(Ok(whole), Err)
    }
}

/// Python's own `+` and `*`. After an exception there are no more values.
struct Objects<'a, 'py> {
    term: &'a Bound<'py, PyAny>,
    variables: usize,
    failure: RefCell<Option<PyErr>>,
}

impl<'py> Objects<'_, 'py> {
    fn attempt(
        &self,
        operation: impl FnOnce() -> Option<PyResult<Bound<'py, PyAny>>>,
    ) -> Option<Bound<'py, PyAny>> {
        let mut failure = self.failure.borrow_mut();
        failure.is_none().then(operation)??.map_err(|error| *failure = Some(error)).ok()
    }

    fn term(&self, coefficient: &Rational, powers: &[(u32, i64)]) -> Option<Bound<'py, PyAny>> {
        let dense = (coefficient.clone(), exponents(self.variables, powers.iter().copied()));
        self.attempt(|| {
            Some(term_to_python(self.term.py(), &dense).and_then(|arguments| self.term.call1(arguments)))
        })
    }
}

impl<'py> Semiring for Objects<'_, 'py> {
    type Value = Option<Bound<'py, PyAny>>;

    fn empty_sum(&self) -> Self::Value {
        self.term(&Q.zero(), &[])
    }
    fn empty_product(&self) -> Self::Value {
        self.term(&Q.one(), &[])
    }
    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.attempt(|| Some(a.as_ref()?.add(b.as_ref()?)))
    }
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        self.attempt(|| Some(a.as_ref()?.mul(b.as_ref()?)))
    }
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct TermStream(Stream<Vec<DenseTerm>>);

#[pymethods]
impl TermStream {
    fn next_terms<'py>(&self, py: Python<'py>) -> PyResult<Option<Vec<Bound<'py, PyTuple>>>> {
        let pair = |term: &DenseTerm| term_to_python(py, term)?.into_pyobject(py);
        self.0.next(py)?.map(|batch| batch.iter().map(pair).collect()).transpose()
    }
}

/// The names of an expression's variables, and what was doubtful in it.
pub fn names_and_notes(input: &Input<NumBigint>) -> (Vec<String>, Vec<String>) {
    let notes =
        input.notes().iter().map(|note| format!("line {}, column {}: {}", note.line, note.column, note.text));
    (input.names().to_vec(), notes.collect())
}

/// The names of a text's variables, its results, whether those are a list, and what was doubtful in it.
pub type OfText<T> = (Vec<String>, Vec<T>, bool, Vec<String>);

/// Each result is its terms, or those of its two sides.
#[pyfunction]
pub fn of_text(
    py: Python<'_>,
    text: String,
    shard: Option<(u32, u32)>,
    explain: bool,
    settings: Settings,
) -> PyResult<OfText<Vec<Terms>>> {
    interruptible(py, settings, move |run| {
        let input = Input::parse(NumBigint, &text)?;
        let ((names, notes), is_list) = (names_and_notes(&input), input.is_list());
        let shard = shard.map(|(index, count)| Shard::new(index, count)).transpose()?;
        let found = interpolate(input, shard, explain, run, &mut run.rng())?;
        let results = found.into_iter().map(|result| Terms::sides(result, names.len(), settings)).collect();
        Ok((names, results, is_list, notes))
    })
}
