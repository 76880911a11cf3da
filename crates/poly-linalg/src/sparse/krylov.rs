//! Wiedemann's method: the recurrence of a Krylov sequence, for which a sparse matrix is only multiplied by vectors.

use poly_arith::univariate::Recurrence;
use poly_arith::{Field, Ring};

use super::{Form, SparseMatrix};
use crate::Error;

impl<E: Clone + PartialEq> SparseMatrix<E> {
    /// The monic minimal polynomial of the sequence vᵀAⁱv, from the constant term up. It divides the characteristic
    /// polynomial, and for a random v over a large field it is almost always the minimal polynomial of A.
    ///
    /// It takes 2n products of the matrix and a vector, or n if the matrix is symmetric.
    ///
    /// ```
    /// use poly_arith::PrimeField;
    /// use poly_linalg::SparseMatrix;
    ///
    /// // A cycle of length three has x³ − 1.
    /// let cycle = SparseMatrix::new(3, vec![(0, 1, 1), (1, 2, 1), (2, 0, 1)])?;
    /// assert_eq!(cycle.krylov_polynomial(&PrimeField::new(101)?, &[1, 0, 0])?, [100, 0, 0, 1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the vector's length is not the order.
    pub fn krylov_polynomial<F: Field<Elem = E>>(&self, field: &F, vector: &[E]) -> Result<Vec<E>, Error> {
        if vector.len() != self.order {
            return Err(Error::Mismatch { expected: self.order, found: vector.len() });
        }
        let matrix = self.merged(field, Form::Determinant)?;
        let is_symmetric = matrix.is_symmetric();
        let mut rows = CompressedRows::new(matrix);
        let start: Vec<E> = vector.iter().map(|entry| field.canonical(entry.clone())).collect();
        let (mut current, mut sequence) = (start.clone(), Vec::new());
        while sequence.len() < 2 * self.order {
            let next = rows.times(field, &current);
            if is_symmetric {
                sequence.extend([field.dot(&current, &current), field.dot(&current, &next)]);
            } else {
                sequence.push(field.dot(&start, &current));
            }
            current = next;
        }
        let mut recurrence = Recurrence::new(field);
        recurrence.extend(field, &sequence);
        Ok(recurrence.polynomial(field))
    }

    /// The entries must be merged.
    fn is_symmetric(&self) -> bool {
        self.entries.iter().all(|(row, column, value)| {
            let mirror = self.entries.binary_search_by_key(&(*column, *row), |entry| (entry.0, entry.1));
            mirror.is_ok_and(|at| self.entries[at].2 == *value)
        })
    }
}

/// The entries row by row, so that each entry of a product is one dot product.
struct CompressedRows<E> {
    /// Where each row starts, and where the last ends.
    starts: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<E>,
    /// For each value, the vector's entry that it multiplies.
    gathered: Vec<E>,
}

impl<E: Clone> CompressedRows<E> {
    /// The entries must be sorted by row.
    fn new(SparseMatrix { order, entries }: SparseMatrix<E>) -> Self {
        let starts = (0..=order).map(|row| entries.partition_point(|entry| entry.0 < row)).collect();
        let (columns, values) = entries.into_iter().map(|(_, column, value)| (column, value)).unzip();
        Self { starts, columns, values, gathered: Vec::new() }
    }

    fn times<R: Ring<Elem = E>>(&mut self, ring: &R, vector: &[E]) -> Vec<E> {
        self.gathered.clear();
        self.gathered.extend(self.columns.iter().map(|&column| vector[column].clone()));
        let rows = self.starts.windows(2).map(|ends| ends[0]..ends[1]);
        rows.map(|row| ring.dot(&self.values[row.clone()], &self.gathered[row])).collect()
    }
}
