//! What a part of the text stands for: a polynomial, or a list or matrix of them.

use poly_linalg::Matrix;

use super::circuit::Circuit;
use crate::Error;
use crate::expression::{Gate, Place, syntax};

pub(in crate::expression) const NO_POLYNOMIAL: &str =
    "a matrix or a list is no polynomial; write det(…) for its determinant";

/// Polynomials are indices of gates.
#[derive(Clone)]
pub(super) enum Value {
    Scalar(usize),
    List(Vec<usize>),
    Matrix(Matrix<usize>),
}

impl Value {
    /// A list of polynomials, or the matrix whose rows are the items.
    pub(super) fn of_items(items: Vec<Self>, place: Place) -> Result<Self, Error> {
        if matches!(items.first(), None | Some(Self::Scalar(_))) {
            return items
                .into_iter()
                .map(|item| item.scalar(place))
                .collect::<Result<_, _>>()
                .map(Self::List);
        }
        let row = |item: Self| match item {
            Self::List(row) => Ok(row),
            _ => Err(syntax(place, "each row of a matrix must be a list of polynomials")),
        };
        Self::of_rows(items.into_iter().map(row).collect::<Result<_, _>>()?, place)
    }

    fn of_rows(rows: Vec<Vec<usize>>, place: Place) -> Result<Self, Error> {
        Matrix::from_rows(rows).map(Self::Matrix).map_err(|error| syntax(place, error.counted_from_one()))
    }

    /// The matrix made of rows of blocks, in which a polynomial is a block of one entry.
    pub(super) fn of_blocks(bands: Vec<Vec<Self>>, place: Place) -> Result<Self, Error> {
        let mut rows: Vec<Vec<usize>> = Vec::new();
        for band in bands {
            let first = rows.len();
            for (index, block) in band.into_iter().enumerate() {
                let block = block.into_block();
                if index == 0 {
                    rows.resize(first + block.rows(), Vec::new());
                }
                if block.rows() != rows.len() - first {
                    return Err(syntax(place, "blocks side by side must have the same number of rows"));
                }
                (0..block.rows()).for_each(|row| rows[first + row].extend(block.row(row)));
            }
        }
        Self::of_rows(rows, place)
    }

    /// A list is one row.
    pub(super) fn into_block(self) -> Matrix<usize> {
        match self {
            Self::Scalar(gate) => Matrix::filled(1, 1, gate),
            Self::List(row) => {
                Matrix::from_fn(usize::from(!row.is_empty()), row.len(), |_, column| row[column])
            }
            Self::Matrix(matrix) => matrix,
        }
    }

    /// The entries of a list, a row or a column that has any.
    pub(super) fn into_vector(self) -> Option<Vec<usize>> {
        let block = Some(self).filter(|value| !matches!(value, Self::Scalar(_)))?.into_block();
        let entries = (0..block.rows()).flat_map(|row| block.row(row)).copied();
        (block.rows().min(block.columns()) == 1).then(|| entries.collect())
    }

    pub(super) fn scalar(self, place: Place) -> Result<usize, Error> {
        match self {
            Self::Scalar(gate) => Ok(gate),
            _ => Err(syntax(place, NO_POLYNOMIAL)),
        }
    }

    /// The number of gates that it names.
    pub(super) fn size(&self) -> usize {
        match self {
            Self::Scalar(_) => 1,
            Self::List(items) => items.len(),
            Self::Matrix(matrix) => matrix.rows() * matrix.columns(),
        }
    }

    /// The sum of polynomials, or of matrices of one shape. Each comes with whether it is subtracted.
    pub(super) fn sum(
        circuit: &mut Circuit,
        mut terms: Vec<(Self, bool)>,
        place: Place,
    ) -> Result<Self, Error> {
        if let [(_, false)] = terms[..] {
            return Ok(terms.swap_remove(0).0);
        }
        if let [(Self::Scalar(operand), true)] = terms[..] {
            return circuit.negated(operand, place).map(Self::Scalar);
        }
        let Some((Self::Matrix(first), _)) = terms.first() else {
            let operands = terms.into_iter().map(|(term, minus)| Ok((term.scalar(place)?, minus)));
            return circuit.push(Gate::Sum(operands.collect::<Result<_, Error>>()?), place).map(Self::Scalar);
        };
        Self::entry_by_entry(first, place, |row, column| {
            let entry = |(term, minus): &(Self, bool)| match term {
                Self::Matrix(other) if (other.rows(), other.columns()) == (first.rows(), first.columns()) => {
                    Ok((other[(row, column)], *minus))
                }
                _ => Err(syntax(place, "a matrix can only be added to a matrix of its own shape")),
            };
            // Zeros take no gates, so that x*eye(n) - M is as sparse as M.
            let mut operands = terms.iter().map(entry).collect::<Result<Vec<_>, _>>()?;
            operands.retain(|&(operand, _)| !circuit.is_zero(operand));
            if operands.is_empty() {
                return Ok(first[(row, column)]);
            }
            circuit.charge(operands.len(), place)?;
            circuit.push(Gate::Sum(operands), place)
        })
    }

    /// The product of polynomials and at most one matrix. Systems differ on what that of two matrices is.
    pub(super) fn product(
        circuit: &mut Circuit,
        mut factors: Vec<Self>,
        place: Place,
    ) -> Result<Self, Error> {
        if factors.len() == 1 {
            return Ok(factors.swap_remove(0));
        }
        let (mut scalars, mut matrix) = (Vec::with_capacity(factors.len()), None);
        for factor in factors {
            match factor {
                Self::Matrix(_) if matrix.is_some() => {
                    let cause =
                        "a product of two matrices is not taken, since some systems multiply entry by entry";
                    return Err(syntax(place, cause));
                }
                Self::Matrix(only) => matrix = Some(only),
                other => scalars.push(other.scalar(place)?),
            }
        }
        match matrix {
            None => circuit.product(scalars, place).map(Self::Scalar),
            Some(matrix) if scalars.is_empty() => Ok(Self::Matrix(matrix)),
            Some(matrix) => {
                let scale = circuit.product(scalars, place)?;
                Self::entry_by_entry(&matrix, place, |row, column| {
                    if circuit.is_zero(matrix[(row, column)]) {
                        return Ok(matrix[(row, column)]);
                    }
                    circuit.charge(1, place)?;
                    circuit.product(vec![scale, matrix[(row, column)]], place)
                })
            }
        }
    }

    fn entry_by_entry(
        shape: &Matrix<usize>,
        place: Place,
        mut entry: impl FnMut(usize, usize) -> Result<usize, Error>,
    ) -> Result<Self, Error> {
        let row = |row: usize| (0..shape.columns()).map(|column| entry(row, column)).collect();
        Self::of_rows((0..shape.rows()).map(row).collect::<Result<_, _>>()?, place)
    }
}
