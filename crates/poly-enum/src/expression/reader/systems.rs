//! `solve` and `inverse`. Each is read as one quotient, with the results as its coefficients in two markers.

use poly_linalg::{Form, Matrix};

use super::circuit::{Circuit, System};
use super::functions::Call;
use super::value::Value;
use crate::Error;
use crate::expression::Gate;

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
        let markers = [circuit.push(Gate::Variable(0), place)?, circuit.push(Gate::Variable(0), place)?];
        let mut powers = |marker: usize| {
            (0..order as u64)
                .map(|exponent| circuit.push(Gate::Power(marker, exponent), place))
                .collect::<Result<Vec<_>, _>>()
        };
        let row = powers(markers[0])?;
        let (column, shape) = match right {
            None => (powers(markers[1])?, [order, order]),
            Some(right) => {
                let right = right.into_vector().filter(|right| right.len() == order);
                (
                    right.ok_or_else(|| {
                        self.needs(&format!("a list of {order} right sides, one for each row,"))
                    })?,
                    [order, 1],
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
        circuit.systems.push(System { gate, markers, shape, place });
        Ok(gate)
    }
}
