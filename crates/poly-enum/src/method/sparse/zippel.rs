//! Zippel's algorithm, with early termination.

use poly_arith::{Field, Fraction, Integers, PrimeField};
use rand::Rng;

use super::{Known, modular, require_finite, until_complete};
use crate::black_box::Ask;
use crate::check::WITHIN_BOUNDS;
use crate::probing::buckets::Buckets;
use crate::probing::degrees::{MAX_EXPONENTS, no_polynomial};
use crate::sampling::{ROOMY, random_point, unit};
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// All terms of any polynomial over a finite field, one variable at a time (class TotalPP).
///
/// It makes at most (t + 1)·Σ (dᵢ + 1) calls for the true degrees dᵢ, which need no bound but must be below
/// 16,384: the interpolation in each variable is dense.
///
/// # Errors
/// If the field is ℚ or is too small, or the box fails or is no polynomial within the bounds.
pub fn zippel<F: Field, R: Rng + ?Sized>(
    field: &F,
    black_box: impl BlackBox<F>,
    options: &InterpolationOptions,
    mut rng: &mut R,
) -> Result<Vec<Term<F::Elem>>, Error> {
    require_finite(field, options)?;
    if let Some(order) =
        field.order().filter(|order| order / 4 <= options.each_degree().unwrap_or(0).min(MAX_EXPONENTS))
    {
        return Err(Error::FieldTooSmall { order, needed: ROOMY });
    }
    until_complete(field, &black_box, options, &mut rng, |known, rng| {
        let anchor = random_point(field, black_box.variables(), rng);
        *known = Known::from([(Monomial::default(), black_box.value_at(field, &anchor)?)]);
        known.retain(|_, value| !field.is_zero(value));
        for variable in 0..anchor.len() {
            *known = add_variable(field, &black_box, known, (&anchor, variable), options, rng)?
                .unwrap_or_default();
        }
        Ok(())
    })
}

/// [`zippel`] over ℚ. Each further prime that the coefficients need costs t + 1 calls.
///
/// # Errors
/// As [`zippel`], and if a coefficient passes [`InterpolationOptions::coefficient_bits`], or 2¹⁸ bits without it.
pub fn zippel_rational<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    black_box: impl BlackBox<PrimeField>,
    options: &InterpolationOptions,
    mut rng: &mut R,
) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
    modular::all_terms(integers, &black_box, options, &mut rng, |field, black_box, options, rng| {
        zippel(field, black_box, options, rng)
    })
}

/// From the terms in the variables before `variable`, with the others at `anchor`, to those with it.
/// Each old coefficient is a polynomial in the new variable. Bad luck gives `None`.
fn add_variable<F: Field>(
    field: &F,
    black_box: &impl BlackBox<F>,
    skeleton: &Known<F::Elem>,
    (anchor, variable): (&[F::Elem], usize),
    options: &InterpolationOptions,
    rng: &mut dyn Rng,
) -> Result<Option<Known<F::Elem>>, Error> {
    let monomials: Vec<&Monomial> = skeleton.keys().collect();
    let mut ratio = random_point(field, variable, rng);
    ratio.resize(anchor.len(), field.one());
    let nodes = monomials.iter().map(|monomial| monomial.evaluate(field, &ratio)).collect();
    let Some(buckets) = Buckets::with_nodes(field, ratio, nodes).filter(|_| !skeleton.is_empty()) else {
        return Ok(None);
    };
    let mut start = [&vec![field.one(); variable], &anchor[variable..]].concat();

    // Newton's form: `basis` vanishes at the abscissas so far, and each adds a multiple of it.
    let mut polynomials: Vec<Vec<F::Elem>> =
        monomials.iter().map(|&monomial| vec![skeleton[monomial].clone()]).collect();
    let mut basis = vec![field.neg(&anchor[variable]), field.one()];
    let stated = options.each_degree();
    while stated.is_none_or(|degree| basis.len() as u64 <= degree + 1) {
        if basis.len() as u64 > MAX_EXPONENTS {
            return Err(if stated.is_some() {
                Error::Invalid("zippel takes degrees below 16,384; ben-or-tiwari takes more".into())
            } else {
                no_polynomial()
            });
        }
        if field.order().is_some_and(|order| order / 2 < basis.len() as u64) {
            return Ok(None);
        }
        start[variable] = unit(field, rng);
        let powers: Vec<_> =
            std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &start[variable])))
                .take(basis.len())
                .collect();
        let Some(inverse) = field.inverse(&field.dot(&basis, &powers)) else { continue };
        let Some(values) = buckets.sums(field, black_box, &start)? else { return Ok(None) };
        let mut settled = true;
        for (polynomial, value) in polynomials.iter_mut().zip(&values) {
            let error = field.sub(value, &field.dot(polynomial, &powers));
            if !field.is_zero(&error) {
                polynomial.resize(basis.len(), field.zero());
                field.add_scaled(polynomial, &field.mul(&error, &inverse), &basis);
                settled = false;
            }
        }
        if settled {
            break;
        }
        let lower = basis.clone();
        basis.insert(0, field.zero());
        field.add_scaled(&mut basis, &field.neg(&start[variable]), &lower);
    }

    let mut terms = Known::new();
    for (monomial, polynomial) in monomials.into_iter().zip(polynomials) {
        let with = |exponent: u64| {
            Monomial::new(monomial.powers().iter().copied().chain([(variable as u32, exponent)]))
        };
        terms.extend(
            (0..)
                .zip(polynomial)
                .filter(|pair| !field.is_zero(&pair.1))
                .map(|(exponent, value)| (with(exponent), value)),
        );
    }
    // A false degree bound makes every polynomial dense, and the skeleton would grow exponentially.
    let point = [&random_point(field, variable + 1, rng), &anchor[variable + 1..]].concat();
    let value = terms.iter().fold(field.zero(), |sum, (monomial, value)| {
        field.add(&sum, &field.mul(value, &monomial.evaluate(field, &point)))
    });
    if value != black_box.value_at(field, &point)? {
        return Ok(None);
    }
    if options.terms.is_some_and(|bound| terms.len() as u64 > bound) {
        Err(WITHIN_BOUNDS.broken())
    } else {
        Ok(Some(terms))
    }
}
