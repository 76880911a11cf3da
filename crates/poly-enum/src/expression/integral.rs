//! Rewrites a circuit that divides by constants as one over the integers.

use std::borrow::Cow;

use poly_arith::{Fraction, Integers, Rationals, Ring};
use poly_linalg::{Form, Matrix};

use super::{Expression, Gate, needed_by};

/// Gates without a divisor, and the positive number that their result is to be divided by.
type Integral<'e, E> = (Cow<'e, [Gate]>, E);

impl Expression {
    /// There is no result if a divisor or a denominator may have more than `most_bits`.
    pub(crate) fn over_common_denominator<Z: Integers>(
        &self,
        integers: &Z,
        most_bits: f64,
    ) -> Option<Integral<'_, Z::Elem>> {
        if !self.gates.iter().any(|gate| matches!(gate, Gate::Reciprocal(..))) {
            return Some((Cow::Borrowed(&self.gates), integers.one()));
        }
        let mut rewriter = Rewriter { z: *integers, most_bits, gates: Vec::new(), rewritten: Vec::new() };
        for (gate, value) in self.gates.iter().zip(self.values_of_reciprocals(integers, most_bits)?) {
            let rewritten = rewriter.rewrite(gate, &value)?;
            rewriter.rewritten.push(rewritten);
        }
        let (result, denominator) = rewriter.rewritten.pop()?;
        Some((Cow::Owned(needed_by(result, rewriter.gates)), denominator))
    }

    /// The exact value of each reciprocal and of the gates that it depends on. The others get zero.
    fn values_of_reciprocals<Z: Integers>(
        &self,
        integers: &Z,
        most_bits: f64,
    ) -> Option<Vec<Fraction<Z::Elem>>> {
        let mut is_needed = vec![false; self.gates.len()];
        for (index, gate) in self.gates.iter().enumerate().rev() {
            is_needed[index] |= matches!(gate, Gate::Reciprocal(..));
            if is_needed[index] {
                gate.operands().into_iter().for_each(|operand| is_needed[operand] = true);
            }
        }
        let q = Rationals(*integers);
        let (point, mut values) = (vec![q.one(); self.names.len()], Vec::with_capacity(self.gates.len()));
        for ((gate, is_needed), &(_, bits)) in self.gates.iter().zip(is_needed).zip(&self.bounds.gates) {
            if is_needed && bits > most_bits {
                return None;
            }
            values.push(if is_needed { gate.value(&q, &point, &values).ok()? } else { q.zero() });
        }
        Some(values)
    }
}

struct Rewriter<Z: Integers> {
    z: Z,
    most_bits: f64,
    gates: Vec<Gate>,
    /// Each old gate, as a new one over a denominator.
    rewritten: Vec<(usize, Z::Elem)>,
}

impl<Z: Integers> Rewriter<Z> {
    fn rewrite(&mut self, gate: &Gate, value: &Fraction<Z::Elem>) -> Option<(usize, Z::Elem)> {
        let (gate, denominator) = match gate {
            Gate::Integer(_) | Gate::Variable(_) => (gate.clone(), self.z.one()),
            Gate::Reciprocal(..) => {
                let magnitude = self.push(Gate::natural(&self.z.abs(value.numerator())));
                (
                    Gate::Sum(vec![(magnitude, self.z.is_negative(value.numerator()))]),
                    value.denominator().clone(),
                )
            }
            Gate::Sum(summands) => {
                let common = self.least_common_denominator(&gate.operands())?;
                (
                    Gate::Sum(
                        summands.iter().map(|&(old, minus)| (self.over(old, &common), minus)).collect(),
                    ),
                    common,
                )
            }
            Gate::Product(factors) => {
                let denominator = self.product(factors.iter().map(|&old| &self.rewritten[old].1))?;
                (Gate::Product(factors.iter().map(|&old| self.rewritten[old].0).collect()), denominator)
            }
            &Gate::Power(base, exponent) => {
                let (base, denominator) = &self.rewritten[base];
                (Gate::Power(*base, exponent), self.power(denominator, exponent)?)
            }
            Gate::Alternating(form, matrix, place) => {
                let (matrix, denominator) = self.matrix(*form, matrix)?;
                (Gate::Alternating(*form, matrix, *place), denominator)
            }
        };
        Some((self.push(gate), denominator))
    }

    /// Each row of a determinant gets its own denominator. Those of a Pfaffian share one, which keeps it skew.
    fn matrix(&mut self, form: Form, matrix: &Matrix<usize>) -> Option<(Matrix<usize>, Z::Elem)> {
        let of_rows = (0..matrix.rows()).map(|row| self.least_common_denominator(matrix.row(row)));
        let mut of_rows: Vec<Z::Elem> = of_rows.collect::<Option<_>>()?;
        let denominator = if form == Form::Pfaffian {
            let common = self.least_common_multiple(of_rows.iter())?;
            of_rows.fill(common.clone());
            self.power(&common, matrix.rows() as u64 / 2)?
        } else {
            self.product(of_rows.iter())?
        };
        let mut scaled = matrix.clone();
        for (row, common) in of_rows.iter().enumerate() {
            (0..matrix.rows())
                .for_each(|column| scaled[(row, column)] = self.over(matrix[(row, column)], common));
        }
        Some((scaled, denominator))
    }

    fn push(&mut self, gate: Gate) -> usize {
        self.gates.push(gate);
        self.gates.len() - 1
    }

    /// The numerator of an old gate over `common`, which is a multiple of its own denominator.
    fn over(&mut self, old: usize, common: &Z::Elem) -> usize {
        let (gate, own) = (self.rewritten[old].0, &self.rewritten[old].1);
        match self.z.quotient(common, own).filter(|_| own != common && !self.gates[gate].is_zero()) {
            None => gate,
            Some(missing) => {
                let factor = self.push(Gate::natural(&missing));
                self.push(Gate::Product(vec![factor, gate]))
            }
        }
    }

    fn least_common_denominator(&self, old: &[usize]) -> Option<Z::Elem> {
        self.least_common_multiple(old.iter().map(|&old| &self.rewritten[old].1))
    }

    fn least_common_multiple<'n>(&self, mut numbers: impl Iterator<Item = &'n Z::Elem>) -> Option<Z::Elem> {
        numbers.try_fold(self.z.one(), |multiple, number| match self.z.bits(number) {
            1 => Some(multiple),
            _ => self.short(self.z.mul(&multiple, &self.z.quotient(number, &self.z.gcd(&multiple, number))?)),
        })
    }

    fn product<'n>(&self, mut numbers: impl Iterator<Item = &'n Z::Elem>) -> Option<Z::Elem> {
        numbers.try_fold(self.z.one(), |product, number| self.short(self.z.mul(&product, number)))
    }

    fn power(&self, base: &Z::Elem, exponent: u64) -> Option<Z::Elem> {
        ((self.z.bits(base) - 1) as f64 * exponent as f64 <= self.most_bits)
            .then(|| self.z.pow(base, exponent))
    }

    fn short(&self, number: Z::Elem) -> Option<Z::Elem> {
        (self.z.bits(&number) as f64 <= self.most_bits).then_some(number)
    }
}
