//! Bounds on degrees and sizes, read off the circuit.

use poly_linalg::Form;

use super::{Expression, Gate};

#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    /// In each variable.
    pub(crate) degrees: Vec<u64>,
    pub(super) total_degree: u64,
    /// For each gate, its total degree, and the bits of its value at a point of zeros and ones.
    pub(super) gates: Vec<(u64, f64)>,
}

/// A gate's degree from its operands', where a variable has the degree `variable`.
#[inline(always)]
pub(super) fn degree_of(gate: &Gate, variable: u64, of: impl Fn(usize) -> u64) -> u64 {
    match gate {
        Gate::Integer(_) => 0,
        Gate::Reciprocal(operand, _) => of(*operand),
        Gate::Variable(_) => variable,
        Gate::Sum(operands) => operands.iter().map(|operand| of(operand.0)).max().unwrap_or(0),
        Gate::Product(operands) => operands.iter().map(|&operand| of(operand)).fold(0, u64::saturating_add),
        Gate::Power(base, exponent) => of(*base).saturating_mul(*exponent),
        Gate::Alternating(form, matrix, _) => {
            // A term takes one entry from each row and from each column.
            let lines = |entry: &dyn Fn(usize, usize) -> usize| {
                let highest =
                    |line| (0..matrix.rows()).map(|other| of(entry(line, other))).max().unwrap_or(0);
                (0..matrix.rows()).map(highest).fold(0, u64::saturating_add)
            };
            let degree = lines(&|i, j| matrix[(i, j)]).min(lines(&|i, j| matrix[(j, i)]));
            if *form == Form::Pfaffian { degree / 2 } else { degree }
        }
    }
}

impl Expression {
    /// About the number of terms if no two were ever combined. It may be infinite.
    pub(crate) fn uncombined_terms(&self) -> f64 {
        let mut terms: Vec<f64> = Vec::with_capacity(self.gates.len());
        for (index, gate) in self.gates.iter().enumerate() {
            let of_operands = gate.operands().into_iter().map(|operand| terms[operand]);
            let count = match gate {
                _ if gate.is_zero() => 0.0,
                Gate::Sum(_) if !self.is_constant(index) => of_operands.sum(),
                Gate::Product(_) => of_operands.product(),
                &Gate::Power(base, exponent) => multisets(terms[base], exponent as f64),
                Gate::Alternating(form, matrix, _) => {
                    let root = if *form == Form::Pfaffian { 0.5 } else { 1.0 };
                    let of_row = |row| choices(matrix.row(row).iter().map(|&entry| terms[entry])).powf(root);
                    (0..matrix.rows()).map(of_row).product()
                }
                _ => 1.0,
            };
            terms.push(count.min(f64::MAX));
        }
        terms[self.gates.len() - 1]
    }
}

/// A row's factor in Brègman's bound on a permanent, which is the k-th root of k! for k ones, times its mean entry.
fn choices(entries: impl Iterator<Item = f64>) -> f64 {
    let (mut count, mut sum, mut log_of_factorial) = (0.0f64, 0.0, 0.0);
    for entry in entries.filter(|&entry| entry > 0.0) {
        count += 1.0;
        sum += entry;
        log_of_factorial += count.ln();
    }
    if count == 0.0 { 0.0 } else { sum / count * (log_of_factorial / count).exp() }
}

/// The ways to choose `size` of so many `kinds`, with repetition.
fn multisets(kinds: f64, size: f64) -> f64 {
    /// With more factors than this the result is infinite.
    const MAX_FACTORS: f64 = 1100.0;
    let (fewer, more) = (size.min(kinds - 1.0), size.max(kinds - 1.0));
    (1..=fewer.min(MAX_FACTORS) as u32).map(|factor| 1.0 + more / f64::from(factor)).product()
}

pub(super) fn infer(gates: &[Gate], variables: usize) -> Bounds {
    /// One pass for each variable is tight, but quadratic; beyond this much work the total degree serves.
    const MAX_WORK: usize = 400_000_000;
    let mut sizes: Vec<(u64, f64)> = Vec::with_capacity(gates.len());
    // Bits of a common denominator, kept apart because sums multiply denominators.
    let mut denominators: Vec<f64> = Vec::with_capacity(gates.len());
    let mut operations = 0;
    for gate in gates {
        let operands = gate.operands();
        operations += operands.len() + 1;
        let (above, below) = (
            operands.iter().map(|&at| sizes[at].1 - denominators[at]),
            operands.iter().map(|&at| denominators[at]),
        );
        let (above, below) = match gate {
            Gate::Integer(digits) => {
                ((digits[0].max(1) as f64).log2() + 61.0 * (digits.len() - 1) as f64, 0.0)
            }
            Gate::Variable(_) => (0.0, 0.0),
            Gate::Sum(_) => (above.fold(0.0, f64::max) + (operands.len() as f64).log2(), below.sum()),
            Gate::Product(_) => (above.sum(), below.sum()),
            Gate::Power(_, exponent) => {
                (above.sum::<f64>() * *exponent as f64, below.sum::<f64>() * *exponent as f64)
            }
            Gate::Reciprocal(at, _) => (denominators[*at], sizes[*at].1),
            Gate::Alternating(_, matrix, _) => {
                let order = matrix.rows() as f64;
                (order * (above.fold(0.0, f64::max) + order.max(1.0).log2()), below.sum())
            }
        };
        sizes.push((degree_of(gate, 1, |operand| sizes[operand].0), (above + below).min(1e30)));
        denominators.push(below.min(1e30));
    }
    let total_degree = sizes[gates.len() - 1].0;
    let degree_in = |variable: u32| {
        let mut degrees: Vec<u64> = Vec::with_capacity(gates.len());
        for gate in gates {
            degrees.push(degree_of(
                gate,
                matches!(gate, Gate::Variable(own) if *own == variable).into(),
                |operand| degrees[operand],
            ));
        }
        degrees[gates.len() - 1]
    };
    let affordable = operations.saturating_mul(variables) <= MAX_WORK;
    let degrees =
        (0..variables as u32).map(|variable| if affordable { degree_in(variable) } else { total_degree });
    Bounds { degrees: degrees.collect(), total_degree, gates: sizes }
}
