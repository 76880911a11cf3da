//! The terms of a polynomial, in the most compact form that its method gives.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigInt;
use poly_arith::{NumBigint, Ring};
use poly_enum::engine::{self, Semiring};
use poly_enum::quotient::Quotient;
use poly_enum::{Expanded, ExpandedCoefficient, Formula, Monomial, RationalExpression, ScaledPencil, Term};
use poly_problems::Error;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::numbers::{Q, Rational, integer, number};
use crate::settings::{Run, Settings};
use crate::work::{Stream, batch_length, interruptible};

#[derive(Debug)]
enum Source {
    /// Nothing is expanded until it is asked for.
    Pencil(Box<ScaledPencil<NumBigint>>),
    /// With the monomial that divides it.
    Packed(Expanded<NumBigint>, Monomial),
    Listed(Vec<Term<Rational>>),
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Terms {
    source: Arc<Source>,
    variables: usize,
    settings: Settings,
}

/// A coefficient, and the exponent of each variable.
type DenseTerm = (Rational, Vec<i64>);

fn signed(monomial: &Monomial, sign: i64) -> impl Iterator<Item = (u32, i64)> {
    monomial.powers().iter().map(move |&(variable, exponent)| (variable, sign * exponent as i64))
}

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

impl Terms {
    fn new(source: Source, variables: usize, settings: Settings) -> Self {
        Self { source: Arc::new(source), variables, settings }
    }

    pub fn listed(terms: Vec<Term<Rational>>, variables: usize, settings: Settings) -> Vec<Self> {
        vec![Self::new(Source::Listed(terms), variables, settings)]
    }

    /// The numerator, and the denominator unless that is 1.
    pub fn of_sides(
        numerator: Vec<Term<Rational>>,
        denominator: Vec<Term<Rational>>,
        variables: usize,
        settings: Settings,
    ) -> Vec<Self> {
        let divides = denominator.iter().any(|term| term.monomial.total_degree() > 0);
        let sides = std::iter::once(numerator).chain(divides.then_some(denominator));
        sides.flat_map(|terms| Self::listed(terms, variables, settings)).collect()
    }
}

impl Source {
    fn visit(
        &self,
        variables: usize,
        run: &Run,
        mut visitor: impl FnMut(DenseTerm) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let _ = match self {
            Self::Pencil(scaled) => {
                let mut listing = engine::list(scaled.pencil(), &run.for_engine(), &mut run.rng())?;
                listing.visit_terms(&NumBigint, |edges, in_pencil| {
                    let factors = edges.iter().copied().map(Some).chain([None]);
                    let powers = factors.flat_map(|edge| scaled.term(edge).1.iter().copied());
                    visitor((scaled.coefficient(edges, in_pencil), exponents(variables, powers)))
                })?
            }
            Self::Packed(expanded, divisor) => {
                expanded.coefficients().enumerate().try_for_each(|(index, coefficient)| {
                    let coefficient = match coefficient {
                        ExpandedCoefficient::Word(word) => Q.integer(word),
                        ExpandedCoefficient::Long(fraction) => fraction.clone(),
                    };
                    let powers =
                        expanded.powers(index).map(|(variable, exponent)| (variable, exponent as i64));
                    visitor((coefficient, exponents(variables, powers.chain(signed(divisor, -1)))))
                })
            }
            Self::Listed(terms) => terms.iter().try_for_each(|term| {
                visitor((term.coefficient.clone(), exponents(variables, signed(&term.monomial, 1))))
            }),
        };
        Ok(())
    }
}

#[pymethods]
impl Terms {
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let source = self.source.clone();
        let count = interruptible(py, self.settings, move |run| {
            Ok(match &*source {
                Source::Pencil(scaled) => {
                    engine::count(&NumBigint, scaled.pencil(), &run.for_engine(), &mut run.rng())?.0
                }
                Source::Packed(expanded, _) => BigInt::from(expanded.terms()),
                Source::Listed(terms) => BigInt::from(terms.len()),
            })
        })?;
        integer(py, &count)
    }

    /// Whether the terms are found only as they are asked for, and so may be too many to hold.
    fn is_lazy(&self) -> bool {
        matches!(*self.source, Source::Pencil(_))
    }

    fn stream(&self) -> PyResult<TermStream> {
        let (source, variables) = (self.source.clone(), self.variables);
        let stream = Stream::start(self.settings, move |run, sender| {
            let (mut batch, mut sent) = (Vec::new(), 0);
            let outcome = source.visit(variables, run, |term| {
                batch.push(term);
                if batch.len() < batch_length(sent, 1 + 100_000 / (variables + 16)) {
                    return ControlFlow::Continue(());
                }
                sent += batch.len() as u64;
                sender.send(std::mem::take(&mut batch))
            });
            let _ = sender.send(batch);
            outcome
        });
        stream.map(TermStream)
    }

    /// The sums and products of the diagram, if there is one, on the objects that `term` makes of a coefficient and
    /// its exponents.
    fn factored<'py>(
        &self,
        py: Python<'py>,
        term: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Source::Pencil(scaled) = &*self.source else { return Ok(None) };
        let pencil = scaled.pencil().clone();
        let diagram = interruptible(py, self.settings, move |run| {
            Ok(engine::factor(&NumBigint, &pencil, &run.for_engine(), &mut run.rng())?)
        })?;
        let objects = Objects { term, variables: self.variables, failure: RefCell::new(None) };
        let of_edge = |edge: Option<u32>| objects.term(scaled.term(edge).0, scaled.term(edge).1);
        let sum = diagram.fold(&objects, |constant| objects.term(constant, &[]), |edge| of_edge(Some(edge)));
        let whole = objects.times(&sum, &of_edge(None));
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

/// The names of an expression's variables, and its terms, or those of its two sides.
#[pyfunction]
pub fn of_text(py: Python<'_>, text: String, settings: Settings) -> PyResult<(Vec<String>, Vec<Terms>)> {
    interruptible(py, settings, move |run| {
        let (options, rng) = (run.for_interpolation(), &mut run.rng());
        if let Ok(formula) = Formula::parse(&text) {
            let source = match formula.to_pencil(&NumBigint) {
                Some(scaled) => Some(Source::Pencil(Box::new(scaled))),
                None => {
                    let expanded = formula.numerator().expand(&NumBigint, None, &options, rng)?;
                    expanded.map(|expanded| Source::Packed(expanded, formula.divisor().clone()))
                }
            };
            if let Some(source) = source {
                let names = formula.numerator().names();
                return Ok((names.to_vec(), vec![Terms::new(source, names.len(), settings)]));
            }
        }
        let expression = RationalExpression::parse(&text)?;
        let Quotient { numerator, denominator, .. } =
            expression.in_lowest_terms(&NumBigint, &options, rng)?;
        Ok((
            expression.names().to_vec(),
            Terms::of_sides(numerator, denominator, expression.names().len(), settings),
        ))
    })
}
