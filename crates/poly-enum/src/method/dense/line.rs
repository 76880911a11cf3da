//! The circuit on dense polynomials in one variable, with the other fixed.

use std::collections::HashMap;

use poly_arith::{Field, PrimeField, Ring};
use rand::Rng;

use super::determinant::Determinant;
use super::span::Span;
use super::univariate::{Shifted, nanoseconds_of_product, power, product_of_all};
use crate::Error;
use crate::engine::Progress;
use crate::expression::{Expression, Gate};

/// What is the same for every prime and every value of the other variable.
pub(super) struct Line<'e> {
    gates: &'e [Gate],
    /// There is none in a constant expression.
    pub(super) variable: Option<u32>,
    spans: Vec<Span>,
    /// The coefficients of all gates are in one list. This is where those of each begin, and where the last end.
    starts: Vec<usize>,
    /// By their gates.
    determinants: HashMap<usize, Determinant>,
    /// Roughly the time of one image.
    pub(super) nanoseconds: f64,
}

impl<'e> Line<'e> {
    /// From the span of each gate in the variable.
    pub(super) fn new(expression: &'e Expression, variable: Option<u32>, spans: Vec<Span>) -> Self {
        const NANOSECONDS_PER_GATE: f64 = 10.0;
        const NANOSECONDS_PER_INVERSE: f64 = 100.0;
        let (mut starts, mut determinants, mut nanoseconds) = (vec![0usize], HashMap::new(), 0.0);
        for (index, gate) in expression.gates.iter().enumerate() {
            let length = spans[index].len();
            starts.push(starts[index].saturating_add(length));
            nanoseconds += NANOSECONDS_PER_GATE + length as f64;
            nanoseconds += match gate {
                _ if length == 0 => 0.0,
                Gate::Integer(_) | Gate::Variable(_) => 0.0,
                Gate::Reciprocal(..) => NANOSECONDS_PER_INVERSE,
                Gate::Sum(operands) => operands.iter().map(|&(at, _)| spans[at].len() as f64).sum(),
                Gate::Product(operands) => {
                    let longest = operands.iter().map(|&at| spans[at].len()).max().unwrap_or(0);
                    nanoseconds_of_product(longest, length - longest + 1) * (operands.len() as f64).log2()
                }
                Gate::Power(..) => nanoseconds_of_product(length, length),
                Gate::Alternating(form, matrix, _) => {
                    let determinant = Determinant::new(*form, matrix, &spans, spans[index]);
                    determinants.entry(index).or_insert(determinant).nanoseconds
                }
            };
        }
        Self { gates: &expression.gates, variable, spans, starts, determinants, nanoseconds }
    }

    /// That of the result.
    pub(super) fn span(&self) -> Span {
        self.spans[self.gates.len() - 1]
    }

    /// The entries of all matrices that are not zero.
    pub(super) fn entries(&self) -> usize {
        self.determinants.values().map(Determinant::entries).sum()
    }

    /// The coefficients that an image holds while it is made.
    pub(super) fn words(&self) -> usize {
        self.starts[self.gates.len()]
    }

    /// The coefficients within the span, where any other variable has the value `fixed`.
    pub(super) fn image(
        &self,
        field: &PrimeField,
        fixed: u64,
        progress: &Progress,
        rng: &mut dyn Rng,
    ) -> Result<Vec<u64>, Error> {
        let mut words = vec![0; self.words()];
        for (index, gate) in self.gates.iter().enumerate() {
            let (earlier, own) = words[..self.starts[index + 1]].split_at_mut(self.starts[index]);
            let of = |operand: usize| Shifted {
                low: self.spans[operand].low,
                coefficients: &earlier[self.starts[operand]..self.starts[operand + 1]],
            };
            if own.len() > 1 {
                progress.proceed()?;
            }
            match gate {
                _ if own.is_empty() => {}
                Gate::Integer(_) => own[0] = gate.value(field, &[], &[])?,
                &Gate::Variable(variable) => own[0] = if Some(variable) == self.variable { 1 } else { fixed },
                Gate::Sum(operands) => {
                    for &(operand, minus) in operands {
                        add(field, own, self.spans[index].low, of(operand), minus);
                    }
                }
                Gate::Product(operands) => {
                    multiply(field, own, operands.iter().map(|&operand| of(operand).coefficients))
                }
                &Gate::Power(base, exponent) => match of(base).coefficients {
                    [single] => own[0] = field.pow(single, exponent),
                    base => own.copy_from_slice(&power(field, base, exponent)),
                },
                &Gate::Reciprocal(operand, place) => {
                    let inverse = field.inverse(&of(operand).coefficient(0));
                    own[0] = inverse.ok_or(Error::Undefined(Some(place)))?;
                }
                Gate::Alternating(..) => {
                    own.copy_from_slice(&self.determinants[&index].image(field, of, progress, rng)?)
                }
            }
        }
        Ok(words.split_off(self.starts[self.gates.len() - 1]))
    }
}

/// Adds or subtracts a term of a sum whose coefficients begin with that of x^`low`.
fn add(field: &PrimeField, sum: &mut [u64], low: usize, term: Shifted, minus: bool) {
    for (own, other) in sum.iter_mut().skip(term.low.saturating_sub(low)).zip(term.coefficients) {
        *own = if minus { field.sub(own, other) } else { field.add(own, other) };
    }
}

/// Most factors are single terms, which take no product of polynomials.
fn multiply<'a>(field: &PrimeField, product: &mut [u64], factors: impl Iterator<Item = &'a [u64]>) {
    let (mut scale, mut long) = (1, Vec::new());
    for factor in factors {
        match factor {
            [single] => scale = field.mul(&scale, single),
            _ => long.push(factor),
        }
    }
    if long.is_empty() {
        product[0] = scale;
    } else {
        field.add_scaled(product, &scale, &product_of_all(field, &long));
    }
}
