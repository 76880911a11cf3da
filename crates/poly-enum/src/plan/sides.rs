//! A quotient over ℚ from the two sides that its [divisors](super::divisors) give.

use poly_arith::univariate::dense;
use poly_arith::{Fraction, Integers, PrimeField, Rationals, Ring};
use rand::Rng;

use super::Planner;
use super::divisors::{Atom, Divisors, Scaled};
use crate::check::{self, budget};
use crate::input::{Source, Task};
use crate::method::factors::line::{Line, MAX_DEGREE, multiplicity};
use crate::method::offer::Outcome;
use crate::method::quotient::Quotient;
use crate::method::{self, lines};
use crate::primitive::{Primitive, TermsModulo};
use crate::term::RationalTerms;
use crate::{BlackBox, Error, Expression, InterpolationOptions, Monomial, Term};

impl<Z: Integers> Planner<'_, Z> {
    pub(super) fn by_sides<'a>(&self, task: &Task<'a, Z>, rng: &mut dyn Rng) -> Outcome<'a, Z> {
        let (Source::Quotient(expression), None) = (&task.input.source, &task.input.modulus) else {
            return Ok(None);
        };
        let planner = Planner { methods: &method::packing(), ..*self };
        let found = planner.coprime_sides(&task.input.integers, expression.written(), &task.options, rng)?;
        Ok(found.map(|quotient| vec![lines::answer(task, quotient, "sides")]))
    }

    /// The quotient, unless its sides would be too large, or share a factor that is no small divisor.
    pub(super) fn coprime_sides(
        &self,
        z: &Z,
        written: &Expression,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Quotient<Fraction<Z::Elem>>>, Error> {
        /// An expansion in the reciprocals may always have so many terms, and else so many times those that the result may.
        const FEW_TERMS: f64 = 2e4;
        const TIMES_THE_RESULT: f64 = 4.0;
        let (variables, options) =
            (written.names().len(), &options.without_bounds(budget::part(options.epsilon, 2)));
        // No line makes a common factor disappear, so bad luck here only costs time.
        let field = &PrimeField::random(62, rng);
        let line = Line::random(field, variables, rng);
        let [above_on_line, below_on_line] = line.probe(field, written, rng)?;
        if above_on_line.is_empty() {
            return checked::<Z>(
                [Vec::new(), vec![(Monomial::default(), Rationals(*z).one())]],
                written,
                options,
                rng,
            )
            .map(Some);
        }
        let degree = above_on_line.len().max(below_on_line.len());
        let monomials: f64 = (1..degree).map(|k| (variables + k) as f64 / k as f64).product();

        (self.explain)(
            "structure: one polynomial over the product of the divisors, of which each is expanded",
        );
        let quiet = Planner { explain: &|_| (), ..*self };
        let cleared =
            Divisors::clear(&quiet, written, FEW_TERMS.max(TIMES_THE_RESULT * monomials), options, rng)?;
        let Some((Divisors { mut builder, atoms, .. }, Scaled { gate, exponents })) = cleared else {
            (self.explain)("structure: over a common denominator it would be too large");
            return Ok(None);
        };
        let (mut sides, mut monomials, mut cancelling) =
            ([vec![gate], Vec::new()], [Vec::new(), Vec::new()], Vec::new());
        for (variable, mut exponent) in exponents {
            let Some(Atom { gate, terms }) =
                (variable as usize).checked_sub(variables).map(|index| &atoms[index])
            else {
                monomials[usize::from(exponent < 0)].push((variable, exponent.unsigned_abs()));
                continue;
            };
            if let Some(terms) = terms.as_ref().filter(|_| exponent > 0) {
                let [own, _] = line.restrict(
                    field,
                    &terms.modulo(z, field, variables),
                    terms.total_degree() as usize,
                    rng,
                )?;
                let needed = exponent.min(multiplicity(field, &own, &below_on_line) as i64);
                cancelling.extend(std::iter::repeat_n(terms, (exponent - needed) as usize));
                exponent = needed;
            }
            sides[usize::from(exponent > 0)].push(builder.power(*gate, exponent.abs()));
        }
        let [above, below] = sides.map(|factors| {
            let product = builder.product(factors);
            builder.expression(product, variables)
        });
        if !stays_below(field, &line, &below, &below_on_line, rng)? {
            (self.explain)("structure: the two have a common factor");
            return Ok(None);
        }
        let Some((above, below)) =
            self.terms(z, above, options, rng)?.zip(self.terms(z, below, options, rng)?)
        else {
            return Ok(None);
        };
        let Some(above) = divided(z, above, &cancelling, variables) else { return Ok(None) };
        let sides = without_common_monomial([above, below], monomials.map(Monomial::new));

        let degree_below = sides[1].iter().map(|(monomial, _)| monomial.total_degree()).max();
        let is_lowest = degree_below == Some(below_on_line.len() as u64 - 1);
        is_lowest.then(|| checked::<Z>(sides, written, options, rng)).transpose()
    }
}

/// Whether no factor of `polynomial` but a variable is missing from the true denominator on the line.
fn stays_below(
    field: &PrimeField,
    line: &Line,
    polynomial: &Expression,
    below: &[u64],
    rng: &mut dyn Rng,
) -> Result<bool, Error> {
    if polynomial.total_degree() > MAX_DEGREE as u64 {
        return Ok(false);
    }
    let [own, _] = line.restrict(field, polynomial, polynomial.total_degree() as usize, rng)?;
    let missing = dense::quotient(field, &own, &dense::gcd(field, own.clone(), below.to_vec()));
    let in_variables: u64 = line.coordinates().map(|variable| multiplicity(field, &variable, &missing)).sum();
    Ok(in_variables + 1 == missing.len() as u64)
}

/// The terms over all these divisors, unless there is a remainder.
fn divided<Z: Integers>(
    z: &Z,
    terms: RationalTerms<Z::Elem>,
    divisors: &[&Primitive<Z::Elem>],
    variables: usize,
) -> Option<RationalTerms<Z::Elem>> {
    if divisors.is_empty() {
        return Some(terms);
    }
    let (q, (content, dividend)) = (Rationals(*z), Primitive::new(z, terms));
    let quotient =
        divisors.iter().try_fold(dividend, |dividend, divisor| dividend.over(z, divisor, variables))?;
    Some(
        quotient
            .terms
            .into_iter()
            .map(|term| (term.monomial, q.mul(&content, &q.whole(term.coefficient))))
            .collect(),
    )
}

/// Each side times its monomial, and both over the greatest monomial that divides them.
fn without_common_monomial<E>(
    mut sides: [RationalTerms<E>; 2],
    factors: [Monomial; 2],
) -> [RationalTerms<E>; 2] {
    let meet = |a: &Monomial, b: &Monomial| a.beyond(&a.beyond(b));
    let contents = sides.each_ref().map(|side| {
        let mut monomials = side.iter().map(|(monomial, _)| monomial);
        let first = monomials.next().cloned().unwrap_or_default();
        monomials.fold(
            first,
            |common, monomial| if common.powers().is_empty() { common } else { meet(&common, monomial) },
        )
    });
    let [above, below] = [0, 1].map(|side| contents[side].times(&factors[side]));
    let common = if sides[0].is_empty() { below } else { meet(&above, &below) };
    for (side, factor) in sides.iter_mut().zip(&factors).filter(|(_, factor)| **factor != common) {
        side.iter_mut().for_each(|(monomial, _)| *monomial = monomial.times(factor).beyond(&common));
    }
    sides
}

/// The quotient of two coprime sides, once it has been compared with the expression modulo fresh primes.
fn checked<Z: Integers>(
    sides: [RationalTerms<Z::Elem>; 2],
    written: &Expression,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Quotient<Fraction<Z::Elem>>, Error> {
    let (q, variables, primes) =
        (Rationals(Z::default()), written.names().len(), budget::fresh_primes(options.epsilon));
    let quotient = Quotient::normalised(&q, sides).ok_or(Error::Unlucky)?;
    for _ in 0..primes.count {
        let field = &PrimeField::random(62, rng);
        let reduced = |term: &Term<Fraction<Z::Elem>>| {
            Some(Term { coefficient: q.residue(&term.coefficient, field)?, monomial: term.monomial.clone() })
        };
        let side = |terms: &[Term<_>]| {
            Some(TermsModulo { variables, terms: terms.iter().map(reduced).collect::<Option<_>>()? })
        };
        let (above, below) =
            side(&quotient.numerator).zip(side(&quotient.denominator)).ok_or(Error::Unlucky)?;
        let fits = |point: &[u64], values: &[u64]| {
            above.value(field, point) == field.mul(&values[0], &below.value(field, point))
        };
        let reply = |point: &[u64]| Ok(written.evaluate(field, point).ok().map(|value| vec![value]));
        let points = budget::points(field, written.degree_of_both_sides(), primes.epsilon);
        if check::quotients::hold_at_fresh_points(field, variables, points, rng, reply, &[fits])? != [true] {
            return Err(Error::Unlucky);
        }
    }
    Ok(quotient)
}
