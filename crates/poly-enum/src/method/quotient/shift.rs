//! The shift that gives the denominator a constant term, which fixes the scale on every line.

use poly_arith::Field;
use rand::Rng;

use super::oracle::Oracle;
use super::{ATTEMPTS, Polynomial};
use crate::sampling::random_point;
use crate::{Error, Monomial};

/// A point that is no pole, with few coordinates that are not zero, since each of those makes the parts denser.
pub(super) fn choose<F: Field>(oracle: &mut Oracle<F>, rng: &mut dyn Rng) -> Result<Vec<F::Elem>, Error> {
    let (field, variables) = (oracle.field, oracle.variables());
    let mut point = vec![field.zero(); variables];
    if oracle.reply(&point)?.is_some() {
        return Ok(point);
    }
    for _ in 0..ATTEMPTS {
        point = random_point(field, variables, rng);
        for variable in 0..variables {
            let kept = std::mem::replace(&mut point[variable], field.zero());
            if oracle.reply(&point)?.is_none() {
                point[variable] = kept;
            }
        }
        // This is a new call only if no coordinate could go.
        if oracle.reply(&point)?.is_some() {
            return Ok(point);
        }
    }
    Err(Error::Undefined(None))
}

/// Adds what the shift makes of a term to the parts of lower degree.
pub(super) fn spill<F: Field>(
    field: &F,
    shift: &[F::Elem],
    (monomial, coefficient): (&Monomial, &F::Elem),
    lower: &mut [Polynomial<F::Elem>],
) -> Result<(), Error> {
    const MAX_TERMS: f64 = 1e7;
    let is_shifted = |&(variable, _): &(u32, u64)| !field.is_zero(&shift[variable as usize]);
    let (shifted, fixed): (Vec<_>, Vec<_>) = monomial.powers().iter().copied().partition(is_shifted);
    if shifted.iter().map(|&(_, exponent)| exponent as f64 + 1.0).product::<f64>() > MAX_TERMS {
        return Err(Error::Invalid(
            "every term of the denominator has too many variables; multiply the box by their common monomial"
                .into(),
        ));
    }
    let mut terms = vec![(fixed, coefficient.clone())];
    for (variable, exponent) in shifted {
        // The coefficients of (x + s)ᵉ.
        let mut binomial = vec![field.one()];
        for _ in 0..exponent {
            let before = binomial.clone();
            binomial.insert(0, field.zero());
            field.add_scaled(&mut binomial, &shift[variable as usize], &before);
        }
        let expand = |(powers, value): &(Vec<(u32, u64)>, F::Elem)| {
            let times =
                |(factor, power)| ([&powers[..], &[(variable, power)]].concat(), field.mul(value, factor));
            binomial.iter().zip(0..).map(times).collect::<Vec<_>>()
        };
        terms = terms.iter().flat_map(expand).collect();
    }
    for (powers, value) in terms {
        let monomial = Monomial::new(powers);
        if let Some(part) = lower.get_mut(monomial.total_degree() as usize) {
            let sum = part.entry(monomial).or_insert_with(|| field.zero());
            *sum = field.add(sum, &value);
        }
    }
    Ok(())
}
