//! The circuit as a black box.

use poly_arith::Field;
use poly_linalg::{Form, Matrix, SparseMatrix, determinant, pfaffian};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::{Expression, Gate, Place, syntax};
use crate::black_box::{advanced, in_batches, wrong_length};
use crate::{BlackBox, Error};

/// Exact values beyond this many bits would exhaust time or memory.
const MAX_BITS: f64 = (1u64 << 26) as f64;

impl Gate {
    /// Its value from the values of the gates before it.
    pub(crate) fn value<F: Field>(
        &self,
        field: &F,
        point: &[F::Elem],
        values: &[F::Elem],
    ) -> Result<F::Elem, Error> {
        Ok(match self {
            Self::Integer(digits) => digits[1..].iter().fold(field.integer(digits[0]), |high, &low| {
                field.add(&field.mul(&high, &field.integer(10i64.pow(18))), &field.integer(low))
            }),
            Self::Variable(variable) => field.canonical(point[*variable as usize].clone()),
            Self::Sum(operands) => operands.iter().fold(field.zero(), |sum, &(operand, minus)| {
                if minus { field.sub(&sum, &values[operand]) } else { field.add(&sum, &values[operand]) }
            }),
            Self::Product(operands) => operands[1..]
                .iter()
                .fold(values[operands[0]].clone(), |product, &operand| field.mul(&product, &values[operand])),
            Self::Power(base, exponent) => field.pow(&values[*base], *exponent),
            Self::Reciprocal(operand, place) => {
                field.inverse(&values[*operand]).ok_or(Error::Undefined(Some(*place)))?
            }
            Self::Alternating(form, matrix, place) => {
                let matrix = matrix.map(|&entry| values[entry].clone());
                let value = match form {
                    _ if is_sparse(field, &matrix) => SparseMatrix::from_dense(field, &matrix)
                        .and_then(|sparse| sparse.evaluate(field, *form)),
                    Form::Pfaffian => pfaffian(field, &matrix),
                    _ => determinant(field, &matrix),
                };
                value.map_err(|error| syntax(*place, error.counted_from_one()))?
            }
        })
    }
}

/// Whether it is so large and so empty that sparse elimination pays.
fn is_sparse<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> bool {
    const LEAST_ORDER: usize = 64;
    const MOST_ENTRIES_PER_ROW: usize = 8;
    let entries = || (0..matrix.rows()).flat_map(|row| matrix.row(row)).filter(|entry| !field.is_zero(entry));
    matrix.rows() >= LEAST_ORDER && entries().nth(MOST_ENTRIES_PER_ROW * matrix.rows()).is_none()
}

impl Expression {
    pub(crate) fn values_of_gates<F: Field>(
        &self,
        field: &F,
        point: &[F::Elem],
    ) -> Result<Vec<F::Elem>, Error> {
        let mut values = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(gate.value(field, point, &values)?);
        }
        Ok(values)
    }

    /// For a linear system: fails if it has a pole at each of many points.
    pub(crate) fn require_regular<F: Field>(&self, field: &F) -> Result<(), Error> {
        const POINTS: usize = 64;
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let mut at_a_point = || {
            self.evaluate(
                field,
                &self.names.iter().map(|_| field.element(rng.next_u64())).collect::<Vec<_>>(),
            )
        };
        match (1..POINTS).fold(at_a_point(), |outcome, _| outcome.or_else(|_| at_a_point())) {
            Err(Error::Undefined(Some(place))) if self.has_matrix_at(place) => {
                Err(syntax(place, "the matrix is singular modulo this prime"))
            }
            outcome => outcome.map(drop),
        }
    }

    fn has_matrix_at(&self, place: Place) -> bool {
        self.gates.iter().any(|gate| matches!(gate, Gate::Alternating(_, _, own) if *own == place))
    }

    /// Refuses exact arithmetic whose numbers would be too long, at a point with coordinates of these bits.
    pub(super) fn check_size(&self, point_bits: u64) -> Result<(), Error> {
        if self.bounds.gates.iter().any(|&(degree, bits)| bits + degree as f64 * point_bits as f64 > MAX_BITS)
        {
            return Err(Error::Invalid(
                "exact values of this expression would pass the limit of 2^26 bits; work modulo a prime"
                    .into(),
            ));
        }
        Ok(())
    }
}

impl<F: Field> BlackBox<F> for Expression {
    fn variables(&self) -> usize {
        self.names.len()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        if point.len() != self.names.len() {
            return Err(wrong_length(point.len(), self.names.len()));
        }
        if field.characteristic() == Some(0) {
            self.check_size(
                point.iter().map(|value| field.size_in_bits(value).saturating_sub(1)).max().unwrap_or(0),
            )?;
        }
        Ok(self.values_of_gates(field, point)?.swap_remove(self.gates.len() - 1))
    }

    fn evaluate_batch(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>, Error> {
        let fits = points.iter().all(|point| point.len() == self.names.len());
        match self.program(field, points.len()).filter(|_| fits) {
            Some(program) => program.at_points(field, points, |index| self.evaluate(field, &points[index])),
            None => points.iter().map(|point| self.evaluate(field, point)).collect(),
        }
    }

    fn evaluate_geometric(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        count: usize,
    ) -> Result<Vec<F::Elem>, Error> {
        let fits = start.len() == self.names.len() && ratio.len() == start.len();
        match self.program(field, count).filter(|_| fits) {
            Some(program) => program.along(field, start, ratio, count, |index| {
                self.evaluate(field, &advanced(field, start, ratio, index))
            }),
            None => in_batches(self, field, start, ratio, count),
        }
    }

    fn certain_degree(&self) -> Option<u64> {
        Some(self.total_degree())
    }
}
