//! Hensel's lifting of factors modulo a prime to factors modulo a power of it. Each step squares the modulus.

use crate::univariate::dense::{self, inverse_modulo, sub, trimmed};
use crate::{Field, Integers, PrimeField};

/// Polynomials modulo an integer.
pub(super) struct Modulo<'a, Z: Integers> {
    pub(super) z: &'a Z,
    pub(super) modulus: &'a Z::Elem,
}

impl<Z: Integers> Modulo<'_, Z> {
    /// The residue nearest to zero.
    pub(super) fn residue(&self, integer: &Z::Elem) -> Z::Elem {
        let (_, rest) = self.z.div_rem(integer, self.modulus).expect("the modulus is not zero");
        let negative = self.z.sub(&rest, self.modulus);
        if self.z.abs(&negative) < rest { negative } else { rest }
    }

    fn reduced(&self, polynomial: &[Z::Elem]) -> Vec<Z::Elem> {
        trimmed(self.z, polynomial.iter().map(|coefficient| self.residue(coefficient)).collect())
    }

    pub(super) fn mul(&self, a: &[Z::Elem], b: &[Z::Elem]) -> Vec<Z::Elem> {
        self.reduced(&dense::mul(self.z, a, b))
    }

    fn sub(&self, a: &[Z::Elem], b: &[Z::Elem]) -> Vec<Z::Elem> {
        self.reduced(&sub(self.z, a, b))
    }

    /// By a monic divisor.
    fn div_rem(&self, dividend: &[Z::Elem], divisor: &[Z::Elem]) -> [Vec<Z::Elem>; 2] {
        let mut rest = dividend.to_vec();
        let mut quotient = vec![self.z.zero(); (dividend.len() + 1).saturating_sub(divisor.len())];
        for (shift, entry) in quotient.iter_mut().enumerate().rev() {
            *entry = self.residue(&rest[shift + divisor.len() - 1]);
            self.z.add_scaled(&mut rest[shift..], &self.z.neg(entry), divisor);
        }
        [quotient, self.reduced(&rest)]
    }
}

/// A power of the prime with at least so many `bits`, and the monic factors modulo it that reduce to `factors`.
pub(super) fn lift<Z: Integers>(
    z: &Z,
    field: &PrimeField,
    polynomial: &[Z::Elem],
    factors: &[Vec<u64>],
    bits: u64,
) -> (Z::Elem, Vec<Vec<Z::Elem>>) {
    let highest = bits.div_ceil(field.modulus().ilog2().into()).max(2);
    let exponents =
        std::iter::successors(Some(highest), |&exponent| (exponent > 2).then(|| exponent.div_ceil(2)));
    let mut moduli: Vec<Z::Elem> =
        exponents.map(|exponent| z.pow(&z.natural(field.modulus().into()), exponent)).collect();
    moduli.reverse();

    let top = &polynomial[polynomial.len() - 1];
    let start = field.inverse(&z.residue(top, field)).expect("the prime keeps the degree");
    let inverse = moduli.iter().fold(z.natural(start.into()), |inverse, modulus| {
        Modulo { z, modulus }.residue(&z.mul(&inverse, &z.sub(&z.integer(2), &z.mul(top, &inverse))))
    });
    let modulus = moduli[moduli.len() - 1].clone();
    let monic = Modulo { z, modulus: &modulus }.mul(polynomial, &[inverse]);
    (modulus, by_halves(z, field, monic, factors, &moduli))
}

fn by_halves<Z: Integers>(
    z: &Z,
    field: &PrimeField,
    whole: Vec<Z::Elem>,
    factors: &[Vec<u64>],
    moduli: &[Z::Elem],
) -> Vec<Vec<Z::Elem>> {
    if factors.len() == 1 {
        return vec![whole];
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let [first, second] = [left, right]
        .map(|half| half.iter().fold(vec![1], |product, factor| dense::mul(field, &product, factor)));
    let inverse = inverse_modulo(field, &second, &first).expect("the factors are coprime");
    let [mut first, mut second, mut inverse] = [first, second, inverse]
        .map(|residues| residues.into_iter().map(|residue| z.natural(residue.into())).collect::<Vec<_>>());

    for modulus in moduli {
        let ring = Modulo { z, modulus };
        let product_modulo = |a: &[Z::Elem], b: &[Z::Elem], divisor: &[Z::Elem]| {
            let [_, rest] = ring.div_rem(&ring.mul(a, b), divisor);
            rest
        };
        // Newton's step for the first factor, and then for the inverse of the second modulo the first.
        let [_, deficit] = ring.div_rem(&ring.sub(&[], &whole), &first);
        first = ring.sub(&first, &product_modulo(&deficit, &inverse, &first));
        [second, _] = ring.div_rem(&whole, &first);
        let correction = ring.sub(&[z.integer(2)], &product_modulo(&inverse, &second, &first));
        inverse = product_modulo(&inverse, &correction, &first);
    }
    let mut lifted = by_halves(z, field, first, left, moduli);
    lifted.extend(by_halves(z, field, second, right, moduli));
    lifted
}
