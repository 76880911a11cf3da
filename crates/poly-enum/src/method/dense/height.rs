//! An estimate of the size of the coefficients, which only guides the plan.
//!
//! The certain bound of an expression counts every entry of a matrix as its largest, and multiplies all its denominators.
//! For a sparse matrix or one of fractions, that is many times too much.

use crate::expression::{Expression, Gate};

/// Stands for the logarithm of zero.
const OF_ZERO: f64 = -1e3;

/// About the bits of the largest coefficient.
pub(super) fn bits(expression: &Expression) -> f64 {
    // For each gate, log₂ of the sum of the absolute values of its coefficients.
    let mut bits: Vec<f64> = Vec::with_capacity(expression.gates.len());
    for gate in &expression.gates {
        let own = match gate {
            Gate::Integer(digits) if digits.len() == 1 => (digits[0] as f64).log2(),
            Gate::Integer(digits) => (digits[0].max(1) as f64).log2() + 60.0 * (digits.len() - 1) as f64,
            Gate::Variable(_) => 0.0,
            Gate::Sum(operands) => of_sum(operands.iter().map(|&(at, _)| bits[at])),
            Gate::Product(operands) => operands.iter().map(|&at| bits[at]).sum(),
            &Gate::Power(base, exponent) => bits[base] * exponent as f64,
            // A fraction takes the bits of both its sides.
            &Gate::Reciprocal(operand, _) => 2.0 * bits[operand],
            Gate::Alternating(_, matrix, _) => {
                // Hadamard's bound.
                let of_row = |row| of_sum(matrix.row(row).iter().map(|&at| 2.0 * bits[at])) / 2.0;
                (0..matrix.rows()).map(of_row).sum()
            }
        };
        bits.push(own.clamp(OF_ZERO, 1e30));
    }
    bits[bits.len() - 1].max(0.0)
}

/// The logarithm of a sum, from those of its terms.
fn of_sum(logarithms: impl Iterator<Item = f64> + Clone) -> f64 {
    let logarithms = logarithms.filter(|&logarithm| logarithm > OF_ZERO);
    let largest = logarithms.clone().fold(OF_ZERO, f64::max);
    largest + logarithms.map(|logarithm| (logarithm - largest).exp2()).sum::<f64>().log2()
}
