//! Expressions with any divisors.

use poly_arith::{Extension, Field};

use super::{Expression, Formula, Gate, Note, clearing, needed_by};
use crate::quotient_box::{QuotientBox, Reply};
use crate::{BlackBox, Error, Monomial};

/// An expression that may divide by anything, as a [`QuotientBox`] over any field.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// let expression = poly_enum::RationalExpression::parse("1/(x - 1) - 1/(x + 1)")?;
/// let quotient = expression.in_lowest_terms(&poly_arith::NumBigint, &Default::default(), &mut rand::rng())?;
/// assert_eq!((quotient.numerator.len(), quotient.denominator.len()), (1, 2));
/// # }
/// # Ok::<(), poly_enum::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct RationalExpression(Expression);

impl RationalExpression {
    /// Reads the text of a [`Formula`], with no limit on its divisors.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Expression::read(text)?.validated().map(Self)
    }

    /// The names of the variables, in the order of a point's coordinates.
    pub fn names(&self) -> &[String] {
        self.0.names()
    }

    /// As [`Expression::notes`].
    pub fn notes(&self) -> &[Note] {
        self.0.notes()
    }

    /// The same as a formula, if it divides by monomials only.
    pub(crate) fn into_formula(self) -> Result<Formula, Box<Self>> {
        Formula::of_written(self.0).map_err(|refused| Box::new(Self(refused.written)))
    }

    /// The numerator and the denominator, each a polynomial times a monomial, if the result is a product in which each
    /// divides only by monomials.
    pub(crate) fn sides(&self) -> Option<[(Expression, Monomial); 2]> {
        let gates = &self.0.gates;
        let Some(Gate::Product(factors)) = gates.last() else { return None };
        let mut operands = [Vec::new(), Vec::new()];
        for &factor in factors {
            match gates[factor] {
                Gate::Reciprocal(divisor, _) => operands[1].push(divisor),
                _ => operands[0].push(factor),
            }
        }
        let cleared = operands.map(|mut operands| {
            operands.push(gates.len());
            let extended = [&gates[..], &[Gate::Integer(vec![1]), Gate::Product(operands)]].concat();
            clearing::clear(&Expression::new(needed_by(gates.len() + 1, extended), self.names().to_vec()))
        });
        let [Ok((above, above_divisor)), Ok((below, below_divisor))] = cleared else { return None };
        Some([(above, below_divisor), (below, above_divisor)])
    }
}

impl<F: Field> QuotientBox<F> for RationalExpression {
    fn variables(&self) -> usize {
        self.names().len()
    }

    fn outputs(&self) -> usize {
        1
    }

    fn replies(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<Reply<F::Elem>>, Error> {
        let reply = |point: &Vec<F::Elem>| match self.0.evaluate(field, point) {
            Err(Error::Undefined(_)) => Ok(None),
            value => Ok(Some(vec![value?])),
        };
        points.iter().map(reply).collect()
    }

    fn in_extensions(&self) -> Option<&dyn QuotientBox<Extension>> {
        Some(self)
    }
}
