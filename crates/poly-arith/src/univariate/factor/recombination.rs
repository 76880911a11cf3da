//! Zassenhaus's search for the sets of modular factors whose products are factors over ℤ, the small sets first.
//!
//! The sums of powers of a true factor's roots are short integers, once they are scaled. They add up over its modular
//! factors, so one addition of words rules out almost every other set.

use super::hensel::Modulo;
use super::integral::{exact_quotient, primitive};
use crate::{Error, Integers};

/// With up to so many modular factors, all sets are tried.
const MOST_FACTORS: usize = 28;
/// With more, the search ends after about so many nanoseconds.
const MOST_WORK: f64 = 3e9;
/// The sums of the first so many powers are looked at.
const POWERS: usize = 4;

/// Of a modulus in which every factor, and its sums of powers to 64 binary places, can be told from the residues.
pub(super) fn needed_bits<Z: Integers>(z: &Z, polynomial: &[Z::Elem]) -> u64 {
    let (degree, top) = (polynomial.len() as u64 - 1, z.bits(&polynomial[polynomial.len() - 1]));
    let longest = polynomial.iter().map(|coefficient| z.bits(coefficient)).max().unwrap_or(0);
    // Mignotte's bound on a factor, and Cauchy's on a root times the leading coefficient.
    let of_factor = top + longest + degree;
    let of_power_sums = POWERS as u64 * (longest + 1) + 64 + POWERS as u64;
    of_factor.max(of_power_sums) + u64::from(degree.ilog2()) + 4
}

struct Candidate<E> {
    factor: Vec<E>,
    /// Its scaled sums of powers as a fraction of the modulus, times 2⁶⁴.
    fingerprint: u64,
}

struct Search<'a, Z: Integers> {
    ring: Modulo<'a, Z>,
    rest: Vec<Z::Elem>,
    candidates: Vec<Candidate<Z::Elem>>,
    is_possible: &'a [bool],
    chosen: Vec<usize>,
    work: f64,
}

/// `lifted` are the monic factors of the polynomial modulo `modulus`, and `is_possible` says which degrees a factor may have.
pub(super) fn true_factors<Z: Integers>(
    z: &Z,
    polynomial: Vec<Z::Elem>,
    lifted: Vec<Vec<Z::Elem>>,
    modulus: &Z::Elem,
    is_possible: &[bool],
) -> Result<Vec<Vec<Z::Elem>>, Error> {
    let (ring, top) = (Modulo { z, modulus }, &polynomial[polynomial.len() - 1]);
    let candidate =
        |factor: Vec<Z::Elem>| Candidate { fingerprint: fingerprint(&ring, &factor, top), factor };
    let candidates = lifted.into_iter().map(candidate).collect();
    let mut search =
        Search { ring, rest: polynomial, candidates, is_possible, chosen: Vec::new(), work: 0.0 };
    let (mut factors, mut size) = (Vec::new(), 1);
    while 2 * size <= search.candidates.len() {
        match search.extend(size, 0)? {
            Some(factor) => factors.push(factor),
            None => size += 1,
        }
    }
    factors.push(search.rest);
    Ok(factors)
}

/// By Newton's identities, for the roots times `scale`.
fn fingerprint<Z: Integers>(ring: &Modulo<Z>, monic: &[Z::Elem], scale: &Z::Elem) -> u64 {
    let z = ring.z;
    let scaled = |power: usize| {
        let coefficient = (monic.len() - 1).checked_sub(power).map_or(z.zero(), |index| monic[index].clone());
        z.mul(&coefficient, &z.pow(scale, power as u64))
    };
    let mut sums: Vec<Z::Elem> = Vec::new();
    for power in 1..=POWERS {
        let own = z.mul(&z.integer(power as i64), &scaled(power));
        let total = (1..power)
            .fold(own, |total, lower| z.add(&total, &z.mul(&scaled(lower), &sums[power - lower - 1])));
        sums.push(ring.residue(&z.neg(&total)));
    }
    let total = ring.residue(&sums.iter().fold(z.zero(), |total, sum| z.add(&total, sum)));
    z.quotient(&z.shift_left(&total, 64), ring.modulus).and_then(|fraction| z.to_i64(&fraction)).unwrap_or(0)
        as u64
}

impl<Z: Integers> Search<'_, Z> {
    /// Adds so many `more` candidates to those chosen, whose fingerprints have this `sum`. If a set gives a factor, that
    /// is divided out and the set is removed.
    fn extend(&mut self, more: usize, sum: u64) -> Result<Option<Vec<Z::Elem>>, Error> {
        const NANOSECONDS_PER_SET: f64 = 4.0;
        let (first, count) = (self.chosen.last().map_or(0, |last| last + 1), self.candidates.len());
        self.work += NANOSECONDS_PER_SET * (count - first) as f64;
        if count > MOST_FACTORS && self.work > MOST_WORK {
            return Err(Error::TooManyModularFactors { factors: count, limit: MOST_FACTORS });
        }
        for index in first..=count - more {
            let sum = sum.wrapping_add(self.candidates[index].fingerprint);
            // Each fingerprint has been rounded down.
            if more == 1 && (sum as i64).unsigned_abs() > count as u64 + 1 {
                continue;
            }
            self.chosen.push(index);
            let found = if more == 1 { self.divide_out() } else { self.extend(more - 1, sum)? };
            self.chosen.pop();
            if found.is_some() {
                self.candidates.remove(index);
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn divide_out(&mut self) -> Option<Vec<Z::Elem>> {
        const NANOSECONDS_PER_PRODUCT: f64 = 500.0;
        let (z, top) = (self.ring.z, &self.rest[self.rest.len() - 1]);
        let factors = || self.chosen.iter().map(|&index| &self.candidates[index].factor);
        let degree: usize = factors().map(|factor| factor.len() - 1).sum();
        self.work += NANOSECONDS_PER_PRODUCT * self.chosen.len() as f64;
        self.is_possible[degree].then_some(())?;
        let constant =
            factors().fold(top.clone(), |product, factor| self.ring.residue(&z.mul(&product, &factor[0])));
        z.div_rem(&z.mul(top, &self.rest[0]), &constant).filter(|(_, rest)| z.is_zero(rest))?;

        self.work += NANOSECONDS_PER_PRODUCT * (degree * self.rest.len()) as f64;
        let factor = primitive(
            z,
            factors().fold(vec![top.clone()], |product, factor| self.ring.mul(&product, factor)),
        );
        self.rest = exact_quotient(z, &self.rest, &factor)?;
        Some(factor)
    }
}

#[cfg(all(test, feature = "num-bigint"))]
mod tests {
    use super::*;
    use crate::NumBigint;

    #[test]
    fn the_search_ends_with_its_work_only_beyond_the_limit() {
        let (z, modulus) = (&NumBigint, &101.into());
        let outcome = |count: usize| {
            let candidates =
                (0..count).map(|_| Candidate { factor: Vec::new(), fingerprint: 1 << 40 }).collect();
            let (ring, work) = (Modulo { z, modulus }, MOST_WORK);
            Search { ring, rest: Vec::new(), candidates, is_possible: &[], chosen: Vec::new(), work }
                .extend(2, 0)
        };
        assert_eq!(outcome(28), Ok(None));
        assert_eq!(outcome(29), Err(Error::TooManyModularFactors { factors: 29, limit: 28 }));
    }
}
