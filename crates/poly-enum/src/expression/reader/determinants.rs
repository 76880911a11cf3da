//! The functions that are determinants: characteristic polynomial, resultant and discriminant.

use poly_linalg::{Form, Matrix};

use super::circuit::Circuit;
use super::coefficients::{self, Coefficients};
use super::functions::Call;
use crate::Error;
use crate::expression::Gate;

impl Call<'_> {
    /// det(xI − M) of a square matrix. It is ±det(M − xI), in which only the diagonal takes new gates.
    pub(super) fn characteristic(
        &self,
        circuit: &mut Circuit,
        mut matrix: Matrix<usize>,
        x: usize,
    ) -> Result<usize, Error> {
        let order = matrix.rows();
        circuit.charge(order, self.place)?;
        for index in 0..order {
            let difference = Gate::Sum(vec![(matrix[(index, index)], false), (x, true)]);
            matrix[(index, index)] = circuit.push(difference, self.place)?;
        }
        self.signed_determinant(circuit, matrix, order % 2 == 1)
    }

    /// The determinant of Sylvester's matrix, or 0 if a polynomial is zero.
    pub(super) fn resultant(
        &self,
        circuit: &mut Circuit,
        f: usize,
        g: usize,
        x: usize,
    ) -> Result<usize, Error> {
        let f = self.coefficients(circuit, f, x)?;
        let g = self.coefficients(circuit, g, x)?;
        if f.is_empty() || g.is_empty() {
            return circuit.integer(0, self.place);
        }
        let matrix = self.sylvester(circuit, &f, &g)?;
        self.signed_determinant(circuit, matrix, false)
    }

    /// (−1)^C(n, 2) times the resultant of f and its derivative, over the leading coefficient. That coefficient is taken
    /// out of the first column of Sylvester's matrix, so nothing is divided.
    pub(super) fn discriminant(&self, circuit: &mut Circuit, f: usize, x: usize) -> Result<usize, Error> {
        let f = self.coefficients(circuit, f, x)?;
        let degree = degree_of(&f);
        if degree == 0 {
            return Err(self.needs("a polynomial of degree 1 or more in its variable"));
        }
        let mut derivative = Coefficients::new();
        for (&exponent, &coefficient) in f.range(1..) {
            let factor = circuit.integer(exponent, self.place)?;
            derivative.insert(exponent - 1, circuit.product(vec![factor, coefficient], self.place)?);
        }
        let mut matrix = self.sylvester(circuit, &f, &derivative)?;
        // For degree 1, the derivative has the only row.
        matrix[(0, 0)] = circuit.integer(1, self.place)?;
        matrix[(degree as usize - 1, 0)] = circuit.integer(degree, self.place)?;
        self.signed_determinant(circuit, matrix, degree % 4 >= 2)
    }

    fn coefficients(
        &self,
        circuit: &mut Circuit,
        polynomial: usize,
        x: usize,
    ) -> Result<Coefficients, Error> {
        if !matches!(circuit.gates[x], Gate::Variable(_)) {
            return Err(self.needs("a variable as its last argument"));
        }
        circuit.eliminated.insert(x);
        coefficients::in_variable(circuit, polynomial, x, self.place)
    }

    /// As many shifted rows of f as the degree of g, and then as many of g as the degree of f.
    fn sylvester(
        &self,
        circuit: &mut Circuit,
        f: &Coefficients,
        g: &Coefficients,
    ) -> Result<Matrix<usize>, Error> {
        let order = usize::try_from(degree_of(f) + degree_of(g)).unwrap_or(usize::MAX);
        circuit.charge(order.saturating_mul(order), self.place)?;
        let mut matrix = Matrix::filled(order, order, circuit.integer(0, self.place)?);
        let rows_of_f = (0..degree_of(g)).map(|shift| (f, shift));
        let rows_of_g = (0..degree_of(f)).map(|shift| (g, shift));
        for (row, (polynomial, shift)) in rows_of_f.chain(rows_of_g).enumerate() {
            let last = shift + degree_of(polynomial);
            polynomial.iter().for_each(|(exponent, &gate)| matrix[(row, (last - exponent) as usize)] = gate);
        }
        Ok(matrix)
    }

    fn signed_determinant(
        &self,
        circuit: &mut Circuit,
        matrix: Matrix<usize>,
        minus: bool,
    ) -> Result<usize, Error> {
        let determinant =
            circuit.push(Gate::Alternating(Form::Determinant, matrix, self.place), self.place)?;
        if minus { circuit.push(Gate::Sum(vec![(determinant, true)]), self.place) } else { Ok(determinant) }
    }
}

fn degree_of(polynomial: &Coefficients) -> u64 {
    polynomial.last_key_value().map_or(0, |(&exponent, _)| exponent)
}
