//! Writes out the gates that have few terms, such as the entries of a matrix.

use std::collections::BTreeMap;

use poly_arith::{Field, Fraction, Integers, Rationals, Ring};
use poly_linalg::{Form, Matrix};

use super::{Expression, Gate};

/// Variables with their exponents, which may be negative but not zero, by ascending variable.
pub(crate) type Powers = Vec<(u32, i64)>;

/// A sparse vector, matrix or polynomial over ℚ, without zeros.
pub(crate) type Sparse<K, Z> = BTreeMap<K, Fraction<<Z as Ring>::Elem>>;

pub(super) fn add_to<K: Ord, Z: Integers>(
    field: &Rationals<Z>,
    sparse: &mut Sparse<K, Z>,
    key: K,
    value: Fraction<Z::Elem>,
) {
    let sum = match sparse.remove(&key) {
        Some(old) => field.add(&old, &value),
        None => value,
    };
    if !field.is_zero(&sum) {
        sparse.insert(key, sum);
    }
}

fn product_of_powers(a: &Powers, b: &Powers) -> Powers {
    let mut powers = [&a[..], b].concat();
    powers.sort_by_key(|power| power.0);
    let merged =
        powers.chunk_by(|x, y| x.0 == y.0).map(|run| (run[0].0, run.iter().map(|power| power.1).sum()));
    merged.filter(|&(_, exponent)| exponent != 0).collect()
}

/// An expression that is one term times a determinant or Pfaffian whose entries have few terms.
pub(crate) struct ExplicitMatrix<Z: Integers> {
    pub(crate) factor: Fraction<Z::Elem>,
    pub(crate) factor_powers: Powers,
    pub(crate) form: Form,
    /// Each entry's index in `polynomials`.
    entries: Matrix<usize>,
    polynomials: Vec<Option<Sparse<Powers, Z>>>,
}

impl<Z: Integers> ExplicitMatrix<Z> {
    pub(crate) fn order(&self) -> usize {
        self.entries.rows()
    }

    pub(crate) fn entry(&self, row: usize, column: usize) -> &Sparse<Powers, Z> {
        self.polynomials[self.entries[(row, column)]].as_ref().expect("every entry is written out")
    }
}

impl Expression {
    /// The expression as one matrix, if it is a non-zero term times one `det` or `pf` of short entries.
    pub(crate) fn to_matrix<Z: Integers>(&self, field: &Rationals<Z>) -> Option<ExplicitMatrix<Z>> {
        self.gates.iter().find(|gate| matches!(gate, Gate::Alternating(..)))?;
        self.check_size(0).ok()?;
        let mut writer =
            Writer { field, polynomials: Vec::new(), copies_left: MAX_COPIES, products_left: MAX_PRODUCTS };
        // The value of each constant gate; the others are never read.
        let mut constants = Vec::new();
        for (index, gate) in self.gates.iter().enumerate() {
            let is_constant = self.is_constant(index)
                && gate.operands().into_iter().all(|operand| self.is_constant(operand));
            let polynomial = if is_constant {
                Some(writer.term(Powers::new(), gate.value(field, &[], &constants).ok()?))
            } else {
                writer.write(gate)
            };
            constants.push(
                polynomial
                    .as_ref()
                    .and_then(|terms| terms.get(&Powers::new()).cloned())
                    .unwrap_or_else(|| field.zero()),
            );
            writer.polynomials.push(polynomial);
        }

        let (mut gate, mut factor) = (self.gates.len() - 1, writer.term(Powers::new(), field.one()));
        let (form, entries) = loop {
            match &self.gates[gate] {
                Gate::Alternating(form, matrix, _) => break (*form, matrix.clone()),
                Gate::Sum(operands) if operands.len() == 1 => {
                    factor.values_mut().for_each(|value| *value = field.neg(value));
                    gate = operands[0].0;
                }
                Gate::Product(operands) => {
                    let (terms, others): (Vec<usize>, _) =
                        operands.iter().partition(|&&at| writer.polynomials[at].is_some());
                    [gate] = others.try_into().ok()?;
                    for term in terms {
                        factor = writer.product(&factor, term)?;
                    }
                }
                _ => return None,
            }
        };
        let is_written = (0..entries.rows())
            .flat_map(|row| entries.row(row))
            .all(|&entry| writer.polynomials[entry].is_some());
        let (factor_powers, coefficient) = factor.pop_first().filter(|_| factor.is_empty() && is_written)?;
        Some(ExplicitMatrix {
            factor: coefficient,
            factor_powers,
            form,
            entries,
            polynomials: writer.polynomials,
        })
    }
}

/// Terms that may be copied into sums, and products of two terms, before the other gates are left as they are.
const MAX_COPIES: usize = 8_000_000;
const MAX_PRODUCTS: usize = 200_000;

struct Writer<'a, Z: Integers> {
    field: &'a Rationals<Z>,
    /// The terms of each gate so far, unless they are too many.
    polynomials: Vec<Option<Sparse<Powers, Z>>>,
    copies_left: usize,
    products_left: usize,
}

impl<Z: Integers> Writer<'_, Z> {
    fn term(&self, powers: Powers, coefficient: Fraction<Z::Elem>) -> Sparse<Powers, Z> {
        (!self.field.is_zero(&coefficient)).then_some((powers, coefficient)).into_iter().collect()
    }

    /// `left` times an earlier gate.
    fn product(&mut self, left: &Sparse<Powers, Z>, gate: usize) -> Option<Sparse<Powers, Z>> {
        let right = self.polynomials[gate].as_ref()?;
        let budget =
            if left.len().min(right.len()) > 1 { &mut self.products_left } else { &mut self.copies_left };
        *budget = budget.checked_sub(left.len().saturating_mul(right.len()))?;
        let mut product = Sparse::<_, Z>::new();
        for ((a, x), (b, y)) in left.iter().flat_map(|left| right.iter().map(move |right| (left, right))) {
            add_to(self.field, &mut product, product_of_powers(a, b), self.field.mul(x, y));
        }
        Some(product)
    }

    fn write(&mut self, gate: &Gate) -> Option<Sparse<Powers, Z>> {
        /// A higher power of a sum is left as it is.
        const MAX_EXPONENT: u64 = 16;
        let field = self.field;
        let only_term =
            |gate: usize| self.polynomials[gate].as_ref().filter(|terms| terms.len() == 1)?.first_key_value();
        let scaled = |powers: &Powers, by: i64| {
            powers.iter().map(|&(variable, exponent)| (variable, exponent * by)).collect()
        };
        let one = self.term(Powers::new(), field.one());
        match *gate {
            Gate::Variable(variable) => Some(self.term(vec![(variable, 1)], field.one())),
            Gate::Sum(ref operands) => {
                let mut sum = Sparse::<_, Z>::new();
                for &(operand, minus) in operands {
                    let terms = self.polynomials[operand].as_ref()?;
                    self.copies_left = self.copies_left.checked_sub(terms.len())?;
                    for (powers, value) in terms {
                        add_to(
                            field,
                            &mut sum,
                            powers.clone(),
                            if minus { field.neg(value) } else { value.clone() },
                        );
                    }
                }
                Some(sum)
            }
            Gate::Product(ref operands) => {
                operands.iter().try_fold(one, |product, &operand| self.product(&product, operand))
            }
            Gate::Power(_, 0) => Some(one),
            Gate::Power(base, exponent) => match only_term(base) {
                Some((powers, value)) => {
                    Some(self.term(scaled(powers, exponent.try_into().ok()?), field.pow(value, exponent)))
                }
                None if exponent <= MAX_EXPONENT => {
                    (0..exponent).try_fold(one, |power, _| self.product(&power, base))
                }
                None => None,
            },
            Gate::Reciprocal(operand, _) => {
                let (powers, value) = only_term(operand)?;
                Some(self.term(scaled(powers, -1), field.inverse(value)?))
            }
            Gate::Integer(_) | Gate::Alternating(..) => None,
        }
    }
}
