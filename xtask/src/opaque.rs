//! An expression as an outside box.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use poly_arith::{Field, NumBigint, Rationals};
use poly_enum::quotient::{QuotientBox, Reply};
use poly_enum::{Error, OutsideBox, RationalExpression};

/// An expression that shows only its values, and only so many of them.
pub struct Rationed<'a> {
    expression: &'a RationalExpression,
    calls: AtomicU64,
    most_calls: u64,
}

impl<'a> Rationed<'a> {
    pub fn new(expression: &'a RationalExpression, most_calls: u64) -> Self {
        Self { expression, calls: 0.into(), most_calls }
    }

    pub fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }
}

impl<F: Field> QuotientBox<F> for Rationed<'_> {
    fn variables(&self) -> usize {
        self.expression.names().len()
    }

    fn outputs(&self) -> usize {
        1
    }

    fn replies(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<Reply<F::Elem>>, Error> {
        let count = points.len() as u64;
        if self.calls.fetch_add(count, Relaxed) + count > self.most_calls {
            return Err(Error::Cancelled);
        }
        self.expression.replies(field, points)
    }
}

impl OutsideBox<NumBigint> for Rationed<'_> {
    fn over_rationals(&self) -> Option<&dyn QuotientBox<Rationals<NumBigint>>> {
        Some(self)
    }
}
