use super::PrimeField;
use crate::{Error, Ring};

/// The first twelve primes decide every strong-pseudoprime test below 2⁶⁴.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

impl PrimeField {
    /// The field with `modulus` elements.
    ///
    /// # Errors
    /// If the modulus is not a prime below 2⁶³.
    pub fn new(modulus: u64) -> Result<Self, Error> {
        if !is_prime(modulus) {
            return Err(Error::NotPrime(modulus.to_string()));
        }
        if modulus >> 63 != 0 {
            return Err(Error::ModulusOutOfRange { modulus, range: "below 2^63" });
        }
        Ok(Self::unchecked(modulus))
    }
}

/// Whether `n` is prime, by a deterministic Miller–Rabin test.
pub fn is_prime(n: u64) -> bool {
    if n < 2 || WITNESSES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return WITNESSES.contains(&n);
    }
    // Products are right for any odd modulus of one word; only sums need it below 2⁶³.
    let ring = PrimeField::unchecked(n);
    let twos = (n - 1).trailing_zeros();
    WITNESSES.iter().all(|witness| {
        let power = ring.pow(witness, (n - 1) >> twos);
        let mut squares = std::iter::successors(Some(power), |x| Some(ring.mul(x, x))).take(twos as usize);
        power == 1 || squares.any(|x| x == n - 1)
    })
}
