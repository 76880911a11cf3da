use std::hint::select_unpredictable;

use rand::{Rng, RngExt};

use crate::{Field, Ring};

/// 𝔽p for a prime below 2⁶³, chosen at run time. An element is its residue, from 0 to p − 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PrimeField {
    modulus: u64,
    /// The modulus shifted left by this has its top bit set.
    pub(super) shift: u32,
    /// Möller and Granlund's reciprocal of the shifted modulus.
    reciprocal: u64,
    /// p⁻¹ mod 2⁶⁴, for odd p.
    word_inverse: u64,
    /// 2⁶⁴, 2¹²⁸ and 2¹⁹² modulo p.
    pub(super) radix: [u64; 3],
}

impl PrimeField {
    /// The field of a uniformly random odd prime with `bits` bits, clamped to 2..=63.
    pub fn random<R: Rng + ?Sized>(bits: u32, rng: &mut R) -> Self {
        let least = 1u64 << (bits.clamp(2, 63) - 1);
        loop {
            if let Ok(field) = Self::new(rng.random_range(least..2 * least) | 1) {
                return field;
            }
        }
    }

    /// The fields of the odd primes below 2⁶², largest first: the moduli of a multimodular computation.
    pub fn descending() -> impl Iterator<Item = Self> {
        (3..1u64 << 62).rev().step_by(2).filter_map(|candidate| Self::new(candidate).ok())
    }

    pub(super) fn unchecked(modulus: u64) -> Self {
        let shift = modulus.leading_zeros();
        let reciprocal = (u128::MAX / u128::from(modulus << shift)) as u64;
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(modulus.wrapping_mul(x)));
        let field =
            Self { modulus, shift, reciprocal, word_inverse: (0..5).fold(modulus, newton), radix: [0; 3] };
        let radix = field.reduce_words(1, 0);
        Self { radix: [1, 2, 3].map(|exponent| field.pow(&radix, exponent)), ..field }
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// A root of unity of exactly this order, which must be a power of two, if the prime is below 2⁶² and has one.
    /// The square of each is the one of half the order.
    pub fn root_of_unity(&self, order: u64) -> Option<u64> {
        let units = self.modulus - 1;
        let exists =
            order.is_power_of_two() && units.is_multiple_of(order) && (3..1 << 62).contains(&self.modulus);
        exists.then(|| self.pow(&self.non_square(), units / order))
    }

    /// The least residue that is no square, for odd p.
    pub(crate) fn non_square(&self) -> u64 {
        (2..).find(|candidate| self.pow(candidate, self.modulus / 2) != 1).expect("half of the units are")
    }

    /// p⁻¹ mod 2⁶⁴, for odd p.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn word_inverse(&self) -> u64 {
        self.word_inverse
    }

    /// The integer of least absolute value with the residue `a`.
    #[inline]
    pub fn signed(&self, a: u64) -> i64 {
        if a > self.modulus / 2 { a as i64 - self.modulus as i64 } else { a as i64 }
    }

    #[inline]
    pub(super) fn debug_assert_reduced(&self, a: u64, b: u64) {
        debug_assert!(
            a.max(b) < self.modulus,
            "{} is no element modulo {}; make elements with `integer` or `element`",
            a.max(b),
            self.modulus
        );
    }

    /// `high · 2⁶⁴ + low` modulo p, for `high < p`.
    #[inline]
    pub(crate) fn reduce_words(&self, high: u64, low: u64) -> u64 {
        self.reduce_shifted((u128::from(high) << 64 | u128::from(low)) << (self.shift & 63))
    }

    #[inline]
    pub(super) fn reduce_shifted(&self, value: u128) -> u64 {
        let divisor = self.modulus << self.shift;
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    /// `value / 2⁶⁴` modulo an odd p, for `value < p · 2⁶⁴`.
    #[inline]
    pub(crate) fn montgomery_reduce(&self, value: u128) -> u64 {
        let multiple = u128::from((value as u64).wrapping_mul(self.word_inverse)) * u128::from(self.modulus);
        self.sub(&((value >> 64) as u64), &((multiple >> 64) as u64))
    }

    /// The same for `value < 2p · 2⁶⁴`.
    #[inline]
    pub(super) fn montgomery_reduce_wide(&self, value: u128) -> u64 {
        let high = (value >> 64) as u64;
        let high = high.min(high.wrapping_sub(self.modulus));
        self.montgomery_reduce(u128::from(high) << 64 | u128::from(value as u64))
    }
}

impl Field for PrimeField {
    /// A binary extended gcd, whose powers of two are divided out at the end.
    fn inverse(&self, x: &u64) -> Option<u64> {
        let x = self.element(*x);
        if x <= 1 {
            return (x == 1).then_some(1);
        }
        // Invariant: x·r ≡ ±a·2^twos, x·s ≡ ∓b·2^twos and a·s + b·r = p.
        let mut twos = x.trailing_zeros();
        let (mut a, mut b, mut r, mut s, mut negative) = (x >> twos, self.modulus, 1u64, 0u64, false);
        while a != b {
            let zeros = a.wrapping_sub(b).trailing_zeros();
            let swap = a < b;
            (a, b) = (a.abs_diff(b) >> zeros, a.min(b));
            (r, s) = (r + s, select_unpredictable(swap, r, s) << zeros);
            twos += zeros;
            negative ^= swap;
        }
        if twos > 64 {
            r = self.montgomery_reduce(r.into());
            twos -= 64;
        }
        let inverse = self.montgomery_reduce(u128::from(r) << (64 - twos));
        Some(if negative { self.neg(&inverse) } else { inverse })
    }
    fn size_in_bits(&self, a: &u64) -> u64 {
        (64 - a.leading_zeros()).into()
    }
    #[inline]
    fn to_residue(&self, a: &u64) -> Option<u64> {
        Some(self.element(*a))
    }
    fn order(&self) -> Option<u64> {
        Some(self.modulus)
    }
    #[inline]
    fn element(&self, index: u64) -> u64 {
        if index < self.modulus { index } else { self.reduce_words(0, index) }
    }
}
