//! The factors that an expression shows without any algebra: those of products and powers, and a determinant's blocks.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use poly_arith::{Integers, Rationals, Ring};
use poly_linalg::{Form, Matrix, permutation_is_odd};

use super::blocks::diagonal_blocks;
use super::{Expression, Gate, Place};
use crate::BlackBox;

/// A factor as an expression of its own.
pub(crate) struct Part {
    pub(crate) expression: Expression,
    /// The number in the whole of each of its variables, ascending.
    pub(crate) variables: Vec<u32>,
}

/// A gate to a power.
#[derive(Clone, Copy)]
struct Factor {
    gate: usize,
    exponent: u64,
}

/// An expression as a product.
struct Product<'a> {
    whole: &'a Expression,
    /// Further gates, numbered on from those of the whole.
    added: Vec<Gate>,
    factors: Vec<Factor>,
    is_negated: bool,
    has_blocks: bool,
}

impl Expression {
    /// Polynomials in separate variables whose product it is. There is a single one if only a determinant falls into
    /// blocks, and there are none if nothing can be taken apart.
    pub(crate) fn parts(&self) -> Option<Vec<Part>> {
        let mut product = Product::of(self);
        if product.factors.len() < 2 && !product.has_blocks {
            return None;
        }
        let groups = product.groups();
        if groups.len() < 2 && !product.has_blocks {
            return None;
        }
        let signs = std::iter::once(product.is_negated).chain(std::iter::repeat(false));
        Some(
            groups.iter().zip(signs).map(|(factors, is_negated)| product.part(factors, is_negated)).collect(),
        )
    }

    /// The pieces whose powers it is a constant times the product of. None is a product, a power, a reciprocal or a
    /// determinant with diagonal blocks.
    pub(crate) fn shown_factors(&self) -> Vec<(Part, i64)> {
        let mut product = Product::empty(self);
        let mut pieces = Vec::new();
        let mut pending = self.as_product(self.gates.len() - 1).0;
        while let Some((gate, exponent)) = pending.pop() {
            let blocks = match self.gates.get(gate) {
                Some(_) if self.is_constant(gate) => continue,
                Some(Gate::Alternating(Form::Determinant, matrix, place)) => product.blocks(matrix, *place),
                _ => None,
            };
            let Some((blocks, _)) = blocks else {
                let part = product.part(&[Factor { gate, exponent: 1 }], false);
                pieces.extend((!part.variables.is_empty()).then_some((part, exponent)));
                continue;
            };
            for block in blocks {
                // A block of one entry is a gate of the whole, and may show factors of its own.
                let own = if block < self.gates.len() { self.as_product(block).0 } else { vec![(block, 1)] };
                pending.extend(own.into_iter().map(|(gate, own)| (gate, own * exponent)));
            }
        }
        pieces
    }

    /// A gate as a product of powers of gates that are no products, powers or reciprocals unless they are constant, and
    /// whether that product is negated.
    pub(crate) fn as_product(&self, gate: usize) -> (Vec<(usize, i64)>, bool) {
        let (mut factors, mut is_negated) = (Vec::new(), false);
        // Operands come before their gates, so the last gate of these has its whole exponent.
        let mut pending = BTreeMap::from([(gate, 1i64)]);
        while let Some((gate, exponent)) = pending.pop_last() {
            // The limit on the degree bounds the exponent of all but a constant.
            let mut multiply =
                |operand: usize, times: i64| *pending.entry(operand).or_default() += exponent * times;
            match &self.gates[gate] {
                _ if exponent == 0 => {}
                _ if self.is_constant(gate) => factors.push((gate, exponent)),
                Gate::Product(operands) => operands.iter().for_each(|&operand| multiply(operand, 1)),
                &Gate::Power(base, times) => multiply(base, times as i64),
                &Gate::Reciprocal(divisor, _) => multiply(divisor, -1),
                Gate::Sum(operands) if operands.len() == 1 => {
                    multiply(operands[0].0, 1);
                    is_negated ^= operands[0].1 && exponent % 2 != 0;
                }
                _ => factors.push((gate, exponent)),
            }
        }
        (factors, is_negated)
    }

    /// About the bytes that the residues of each coefficient must take, where a high power shows that they are many.
    pub(crate) fn least_coefficient_bytes<Z: Integers>(&self, integers: &Z) -> f64 {
        const SHORT_BITS: u64 = 1 << 12;
        const HIGH_EXPONENT: u64 = 16;
        if self.coefficient_bits() <= SHORT_BITS {
            return 0.0;
        }
        let (q, mut product) = (Rationals(*integers), Product::of(self));
        let mut bits = 0.0f64;
        for Factor { gate, exponent } in product.factors.clone() {
            let base = (exponent >= HIGH_EXPONENT)
                .then(|| product.part(&[Factor { gate, exponent: 1 }], false).expression);
            let Some(base) = base.filter(|base| base.coefficient_bits() <= SHORT_BITS) else { continue };
            // The sum of the coefficients, with any signs, is at most their number times the largest.
            for signs in [[1, 1], [1, -1], [-1, -1]] {
                let point: Vec<_> =
                    (0..base.names.len()).map(|variable| q.integer(signs[variable % 2])).collect();
                let value_bits =
                    base.evaluate(&q, &point).map_or(0, |value| integers.bits(value.numerator()));
                bits = bits.max(value_bits.saturating_sub(1) as f64 * exponent as f64);
            }
        }
        bits / 8.0
    }
}

impl<'a> Product<'a> {
    fn empty(whole: &'a Expression) -> Self {
        Self { whole, added: Vec::new(), factors: Vec::new(), is_negated: false, has_blocks: false }
    }

    /// Of a polynomial.
    fn of(whole: &'a Expression) -> Self {
        let (shown, is_negated) = whole.as_product(whole.gates.len() - 1);
        let mut product = Self { is_negated, ..Self::empty(whole) };
        for (gate, exponent) in shown.into_iter().map(|(gate, exponent)| (gate, exponent.unsigned_abs())) {
            let blocks = match &whole.gates[gate] {
                Gate::Alternating(Form::Determinant, matrix, place) if !whole.is_constant(gate) => {
                    product.blocks(matrix, *place)
                }
                _ => None,
            };
            product.has_blocks |= blocks.is_some();
            let (blocks, is_odd) = blocks.unwrap_or((vec![gate], false));
            product.is_negated ^= is_odd && exponent % 2 == 1;
            product.factors.extend(blocks.into_iter().map(|gate| Factor { gate, exponent }));
        }
        product
    }

    fn gate(&self, index: usize) -> &Gate {
        self.whole.gates.get(index).unwrap_or_else(|| &self.added[index - self.whole.gates.len()])
    }

    fn add(&mut self, gate: Gate) -> usize {
        self.added.push(gate);
        self.whole.gates.len() + self.added.len() - 1
    }

    /// The determinant of each diagonal block, and whether their product has the other sign, unless there is one block.
    fn blocks(&mut self, matrix: &Matrix<usize>, place: Place) -> Option<(Vec<usize>, bool)> {
        let is_zero = |entry: usize| matches!(&self.whole.gates[entry], Gate::Integer(digits) if digits.iter().all(|&digit| digit == 0));
        let support =
            |row: usize| (0..matrix.columns()).filter(|&column| !is_zero(matrix[(row, column)])).collect();
        let Some(blocks) = diagonal_blocks(&(0..matrix.rows()).map(support).collect::<Vec<_>>()) else {
            return Some((vec![self.add(Gate::Integer(vec![0]))], false));
        };
        if blocks.len() < 2 {
            return None;
        }
        let (mut all_rows, mut all_columns, mut gates) = (Vec::new(), Vec::new(), Vec::new());
        for block in blocks {
            let (rows, mut columns): (Vec<usize>, Vec<usize>) = block.into_iter().unzip();
            // In their own order the columns keep any band that they have.
            columns.sort_unstable();
            let own =
                Matrix::from_fn(rows.len(), rows.len(), |row, column| matrix[(rows[row], columns[column])]);
            gates.push(if rows.len() == 1 {
                own[(0, 0)]
            } else {
                self.add(Gate::Alternating(Form::Determinant, own, place))
            });
            all_rows.extend(rows.into_iter().map(|row| row as u32));
            all_columns.extend(columns.into_iter().map(|column| column as u32));
        }
        Some((gates, permutation_is_odd(&all_rows) != permutation_is_odd(&all_columns)))
    }

    /// The factors, grouped so that no two groups share a variable. Constants and single variables add no terms, and so
    /// join the first group.
    fn groups(&self) -> Vec<Vec<Factor>> {
        let is_constant = |gate: usize| gate < self.whole.gates.len() && self.whole.is_constant(gate);
        // Union-find on the factors. Each gate belongs to the first factor that has reached it.
        let mut leaders: Vec<usize> = (0..self.factors.len()).collect();
        let mut owners: HashMap<usize, usize> = HashMap::new();
        for (index, factor) in self.factors.iter().enumerate() {
            let mut pending = vec![factor.gate];
            while let Some(gate) = pending.pop() {
                if is_constant(gate) {
                    continue;
                }
                match owners.get(&gate) {
                    Some(&owner) => {
                        let pair = [owner, index].map(|member| leader(&mut leaders, member));
                        leaders[pair[0].max(pair[1])] = pair[0].min(pair[1]);
                    }
                    None => {
                        owners.insert(gate, index);
                        pending.extend(self.gate(gate).operands());
                    }
                }
            }
        }
        let mut groups: BTreeMap<usize, Vec<Factor>> = BTreeMap::new();
        for (index, &factor) in self.factors.iter().enumerate() {
            groups.entry(leader(&mut leaders, index)).or_default().push(factor);
        }
        let is_one_term = |factor: &Factor| match self.gate(factor.gate) {
            Gate::Variable(_) => true,
            gate => is_constant(factor.gate) || gate.operands().into_iter().all(is_constant),
        };
        // The factors were found from the last to the first.
        let (single, mut groups): (Vec<_>, Vec<_>) =
            groups.into_values().rev().partition(|group| group.iter().all(is_one_term));
        groups.resize(groups.len().max(1), Vec::new());
        groups[0].extend(single.into_iter().flatten());
        groups
    }

    /// The product of some factors, with only the gates and the variables that it needs.
    fn part(&mut self, factors: &[Factor], is_negated: bool) -> Part {
        let powers =
            factors.iter().map(
                |&Factor { gate, exponent }| {
                    if exponent == 1 { gate } else { self.add(Gate::Power(gate, exponent)) }
                },
            );
        let powers: Vec<usize> = powers.collect();
        let mut result = if let [single] = powers[..] { single } else { self.add(Gate::Product(powers)) };
        if is_negated {
            result = self.add(Gate::Sum(vec![(result, true)]));
        }
        let (mut needed, mut pending) = (BTreeSet::new(), vec![result]);
        while let Some(gate) = pending.pop() {
            if needed.insert(gate) {
                pending.extend(self.gate(gate).operands());
            }
        }
        let needed: Vec<usize> = needed.into_iter().collect();
        let variable_of = |&gate: &usize| {
            if let Gate::Variable(variable) = self.gate(gate) { Some(*variable) } else { None }
        };
        let mut variables: Vec<u32> = needed.iter().filter_map(variable_of).collect();
        variables.sort_unstable();
        let own = |&gate: &usize| match self.gate(gate) {
            Gate::Variable(variable) => {
                Gate::Variable(variables.partition_point(|other| other < variable) as u32)
            }
            other => other.clone().renumbered(|operand| needed.partition_point(|&other| other < operand)),
        };
        let names = variables.iter().map(|&variable| self.whole.names[variable as usize].clone()).collect();
        Part { expression: Expression::new(needed.iter().map(own).collect(), names), variables }
    }
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
