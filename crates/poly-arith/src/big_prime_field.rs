//! Prime fields of any size, on a big-integer backend.

use std::hash::{DefaultHasher, Hasher};

use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::{Error, Field, Fraction, Integers, Ring, reconstruction};

/// 𝔽p for a prime of any size. An element is its residue, from 0 to p − 1.
#[derive(Debug, Clone, PartialEq)]
pub struct BigPrimeField<Z: Integers> {
    integers: Z,
    modulus: Z::Elem,
}

impl<Z: Integers> BigPrimeField<Z> {
    /// The field with `modulus` elements.
    ///
    /// # Errors
    /// If the modulus fails one of 48 Miller–Rabin tests. Their bases are drawn from a hash of it, so a
    /// composite passes with chance 2⁻⁹⁶, also one that was built to pass fixed bases.
    pub fn new(integers: Z, modulus: Z::Elem) -> Result<Self, Error> {
        let field = Self { integers, modulus };
        if field.is_prime() { Ok(field) } else { Err(Error::NotPrime(field.modulus.to_string())) }
    }

    /// The prime.
    pub fn modulus(&self) -> &Z::Elem {
        &self.modulus
    }

    /// An integer, reduced.
    pub fn reduce(&self, a: &Z::Elem) -> Z::Elem {
        self.integers.div_rem(a, &self.modulus).expect("the modulus is not zero").1
    }

    /// A fraction, reduced, or `None` when the prime divides its denominator.
    pub fn residue(&self, a: &Fraction<Z::Elem>) -> Option<Z::Elem> {
        self.div(a.numerator(), &self.reduce(a.denominator()))
    }

    fn is_prime(&self) -> bool {
        let z = &self.integers;
        if self.modulus <= z.natural(u64::MAX.into()) {
            return self.order().is_some_and(crate::is_prime);
        }
        let minus_one = self.integer(-1);
        let mut digits = self.order_digits();
        let is_odd = std::mem::take(&mut digits[0]);
        let twos = digits.iter().take_while(|&&digit| !digit).count();
        let mut hasher = DefaultHasher::new();
        hasher.write(self.modulus.to_string().as_bytes());
        let mut rng = StdRng::seed_from_u64(hasher.finish());
        let mut passes = || {
            let base = z.random_below(&self.modulus, &mut rng).unwrap_or_else(|| z.zero());
            let power = digits[twos..].iter().rev().fold(self.one(), |power, &digit| {
                let square = self.mul(&power, &power);
                if digit { self.mul(&square, &base) } else { square }
            });
            let squares = std::iter::successors(Some(power.clone()), |x| Some(self.mul(x, x)));
            z.is_zero(&base) || power == self.one() || squares.take(twos).any(|x| x == minus_one)
        };
        is_odd && (0..48).all(|_| passes())
    }
}

impl<Z: Integers> Ring for BigPrimeField<Z> {
    type Elem = Z::Elem;

    fn integer(&self, value: i64) -> Z::Elem {
        self.reduce(&self.integers.integer(value))
    }
    fn canonical(&self, a: Z::Elem) -> Z::Elem {
        if self.integers.is_negative(&a) || a >= self.modulus { self.reduce(&a) } else { a }
    }
    fn zero(&self) -> Z::Elem {
        self.integers.zero()
    }
    fn add(&self, a: &Z::Elem, b: &Z::Elem) -> Z::Elem {
        let sum = self.integers.add(a, b);
        if sum < self.modulus { sum } else { self.integers.sub(&sum, &self.modulus) }
    }
    fn sub(&self, a: &Z::Elem, b: &Z::Elem) -> Z::Elem {
        let difference = self.integers.sub(a, b);
        if a < b { self.integers.add(&difference, &self.modulus) } else { difference }
    }
    fn mul(&self, a: &Z::Elem, b: &Z::Elem) -> Z::Elem {
        self.reduce(&self.integers.mul(a, b))
    }
    fn dot(&self, a: &[Z::Elem], b: &[Z::Elem]) -> Z::Elem {
        self.reduce(&self.integers.dot(a, b))
    }
    fn format(&self, a: &Z::Elem) -> String {
        a.to_string()
    }
}

impl<Z: Integers> Field for BigPrimeField<Z> {
    fn inverse(&self, a: &Z::Elem) -> Option<Z::Elem> {
        let a = self.canonical(a.clone());
        let (rest, cofactor) =
            reconstruction::first_remainder_within(&self.integers, &self.modulus, &a, &self.integers.one());
        (!self.is_zero(&rest)).then(|| self.reduce(&cofactor))
    }
    fn order(&self) -> Option<u64> {
        // The backends convert to signed words only.
        let offset =
            self.integers.to_i64(&self.integers.add(&self.modulus, &self.integers.integer(i64::MIN)))?;
        Some((offset as u64).wrapping_add(1 << 63))
    }
    fn order_digits(&self) -> Vec<bool> {
        let z = &self.integers;
        let halves = std::iter::successors(Some(self.modulus.clone()), |rest| Some(z.shift_right(rest, 1)));
        halves
            .take(z.bits(&self.modulus) as usize)
            .map(|rest| z.shift_left(&z.shift_right(&rest, 1), 1) != rest)
            .collect()
    }
    fn element(&self, index: u64) -> Z::Elem {
        self.reduce(&self.integers.natural(index.into()))
    }
    fn size_in_bits(&self, a: &Z::Elem) -> u64 {
        self.integers.bits(a)
    }
}
