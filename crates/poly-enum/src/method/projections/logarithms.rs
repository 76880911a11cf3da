//! Discrete logarithms in batches, by Pohlig and Hellman's method, modulo a prime σ·2ᵏ + 1.
//!
//! The exponent is read in digits. Each is looked up in a table, after a power of the value has been corrected
//! for the digits before it. The powers are squarings, which a whole batch does in vector lanes.

use poly_arith::{Combination, Field, Montgomery, PrimeField, Registers, Ring};

/// The values in a batch.
pub(super) const BATCH: usize = 256;
const DIGIT_BITS: u32 = 11;
/// The odd part σ goes into the first digit if it is at most this. Otherwise the base has the order 2ᵏ.
const MAX_ODD_PART: u64 = 1 << 12;

pub(super) struct Logarithms {
    field: PrimeField,
    montgomery: Montgomery,
    pub(super) base: u64,
    /// The order of the base.
    pub(super) capacity: u64,
    /// Lowest first.
    digits: Vec<Digit>,
    /// That of the first digit, and the one that all others share.
    tables: [Table; 2],
}

struct Digit {
    /// What it is worth in the exponent.
    worth: u64,
    /// The value is raised to the power 2^squarings for this digit.
    squarings: u32,
    /// For each earlier digit and each of its values, the factor that takes it out of that power. A digit that was not
    /// found has the factor zero, so that no later one is found either.
    corrections: Vec<Vec<u64>>,
}

/// From a corrected power to its digit.
struct Table {
    /// Open-addressed, and sparse, so that one probe nearly always suffices.
    slots: Vec<u32>,
    /// The power of each digit, and last a zero, to which the free slots lead.
    powers: Vec<u64>,
}

impl Table {
    fn new(powers: Vec<u64>) -> Self {
        let radix = powers.len() - 1;
        let mut table = Self { slots: vec![radix as u32; (16 * radix).next_power_of_two()], powers };
        for digit in 0..radix {
            let slot = table.slot(table.powers[digit]);
            table.slots[slot] = digit as u32;
        }
        table
    }

    /// The slot that has this power, or else the free one where it belongs.
    #[inline]
    fn slot(&self, power: u64) -> usize {
        let mut slot = (power.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (self.slots.len() - 1);
        while ![power, 0].contains(&self.powers[self.slots[slot] as usize]) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    /// It is the radix if no digit has this power.
    #[inline]
    fn digit(&self, power: u64) -> u32 {
        self.slots[self.slot(power)]
    }
}

/// The order of the base that `Logarithms` has for this field.
pub(super) fn capacity(field: &PrimeField) -> u64 {
    let units = field.modulus() - 1;
    if units >> units.trailing_zeros() <= MAX_ODD_PART { units } else { 1 << units.trailing_zeros() }
}

impl Logarithms {
    /// The prime must be odd.
    pub(super) fn new(field: &PrimeField) -> Self {
        let montgomery = Montgomery::new(*field).expect("the prime is odd");
        let capacity = capacity(field);
        let (twos, odd) = (capacity.trailing_zeros(), capacity >> capacity.trailing_zeros());
        let divisors: Vec<u64> =
            (2..=odd.max(2)).filter(|divisor| capacity.is_multiple_of(*divisor)).collect();
        let mut candidates = (2..).map(|value| field.pow(&value, (field.modulus() - 1) / capacity));
        let generates = |base: &u64| divisors.iter().all(|divisor| field.pow(base, capacity / divisor) != 1);
        let base = candidates.find(generates).expect("the units are cyclic");
        let powers = |root: u64, first: u64, count: u64| {
            std::iter::successors(Some(first), move |power| Some(field.mul(power, &root)))
                .take(count as usize)
                .chain([0])
                .collect::<Vec<u64>>()
        };

        let later_digits =
            (twos + odd.ilog2()).saturating_sub(DIGIT_BITS + 2).div_ceil(DIGIT_BITS).min(twos / DIGIT_BITS);
        let first_radix = capacity >> (DIGIT_BITS * later_digits);
        let mut digits: Vec<Digit> = Vec::new();
        let radix_of = |index: usize| if index == 0 { first_radix } else { 1 << DIGIT_BITS };
        for index in 0..=later_digits {
            let (radix, squarings) = (radix_of(index as usize), DIGIT_BITS * (later_digits - index));
            let inverse = field.inverse(&field.pow(&base, 1 << squarings)).expect("it is a unit");
            let correction = |(earlier, digit): (usize, &Digit)| {
                powers(field.pow(&inverse, digit.worth), montgomery.one(), radix_of(earlier))
            };
            let corrections = digits.iter().enumerate().map(correction).collect();
            digits.push(Digit { worth: (capacity >> squarings) / radix, squarings, corrections });
        }
        let table = |digit: u32| {
            let radix = radix_of(digit.min(later_digits) as usize);
            Table::new(powers(field.pow(&base, capacity / radix), 1, radix))
        };
        Self { field: *field, montgomery, base, capacity, digits, tables: [0, 1].map(table) }
    }

    /// The registers that `of_ratios` works in.
    pub(super) fn registers(&self) -> Registers {
        Registers::new(&self.field, 3, BATCH).expect("the prime is odd")
    }

    /// Prepares `registers` for ratios with these denominators, of which there are at most `BATCH` and none is zero.
    pub(super) fn divide_by(&self, registers: &mut Registers, denominators: impl Iterator<Item = u64>) {
        registers.write(0, denominators);
        registers.invert(0, 0);
    }

    /// The logarithm of each numerator over its denominator. Where there is none, the result is at least the capacity.
    pub(super) fn of_ratios(
        &self,
        registers: &mut Registers,
        numerators: impl ExactSizeIterator<Item = u64>,
    ) -> Vec<u64> {
        let count = numerators.len();
        registers.write(1, numerators);
        registers.combine(2, &Combination { products: vec![[0, 1]], ..Combination::default() });
        let square = Combination { products: vec![[2, 2]], ..Combination::default() };
        // The highest digit needs the fewest squarings.
        let (mut powers, mut squarings) = (Vec::with_capacity(self.digits.len()), 0);
        for digit in self.digits.iter().rev() {
            (squarings..digit.squarings).for_each(|_| registers.combine(2, &square));
            squarings = digit.squarings;
            powers.push(registers.read(2)[..count].to_vec());
        }
        // One digit for the whole batch at a time, so that the look-ups of different values overlap.
        let (mut exponents, mut found) = (vec![0; count], Vec::<Vec<u32>>::new());
        for (digit, mut powers) in self.digits.iter().zip(powers.into_iter().rev()) {
            for (factors, earlier) in digit.corrections.iter().zip(&found) {
                powers.iter_mut().zip(earlier).for_each(|(power, &value)| {
                    *power = self.montgomery.mul(power, &factors[value as usize])
                });
            }
            let table = &self.tables[found.len().min(1)];
            let values: Vec<u32> = powers.iter().map(|&power| table.digit(power)).collect();
            for (exponent, &value) in exponents.iter_mut().zip(&values) {
                *exponent += u64::from(value) * digit.worth;
            }
            found.push(values);
        }
        exponents
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn powers_of_the_base_have_their_exponents_and_other_values_none() {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        // The base of the last generates only a part of the units.
        for prime in [257, 998_244_353, (63 << 44) + 1, (29 << 57) + 1, (4111 << 20) + 1].map(next_with_roots)
        {
            let field = PrimeField::new(prime).unwrap();
            let logarithms = Logarithms::new(&field);
            let (base, capacity) = (logarithms.base, logarithms.capacity);
            let mut values = vec![0, 1, field.pow(&base, capacity - 1)];
            values.extend((0..50).map(|_| field.pow(&base, rng.random())));
            values.extend((0..50).map(|_| rng.random_range(1..prime)));
            let mut registers = logarithms.registers();
            logarithms.divide_by(&mut registers, values.iter().map(|_| 3));
            let exponents =
                logarithms.of_ratios(&mut registers, values.iter().map(|value| field.mul(value, &3)));
            for (value, exponent) in values.iter().zip(exponents) {
                assert_eq!(exponent < capacity, field.pow(value, capacity) == 1);
                assert!(exponent >= capacity || field.pow(&base, exponent) == *value);
            }
        }
    }

    fn next_with_roots(least: u64) -> u64 {
        (least..).step_by(1 << 21).find(|&candidate| poly_arith::is_prime(candidate)).unwrap()
    }
}
