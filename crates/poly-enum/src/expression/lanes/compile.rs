//! From gates to a straight-line program modulo one prime.
//!
//! Each operation is also carried out at one random point, which shows the pivots that are not zero.

use std::collections::HashMap;

use poly_arith::{Combination, Field, PrimeField, Ring};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Operation, Program};
use crate::expression::{Expression, Gate};
use crate::sampling::random_point;

/// A residue times an intermediate result, or times 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Value {
    pub(super) factor: u64,
    pub(super) result: Option<usize>,
}

impl Value {
    pub(super) fn constant(factor: u64) -> Self {
        Self { factor, result: None }
    }

    pub(super) fn of(result: usize) -> Self {
        Self { factor: 1, result: Some(result) }
    }
}

/// Intermediate results are numbered in order, after the variables.
pub(super) struct Compiler {
    pub(super) field: PrimeField,
    operations: Vec<Operation>,
    /// So that nothing is computed twice.
    known: HashMap<Operation, usize>,
    /// Each result at the random point.
    samples: Vec<u64>,
}

/// There is no program if a divisor is zero, or a matrix is singular or very large.
pub(super) fn compile(expression: &Expression, field: PrimeField) -> Option<Program> {
    let variables = expression.names.len();
    let samples = random_point(&field, variables, &mut Xoshiro256PlusPlus::seed_from_u64(field.modulus()));
    let mut compiler = Compiler { field, operations: Vec::new(), known: HashMap::new(), samples };
    let mut values: Vec<Value> = Vec::with_capacity(expression.gates.len());
    for gate in &expression.gates {
        values.push(compiler.gate(gate, &values)?);
    }
    let mut last = Combination::default();
    compiler.add(&mut last, values[values.len() - 1]);
    compiler.operations.push(Operation::Combine(last));
    Some(allocate_registers(field, variables, compiler.operations))
}

impl Compiler {
    fn gate(&mut self, gate: &Gate, values: &[Value]) -> Option<Value> {
        let field = self.field;
        Some(match gate {
            Gate::Integer(_) => Value::constant(gate.value(&field, &[], &[]).ok()?),
            Gate::Variable(variable) => Value::of(*variable as usize),
            Gate::Sum(operands) => {
                let mut sum = Combination::default();
                for &(operand, minus) in operands {
                    self.add(&mut sum, if minus { self.negated(values[operand]) } else { values[operand] });
                }
                self.finish(sum)
            }
            Gate::Product(operands) => operands
                .iter()
                .fold(Value::constant(1), |product, &operand| self.product(product, values[operand])),
            &Gate::Power(base, exponent) => {
                (0..u64::BITS - exponent.leading_zeros()).rev().fold(Value::constant(1), |power, bit| {
                    let square = self.product(power, power);
                    if exponent >> bit & 1 == 1 { self.product(square, values[base]) } else { square }
                })
            }
            Gate::Reciprocal(operand, _) => self.inverse(values[*operand])?,
            Gate::Alternating(form, matrix, _) => {
                self.eliminate(*form, &matrix.map(|&entry| values[entry]))?
            }
        })
    }

    fn emit(&mut self, operation: Operation, sample: u64) -> usize {
        *self.known.entry(operation).or_insert_with_key(|operation| {
            self.operations.push(operation.clone());
            self.samples.push(sample);
            self.samples.len() - 1
        })
    }

    pub(super) fn sample_of(&self, sum: &Combination) -> u64 {
        let scaled = sum.scaled.iter().map(|(result, factor)| self.field.mul(&self.samples[*result], factor));
        let products = sum.products.iter().map(|&[a, b]| self.field.mul(&self.samples[a], &self.samples[b]));
        scaled.chain(products).fold(sum.constant, |total, term| self.field.add(&total, &term))
    }

    pub(super) fn negated(&self, value: Value) -> Value {
        Value { factor: self.field.neg(&value.factor), ..value }
    }

    pub(super) fn add(&self, sum: &mut Combination, value: Value) {
        match value.result {
            _ if value.factor == 0 => {}
            Some(result) => sum.scaled.push((result, value.factor)),
            None => sum.constant = self.field.add(&sum.constant, &value.factor),
        }
    }

    /// Adds a·b, with no operation of its own unless the factors of the two do not cancel.
    pub(super) fn add_product(&mut self, sum: &mut Combination, a: Value, b: Value) {
        let factor = self.field.mul(&a.factor, &b.factor);
        match (a.result, b.result) {
            (Some(first), Some(second)) if factor != 0 => {
                sum.products.push([self.scaled(first, factor), second])
            }
            (first, second) => self.add(sum, Value { factor, result: first.or(second) }),
        }
    }

    /// A result that is `factor` times another.
    fn scaled(&mut self, result: usize, factor: u64) -> usize {
        if factor == 1 {
            return result;
        }
        let sample = self.field.mul(&self.samples[result], &factor);
        self.emit(
            Operation::Combine(Combination { scaled: vec![(result, factor)], ..Combination::default() }),
            sample,
        )
    }

    pub(super) fn finish(&mut self, sum: Combination) -> Value {
        match (&sum.scaled[..], &sum.products[..]) {
            ([], []) => Value::constant(sum.constant),
            (&[(result, factor)], []) if sum.constant == 0 => Value { factor, result: Some(result) },
            _ => {
                let sample = self.sample_of(&sum);
                Value::of(self.emit(Operation::Combine(sum), sample))
            }
        }
    }

    pub(super) fn product(&mut self, a: Value, b: Value) -> Value {
        let factor = self.field.mul(&a.factor, &b.factor);
        match (a.result, b.result) {
            _ if factor == 0 => Value::constant(0),
            (Some(first), Some(second)) => {
                let products = vec![[first.min(second), first.max(second)]];
                Value { factor, ..self.finish(Combination { products, ..Combination::default() }) }
            }
            (first, second) => Value { factor, result: first.or(second) },
        }
    }

    /// The same value with the factor 1, unless it is constant.
    pub(super) fn unscaled(&mut self, value: Value) -> Value {
        value.result.map_or(value, |result| Value::of(self.scaled(result, value.factor)))
    }

    /// There is none if the value is zero at the random point.
    pub(super) fn inverse(&mut self, value: Value) -> Option<Value> {
        let factor = self.field.inverse(&value.factor)?;
        let Some(result) = value.result else { return Some(Value::constant(factor)) };
        let sample = self.field.inverse(&self.samples[result])?;
        Some(Value { factor, result: Some(self.emit(Operation::Invert(result), sample)) })
    }
}

impl Operation {
    fn operands(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Combine(sum) => sum
                .scaled
                .iter_mut()
                .map(|(result, _)| result)
                .chain(sum.products.iter_mut().flatten())
                .collect(),
            Self::Invert(source) => vec![source],
        }
    }
}

/// Drops the operations whose results are never used, and reuses each register after the last use of its result.
fn allocate_registers(field: PrimeField, variables: usize, mut operations: Vec<Operation>) -> Program {
    let mut last_use = vec![None; variables + operations.len()];
    last_use[variables + operations.len() - 1] = Some(usize::MAX);
    for (index, operation) in operations.iter_mut().enumerate().rev() {
        if last_use[variables + index].is_some() {
            operation.operands().into_iter().for_each(|operand| _ = last_use[*operand].get_or_insert(index));
        }
    }
    let mut register_of: Vec<usize> = (0..last_use.len()).collect();
    let (mut program, mut free) =
        (Program { field, operations: Vec::new(), registers: variables }, Vec::new());
    for (index, mut operation) in operations.into_iter().enumerate() {
        if last_use[variables + index].is_none() {
            continue;
        }
        for operand in operation.operands() {
            if *operand >= variables && last_use[*operand].take_if(|last| *last == index).is_some() {
                free.push(register_of[*operand]);
            }
            *operand = register_of[*operand];
        }
        let target = free.pop().unwrap_or(program.registers);
        program.registers = program.registers.max(target + 1);
        register_of[variables + index] = target;
        program.operations.push((target, operation));
    }
    program
}
