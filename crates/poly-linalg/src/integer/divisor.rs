//! A divisor of the determinant, usually most of it, by Dixon's p-adic lifting.
//!
//! The denominator of cᵀA⁻¹b divides the determinant, and for a skew matrix the Pfaffian. Each p-adic digit
//! costs 2n² products, where one more prime would cost n³/3.

use poly_arith::{Integers, PrimeField, Rationals, Ring};

use crate::Matrix;

/// Entries of b and c are below 2 to this power.
const VECTOR_BITS: u32 = 8;

/// `bits` is Hadamard's bound. There is no result if the entries are long or A is singular modulo the prime.
pub(super) fn of_value<Z: Integers>(z: &Z, matrix: &Matrix<Z::Elem>, bits: f64) -> Option<Z::Elem> {
    let order = matrix.rows();
    let order_bits = order.ilog2() + 1;
    if matrix.entries.iter().any(|entry| z.bits(entry) + u64::from(order_bits) > 61) {
        return None;
    }
    let (words, field) = (matrix.map(|entry| z.to_i64(entry).unwrap_or(0)), PrimeField::descending().next()?);
    let inverse = crate::inverse(&field, &words.map(|&entry| field.integer(entry))).ok()?;
    // Any vectors give a divisor; patternless ones give a large one.
    let scrambled = |index: usize| {
        ((index as u64 + 1).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - VECTOR_BITS)) as i64
    };
    let (mut rest, weights): (Vec<i64>, Vec<i64>) =
        (0..order).map(|index| (scrambled(index), scrambled(order + index))).unzip();

    let denominator_bits = bits.ceil() as usize;
    let numerator_bits = denominator_bits + 2 * (VECTOR_BITS + order_bits) as usize;
    let prime = field.modulus();
    let word_inverse =
        (0..5).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)))) as i64;
    let (mut value, mut modulus) = (z.zero(), z.one());
    while z.bits(&modulus) as usize <= numerator_bits + denominator_bits + 2 {
        let reduced: Vec<u64> = rest.iter().map(|&entry| field.integer(entry)).collect();
        let digits: Vec<u64> = (0..order).map(|row| field.dot(inverse.row(row), &reduced)).collect();
        // The quotient by p is exact and fits a word, so arithmetic modulo 2⁶⁴ finds it.
        for (row, entry) in rest.iter_mut().enumerate() {
            let terms = words.row(row).iter().zip(&digits).map(|(a, &digit)| a.wrapping_mul(digit as i64));
            *entry = terms.fold(*entry, i64::wrapping_sub).wrapping_mul(word_inverse);
        }
        let weighted =
            digits.iter().zip(&weights).map(|(&digit, &weight)| u128::from(digit) * weight as u128).sum();
        value = z.add(&value, &z.mul(&modulus, &z.natural(weighted)));
        modulus = z.mul(&modulus, &z.natural(prime.into()));
    }
    let [numerator, denominator] =
        [numerator_bits, denominator_bits].map(|bits| z.shift_left(&z.one(), bits));
    Some(Rationals(*z).reconstruct(&value, &modulus, &numerator, &denominator)?.denominator().clone())
}
