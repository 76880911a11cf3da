//! The size of a circuit's coefficients.
//!
//! [`Expression::coefficient_bits`](super::Expression::coefficient_bits) counts every entry of a matrix as its largest, and
//! multiplies all denominators. For a sparse matrix or one of fractions, that is many times too much.

use poly_linalg::Form;

use super::Gate;

/// A bound on log₂ of the coefficients of a circuit without divisors. It also holds for any of the minors, partial sums
/// and partial products that its result is made of. With divisors it is only an estimate.
pub(crate) fn coefficient_bits(gates: &[Gate]) -> f64 {
    /// Bounds on two logarithms, neither below 0.
    #[derive(Clone, Copy)]
    struct Bits {
        /// Of the value where all variables have the absolute value 1. No coefficient is larger than that.
        value: f64,
        /// Of the sum of the absolute values of the coefficients.
        sum: f64,
    }
    let mut all: Vec<Bits> = Vec::with_capacity(gates.len());
    for gate in gates {
        let of = |operands: &[usize], part: fn(Bits) -> f64| -> Vec<f64> {
            operands
                .iter()
                .filter(|&&operand| !gates[operand].is_zero())
                .map(|&operand| part(all[operand]))
                .collect()
        };
        let both = |bits: f64| Bits { value: bits, sum: bits };
        let each = |combine: fn(&[f64]) -> f64| Bits {
            value: combine(&of(&gate.operands(), |bits| bits.value)),
            sum: combine(&of(&gate.operands(), |bits| bits.sum)),
        };
        let Bits { value, sum } = match gate {
            Gate::Integer(digits) => {
                let leading = digits[0] as f64 + if digits.len() > 1 { 1.0 } else { 0.0 };
                both(leading.max(1.0).log2() + 18.0 * (digits.len() - 1) as f64 * 10f64.log2())
            }
            Gate::Variable(_) => both(0.0),
            // A fraction takes the bits of both its sides.
            &Gate::Reciprocal(divisor, _) => both(2.0 * all[divisor].value),
            Gate::Sum(_) => each(log_of_sum),
            Gate::Product(_) => each(|factors| factors.iter().sum()),
            &Gate::Power(base, exponent) => both(all[base].sum * exponent as f64),
            Gate::Alternating(form, matrix, _) => {
                // Hadamard's bound, and that of the permanent.
                let rows = || (0..matrix.rows()).map(|row| matrix.row(row));
                let value: f64 = rows().map(|row| log_of_sum(&of(row, |bits| 2.0 * bits.value)) / 2.0).sum();
                let sum: f64 = rows().map(|row| log_of_sum(&of(row, |bits| bits.sum))).sum();
                let root = if *form == Form::Pfaffian { 0.5 } else { 1.0 };
                Bits { value: root * value, sum: root * sum }
            }
        };
        all.push(Bits { value: value.min(1e30), sum: sum.min(1e30) });
    }
    all[gates.len() - 1].value
}

/// log₂ of the sum of the numbers with these logarithms, or 0 if that is more.
fn log_of_sum(logarithms: &[f64]) -> f64 {
    let highest = logarithms.iter().copied().fold(0.0, f64::max);
    highest + logarithms.iter().map(|bits| (bits - highest).exp2()).sum::<f64>().max(1.0).log2()
}
