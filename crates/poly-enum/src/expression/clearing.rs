//! Rewrites a circuit that divides by monomials as a polynomial over one monomial.

use poly_linalg::{Form, Matrix};

use super::{Expression, Gate, MAX_DEGREE, MAX_OPERATIONS, Place, needed_by, syntax};
use crate::{Error, Monomial};

/// A gate of the old circuit, as a gate of the new one over a monomial.
#[derive(Clone)]
struct Cleared {
    gate: usize,
    divisor: Monomial,
    /// If the new gate is written as one term: the gate of its coefficient, and its monomial.
    term: Option<(usize, Monomial)>,
}

struct Rewriter {
    /// The variables come first, in order, and then the constant 1.
    gates: Vec<Gate>,
    one: usize,
    operations: usize,
    cleared: Vec<Cleared>,
}

/// The numerator and the divisor.
pub(super) fn clear(written: &Expression) -> Result<(Expression, Monomial), Error> {
    let variables = written.names.len();
    let gates = (0..variables as u32).map(Gate::Variable).chain([Gate::Integer(vec![1])]).collect();
    let mut rewriter = Rewriter { gates, one: variables, operations: 0, cleared: Vec::new() };
    for (index, gate) in written.gates.iter().enumerate() {
        let mut cleared = rewriter.rewrite(gate)?;
        if written.is_constant(index) && cleared.divisor == Monomial::default() {
            cleared.term = Some((cleared.gate, Monomial::default()));
        }
        rewriter.cleared.push(cleared);
    }
    let Cleared { gate, divisor, .. } = rewriter.cleared.swap_remove(written.gates.len() - 1);
    let mut numerator = Expression::new(needed_by(gate, rewriter.gates), written.names.clone());
    numerator.notes.clone_from(&written.notes);
    if numerator.total_degree().max(divisor.total_degree()) > MAX_DEGREE {
        return Err(syntax((1, 1), "over its common divisor, the total degree is above the limit of 2^40"));
    }
    Ok((numerator, divisor))
}

fn least_common_multiple<'a>(monomials: impl Iterator<Item = &'a Monomial>) -> Monomial {
    let mut powers: Vec<(u32, u64)> = monomials.flat_map(Monomial::powers).copied().collect();
    powers.sort_unstable_by(|a, b| b.cmp(a));
    powers.dedup_by_key(|power| power.0);
    Monomial::new(powers)
}

impl Rewriter {
    fn push(&mut self, gate: Gate) -> usize {
        self.gates.push(gate);
        self.gates.len() - 1
    }

    /// A gate for `gate` times a monomial.
    fn scaled(&mut self, gate: usize, monomial: &Monomial) -> Result<usize, Error> {
        self.operations += monomial.powers().len();
        if self.operations > MAX_OPERATIONS {
            return Err(syntax(
                (1, 1),
                "over its common divisor, the expression is larger than the limit of 4 million operations",
            ));
        }
        let mut factors = vec![gate];
        for &(variable, exponent) in monomial.powers() {
            factors.push(if exponent == 1 {
                variable as usize
            } else {
                self.push(Gate::Power(variable as usize, exponent))
            });
        }
        Ok(if factors.len() == 1 { gate } else { self.push(Gate::Product(factors)) })
    }

    /// The numerator of an old gate over `divisor`, which is a multiple of its own.
    fn over(&mut self, old: usize, divisor: &Monomial) -> Result<usize, Error> {
        let missing = divisor.beyond(&self.cleared[old].divisor);
        self.scaled(self.cleared[old].gate, &missing)
    }

    fn rewrite(&mut self, gate: &Gate) -> Result<Cleared, Error> {
        let none = Monomial::default();
        Ok(match gate {
            Gate::Integer(_) => Cleared { gate: self.push(gate.clone()), divisor: none, term: None },
            &Gate::Variable(variable) => Cleared {
                gate: variable as usize,
                divisor: none,
                term: Some((self.one, Monomial::multilinear(&[variable]))),
            },
            Gate::Sum(operands) => self.sum(operands)?,
            Gate::Product(operands) => self.product(operands),
            &Gate::Power(base, exponent) => {
                let Cleared { gate, divisor, term } = self.cleared[base].clone();
                let term = term.map(|(constant, monomial)| {
                    (self.push(Gate::Power(constant, exponent)), monomial.pow(exponent))
                });
                Cleared { gate: self.push(Gate::Power(gate, exponent)), divisor: divisor.pow(exponent), term }
            }
            &Gate::Reciprocal(operand, place) => {
                let Cleared { divisor, term, .. } = self.cleared[operand].clone();
                let (constant, monomial) =
                    term.ok_or_else(|| syntax(place, "a divisor must be a constant or a monomial"))?;
                let inverse = self.push(Gate::Reciprocal(constant, place));
                Cleared {
                    gate: self.scaled(inverse, &divisor)?,
                    divisor: monomial,
                    term: Some((inverse, divisor)),
                }
            }
            Gate::Alternating(form, matrix, place) => self.alternating(*form, matrix, *place)?,
        })
    }

    fn sum(&mut self, operands: &[(usize, bool)]) -> Result<Cleared, Error> {
        let divisor = least_common_multiple(operands.iter().map(|&(old, _)| &self.cleared[old].divisor));
        let terms = operands
            .iter()
            .map(|&(old, minus)| Ok((self.over(old, &divisor)?, minus)))
            .collect::<Result<_, Error>>()?;
        let term = match *operands {
            [(old, minus)] => self.cleared[old]
                .term
                .clone()
                .map(|(constant, monomial)| (self.push(Gate::Sum(vec![(constant, minus)])), monomial)),
            _ => None,
        };
        Ok(Cleared { gate: self.push(Gate::Sum(terms)), divisor, term })
    }

    fn product(&mut self, operands: &[usize]) -> Cleared {
        let factors: Vec<Cleared> = operands.iter().map(|&old| self.cleared[old].clone()).collect();
        let divisor = Monomial::new(factors.iter().flat_map(|factor| factor.divisor.powers()).copied());
        let term =
            factors.iter().map(|factor| factor.term.as_ref()).collect::<Option<Vec<_>>>().map(|terms| {
                let constant =
                    self.push(Gate::Product(terms.iter().map(|(constant, _)| *constant).collect()));
                (constant, Monomial::new(terms.iter().flat_map(|(_, monomial)| monomial.powers()).copied()))
            });
        Cleared {
            gate: self.push(Gate::Product(factors.iter().map(|factor| factor.gate).collect())),
            divisor,
            term,
        }
    }

    /// Each row is multiplied by the divisor of its entries. A Pfaffian's column is too, which keeps it skew.
    fn alternating(&mut self, form: Form, matrix: &Matrix<usize>, place: Place) -> Result<Cleared, Error> {
        let of_row =
            |row: usize| least_common_multiple(matrix.row(row).iter().map(|&old| &self.cleared[old].divisor));
        let row_divisors: Vec<Monomial> = (0..matrix.rows()).map(of_row).collect();
        let mut cleared = matrix.clone();
        for (row, own) in row_divisors.iter().enumerate() {
            for (column, other) in row_divisors.iter().enumerate() {
                let divisor = if form == Form::Pfaffian { own.times(other) } else { own.clone() };
                cleared[(row, column)] = self.over(matrix[(row, column)], &divisor)?;
            }
        }
        let divisor = Monomial::new(row_divisors.iter().flat_map(Monomial::powers).copied());
        Ok(Cleared { gate: self.push(Gate::Alternating(form, cleared, place)), divisor, term: None })
    }
}
