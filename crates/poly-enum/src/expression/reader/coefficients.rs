//! A gate as a polynomial in one variable, whose coefficients are further gates. Nothing is expanded in other variables.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use poly_arith::PrimeField;
use poly_linalg::{Form, Matrix};
use rand::RngExt;

use super::circuit::Circuit;
use crate::Error;
use crate::expression::{Gate, Place, bounds, syntax};

/// The gate of the coefficient of each exponent that occurs.
pub(super) type Coefficients = BTreeMap<u64, usize>;

/// The coefficients of `polynomial` in the gate of a variable. The leading one is not zero.
pub(super) fn in_variable(
    circuit: &mut Circuit,
    polynomial: usize,
    variable: usize,
    place: Place,
) -> Result<Coefficients, Error> {
    let one = circuit.integer(1, place)?;
    let known = HashMap::from([(variable, Coefficients::from([(1, one)]))]);
    let mut collector = Collector { circuit, known, one, place };
    for gate in collector.dependencies(vec![polynomial])? {
        collector.collect(gate)?;
    }
    let mut coefficients = collector.of(polynomial);
    let degree = collector.degree(&coefficients)?;
    coefficients.retain(|&exponent, _| Some(exponent) <= degree);
    Ok(coefficients)
}

struct Collector<'c> {
    circuit: &'c mut Circuit,
    /// For the gates that depend on the variable.
    known: HashMap<usize, Coefficients>,
    one: usize,
    place: Place,
}

impl Collector<'_> {
    /// These gates and all that they depend on, ascending.
    fn dependencies(&mut self, mut pending: Vec<usize>) -> Result<Vec<usize>, Error> {
        let mut found = BTreeSet::new();
        while let Some(gate) = pending.pop() {
            if found.insert(gate) {
                self.circuit.charge(1, self.place)?;
                pending.extend(self.circuit.gates[gate].operands());
            }
        }
        Ok(found.into_iter().collect())
    }

    fn of(&self, gate: usize) -> Coefficients {
        self.known.get(&gate).cloned().unwrap_or_else(|| [(0, gate)].into())
    }

    fn push(&mut self, gate: Gate) -> Result<usize, Error> {
        self.circuit.charge(gate.operands().len(), self.place)?;
        self.circuit.push(gate, self.place)
    }

    fn times(&mut self, a: usize, b: usize) -> Result<usize, Error> {
        match (a == self.one, b == self.one) {
            (true, _) => Ok(b),
            (_, true) => Ok(a),
            _ => self.push(Gate::Product(vec![a, b])),
        }
    }

    /// Finds the coefficients of a gate from those of its operands, if it depends on the variable.
    fn collect(&mut self, gate: usize) -> Result<(), Error> {
        if !self.circuit.gates[gate].operands().iter().any(|operand| self.known.contains_key(operand)) {
            return Ok(());
        }
        let coefficients = match self.circuit.gates[gate].clone() {
            Gate::Integer(_) | Gate::Variable(_) => return Ok(()),
            Gate::Sum(operands) => self.sum(&operands)?,
            Gate::Product(operands) => operands
                .iter()
                .try_fold(self.of(self.one), |product, &operand| self.product(&product, &self.of(operand)))?,
            Gate::Power(base, exponent) => self.power(&self.of(base), exponent)?,
            Gate::Reciprocal(_, place) => {
                return Err(syntax(
                    place,
                    "a divisor must not hold the variable of a resultant or discriminant",
                ));
            }
            Gate::Alternating(form, matrix, place) => {
                let highest = |entry| self.known.get(&entry).and_then(|own| own.keys().last().copied());
                let degree =
                    bounds::degree_of(&self.circuit.gates[gate], 1, |entry| highest(entry).unwrap_or(0));
                let values = self.substituted(form, &matrix, degree, place)?;
                self.interpolated(&values)?
            }
        };
        self.known.insert(gate, coefficients);
        Ok(())
    }

    fn sum(&mut self, operands: &[(usize, bool)]) -> Result<Coefficients, Error> {
        let mut terms: BTreeMap<u64, Vec<(usize, bool)>> = BTreeMap::new();
        for &(operand, minus) in operands {
            let own = self.of(operand);
            self.circuit.charge(own.len(), self.place)?;
            own.into_iter()
                .for_each(|(exponent, gate)| terms.entry(exponent).or_default().push((gate, minus)));
        }
        self.added_up(terms)
    }

    fn product(&mut self, a: &Coefficients, b: &Coefficients) -> Result<Coefficients, Error> {
        self.circuit.charge(a.len().saturating_mul(b.len()), self.place)?;
        let mut terms: BTreeMap<u64, Vec<(usize, bool)>> = BTreeMap::new();
        for (first_exponent, &first) in a {
            for (second_exponent, &second) in b {
                terms
                    .entry(first_exponent + second_exponent)
                    .or_default()
                    .push((self.times(first, second)?, false));
            }
        }
        self.added_up(terms)
    }

    /// From the terms of each exponent, each with whether it is subtracted.
    fn added_up(&mut self, terms: BTreeMap<u64, Vec<(usize, bool)>>) -> Result<Coefficients, Error> {
        let sum = |(exponent, terms): (u64, Vec<(usize, bool)>)| match terms[..] {
            [(single, false)] => Ok((exponent, single)),
            _ => Ok((exponent, self.circuit.push(Gate::Sum(terms), self.place)?)),
        };
        terms.into_iter().map(sum).collect()
    }

    fn power(&mut self, base: &Coefficients, exponent: u64) -> Result<Coefficients, Error> {
        (0..u64::BITS - exponent.leading_zeros()).rev().try_fold(self.of(self.one), |power, bit| {
            let square = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 { self.product(&square, base) } else { Ok(square) }
        })
    }

    /// The determinant or Pfaffian where the variable is 0, 1, …, `degree`.
    fn substituted(
        &mut self,
        form: Form,
        matrix: &Matrix<usize>,
        degree: u64,
        place: Place,
    ) -> Result<Vec<usize>, Error> {
        let rows = (0..matrix.rows()).flat_map(|row| matrix.row(row));
        let varying: BTreeSet<usize> = rows.copied().filter(|entry| self.known.contains_key(entry)).collect();
        let mut values = Vec::new();
        for node in 0..=degree {
            let node = self.circuit.integer(node, self.place)?;
            let at_node = varying.iter().map(|&entry| Ok((entry, self.value(entry, node)?)));
            let at_node = at_node.collect::<Result<HashMap<_, _>, Error>>()?;
            let matrix = matrix.map(|entry| *at_node.get(entry).unwrap_or(entry));
            values.push(self.push(Gate::Alternating(form, matrix, place))?);
        }
        Ok(values)
    }

    /// A gate with `node` in the place of the variable.
    fn value(&mut self, gate: usize, node: usize) -> Result<usize, Error> {
        let mut terms = Vec::new();
        for (exponent, coefficient) in self.of(gate) {
            let power = if exponent == 0 { self.one } else { self.push(Gate::Power(node, exponent))? };
            terms.push((self.times(coefficient, power)?, false));
        }
        self.push(Gate::Sum(terms))
    }

    /// The polynomial with these values at 0, 1, …, d. By Lagrange's formula, d! times it is the sum over j of
    /// ±C(d, j)·value·Π (x − i), where i runs over the other nodes.
    fn interpolated(&mut self, values: &[usize]) -> Result<Coefficients, Error> {
        let (degree, place) = (values.len() as u64 - 1, self.place);
        let nodes =
            (0..=degree).map(|node| self.circuit.integer(node, place)).collect::<Result<Vec<_>, _>>()?;
        let mut of_all_nodes = self.of(self.one);
        for &node in &nodes {
            let negated = self.push(Gate::Sum(vec![(node, true)]))?;
            of_all_nodes = self.product(&of_all_nodes, &[(0, negated), (1, self.one)].into())?;
        }
        let mut terms: BTreeMap<u64, Vec<(usize, bool)>> = BTreeMap::new();
        for (index, (&node, &value)) in (0..).zip(nodes.iter().zip(values)) {
            let binomial = self.circuit.factorial_over(degree, &[index, degree - index], place)?;
            let weighted = self.times(binomial, value)?;
            // Synthetic division by x − j.
            let mut of_others = self.one;
            for exponent in (0..=degree).rev() {
                let term = (self.times(of_others, weighted)?, (degree - index) % 2 == 1);
                terms.entry(exponent).or_default().push(term);
                let carried = self.times(of_others, node)?;
                of_others = self.push(Gate::Sum(vec![(of_all_nodes[&exponent], false), (carried, false)]))?;
            }
        }
        let factorial = self.circuit.factorial_over(degree, &[], place)?;
        let scale = self.push(Gate::Reciprocal(factorial, place))?;
        let multiple = self.added_up(terms)?;
        self.product(&multiple, &[(0, scale)].into())
    }

    /// The highest exponent whose coefficient is not zero. Terms may cancel, which only values can show.
    fn degree(&mut self, coefficients: &Coefficients) -> Result<Option<u64>, Error> {
        /// Even at the highest total degree, a coefficient vanishes at so many points with a chance below 2⁻⁸⁰.
        const POINTS: usize = 4;
        let needed = self.dependencies(coefficients.values().copied().collect())?;
        let position = |gate: usize| needed.partition_point(|&other| other < gate);
        let gates: Vec<Gate> =
            needed.iter().map(|&gate| self.circuit.gates[gate].clone().renumbered(position)).collect();
        let mut degree = None;
        for _ in 0..POINTS {
            let values = at_random_point(&gates)?;
            let leading = coefficients.iter().rfind(|(_, gate)| values[position(**gate)] != 0);
            degree = degree.max(leading.map(|(&exponent, _)| exponent));
            if degree.as_ref() == coefficients.keys().last() {
                break;
            }
        }
        Ok(degree)
    }
}

/// The value of each gate modulo a random prime. Variables have no numbers yet, so each gets its value in turn.
fn at_random_point(gates: &[Gate]) -> Result<Vec<u64>, Error> {
    let rng = &mut rand::rng();
    let field = PrimeField::random(62, rng);
    let mut values = Vec::with_capacity(gates.len());
    for gate in gates {
        values.push(match gate.value(&field, &[rng.random_range(0..field.modulus())], &values) {
            Err(Error::Undefined(Some(place))) => Err(syntax(place, "this divisor is zero")),
            value => value,
        }?);
    }
    Ok(values)
}
