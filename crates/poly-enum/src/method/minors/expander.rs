//! Multiplies an expression out gate by gate.
//!
//! A gate's value stays a sum of products for as long as possible. It is multiplied out and held only if it is a factor or
//! is used twice, so the last sums and products of an expression are never held.

use std::sync::Arc;

use poly_arith::Field;

use super::adder::Adder;
use super::arithmetic::Coefficients;
use super::budget::{Budget, Stop};
use super::polynomial::{self, Polynomial, Product, Sum, borrowed};
use crate::Error;
use crate::expression::Gate;
use crate::method::offer::Estimate;
use crate::packed::circle;

pub(super) struct Expander<'a> {
    pub(super) adder: &'a Adder<'a>,
    pub(super) budget: &'a Budget<'a>,
}

#[derive(Clone)]
pub(super) enum Value {
    Held(Arc<Polynomial>),
    Open(Sum),
}

/// A gate's value, with its base and exponent if it is a power.
#[derive(Clone)]
struct Operand {
    value: Value,
    power: Option<(Arc<Polynomial>, u64)>,
}

/// The values of the gates that are still needed.
struct Operands {
    values: Vec<Option<Operand>>,
    uses_left: Vec<usize>,
}

impl Operands {
    fn take(&mut self, gate: usize) -> Operand {
        self.uses_left[gate] -= 1;
        let operand =
            if self.uses_left[gate] == 0 { self.values[gate].take() } else { self.values[gate].clone() };
        operand.expect("a value is kept until its last use")
    }
}

impl Expander<'_> {
    /// Over the integers the circuit must have no divisor.
    pub(super) fn expand(&self, gates: &[Gate]) -> Result<Sum, Stop> {
        /// A sum of so few products is not worth keeping open.
        const FEW_PRODUCTS: f64 = 64.0;
        let mut operands = Operands { values: Vec::new(), uses_left: vec![0; gates.len()] };
        for operand in gates.iter().flat_map(Gate::operands) {
            operands.uses_left[operand] += 1;
        }
        let one = self.number(&[1]);
        for (index, gate) in gates.iter().enumerate() {
            let mut operand = self.gate(gate, &mut operands, &one)?;
            let is_shared = operands.uses_left[index] > 1;
            if matches!(&operand.value, Value::Open(sum) if is_shared || polynomial::size(sum) <= FEW_PRODUCTS)
            {
                operand.value = Value::Held(self.hold(operand.value)?);
            }
            operands.values.push(Some(operand));
        }
        Ok(operands.values.pop().flatten().map_or_else(Sum::new, |result| into_sum(result.value, &one)))
    }

    fn gate(&self, gate: &Gate, operands: &mut Operands, one: &Arc<Polynomial>) -> Result<Operand, Stop> {
        let value = match gate {
            Gate::Integer(digits) => Value::Held(self.number(digits)),
            &Gate::Variable(variable) => Value::Held(self.variable(variable)),
            Gate::Sum(summands) => {
                let mut sum = Sum::new();
                for &(summand, is_subtracted) in summands {
                    let mut own = into_sum(operands.take(summand).value, one);
                    own.iter_mut().for_each(|product| product.is_negated ^= is_subtracted);
                    sum.append(&mut own);
                }
                Value::Open(sum)
            }
            Gate::Product(factors) => {
                let Some((&first, later)) = factors.split_first() else {
                    return Ok(Operand { value: Value::Held(one.clone()), power: None });
                };
                let first = operands.take(first);
                return later
                    .iter()
                    .try_fold(first, |product, &factor| self.product(product, operands.take(factor)));
            }
            &Gate::Power(base, exponent) => {
                let base = self.hold(operands.take(base).value)?;
                let value = self.power(&base, exponent)?;
                return Ok(Operand {
                    value,
                    power: (base.len() > 1 && exponent > 1).then_some((base, exponent)),
                });
            }
            &Gate::Reciprocal(divisor, place) => {
                let divisor = self.hold(operands.take(divisor).value)?;
                Value::Held(self.inverse(&divisor).ok_or(Error::Undefined(Some(place)))?)
            }
            Gate::Alternating(form, matrix, _) => {
                let entries = gate.operands().into_iter().map(|entry| self.hold(operands.take(entry).value));
                Value::Open(self.by_minors(*form, matrix.rows(), &entries.collect::<Result<Vec<_>, _>>()?)?)
            }
        };
        Ok(Operand { value, power: None })
    }

    pub(super) fn hold(&self, value: Value) -> Result<Arc<Polynomial>, Stop> {
        /// A sum that may take more is estimated first.
        const FEW_BYTES: f64 = 1e7;
        let sum = match value {
            Value::Held(polynomial) => return Ok(polynomial),
            Value::Open(sum) => sum,
        };
        let (products, format) = (borrowed(&sum), self.adder.format);
        let most_terms = polynomial::size(&products);
        let terms = (most_terms * format.bytes() > FEW_BYTES).then(|| self.adder.estimate(&products));
        let bytes = terms.unwrap_or(most_terms) * format.bytes();
        self.budget.spend(Estimate { nanoseconds: format.nanoseconds(&products, terms), bytes })?;
        self.adder.add_on_threads(&products)
    }

    pub(super) fn held_product(
        &self,
        a: &Arc<Polynomial>,
        b: &Arc<Polynomial>,
    ) -> Result<Arc<Polynomial>, Stop> {
        self.hold(open_product(a, b))
    }

    fn product(&self, a: Operand, b: Operand) -> Result<Operand, Stop> {
        let value = match (a.value, b.value) {
            (Value::Held(term), Value::Open(sum)) | (Value::Open(sum), Value::Held(term))
                if term.len() == 1 =>
            {
                let scaled = |Product { short, long, is_negated }| {
                    Ok(Product::new(self.held_product(&short, &term)?, long, is_negated))
                };
                Value::Open(sum.into_iter().map(scaled).collect::<Result<_, Stop>>()?)
            }
            (first, second) => {
                let (first, second) = (self.hold(first)?, self.hold(second)?);
                let powers = [b.power.map(|power| (&first, power)), a.power.map(|power| (&second, power))];
                let is_cheaper = |(other, (base, exponent)): &(&Arc<Polynomial>, (Arc<Polynomial>, u64))| {
                    self.is_cheaper_step_by_step(Product::new(&first, &second, false), other, base, *exponent)
                };
                match powers.into_iter().flatten().find(is_cheaper) {
                    Some((other, (base, exponent))) => self.step_by_step(other.clone(), &base, exponent)?,
                    None => open_product(&first, &second),
                }
            }
        };
        Ok(Operand { value, power: None })
    }

    /// A natural number from its digits in base 10¹⁸.
    pub(super) fn number(&self, digits: &[i64]) -> Arc<Polynomial> {
        let coefficients = self.adder.format.coefficients;
        let mut number = vec![0; coefficients.words()];
        coefficients.of_digits(digits, &mut number);
        self.constant(&number)
    }

    pub(super) fn constant(&self, coefficient: &[u64]) -> Arc<Polynomial> {
        let is_zero = coefficient.iter().all(|&word| word == 0);
        let key = std::iter::repeat_n(0, self.adder.format.layout.words);
        self.adder.polynomial(if is_zero {
            Vec::new()
        } else {
            key.chain(coefficient.iter().copied()).collect()
        })
    }

    fn variable(&self, variable: u32) -> Arc<Polynomial> {
        let format = self.adder.format;
        let mut term = vec![0; format.words()];
        let (key, coefficient) = term.split_at_mut(format.layout.words);
        format.layout.multiply(key, variable as usize, 1);
        key[0] = circle::position(key);
        coefficient[0] = 1;
        self.adder.polynomial(term)
    }

    fn inverse(&self, constant: &Polynomial) -> Option<Arc<Polynomial>> {
        let Coefficients::Residues(field) = self.adder.format.coefficients else { return None };
        Some(self.constant(&[field.inverse(constant.terms().next()?.last()?)?]))
    }
}

pub(super) fn open_product(a: &Arc<Polynomial>, b: &Arc<Polynomial>) -> Value {
    Value::Open(vec![Product::new(a.clone(), b.clone(), false)])
}

fn into_sum(value: Value, one: &Arc<Polynomial>) -> Sum {
    match value {
        Value::Held(polynomial) => vec![Product::new(one.clone(), polynomial, false)],
        Value::Open(sum) => sum,
    }
}
