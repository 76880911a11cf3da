//! Expressions with any divisors.

use poly_arith::{Extension, Field};

use super::reader::{self, Kind, Reading};
use super::{Expression, Formula, Note, syntax};
use crate::quotient_box::{QuotientBox, Reply};
use crate::{BlackBox, Error};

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

    pub(crate) fn of_written(written: Expression) -> Self {
        Self(written)
    }

    pub(crate) fn written(&self) -> &Expression {
        &self.0
    }
}

/// What a text stands for.
pub(crate) enum Results {
    One(RationalExpression),
    List(Vec<RationalExpression>),
    /// So many rows and columns of them, as the coefficients in the last two variables.
    Marked(RationalExpression, [usize; 2]),
}

impl Results {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let Reading { circuits, names, notes, kind } = reader::read(text)?;
        let expression = |gates| Expression { notes: notes.clone(), ..Expression::new(gates, names.clone()) };
        let items = circuits.into_iter().map(|gates| expression(gates).validated().map(RationalExpression));
        match (items.collect::<Result<Vec<_>, _>>(), kind) {
            (Err(Error::Syntax { line, column, .. }), Kind::System(system))
                if system.place == (line, column) =>
            {
                Err(syntax(system.place, "the matrix is singular"))
            }
            (items, Kind::One) => Ok(Self::One(items?.swap_remove(0))),
            (items, Kind::List(_)) => items.map(Self::List),
            (items, Kind::System(system)) => Ok(Self::Marked(items?.swap_remove(0), system.shape)),
        }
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
        // Poles are rare, and a batch is faster.
        match self.0.evaluate_batch(field, points) {
            Ok(values) => Ok(values.into_iter().map(|value| Some(vec![value])).collect()),
            Err(_) => points.iter().map(reply).collect(),
        }
    }

    fn in_extensions(&self) -> Option<&dyn QuotientBox<Extension>> {
        Some(self)
    }
}
