//! An expression or a black box, with all that is known of it.

mod outside;

use std::sync::Arc;

pub use outside::OutsideBox;
pub(crate) use outside::{AnyField, AsPolynomial, Askable, OneOfOutputs, WeightedOutputs};
use poly_arith::{Field, Integers};

use crate::expression::Results;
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
    /// At least one expression, all in the same variables.
    List(Vec<Self>),
    /// So many rows and columns of results, as the coefficients in an expression's last two variables.
    Marked(Box<Self>, [usize; 2]),
}

impl<Z: Integers> Source<'_, Z> {
    fn read(text: &str, of_expression: fn(RationalExpression) -> Self) -> Result<Self, Error> {
        Ok(match Results::parse(text)? {
            Results::One(expression) => of_expression(expression),
            Results::List(items) => Self::List(items.into_iter().map(of_expression).collect()),
            Results::Marked(combined, shape) => Self::Marked(Box::new(of_expression(combined)), shape),
        })
    }

    pub(crate) fn outputs(&self) -> usize {
        match self {
            Self::List(items) => items.len(),
            Self::Marked(_, [rows, columns]) => rows * columns,
            Self::QuotientBox(black_box) => black_box.outputs(),
            _ => 1,
        }
    }

    /// The first expression as it is written.
    fn written(&self) -> Option<&Expression> {
        match self {
            Self::Formula(formula) => Some(formula.written()),
            Self::Quotient(quotient) => Some(quotient.written()),
            Self::List(items) => items[0].written(),
            Self::Marked(combined, _) => combined.written(),
            Self::PolynomialBox(_) | Self::QuotientBox(_) => None,
        }
    }

    fn is_quotient(&self) -> bool {
        match self {
            Self::Quotient(_) | Self::QuotientBox(_) => true,
            Self::List(items) => items.iter().any(Self::is_quotient),
            Self::Marked(combined, _) => combined.is_quotient(),
            Self::Formula(_) | Self::PolynomialBox(_) => false,
        }
    }

    /// Fails with the place of a constant divisor or of a linear system that the field makes zero or singular.
    fn require_defined<F: Field>(&self, field: &F) -> Result<(), Error> {
        match self {
            Self::Formula(formula) => formula
                .numerator()
                .evaluate(field, &vec![field.one(); formula.numerator().names().len()])
                .map(drop),
            Self::List(items) => items.iter().try_for_each(|item| item.require_defined(field)),
            Self::Marked(combined, _) => {
                combined.written().map_or(Ok(()), |written| written.require_regular(field))
            }
            _ => Ok(()),
        }
    }
}

impl<Z: Integers> std::fmt::Debug for Input<'_, Z> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Input").field("names", &self.names()).finish_non_exhaustive()
    }
}

impl<'a, Z: Integers> Input<'a, Z> {
    /// The text of an [`Expression`], with any divisors. It is a quotient unless they are all monomials. It may also be a
    /// list `[e1, e2, …]`, `solve(M, b)` or `inverse(M)`, which have several outputs.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn parse(integers: Z, text: &str) -> Result<Self, Error> {
        let source = Source::read(text, |expression| match expression.into_formula() {
            Ok(formula) => Source::Formula(Arc::new(formula)),
            Err(quotient) => Source::Quotient(quotient.into()),
        })?;
        Ok(Self { integers, source, modulus: None, is_sparse: false })
    }

    /// The same, but a quotient whatever its divisors.
    ///
    /// # Errors
    /// As [`Expression::parse`].
    pub fn parse_quotient(integers: Z, text: &str) -> Result<Self, Error> {
        Ok(Self {
            integers,
            source: Source::read(text, |expression| Source::Quotient(Arc::new(expression)))?,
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
        match &modulus {
            Some(Modulus::Word(field)) => self.source.require_defined(field)?,
            Some(Modulus::Big(field)) => self.source.require_defined(field)?,
            None => {}
        }
        Ok(Self { modulus, ..self })
    }

    /// The names of an expression's variables, by their numbers. A box has none.
    pub fn names(&self) -> &[String] {
        let names = self.source.written().map_or(&[][..], Expression::names);
        &names[..names.len() - 2 * usize::from(matches!(self.source, Source::Marked(..)))]
    }

    /// As [`Expression::notes`].
    pub fn notes(&self) -> &[Note] {
        self.source.written().map_or(&[], Expression::notes)
    }

    /// Whether a result has a [denominator](crate::Polynomial::denominator). Outside a list, all then have one.
    pub fn is_quotient(&self) -> bool {
        self.source.is_quotient()
    }

    /// Whether it is a text that stands for a list of results, however short.
    pub fn is_list(&self) -> bool {
        matches!(self.source, Source::List(_) | Source::Marked(..))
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
