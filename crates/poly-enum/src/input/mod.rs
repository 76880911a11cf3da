//! An expression or a black box, with all that is known of it.

mod outside;

use std::sync::Arc;

pub use outside::OutsideBox;
pub(crate) use outside::{AnyField, AsPolynomial, Askable};
use poly_arith::{Integers, Ring};

use crate::lift::most_primes;
use crate::modulus::Modulus;
use crate::packed::circle::Slice;
use crate::{BlackBox, Error, Expression, Formula, InterpolationOptions, Note, Points, RationalExpression};

/// What [`interpolate`](crate::interpolate) takes.
#[derive(Clone)]
pub struct Input<'a, Z: Integers> {
    pub(crate) integers: Z,
    pub(crate) source: Source<'a, Z>,
    pub(crate) modulus: Option<Modulus<Z>>,
    pub(crate) is_sparse: bool,
}

#[derive(Clone)]
pub(crate) enum Source<'a, Z> {
    Formula(Arc<Formula>),
    Quotient(Arc<RationalExpression>),
    PolynomialBox(AsPolynomial<'a, Z>),
    QuotientBox(&'a dyn OutsideBox<Z>),
}

impl<Z: Integers> std::fmt::Debug for Input<'_, Z> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Input").field("names", &self.names()).finish_non_exhaustive()
    }
}

impl<'a, Z: Integers> Input<'a, Z> {
    /// The text of an [`Expression`], with any divisors. It is a quotient unless they are all monomials.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn parse(integers: Z, text: &str) -> Result<Self, Error> {
        let source = match RationalExpression::parse(text)?.into_formula() {
            Ok(formula) => Source::Formula(Arc::new(formula)),
            Err(quotient) => Source::Quotient(quotient.into()),
        };
        Ok(Self { integers, source, modulus: None, is_sparse: false })
    }

    /// The same, but a quotient whatever its divisors.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn parse_quotient(integers: Z, text: &str) -> Result<Self, Error> {
        Ok(Self {
            integers,
            source: Source::Quotient(Arc::new(RationalExpression::parse(text)?)),
            modulus: None,
            is_sparse: false,
        })
    }

    /// A box with one output, which is a polynomial.
    pub fn polynomial_box(integers: Z, black_box: &'a dyn OutsideBox<Z>) -> Self {
        Self {
            integers,
            source: Source::PolynomialBox(AsPolynomial(black_box)),
            modulus: None,
            is_sparse: false,
        }
    }

    /// The same, for one that is known to have few terms.
    pub fn sparse_box(integers: Z, black_box: &'a dyn OutsideBox<Z>) -> Self {
        Self { is_sparse: true, ..Self::polynomial_box(integers, black_box) }
    }

    /// A box whose outputs are quotients of polynomials.
    pub fn quotient_box(integers: Z, black_box: &'a dyn OutsideBox<Z>) -> Self {
        Self { integers, source: Source::QuotientBox(black_box), modulus: None, is_sparse: false }
    }

    /// The same modulo a prime, if there is one.
    ///
    /// # Errors
    /// [`Error::Undefined`] with the place of a constant divisor that the prime divides.
    pub fn modulo(self, modulus: Option<Modulus<Z>>) -> Result<Self, Error> {
        if let Some(polynomial) = self.polynomial() {
            let variables = polynomial.names().len();
            match &modulus {
                Some(Modulus::Word(field)) => _ = polynomial.evaluate(field, &vec![1; variables])?,
                Some(Modulus::Big(field)) => _ = polynomial.evaluate(field, &vec![field.one(); variables])?,
                None => {}
            }
        }
        Ok(Self { modulus, ..self })
    }

    /// The names of an expression's variables, by their numbers. A box has none.
    pub fn names(&self) -> &[String] {
        match &self.source {
            Source::Quotient(quotient) => quotient.names(),
            _ => self.polynomial().map_or(&[], Expression::names),
        }
    }

    /// As [`Expression::notes`].
    pub fn notes(&self) -> &[Note] {
        match &self.source {
            Source::Quotient(quotient) => quotient.notes(),
            _ => self.polynomial().map_or(&[], Expression::notes),
        }
    }

    /// Whether each result has a [denominator](crate::Polynomial::denominator).
    pub fn is_quotient(&self) -> bool {
        matches!(self.source, Source::Quotient(_) | Source::QuotientBox(_))
    }

    /// A polynomial in an expression, by itself.
    pub(crate) fn of_expression(integers: Z, expression: Expression, modulus: Option<Modulus<Z>>) -> Self {
        Self {
            integers,
            source: Source::Formula(Arc::new(Formula::of_polynomial(expression))),
            modulus,
            is_sparse: false,
        }
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        if let Source::Formula(formula) = &self.source { Some(formula) } else { None }
    }

    /// The numerator of a formula.
    pub(crate) fn polynomial(&self) -> Option<&Expression> {
        self.formula().map(Formula::numerator)
    }

    /// That numerator or an outside polynomial, as a box.
    pub(crate) fn black_box(&self) -> Option<&dyn AnyField<Z>> {
        match &self.source {
            Source::Formula(formula) => Some(formula.numerator()),
            Source::PolynomialBox(black_box) => Some(black_box),
            _ => None,
        }
    }
}

/// What is wanted of a polynomial. Every answer can give all of these, but it is found with this one in mind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Want {
    /// All terms.
    #[default]
    Terms,
    /// Any so many terms. The answer may have no others.
    First(u64),
    /// The number of terms.
    Count,
    /// Nested sums and products.
    Nested,
}

/// One of several parts of an expression's terms, which are disjoint, complete and of about equal size. They depend only
/// on the expression and on the release, and not on the method, the seed or the machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The one with this index, counted from 0, among `count`.
    ///
    /// # Errors
    /// If there is no such index.
    pub fn new(index: u32, count: u32) -> Result<Self, Error> {
        let no_such =
            || Error::Invalid(format!("there is no shard {index} of {count}; they are counted from 0"));
        (index < count).then_some(Self { index, count }).ok_or_else(no_such)
    }
}

/// An input, with what is wanted of it.
#[derive(Clone)]
pub(crate) struct Task<'a, Z: Integers> {
    pub(crate) input: Input<'a, Z>,
    pub(crate) want: Want,
    /// The positions of the terms that are wanted.
    pub(crate) shard: Slice,
    /// The bounds on degrees are the tighter of those stated and those inferred.
    pub(crate) options: InterpolationOptions,
}

impl<'a, Z: Integers> Task<'a, Z> {
    pub(crate) fn new(input: Input<'a, Z>, want: Want, options: &InterpolationOptions) -> Self {
        let mut options = options.clone();
        if let Some(formula) = input.formula() {
            // Stated bounds are those of the formula, whose exponents are lower than the numerator's by the divisor's.
            let (numerator, divisor) = (formula.numerator(), formula.divisor());
            let highest_in_divisor =
                divisor.powers().iter().map(|&(_, exponent)| exponent).max().unwrap_or(0);
            let tighter = |stated: Option<u64>, shift: u64, inferred: u64| {
                Some(stated.map_or(inferred, |stated| inferred.min(stated.saturating_add(shift))))
            };
            options.degree = tighter(options.degree, highest_in_divisor, numerator.degree());
            options.total_degree =
                tighter(options.total_degree, divisor.total_degree(), numerator.total_degree());
            // The first few terms may well have short coefficients.
            let needs_all = input.modulus.is_none() && !matches!(want, Want::First(_));
            options.has_too_long_coefficient = needs_all
                && numerator.has_too_long_coefficient(
                    &input.integers,
                    most_primes(&options),
                    &options.progress,
                );
        }
        Self { input, want, shard: Slice::WHOLE, options }
    }

    /// The same for one shard. Its terms are counted and nested only by visiting them.
    pub(crate) fn of_shard(self, shard: Shard) -> Result<Self, Error> {
        if self.input.formula().is_none() {
            return Err(Error::Invalid("only an expression that is no quotient has shards".into()));
        }
        let want = if let Want::First(_) = self.want { self.want } else { Want::Terms };
        Ok(Self { want, shard: Slice::WHOLE.part(shard.index as usize, shard.count as usize), ..self })
    }

    pub(crate) fn is_sharded(&self) -> bool {
        self.shard != Slice::WHOLE
    }

    /// Large points are faster. Small ones are the default only for the algorithms of the paper, when they are named.
    pub(crate) fn preferring_large_points(mut self) -> Self {
        self.options.points.get_or_insert(Points::Large);
        self
    }

    /// Whether the caller has stated a bound that an expression does not keep by its form alone.
    pub(crate) fn has_stated_bounds(&self) -> bool {
        self.options.terms.is_some()
            || self.input.polynomial().is_some_and(|polynomial| {
                self.options.degree < Some(polynomial.degree())
                    || self.options.total_degree < Some(polynomial.total_degree())
            })
    }

    /// The options with only the bounds that an expression is certain to keep.
    pub(crate) fn certain_options(&self) -> InterpolationOptions {
        let Some(polynomial) = self.input.polynomial() else { return self.options.clone() };
        let (degree, total_degree) = (Some(polynomial.degree()), Some(polynomial.total_degree()));
        InterpolationOptions { degree, total_degree, terms: None, ..self.options.clone() }
    }
}
