//! Quotients by the factors of their denominators.
//!
//! Real denominators are products of small factors, which a few planes give. The box times its denominator is then a
//! polynomial. It needs no shift, its coefficients mostly share one denominator, and its degrees bound its terms.

use poly_arith::univariate::Vandermonde;
use poly_arith::{Field, Fraction, Integers, PrimeField, Rationals, Ring};
use rand::{Rng, RngExt};

use super::factors::line::{Line, multiplicity};
use super::offer::{About, Cost, Method, Offer, Refusal};
use super::quotient::{Found, Quotient, QuotientBox};
use super::{factors, lines, minors, sparse};
use crate::black_box::Ask;
use crate::check::budget;
use crate::expression::Builder;
use crate::input::{Task, WeightedOutputs};
use crate::lift::{self, primes};
use crate::primitive::{Divided, Factor, TermsModulo};
use crate::sampling::random_point;
use crate::term::RationalTerms;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

pub(super) struct Denominators;

impl Method for Denominators {
    fn about(&self) -> About {
        About { name: "denominators", summary: "", needs_expression: false }
    }

    fn offer<'t, 'a, Z: Integers>(&self, task: &'t Task<'a, Z>) -> Result<Offer<'t, 'a, Z>, Refusal> {
        if !lines::may_yield(task) {
            return Err(Refusal("this method is for quotients over the rationals in several variables"));
        }
        Ok(Offer::new(Cost::Least, |_, rng| {
            let options = &task.options.without_bounds(budget::part(task.options.epsilon, 2));
            let found = quotients(&task.input.integers, lines::view::<Z, PrimeField>(task)?, options, rng)?;
            let answer = |quotient| lines::answer(task, quotient, Self.about().name);
            Ok(found.map(|quotients| quotients.into_iter().map(answer).collect()))
        }))
    }
}

/// There is no result if a denominator has a large factor.
fn quotients<Z: Integers>(
    z: &Z,
    black_box: &dyn QuotientBox<PrimeField>,
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Found<Z::Elem>, Error> {
    // The denominator of a random combination of the outputs is the least common multiple of theirs.
    let weights = (1..black_box.outputs()).map(|_| rng.random_range(1..1 << 40)).collect();
    let combined = WeightedOutputs { black_box, weights, progress: &options.progress };
    let Some(common) = factors::small_ones_below(z, &combined, options, rng)? else { return Ok(None) };
    let denominators = of_each_output(z, &combined, common, rng)?;
    let divided = denominators.iter().map(|factors| Divided::new(&combined, factors)).collect();
    let numerators = Numerators::<Z> { combined: &combined, divided };
    let Some(above) = numerators.terms(options, rng)? else { return Ok(None) };

    let q = Rationals(*z);
    let mut found = Vec::new();
    for (above, factors) in above.into_iter().zip(&denominators) {
        let mut builder = Builder::default();
        let mut product = Vec::new();
        for Factor { polynomial, exponent } in factors {
            let base = builder.primitive(z, polynomial);
            product.push(builder.power(base, -exponent));
        }
        let product = builder.product(product);
        let below = minors::terms(z, builder.expression(product, black_box.variables()), options, rng)?;
        found.push(Quotient::normalised(&q, [above, below]).ok_or(Error::Unlucky)?);
    }
    Ok(Some(found))
}

/// The factors of each output's denominator, among the `common` ones. One line shows their exponents.
fn of_each_output<Z: Integers>(
    z: &Z,
    combined: &WeightedOutputs,
    common: Vec<Factor<Z::Elem>>,
    rng: &mut dyn Rng,
) -> Result<Vec<Vec<Factor<Z::Elem>>>, Error> {
    if combined.weights.is_empty() {
        return Ok(vec![common]);
    }
    let (field, variables) = (&PrimeField::random(62, rng), combined.variables());
    let line = Line::random(field, variables, rng);
    let degree = line.probe(field, combined, rng)?.iter().map(Vec::len).sum::<usize>();
    let points: Vec<_> = (0..degree as u64 + 2).map(|parameter| line.point(field, parameter)).collect();
    let mut on_line = Vec::new();
    for Factor { polynomial, .. } in &common {
        let [own, _] = line.restrict(
            field,
            &polynomial.modulo(z, field, variables),
            polynomial.total_degree() as usize,
            rng,
        )?;
        on_line.push(own);
    }
    let of_output = |values: Vec<u64>| {
        let [_, below] = factors::line::through(field, &values)?;
        let with_exponent = |(factor, on_line): (&Factor<Z::Elem>, &Vec<u64>)| Factor {
            polynomial: factor.polynomial.clone(),
            exponent: -(multiplicity(field, on_line, &below) as i64),
        };
        Ok(common.iter().zip(&on_line).map(with_exponent).filter(|factor| factor.exponent != 0).collect())
    };
    combined.columns(field, &points)?.into_iter().map(of_output).collect()
}

/// Each output times its denominator. As a box, it is the only one or else a combination of all.
struct Numerators<'a, Z: Integers> {
    combined: &'a WeightedOutputs<'a>,
    divided: Vec<Divided<'a, Z>>,
}

impl<Z: Integers> Numerators<'_, Z> {
    /// The values of each.
    fn columns(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<Vec<u64>>, Error> {
        let mut columns = self.combined.columns(field, points)?;
        for (column, divided) in columns.iter_mut().zip(&self.divided) {
            for (value, denominator) in column.iter_mut().zip(divided.scales(field, points)?) {
                *value = field.mul(value, &denominator);
            }
        }
        Ok(columns)
    }

    /// There is no result if the first prime has hidden a term of one of several outputs.
    fn terms(
        &self,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<RationalTerms<Z::Elem>>>, Error> {
        let z = Z::default();
        if self.divided.len() == 1 {
            let terms = sparse::ben_or_tiwari_rational(&z, self, options, rng)?;
            return Ok(Some(vec![terms.into_iter().map(|term| (term.monomial, term.coefficient)).collect()]));
        }
        let of_all = sparse::ben_or_tiwari(&primes::for_search(0, rng), self, options, rng)?;
        // The constant monomial keeps the list from being empty.
        let mut monomials: Vec<Monomial> = of_all.into_iter().map(|term| term.monomial).collect();
        monomials.extend(monomials.is_empty().then(Monomial::default));
        let image = |field: &PrimeField, rng: &mut dyn Rng| self.coefficients(field, &monomials, rng);
        let agrees = |field: &PrimeField, residues: &[u64], rng: &mut dyn Rng| {
            let point = random_point(field, self.variables(), rng);
            let value = |own: &[u64]| {
                let terms = own
                    .iter()
                    .zip(&monomials)
                    .map(|(&coefficient, monomial)| Term { coefficient, monomial: monomial.clone() });
                TermsModulo { variables: point.len(), terms: terms.collect() }.value(field, &point)
            };
            Ok(residues
                .chunks(monomials.len())
                .map(value)
                .eq(self.columns(field, std::slice::from_ref(&point))?.concat()))
        };
        let coefficients = lift::list(&z, &image, Some(&agrees), options, rng)?;
        let terms = |own: &[Fraction<Z::Elem>]| monomials.iter().cloned().zip(own.iter().cloned()).collect();
        Ok(coefficients.map(|all| all.chunks(monomials.len()).map(terms).collect()))
    }

    /// Those of these monomials in one numerator after another, from one call for each monomial and one more.
    fn coefficients(
        &self,
        field: &PrimeField,
        monomials: &[Monomial],
        rng: &mut dyn Rng,
    ) -> Result<Option<Vec<u64>>, Error> {
        let [start, ratio] = [(); 2].map(|()| random_point(field, self.variables(), rng));
        let values_at = |point: &[u64]| {
            monomials.iter().map(|monomial| monomial.evaluate(field, point)).collect::<Vec<_>>()
        };
        let system = Vandermonde::new(field, &values_at(&ratio)).ok_or(Error::Unlucky)?;
        let inverses = field.batch_inverse(&values_at(&start)).ok_or(Error::Unlucky)?;
        let next = |point: &Vec<u64>| {
            Some(point.iter().zip(&ratio).map(|(value, factor)| field.mul(value, factor)).collect())
        };
        let points: Vec<_> = std::iter::successors(Some(start), next).take(monomials.len() + 1).collect();
        let mut all = Vec::new();
        for column in self.columns(field, &points)? {
            let Some(shares) = system.solve(field, &column) else { return Ok(None) };
            all.extend(shares.iter().zip(&inverses).map(|(share, inverse)| field.mul(share, inverse)));
        }
        Ok(Some(all))
    }
}

impl<Z: Integers> BlackBox<PrimeField> for Numerators<'_, Z> {
    fn variables(&self) -> usize {
        self.combined.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.values_at(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        Ok(self.combined.combine(field, self.columns(field, points)?))
    }
}
