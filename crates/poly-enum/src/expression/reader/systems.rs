//! `solve` and `inverse`. Each is read as one quotient, whose coefficient of the k-th power of a marker is the k-th result.

use poly_linalg::{Form, Matrix};

use super::circuit::Circuit;
use super::functions::Call;
use super::value::Value;
use crate::Error;
use crate::expression::{Gate, Place};

/// A call of either.
#[derive(Clone, Copy)]
pub(in crate::expression) struct System {
    pub(super) gate: usize,
    /// The gate of the marker, which gets its number after all variables.
    pub(super) marker: usize,
    pub(in crate::expression) results: usize,
    pub(in crate::expression) place: Place,
}

impl Call<'_> {
    /// The solution of M·x = b, or without `right` the inverse row by row. Both are uᵀ·M⁻¹·v for two vectors, and that
    /// is −det [[M, v], [uᵀ, 0]] / det M.
    pub(super) fn system(
        &self,
        circuit: &mut Circuit,
        matrix: Matrix<usize>,
        right: Option<Value>,
    ) -> Result<usize, Error> {
        let (order, place) = (matrix.rows(), self.place);
        if order == 0 {
            return Err(self.needs("a matrix with at least one row"));
        }
        circuit.charge((order + 1) * (order + 1), place)?;
        let marker = circuit.push(Gate::Variable(0), place)?;
        let mut powers = |stride: usize| {
            (0..order)
                .map(|index| circuit.push(Gate::Power(marker, (stride * index) as u64), place))
                .collect::<Result<Vec<_>, _>>()
        };
        let (row, column, results) = match right {
            None => (powers(order)?, powers(1)?, order * order),
            Some(right) => {
                let right = right.into_vector().filter(|right| right.len() == order);
                (
                    powers(1)?,
                    right.ok_or_else(|| {
                        self.needs(&format!("a list of {order} right sides, one for each row,"))
                    })?,
                    order,
                )
            }
        };
        let zero = circuit.integer(0, place)?;
        let bordered = Matrix::from_fn(order + 1, order + 1, |i, j| match (i < order, j < order) {
            (true, true) => matrix[(i, j)],
            (true, false) => column[i],
            (false, true) => row[j],
            (false, false) => zero,
        });
        let above = circuit.push(Gate::Alternating(Form::Determinant, bordered, place), place)?;
        let above = circuit.push(Gate::Sum(vec![(above, true)]), place)?;
        let below = circuit.push(Gate::Alternating(Form::Determinant, matrix, place), place)?;
        let gate = circuit.quotient(above, below, place)?;
        circuit.systems.push(System { gate, marker, results, place });
        Ok(gate)
    }
}
