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
}

struct Digit {
    /// What it is worth in the exponent.
    worth: u64,
    /// The value is raised to the power 2^squarings for this digit.
    squarings: u32,
    /// For each earlier digit and each of its values, the factor that takes it out of that power.
    corrections: Vec<Vec<u64>>,
    /// An open-addressed table from the corrected power to the digit. It is sparse, so that one probe nearly
    /// always suffices.
    slots: Vec<u32>,
    /// The corrected power of each digit, and last a zero, to which the free slots lead.
    powers: Vec<u64>,
}

impl Digit {
    #[inline]
    fn first_slot(&self, power: u64) -> usize {
        (power.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (self.slots.len() - 1)
    }

    /// The slot that has this power, or else the free one where it belongs.
    #[inline]
    fn slot(&self, power: u64) -> usize {
        let mut slot = self.first_slot(power);
        while ![power, 0].contains(&self.powers[self.slots[slot] as usize]) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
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
                powers(field.pow(&inverse, digit.worth), montgomery.one(), radix_of(earlier)).collect()
            };
            let corrections = digits.iter().enumerate().map(correction).collect();
            let slots = vec![radix as u32; (16 * radix as usize).next_power_of_two()];
            let powers = powers(field.pow(&base, capacity / radix), 1, radix).chain([0]).collect();
            let mut digit =
                Digit { worth: (capacity >> squarings) / radix, squarings, corrections, slots, powers };
            for value in 0..radix as u32 {
                let slot = digit.slot(digit.powers[value as usize]);
                digit.slots[slot] = value;
            }
            digits.push(digit);
        }
        Self { field: *field, montgomery, base, capacity, digits }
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

    /// The logarithm of each numerator over its denominator, where it has one.
    pub(super) fn of_ratios(
        &self,
        registers: &mut Registers,
        numerators: impl ExactSizeIterator<Item = u64>,
    ) -> Vec<Option<u64>> {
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
        let (mut exponents, mut found) = (vec![Some(0); count], Vec::<Vec<u32>>::new());
        for (digit, mut powers) in self.digits.iter().zip(powers.into_iter().rev()) {
            for (factors, earlier) in digit.corrections.iter().zip(&found) {
                powers.iter_mut().zip(earlier).for_each(|(power, &value)| {
                    *power = self.montgomery.mul(power, &factors[value as usize])
                });
            }
            let look_up = |(power, exponent): (u64, &mut Option<u64>)| {
                let value = digit.slots[digit.slot(power)];
                let is_found = digit.powers[value as usize] != 0;
                *exponent = exponent.filter(|_| is_found).map(|sum| sum + u64::from(value) * digit.worth);
                if is_found { value } else { 0 }
            };
            found.push(powers.into_iter().zip(&mut exponents).map(look_up).collect());
        }
        exponents
    }
}
