//! The exponents that a gate may have, read off the circuit.

use poly_linalg::{Form, Matrix};

use super::MAX_DEGREE;
use crate::expression::{Expression, Gate};

/// The exponents from `low` on and below `end`. There are none for a gate that is zero by its form.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) low: usize,
    pub(super) end: usize,
}

impl Span {
    pub(super) const CONSTANT: Self = Self { low: 0, end: 1 };

    /// With both ends.
    pub(super) fn between(low: usize, high: usize) -> Self {
        if low <= high { Self { low, end: high.saturating_add(1) } } else { Self::default() }
    }

    pub(super) fn len(self) -> usize {
        self.end - self.low
    }

    pub(super) fn is_empty(self) -> bool {
        self.end == 0
    }

    /// The highest exponent, or 0 if there is none.
    pub(super) fn high(self) -> usize {
        self.end.saturating_sub(1)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self,
            (true, _) => other,
            _ => Self { low: self.low.min(other.low), end: self.end.max(other.end) },
        }
    }

    pub(super) fn times(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::default();
        }
        Self::between(self.low.saturating_add(other.low), self.high().saturating_add(other.high()))
    }

    fn power(self, exponent: u64) -> Self {
        let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
        if self.is_empty() && exponent > 0 {
            return self;
        }
        Self::between(self.low.saturating_mul(exponent), self.high().saturating_mul(exponent))
    }
}

/// For each gate, the span of the sum of the exponents of these variables, unless one passes the highest degree allowed.
pub(super) fn of_gates(expression: &Expression, variables: &[u32]) -> Option<Vec<Span>> {
    let mut spans: Vec<Span> = Vec::with_capacity(expression.gates.len());
    for gate in &expression.gates {
        let span = match gate {
            Gate::Integer(digits) if digits.iter().all(|&digit| digit == 0) => Span::default(),
            Gate::Variable(variable) if variables.contains(variable) => Span::between(1, 1),
            Gate::Integer(_) | Gate::Variable(_) | Gate::Reciprocal(..) => Span::CONSTANT,
            Gate::Sum(operands) => operands.iter().fold(Span::default(), |sum, &(at, _)| sum.plus(spans[at])),
            Gate::Product(operands) => operands.iter().fold(Span::CONSTANT, |all, &at| all.times(spans[at])),
            &Gate::Power(base, exponent) => spans[base].power(exponent),
            Gate::Alternating(form, matrix, _) => of_matrix(*form, matrix, &spans),
        };
        if span.high() as u64 > MAX_DEGREE {
            return None;
        }
        spans.push(span);
    }
    Some(spans)
}

/// A term takes one entry from each row and from each column. The square of a Pfaffian is the determinant.
pub(super) fn of_matrix(form: Form, matrix: &Matrix<usize>, spans: &[Span]) -> Span {
    let mut by_rows = Span::CONSTANT;
    let mut columns = vec![Span::default(); matrix.columns()];
    for row in 0..matrix.rows() {
        let mut of_row = Span::default();
        for (of_column, &entry) in columns.iter_mut().zip(matrix.row(row)) {
            of_row = of_row.plus(spans[entry]);
            *of_column = of_column.plus(spans[entry]);
        }
        by_rows = by_rows.times(of_row);
    }
    let by_columns = columns.into_iter().fold(Span::CONSTANT, Span::times);
    if by_rows.is_empty() || by_columns.is_empty() {
        return Span::default();
    }
    let (low, high) = (by_rows.low.max(by_columns.low), by_rows.high().min(by_columns.high()));
    if form == Form::Pfaffian { Span::between(low.div_ceil(2), high / 2) } else { Span::between(low, high) }
}
