//! Expressions that may divide by monomials.

use poly_arith::Integers;

use super::rank_one::Edges;
use super::{Expression, ScaledPencil, clearing};
use crate::{Error, Monomial};

/// An expression whose divisors may be monomials, as in `1/R + s*C`. It is a polynomial divided by a monomial.
///
/// ```
/// let formula = poly_enum::Formula::parse("1/R + s*C")?;
/// assert_eq!(formula.numerator().names(), ["C", "R", "s"]);
/// assert_eq!(formula.divisor().powers(), [(1, 1)]);
/// # Ok::<(), poly_enum::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Formula {
    /// The circuit with its divisions, unless it is the numerator itself.
    written: Option<Expression>,
    numerator: Expression,
    divisor: Monomial,
}

/// An expression with other divisors.
pub(super) struct NoFormula {
    pub(super) written: Expression,
    cause: Error,
}

impl Formula {
    /// Reads the text of an [`Expression`], in which an exponent may also be negative.
    ///
    /// # Errors
    /// As [`Expression::parse`], and if a divisor is no monomial.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::of_written(Expression::read(text)?.validated()?).map_err(|refused| refused.cause)
    }

    pub(super) fn of_written(written: Expression) -> Result<Self, Box<NoFormula>> {
        if written.variable_divisor().is_none() {
            return Ok(Self::of_polynomial(written));
        }
        match clearing::clear(&written) {
            Ok((numerator, divisor)) => Ok(Self { written: Some(written), numerator, divisor }),
            Err(cause) => Err(Box::new(NoFormula { written, cause })),
        }
    }

    pub(crate) fn of_monomial_divisors(written: Expression) -> Option<Self> {
        Self::of_written(written).ok()
    }

    pub(crate) fn written(&self) -> &Expression {
        self.written.as_ref().unwrap_or(&self.numerator)
    }

    pub(crate) fn of_polynomial(numerator: Expression) -> Self {
        Self { written: None, numerator, divisor: Monomial::default() }
    }

    /// The formula times its [`divisor`](Self::divisor), as a polynomial in the same variables.
    pub fn numerator(&self) -> &Expression {
        &self.numerator
    }

    /// A monomial that clears all negative exponents. It need not be the least one.
    pub fn divisor(&self) -> &Monomial {
        &self.divisor
    }

    /// The formula itself for the fast engine, with an edge for each monomial of its matrix.
    ///
    /// It must be a term times one `det` or `pf`. Each monomial there, such as `s*C1` or `1/R2`, must have rank one or
    /// be one skew pair, and their exponent vectors must be linearly independent, so that no two terms combine.
    pub fn to_pencil<Z: Integers>(&self, integers: &Z) -> Option<ScaledPencil<Z>> {
        self.written().recognise(integers, Edges::Monomials)
    }
}
