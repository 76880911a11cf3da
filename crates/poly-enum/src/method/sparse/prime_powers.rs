//! Ben-Or and Tiwari's original, deterministic algorithm over ℚ.

use poly_arith::univariate::{Recurrence, Vandermonde};
use poly_arith::{Crt, Field, Fraction, Integers, Rationals, Ring, is_prime};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::is_complete;
use crate::check::WITHIN_BOUNDS;
use crate::lift;
use crate::probing::buckets::walk;
use crate::term::sorted;
use crate::{BlackBox, Error, InterpolationOptions, Monomial, Term};

/// All terms of a polynomial over ℚ that has at most T = [`InterpolationOptions::terms`], with no randomness and no bound
/// on the degree.
///
/// It makes 2T calls, at the powers of (2, 3, 5, …), which have up to 2T·log₂(n·ln n) bits. Each monomial's
/// value at those primes is a root of the values' recurrence, and its factors are the exponents. The time is
/// polynomial in T, not in the number of terms; the final check is at a fixed point.
///
/// # Errors
/// If the bound is missing, above 4,096 or false, or the box fails.
pub fn ben_or_tiwari_deterministic<Z: Integers>(
    field: &Rationals<Z>,
    black_box: impl BlackBox<Rationals<Z>>,
    options: &InterpolationOptions,
) -> Result<Vec<Term<Fraction<Z::Elem>>>, Error> {
    const MAX_TERMS: u64 = 4096;
    let unfit = || {
        Error::Invalid(format!(
            "the deterministic form needs a bound of at most {MAX_TERMS} terms; without one, ben-or-tiwari has no limit"
        ))
    };
    let bound = options.terms.filter(|&terms| terms <= MAX_TERMS).ok_or_else(unfit)?;
    let primes: Vec<_> = (2..)
        .filter(|&candidate| is_prime(candidate))
        .take(black_box.variables())
        .map(|prime| field.element(prime))
        .collect();
    let values = walk(field, &black_box, &mut vec![field.one(); primes.len()], &primes, 2 * bound as usize)?;
    let decode = || {
        let nodes = positive_roots(&field.0, characteristic_polynomial(field, &values)?)?;
        let monomials: Vec<_> =
            nodes.iter().map(|node| factor(&field.0, node.clone(), &primes)).collect::<Option<_>>()?;
        let nodes: Vec<_> = nodes.into_iter().map(|node| field.whole(node)).collect();
        Some(
            monomials
                .into_iter()
                .zip(Vandermonde::new(field, &nodes)?.solve(field, &values[..nodes.len()])?)
                .collect(),
        )
    };
    match decode() {
        Some(known)
            if !options.check
                || is_complete(
                    field,
                    &black_box,
                    &known,
                    options,
                    1.0,
                    &mut Xoshiro256PlusPlus::seed_from_u64(0),
                )? =>
        {
            Ok(sorted(known))
        }
        _ => Err(WITHIN_BOUNDS.broken()),
    }
}

/// The polynomial has integer coefficients of at most half the length of the last value, while elimination
/// over ℚ would pass through far longer ones. So it is computed modulo primes; those that shorten it are unlucky.
fn characteristic_polynomial<Z: Integers>(
    field: &Rationals<Z>,
    values: &[Fraction<Z::Elem>],
) -> Option<Vec<Z::Elem>> {
    let bits = values
        .iter()
        .map(|value| field.0.bits(value.numerator()) + field.0.bits(value.denominator()))
        .max()
        .unwrap_or(0);
    let (mut fields, mut images): (Vec<_>, Vec<Vec<u64>>) = Default::default();
    for prime in lift::primes::smooth() {
        let Some(residues) =
            values.iter().map(|value| field.residue(value, &prime)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let mut recurrence = Recurrence::new(&prime);
        recurrence.extend(&prime, &residues);
        let image = recurrence.polynomial(&prime);
        if images.first().is_some_and(|first| first.len() < image.len()) {
            (fields, images) = Default::default();
        }
        if images.first().is_none_or(|first| first.len() == image.len()) {
            fields.push(prime);
            images.push(image);
        }
        if 60 * fields.len() as u64 > bits + values.len() as u64 + 120 {
            break;
        }
    }
    let crt = Crt::new(field.0, &fields)?;
    let polynomial: Vec<_> =
        (0..images[0].len()).map(|power| crt.combine(|index| images[index][power])).collect();
    (2 * (polynomial.len() - 1) <= values.len()).then_some(polynomial)
}

/// The roots of a monic polynomial, if all are positive integers. From above, Newton's iteration never
/// passes the largest, and closes at least 1/degree of the distance at each step.
fn positive_roots<Z: Integers>(z: &Z, mut polynomial: Vec<Z::Elem>) -> Option<Vec<Z::Elem>> {
    let (mut roots, mut guess) =
        (Vec::new(), polynomial.iter().rev().nth(1).map_or_else(|| z.zero(), |trace| z.neg(trace)));
    let mut steps = polynomial.len() as u64 * (z.bits(&guess) + 2);
    while polynomial.len() > 1 {
        // Horner's partial values are the quotient by z − guess; its value is the slope.
        let horner = |value: &mut Z::Elem, coefficient: &Z::Elem| {
            *value = z.add(&z.mul(value, &guess), coefficient);
            Some(value.clone())
        };
        let mut quotient: Vec<_> = polynomial.iter().rev().scan(z.zero(), horner).collect();
        let value = quotient.pop()?;
        if z.is_zero(&value) {
            polynomial = quotient.into_iter().rev().collect();
            roots.push(guess.clone());
            steps = polynomial.len() as u64 * (z.bits(&guess) + 2);
            continue;
        }
        let slope = quotient.iter().scan(z.zero(), horner).last()?;
        steps = steps.checked_sub(1).filter(|_| value > z.zero() && slope > z.zero())?;
        guess = Some(z.add(&guess, &z.quotient(&z.neg(&value), &slope)?)).filter(|next| *next > z.zero())?;
    }
    Some(roots)
}

fn factor<Z: Integers>(z: &Z, mut node: Z::Elem, primes: &[Fraction<Z::Elem>]) -> Option<Monomial> {
    let mut powers = Vec::new();
    for (prime, variable) in primes.iter().zip(0..) {
        while let Some((quotient, _)) =
            z.div_rem(&node, prime.numerator()).filter(|pair| z.is_zero(&pair.1) && !z.is_zero(&pair.0))
        {
            node = quotient;
            powers.push((variable, 1));
        }
    }
    (node == z.one()).then(|| Monomial::new(powers))
}
