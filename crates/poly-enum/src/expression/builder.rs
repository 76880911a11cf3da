//! Circuits that are put together from terms and from other circuits.

use std::collections::{BTreeSet, HashMap};

use poly_arith::{Fraction, Integers, Rationals};

use super::{Expression, Gate};
use crate::primitive::Primitive;

/// Operands are the numbers that its functions have returned.
#[derive(Default)]
pub(crate) struct Builder {
    gates: Vec<Gate>,
    variables: HashMap<u32, usize>,
    powers: HashMap<(usize, i64), usize>,
}

impl Builder {
    pub(crate) fn push(&mut self, gate: Gate) -> usize {
        if let Gate::Variable(variable) = gate {
            let own = *self.variables.entry(variable).or_insert(self.gates.len());
            if own < self.gates.len() {
                return own;
            }
        }
        self.gates.push(gate);
        self.gates.len() - 1
    }

    pub(crate) fn variable(&mut self, variable: u32) -> usize {
        self.push(Gate::Variable(variable))
    }

    pub(crate) fn integer<Z: Integers>(&mut self, z: &Z, integer: &Z::Elem) -> usize {
        let magnitude = self.push(Gate::natural(&z.abs(integer)));
        if z.is_negative(integer) { self.push(Gate::Sum(vec![(magnitude, true)])) } else { magnitude }
    }

    pub(crate) fn number<Z: Integers>(&mut self, z: &Z, number: &Fraction<Z::Elem>) -> usize {
        let above = self.integer(z, number.numerator());
        if Rationals(*z).is_whole(number) {
            return above;
        }
        let below = self.integer(z, number.denominator());
        let reciprocal = self.power(below, -1);
        self.product(vec![above, reciprocal])
    }

    pub(crate) fn power(&mut self, base: usize, exponent: i64) -> usize {
        if let Some(&known) = self.powers.get(&(base, exponent)) {
            return known;
        }
        let power = match exponent {
            1 => base,
            0.. => self.push(Gate::Power(base, exponent as u64)),
            _ => {
                let divisor = self.power(base, -exponent);
                self.push(Gate::Reciprocal(divisor, (1, 1)))
            }
        };
        self.powers.insert((base, exponent), power);
        power
    }

    pub(crate) fn product(&mut self, factors: Vec<usize>) -> usize {
        match factors[..] {
            [] => self.push(Gate::Integer(vec![1])),
            [single] => single,
            _ => self.push(Gate::Product(factors)),
        }
    }

    pub(crate) fn sum(&mut self, summands: Vec<usize>) -> usize {
        match summands[..] {
            [] => self.push(Gate::Integer(vec![0])),
            [single] => single,
            _ => self.push(Gate::Sum(summands.into_iter().map(|summand| (summand, false)).collect())),
        }
    }

    pub(crate) fn term<Z: Integers>(
        &mut self,
        z: &Z,
        coefficient: &Fraction<Z::Elem>,
        powers: impl IntoIterator<Item = (u32, i64)>,
    ) -> usize {
        let mut factors = vec![self.number(z, coefficient)];
        for (variable, exponent) in powers {
            let base = self.variable(variable);
            factors.push(self.power(base, exponent));
        }
        self.product(factors)
    }

    pub(crate) fn primitive<Z: Integers>(&mut self, z: &Z, polynomial: &Primitive<Z::Elem>) -> usize {
        let terms = polynomial.terms.iter().map(|term| {
            self.term(z, &Rationals(*z).whole(term.coefficient.clone()), term.monomial.signed_powers())
        });
        let terms = terms.collect();
        self.sum(terms)
    }

    /// The gates that `result` needs, as an expression in so many variables without names.
    pub(crate) fn expression(&self, result: usize, variables: usize) -> Expression {
        let (mut needed, mut pending) = (BTreeSet::new(), vec![result]);
        while let Some(gate) = pending.pop() {
            if needed.insert(gate) {
                pending.extend(self.gates[gate].operands());
            }
        }
        let needed: Vec<usize> = needed.into_iter().collect();
        let own = |&gate: &usize| {
            self.gates[gate].clone().renumbered(|operand| needed.partition_point(|&other| other < operand))
        };
        Expression::new(needed.iter().map(own).collect(), vec![String::new(); variables])
    }
}
