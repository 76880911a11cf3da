//! The roots of a polynomial that splits into distinct linear factors over a finite field.

use rand::{Rng, RngExt};

use super::dense::*;
use super::vandermonde::Tree;
use crate::Field;

/// Random tries in a row that may find nothing before the polynomial is taken not to split.
const PATIENCE: usize = 48;

/// The roots of `polynomial`, or `None` unless they are as many as its degree, distinct and in the field.
///
/// In a prime field where p − 1 is a small number times a power of two, this is the tangent Graeffe method,
/// in O(M(t)·log p). Any other finite field takes Cantor and Zassenhaus's, in O(M(t)·log p·log t + t²).
pub fn distinct_roots<F: Field, R: Rng + ?Sized>(
    field: &F,
    polynomial: &[F::Elem],
    rng: &mut R,
) -> Option<Vec<F::Elem>> {
    let (mut pending, mut roots) = (vec![trimmed(field, polynomial.to_vec())], Vec::new());
    let smooth = field
        .order()
        .filter(|&order| field.characteristic() == Some(order) && order >> 20 > 0)
        .map(|order| order - 1);
    let mut failures = 0;
    while let Some(factor) = pending.pop() {
        if factor.len() <= 2 {
            let (top, rest) = factor.split_last()?;
            roots.extend(rest.iter().filter_map(|constant| field.div(&field.neg(constant), top)));
            continue;
        }
        let shift = field.element(rng.random());
        let divisor = match smooth.filter(|units| units >> units.trailing_zeros() <= 64 * factor.len() as u64)
        {
            Some(units) => {
                let found = tangent_graeffe(field, &factor, units, &shift)?;
                roots.extend_from_slice(&found);
                reversed(&Tree::new(field, &found).product)
            }
            None => {
                let divisor = gcd(field, factor.clone(), splitter(field, &factor, &shift)?);
                let proper = if divisor.len() < factor.len() { divisor } else { vec![field.one()] };
                pending.extend((proper.len() > 1).then(|| proper.clone()));
                proper
            }
        };
        failures = if divisor.len() > 1 { 0 } else { failures + 1 };
        let [quotient, rest] = div_rem(field, &factor, &divisor)?;
        if failures > PATIENCE || !rest.is_empty() {
            return None;
        }
        pending.push(quotient);
    }
    (roots.iter().collect::<std::collections::HashSet<_>>().len() == roots.len()).then_some(roots)
}

/// A polynomial that vanishes at a random half of the field, modulo `modulus`: (z + a)^((q − 1)/2) − 1, or
/// in characteristic 2 the trace of a·z.
fn splitter<F: Field>(field: &F, modulus: &[F::Elem], a: &F::Elem) -> Option<Vec<F::Elem>> {
    let inverse = series_inverse(field, &reversed(modulus), modulus.len())?;
    let mul_mod = |x: &[F::Elem], y: &[F::Elem]| {
        div_rem_by(field, &mul(field, x, y), modulus, &inverse).into_iter().last().unwrap_or_default()
    };
    let digits = field.order_digits();
    if *digits.first()? {
        let base = [a.clone(), field.one()];
        let power = digits[1..].iter().rev().try_fold(vec![field.one()], |power, &digit| {
            let square = mul_mod(&power, &power);
            if digit {
                div_rem(field, &mul(field, &square, &base), modulus)?.into_iter().last()
            } else {
                Some(square)
            }
        });
        return Some(sub(field, &power?, &[field.one()]));
    }
    let linear = trimmed(field, vec![field.zero(), a.clone()]);
    Some((2..digits.len()).fold(linear.clone(), |trace, _| sub(field, &mul_mod(&trace, &trace), &linear)))
}

/// Most of the roots. Squaring them again and again brings them into a subgroup a few times their number,
/// where evaluation finds them; a tangent carried along leads back from each that did not collide.
fn tangent_graeffe<F: Field>(
    field: &F,
    polynomial: &[F::Elem],
    units: u64,
    shift: &F::Elem,
) -> Option<Vec<F::Elem>> {
    let mut value = shifted(field, polynomial, shift)?;
    let (mut tangent, mut subgroup) = (derivative(field, &value), units);
    let at_shift = field.is_zero(&value[0]).then(|| shift.clone());
    while subgroup.is_multiple_of(2) && subgroup / 2 >= 3 * polynomial.len() as u64 {
        let part = |polynomial: &[F::Elem], parity: usize| {
            polynomial.iter().skip(parity).step_by(2).cloned().collect::<Vec<_>>()
        };
        let parts = [part(&value, 0), part(&value, 1), part(&tangent, 0), part(&tangent, 1)];
        let odd: Vec<_> =
            std::iter::once(field.zero()).chain(parts[1].iter().map(|entry| field.neg(entry))).collect();
        let squared = field.polynomial_products(
            &parts.each_ref().map(Vec::as_slice),
            &[&parts[0], &odd],
            2,
            0..polynomial.len(),
        );
        [value, tangent] = squared.try_into().ok()?;
        subgroup /= 2;
    }
    let generator = field.pow(&primitive_element(field, units)?, units / subgroup);
    let [values, slopes, tangents] = evaluate_on_powers(
        field,
        [&value, &derivative(field, &value), &tangent],
        &generator,
        subgroup as usize,
    )?;
    let simple = powers(field, &generator)
        .zip(0..values.len())
        .filter(|&(_, at)| field.is_zero(&values[at]) && !field.is_zero(&slopes[at]));
    let (numerators, denominators): (Vec<_>, Vec<_>) =
        simple.map(|(point, at)| (field.mul(&point, &slopes[at]), tangents[at].clone())).unzip();
    let found = numerators
        .iter()
        .zip(field.batch_inverse(&denominators)?)
        .map(|(above, below)| field.add(&field.mul(above, &below), shift));
    Some(found.chain(at_shift).collect())
}

/// A generator of the `units` non-zero elements; the odd part of that number is small.
fn primitive_element<F: Field>(field: &F, units: u64) -> Option<F::Elem> {
    let odd = units >> units.trailing_zeros();
    let divisors = (1..=odd.isqrt())
        .filter(|&divisor| odd.is_multiple_of(divisor))
        .flat_map(|divisor| [divisor, odd / divisor]);
    let primes: Vec<u64> = divisors.chain([2]).filter(|&divisor| crate::is_prime(divisor)).collect();
    (2..units)
        .map(|index| field.element(index))
        .find(|candidate| primes.iter().all(|prime| field.pow(candidate, units / prime) != field.one()))
}

/// f(z + shift), by one product. The characteristic must exceed the degree.
fn shifted<F: Field>(field: &F, polynomial: &[F::Elem], shift: &F::Elem) -> Option<Vec<F::Elem>> {
    let mut factorials = vec![field.one()];
    (1..polynomial.len())
        .for_each(|k| factorials.push(field.mul(&factorials[k - 1], &field.integer(k as i64))));
    let inverses = field.batch_inverse(&factorials)?;
    let exponential = pointwise(field, powers(field, shift), &inverses);
    let weighted = reversed(&pointwise(field, polynomial.iter().cloned(), &factorials));
    Some(pointwise(
        field,
        mul_window(field, &weighted, &exponential, 0..polynomial.len()).into_iter().rev(),
        &inverses,
    ))
}

fn pointwise<F: Field>(field: &F, a: impl Iterator<Item = F::Elem>, b: &[F::Elem]) -> Vec<F::Elem> {
    a.zip(b).map(|(x, y)| field.mul(&x, y)).collect()
}

/// The values at the first `count` powers of `base`, where the first polynomial is the longest (Bluestein:
/// i·j = C(i + j, 2) − C(i, 2) − C(j, 2)). Those at one point share a non-zero factor.
fn evaluate_on_powers<F: Field>(
    field: &F,
    polynomials: [&[F::Elem]; 3],
    base: &F::Elem,
    count: usize,
) -> Option<[Vec<F::Elem>; 3]> {
    let length = polynomials[0].len();
    let chirp = |base: &F::Elem, length: usize| -> Vec<F::Elem> {
        powers(field, base)
            .take(length)
            .scan(field.one(), |product, power| Some(std::mem::replace(product, field.mul(product, &power))))
            .collect()
    };
    let inverses = chirp(&field.inverse(base)?, length);
    let weighted = polynomials.map(|polynomial| {
        reversed(&pointwise(
            field,
            polynomial.iter().cloned().chain(std::iter::repeat(field.zero())),
            &inverses,
        ))
    });
    let window = length - 1..length - 1 + count;
    field
        .polynomial_products(&weighted.each_ref().map(Vec::as_slice), &[&chirp(base, window.end)], 1, window)
        .try_into()
        .ok()
}
