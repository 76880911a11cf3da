//! Exact division, greatest common divisors and square-free parts over ℤ.

use super::Power;
use crate::univariate::dense::{self, derivative, monic, sub, trimmed};
use crate::{Crt, Integers, PrimeField, Ring};

pub(super) fn reduced<Z: Integers>(z: &Z, polynomial: &[Z::Elem], field: &PrimeField) -> Vec<u64> {
    trimmed(field, polynomial.iter().map(|coefficient| z.residue(coefficient, field)).collect())
}

/// Without its content, and with a positive leading coefficient.
pub(super) fn primitive<Z: Integers>(z: &Z, polynomial: Vec<Z::Elem>) -> Vec<Z::Elem> {
    let content = polynomial.iter().fold(z.zero(), |content, coefficient| z.gcd(&content, coefficient));
    let content =
        if polynomial.last().is_some_and(|top| z.is_negative(top)) { z.neg(&content) } else { content };
    polynomial.iter().filter_map(|coefficient| z.quotient(coefficient, &content)).collect()
}

/// The quotient, if there is no remainder.
pub(super) fn exact_quotient<Z: Integers>(
    z: &Z,
    dividend: &[Z::Elem],
    divisor: &[Z::Elem],
) -> Option<Vec<Z::Elem>> {
    let (mut rest, top) = (dividend.to_vec(), divisor.last()?);
    let mut quotient = vec![z.zero(); (dividend.len() + 1).saturating_sub(divisor.len())];
    for (shift, entry) in quotient.iter_mut().enumerate().rev() {
        (*entry, _) = z.div_rem(&rest[shift + divisor.len() - 1], top).filter(|(_, rest)| z.is_zero(rest))?;
        z.add_scaled(&mut rest[shift..], &z.neg(entry), divisor);
    }
    rest.iter().all(|coefficient| z.is_zero(coefficient)).then_some(quotient)
}

/// The primitive greatest common divisor of `a`, which is not zero, and `b`, and then each of the two over it. It is read
/// from its images modulo more and more primes, until it divides both.
fn gcd_and_cofactors<Z: Integers>(z: &Z, a: &[Z::Elem], b: &[Z::Elem]) -> [Vec<Z::Elem>; 3] {
    let (mut fields, mut images) = (Vec::new(), Vec::<Vec<u64>>::new());
    let found = PrimeField::descending().find_map(|field| {
        let of_a = Some(reduced(z, a, &field)).filter(|image| image.len() == a.len())?;
        // The leading coefficient of the divisor divides that of `a`.
        let scale = of_a[a.len() - 1];
        let image = monic(&field, dense::gcd(&field, of_a, reduced(z, b, &field)));
        // An unlucky prime gives too high a degree.
        match images.first().map(|known| image.len().cmp(&known.len())) {
            Some(std::cmp::Ordering::Greater) => return None,
            Some(std::cmp::Ordering::Less) => (fields, images) = (Vec::new(), Vec::new()),
            _ => {}
        }
        images.push(image.iter().map(|residue| field.mul(residue, &scale)).collect());
        fields.push(field);
        let crt = fields.len().is_power_of_two().then(|| Crt::new(*z, &fields))??;
        let divisor =
            primitive(z, (0..image.len()).map(|power| crt.combine(|prime| images[prime][power])).collect());
        let cofactors = [exact_quotient(z, a, &divisor)?, exact_quotient(z, b, &divisor)?];
        Some((divisor, cofactors))
    });
    let (divisor, [of_a, of_b]) = found.expect("only finitely many primes are unlucky");
    [divisor, of_a, of_b]
}

/// As [`square_free_parts`](super::square_free_parts), with primitive parts.
pub(super) fn square_free_parts<Z: Integers>(z: &Z, mut rest: Vec<Z::Elem>) -> Vec<Power<Z::Elem>> {
    let (mut slope, mut parts, mut multiplicity) = (derivative(z, &rest), Vec::new(), 0);
    while rest.len() > 1 {
        let part;
        [part, rest, slope] = gcd_and_cofactors(z, &rest, &slope);
        slope = sub(z, &slope, &derivative(z, &rest));
        parts.extend((multiplicity > 0 && part.len() > 1).then_some((part, multiplicity)));
        multiplicity += 1;
    }
    parts
}
