//! Expressions with any divisors.

use std::ops::ControlFlow;

use poly_arith::{Extension, Field, Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::{Expression, Gate, Note, clearing, needed_by};
use crate::method::quotient::{self, Quotient, QuotientBox, Reply};
use crate::{BlackBox, Error, InterpolationOptions, Monomial};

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

type Terms<E> = Vec<(Monomial, Fraction<E>)>;

impl RationalExpression {
    /// Reads the text of a [`Formula`](super::Formula), with no limit on its divisors.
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

    /// The quotient over ℚ. If it is written as one polynomial over another, each is [expanded](Expression::expand), and
    /// the degrees along a random line show whether they are coprime. Only otherwise is the quotient interpolated.
    ///
    /// # Errors
    /// Those of [`Expression::expand`] and of [`quotient::over_rationals`].
    pub fn in_lowest_terms<Z: Integers>(
        &self,
        integers: &Z,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Quotient<Fraction<Z::Elem>>, Error> {
        let q = Rationals(*integers);
        let shared = InterpolationOptions {
            epsilon: (options.epsilon / 3.0).max(f64::MIN_POSITIVE),
            ..options.clone()
        };
        if let Some(sides) = self.expanded_sides(&q, &shared, rng)? {
            let degrees = sides
                .each_ref()
                .map(|side| side.iter().map(|(monomial, _)| monomial.total_degree()).max().unwrap_or(0));
            // No line makes a common factor disappear, so a wrong answer here only costs time.
            if quotient::total_degrees(&PrimeField::random(62, rng), self, options, rng)? == degrees {
                return Quotient::normalised(&q, sides).ok_or(Error::Unlucky);
            }
        }
        Ok(quotient::over_rationals(integers, self, &shared, rng)?.swap_remove(0))
    }

    /// The two sides without a common monomial, if the result is a product in which each divides only by monomials.
    fn expanded_sides<Z: Integers>(
        &self,
        q: &Rationals<Z>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<[Terms<Z::Elem>; 2]>, Error> {
        let gates = &self.0.gates;
        let Some(Gate::Product(factors)) = gates.last() else { return Ok(None) };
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
        let [Ok((above, above_divisor)), Ok((below, below_divisor))] = cleared else { return Ok(None) };
        let mut sides = [Vec::new(), Vec::new()];
        for (side, (expression, factor)) in
            sides.iter_mut().zip([(above, below_divisor), (below, above_divisor)])
        {
            let Some(expanded) = expression.expand(&q.0, None, options, rng)? else { return Ok(None) };
            let _ = expanded.visit(&q.0, |term| {
                side.push((term.monomial.times(&factor), term.coefficient));
                ControlFlow::Continue(())
            });
        }
        let monomials = sides.iter().flatten().map(|(monomial, _)| monomial);
        let first = monomials.clone().next().cloned().unwrap_or_default();
        let common = monomials.fold(first, |common, monomial| common.beyond(&common.beyond(monomial)));
        sides.iter_mut().flatten().for_each(|(monomial, _)| *monomial = monomial.beyond(&common));
        Ok(Some(sides))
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
