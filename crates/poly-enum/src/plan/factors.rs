//! The way to the irreducible factors. What an expression shows comes first, and each piece is then a black box.

use poly_arith::{Fraction, Integers, LeanSort, PrimeField, Rationals, Ring};
use rand::Rng;

use super::Planner;
use crate::adapters::Spread;
use crate::answer::{Polynomial, Summary};
use crate::check::budget;
use crate::engine::Report;
use crate::expression::Part;
use crate::input::{AsPolynomial, Input, OneOfOutputs, Source};
use crate::method::{self, factors};
use crate::primitive::{Factor, Primitive};
use crate::sampling::random_point;
use crate::{BlackBox, Error, Expression, Goal, InterpolationOptions};

/// A polynomial or a quotient as a product.
#[derive(Debug)]
#[non_exhaustive]
pub struct Factorization<Z: Integers> {
    /// It is zero only if there are no factors.
    pub constant: Fraction<Z::Elem>,
    /// Distinct irreducible polynomials with their exponents, which are negative in a denominator. Each has coprime
    /// integer coefficients, of which the first in lexicographic order is positive. They come by degree and then by size.
    pub factors: Vec<(Polynomial<'static, Z>, i64)>,
    /// How they were found.
    pub summary: Summary,
}

/// The irreducible factors over ℚ of each output of the input. The product is never expanded. Of the `goal`, only
/// [`explain`](Goal::explain) is used, and of the `options` no bound on degrees or terms.
///
/// That the factors on a line are irreducible is proved. That they are those of the factors given, and that the product is
/// the input, holds with probability 1 − ε.
///
/// ```
/// # #[cfg(feature = "num-bigint")] {
/// use poly_enum::{Goal, Input, factor};
///
/// let input = Input::parse(poly_arith::NumBigint, "det([[a, b, c], [c, a, b], [b, c, a]]) / (2*a)")?;
/// let found = factor(input, Goal::default(), &Default::default(), &mut rand::rng())?.remove(0);
/// assert_eq!(found.constant.to_string(), "1/2");
/// assert_eq!(found.factors.iter().map(|(_, exponent)| *exponent).collect::<Vec<_>>(), [-1, 1, 1]);
/// # }
/// # Ok::<(), poly_enum::Error>(())
/// ```
///
/// # Errors
/// If the input has a modulus, if the box fails, if the total degrees of a piece add up to more than 4,094, and
/// [`Error::Unfactored`].
pub fn factor<Z: Integers>(
    input: Input<Z>,
    goal: Goal,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Vec<Factorization<Z>>, Error> {
    options.confidence()?;
    if input.modulus.is_some() {
        return Err(Error::Invalid(
            "factors are found only over the rationals, and not modulo a prime".into(),
        ));
    }
    let planner = Planner { methods: &method::packing(), explain: goal.explain.unwrap_or(&|_| ()) };
    let options = &options.without_bounds(options.epsilon);
    planner.factor_each(&input.integers, &input.source, options, rng)
}

impl<Z: Integers> Planner<'_, Z> {
    fn factor_each(
        &self,
        z: &Z,
        source: &Source<Z>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Factorization<Z>>, Error> {
        let options = &options.without_bounds(budget::part(options.epsilon, source.outputs()));
        let mut of_expression =
            |written: &Expression| self.factorization(z, written, Some(written), options, rng);
        match source {
            Source::Formula(formula) => Ok(vec![of_expression(formula.written())?]),
            Source::Quotient(quotient) => Ok(vec![of_expression(quotient.written())?]),
            Source::List(items) => {
                let found = items.iter().map(|item| self.factor_each(z, item, options, rng));
                Ok(found.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
            }
            Source::Marked(..) => {
                let solved = self.expanded_solutions(z, source, options, rng)?;
                solved
                    .iter()
                    .map(|written| self.factorization(z, written, Some(written), options, rng))
                    .collect()
            }
            &(Source::PolynomialBox(AsPolynomial(black_box)) | Source::QuotientBox(black_box)) => {
                let outputs = (0..black_box.outputs()).map(|output| OneOfOutputs { black_box, output });
                outputs.map(|output| self.factorization(z, &output, None, options, rng)).collect()
            }
        }
    }

    /// `written` is the same function as the box, if that is an expression.
    fn factorization(
        &self,
        z: &Z,
        black_box: &(dyn BlackBox<PrimeField> + Sync),
        written: Option<&Expression>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Factorization<Z>, Error> {
        let (q, counted) = (Rationals(*z), Spread::new(black_box, options)?);
        let (of_step, mut constant, mut found) =
            (options.without_bounds(budget::part(options.epsilon, 3)), q.zero(), Vec::new());
        if !is_zero(
            &counted,
            written.map_or(1 << 24, Expression::degree_of_both_sides),
            of_step.epsilon,
            rng,
        )? {
            found = match written {
                Some(written) => self.factors_of_pieces(z, written, &of_step, rng)?,
                None => factors::all(z, &counted, None, &of_step, rng)?,
            };
            let degree = found
                .iter()
                .map(|factor| factor.polynomial.total_degree() as f64 * factor.exponent.abs() as f64);
            constant =
                factors::constant(z, &counted, &found, (2.0 * degree.sum::<f64>()) as u64, &of_step, rng)?;
        }
        found.lean_sort_by_key(|Factor { polynomial, .. }| {
            let spelling: Vec<_> = polynomial
                .terms
                .iter()
                .map(|term| (term.monomial.powers().to_vec(), term.coefficient.clone()))
                .collect();
            (polynomial.total_degree(), polynomial.terms.len(), spelling)
        });
        let report = Report::bounded_by(options.epsilon);
        let summary =
            Summary { method: "factors", calls: options.progress.calls(), report, ..Summary::default() };
        let listed = |Factor { polynomial, exponent }: Factor<Z::Elem>| {
            let terms = polynomial
                .terms
                .into_iter()
                .map(|term| (q.whole(term.coefficient), term.monomial.signed_powers()));
            (Polynomial::of_terms(terms, black_box.variables(), options, summary.clone()), exponent)
        };
        Ok(Factorization { constant, factors: found.into_iter().map(listed).collect(), summary })
    }

    /// The factors of an expression that is not zero, each once.
    pub(super) fn factors_of_pieces(
        &self,
        z: &Z,
        written: &Expression,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Vec<Factor<Z::Elem>>, Error> {
        let pieces = written.shown_factors();
        (self.explain)(&format!(
            "structure: a product of {} pieces, each factored from its values",
            pieces.len()
        ));
        let options = &options.without_bounds(budget::part(options.epsilon, pieces.len().max(1)));
        let mut all: Vec<Factor<Z::Elem>> = Vec::new();
        for (Part { expression, variables }, power) in pieces {
            let expand = |rng: &mut dyn Rng| match expression.is_polynomial() {
                true => Ok(self
                    .terms(z, expression.clone(), options, rng)?
                    .map(|terms| Primitive::new(z, terms).1)),
                false => Ok(None),
            };
            let own = match expression.gates.len() {
                1 => vec![Factor { polynomial: Primitive::variable(z, 0), exponent: 1 }],
                _ => factors::all(z, &Spread::new(&expression, options)?, Some(&expand), options, rng)?,
            };
            for Factor { polynomial, exponent } in own {
                let (polynomial, exponent) = (polynomial.renumbered(&variables), exponent * power);
                match all.iter_mut().find(|known| known.polynomial == polynomial) {
                    Some(known) => known.exponent += exponent,
                    None => all.push(Factor { polynomial, exponent }),
                }
            }
        }
        all.retain(|factor| factor.exponent != 0);
        Ok(all)
    }
}

fn is_zero(
    black_box: &impl BlackBox<PrimeField>,
    degree: u64,
    epsilon: f64,
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    let primes = budget::fresh_primes(epsilon);
    for _ in 0..primes.count {
        let field = PrimeField::random(62, rng);
        for _ in 0..budget::points(&field, degree, primes.epsilon) {
            match black_box.evaluate(&field, &random_point(&field, black_box.variables(), rng)) {
                Ok(0) => {}
                Err(Error::Undefined(_)) => {
                    return Err(Error::BlackBox("it has a pole at a random point".into()));
                }
                value => return value.map(|_| false),
            }
        }
    }
    Ok(true)
}
