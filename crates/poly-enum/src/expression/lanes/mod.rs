//! Evaluates an expression on hundreds of points at once, a point to a vector lane.
//!
//! For each prime the circuit is compiled once into a straight-line program, with the pivots and the fill of its
//! matrices fixed. A point at which such a pivot vanishes is evaluated again on its own.

mod compile;
mod elimination;

use std::sync::{Arc, Mutex, PoisonError};

use poly_arith::{Combination, Field, PrimeField, Registers, Ring};

use super::Expression;
use crate::Error;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Operation {
    Combine(Combination),
    Invert(usize),
}

/// The first registers hold the variables, and no operation overwrites them.
#[derive(Debug)]
pub(super) struct Program {
    field: PrimeField,
    /// Each with the register that it sets. The last gives the result.
    operations: Vec<(usize, Operation)>,
    registers: usize,
}

/// The latest prime's program, or that it has none.
#[derive(Debug, Default)]
pub(super) struct Programs(Mutex<Option<(u64, Option<Arc<Program>>)>>);

impl Clone for Programs {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Expression {
    /// The program for a batch of `points` over `field`, if there is one and it pays.
    pub(super) fn program<F: Field>(&self, field: &F, points: usize) -> Option<Arc<Program>> {
        const FEWEST_POINTS: usize = 32;
        /// In a smaller field, too many points meet a zero pivot.
        const LEAST_PRIME: u64 = 1 << 16;
        field.to_residue(&field.zero())?;
        let prime = field.order().filter(|&prime| prime > LEAST_PRIME && points >= FEWEST_POINTS)?;
        let mut latest = self.programs.0.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|(known, _)| *known != prime);
        let compile = || compile::compile(self, PrimeField::new(prime).ok()?).map(Arc::new);
        latest.get_or_insert_with(|| (prime, compile())).1.clone()
    }

    /// Roughly the nanoseconds for one point alone.
    pub(crate) fn nanoseconds_per_call(&self) -> f64 {
        self.gates.iter().map(|gate| (gate.operands().len() as f64).powf(1.3)).sum::<f64>() * 3.0
    }

    /// Roughly the nanoseconds for one point of a large batch over `field`.
    pub(crate) fn batch_cost(&self, field: &PrimeField) -> f64 {
        let Some(program) = self.program(field, usize::MAX) else {
            return self.nanoseconds_per_call();
        };
        let cost = |(_, operation): &(usize, Operation)| match operation {
            Operation::Combine(sum) => 0.25 + 0.06 * (sum.scaled.len() + sum.products.len()) as f64,
            Operation::Invert(_) => 2.0,
        };
        Registers::slowdown()
            * (program.operations.iter().map(cost).sum::<f64>() + 0.3 * self.names.len() as f64)
    }
}

impl Program {
    /// The values at these points. `alone` evaluates the point of an index without the program.
    pub(super) fn at_points<F: Field>(
        &self,
        field: &F,
        points: &[Vec<F::Elem>],
        alone: impl Fn(usize) -> Result<F::Elem, Error>,
    ) -> Result<Vec<F::Elem>, Error> {
        self.in_blocks(field, points.len(), alone, |registers, first| {
            for variable in 0..points[0].len() {
                registers
                    .write(variable, points[first..].iter().map(|point| residue(field, &point[variable])));
            }
        })
    }

    /// The same along a geometric sequence. Each block of points is the one before it, scaled.
    pub(super) fn along<F: Field>(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        count: usize,
        alone: impl Fn(usize) -> Result<F::Elem, Error>,
    ) -> Result<Vec<F::Elem>, Error> {
        let (words, mut steps) = (&self.field, Vec::new());
        self.in_blocks(field, count, alone, |registers, first| {
            if first > 0 {
                return steps
                    .iter()
                    .enumerate()
                    .for_each(|(variable, step)| registers.combine(variable, step));
            }
            for (variable, (start, ratio)) in start.iter().zip(ratio).enumerate() {
                let ratio = residue(field, ratio);
                registers.write(
                    variable,
                    std::iter::successors(Some(residue(field, start)), |value| {
                        Some(words.mul(value, &ratio))
                    }),
                );
                let scaled = vec![(variable, words.pow(&ratio, registers.width() as u64))];
                steps.push(Combination { scaled, ..Combination::default() });
            }
        })
    }

    /// `load` sets the variables for the block of points from an index on.
    fn in_blocks<F: Field>(
        &self,
        field: &F,
        count: usize,
        alone: impl Fn(usize) -> Result<F::Elem, Error>,
        mut load: impl FnMut(&mut Registers, usize),
    ) -> Result<Vec<F::Elem>, Error> {
        /// The registers should stay in the second-level cache. Wider ones spread the fixed cost of each operation.
        const CACHED_WORDS: usize = 1 << 16;
        let width = (CACHED_WORDS / self.registers).clamp(32, 512).min(count);
        let mut registers = Registers::new(&self.field, self.registers, width).expect("the prime is odd");
        let mut values = Vec::with_capacity(count);
        for first in (0..count).step_by(registers.width()) {
            load(&mut registers, first);
            let mut failed = Vec::new();
            for (target, operation) in &self.operations {
                match operation {
                    Operation::Combine(combination) => registers.combine(*target, combination),
                    Operation::Invert(source) => failed.extend(registers.invert(*target, *source)),
                }
            }
            let (result, _) = self.operations[self.operations.len() - 1];
            values
                .extend(registers.read(result).iter().take(count - first).map(|&value| field.element(value)));
            failed.sort_unstable();
            failed.dedup();
            for index in failed.into_iter().map(|position| first + position).filter(|&index| index < count) {
                values[index] = alone(index)?;
            }
        }
        Ok(values)
    }
}

fn residue<F: Field>(field: &F, value: &F::Elem) -> u64 {
    field.to_residue(value).expect("only such a field has a program")
}
