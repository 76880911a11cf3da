//! Sparse square matrices, and their elimination.

mod elimination;
mod inverse;
mod krylov;

pub use elimination::Elimination;
use poly_arith::{Field, Ring};

use crate::{Error, Matrix};

/// Which of the two alternating functions of a matrix is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    /// The determinant of a square matrix.
    Determinant,
    /// The Pfaffian of a skew-symmetric matrix.
    Pfaffian,
}

/// A square matrix as a list of entries. Entries at the same position add up.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SparseMatrix<E> {
    order: usize,
    pub(crate) entries: Vec<(usize, usize, E)>,
}

impl<E: Clone> SparseMatrix<E> {
    /// The matrix of this order with these `(row, column, value)`.
    ///
    /// # Errors
    /// If an entry lies outside it.
    pub fn new(order: usize, entries: Vec<(usize, usize, E)>) -> Result<Self, Error> {
        match entries.iter().find(|(row, column, _)| order <= *row.max(column)) {
            Some(&(row, column, _)) => Err(Error::OutOfBounds { row, column, order }),
            None => Ok(Self { order, entries }),
        }
    }

    /// The number of rows, and of columns.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The non-zero entries of a square matrix.
    ///
    /// # Errors
    /// If it is not square.
    pub fn from_dense<R: Ring<Elem = E>>(ring: &R, dense: &Matrix<E>) -> Result<Self, Error> {
        let order = dense.order()?;
        let numbered = dense.entries.iter().map(|entry| ring.canonical(entry.clone())).enumerate();
        let nonzero = numbered.filter(|(_, entry)| !ring.is_zero(entry));
        Ok(Self { order, entries: nonzero.map(|(at, entry)| (at / order, at % order, entry)).collect() })
    }

    /// Each `(row, column, value)` as it was given.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, &E)> {
        self.entries.iter().map(|(row, column, value)| (*row, *column, value))
    }

    /// Whether sparse elimination is likely to beat dense.
    pub(crate) fn is_sparse(&self) -> bool {
        self.order.saturating_mul(self.order) > 8 * self.entries.len() + 1024
    }

    /// The same matrix sorted by row and column with one entry at each position, if it fits `form`.
    pub(crate) fn merged<R: Ring<Elem = E>>(&self, ring: &R, form: Form) -> Result<Self, Error> {
        let mut entries = self.map(|entry| ring.canonical(entry.clone())).entries;
        entries.sort_by_key(|entry| (entry.0, entry.1));
        entries.dedup_by(|later, earlier| {
            let same = (later.0, later.1) == (earlier.0, earlier.1);
            if same {
                earlier.2 = ring.add(&earlier.2, &later.2);
            }
            same
        });
        for &(row, column, ref value) in entries.iter().filter(|_| form == Form::Pfaffian) {
            let mirror = entries
                .binary_search_by_key(&(column, row), |entry| (entry.0, entry.1))
                .ok()
                .filter(|_| row != column);
            if !ring.is_zero(&mirror.map_or_else(|| value.clone(), |at| ring.add(value, &entries[at].2))) {
                return Err(Error::NotSkew { row: row.min(column), column: row.max(column) });
            }
        }
        Ok(Self { order: self.order, entries })
    }

    /// The matrix of the images of the entries.
    pub fn map<T>(&self, mut image: impl FnMut(&E) -> T) -> SparseMatrix<T> {
        let entries = self.entries.iter().map(|(row, column, value)| (*row, *column, image(value))).collect();
        SparseMatrix { order: self.order, entries }
    }

    /// The same matrix, written out.
    pub fn to_dense<R: Ring<Elem = E>>(&self, ring: &R) -> Matrix<E> {
        let mut dense = Matrix::filled(self.order, self.order, ring.zero());
        for &(row, column, ref value) in &self.entries {
            dense[(row, column)] = ring.add(&dense[(row, column)], &ring.canonical(value.clone()));
        }
        dense
    }

    /// The determinant or the Pfaffian: by sparse elimination, and blocked once what is left is dense.
    ///
    /// # Errors
    /// If the Pfaffian is asked of a matrix that is not skew-symmetric.
    pub fn evaluate<F: Field<Elem = E>>(&self, field: &F, form: Form) -> Result<E, Error> {
        if self.is_sparse() {
            return elimination::evaluate(field, form, self);
        }
        match form {
            Form::Determinant => crate::determinant(field, &self.to_dense(field)),
            Form::Pfaffian => crate::pfaffian(field, &self.to_dense(field)),
        }
    }

    /// The bytes that eliminating and inverting would take over a word-size field, if that is more than
    /// `available`. It is estimated from an approximate minimum-degree order of the pattern, with no arithmetic.
    pub fn memory_beyond(&self, available: u64) -> Option<u64> {
        // The factors, their selected inverse and the dense block's working copies.
        const BYTES_PER_FILL: u64 = 56;
        const BYTES_PER_ENTRY: u64 = 128;
        let beyond = |fill: u64| {
            Some(
                fill.saturating_mul(BYTES_PER_FILL)
                    .saturating_add(self.entries.len() as u64 * BYTES_PER_ENTRY),
            )
            .filter(|&bytes| bytes > available)
        };
        beyond((self.order as u64).saturating_pow(2)).and_then(|_| beyond(self.estimated_fill()))
    }

    fn estimated_fill(&self) -> u64 {
        let mut positions: Vec<(usize, usize)> =
            self.entries.iter().map(|&(row, column, _)| (column, row)).collect();
        positions.extend((0..self.order).map(|i| (i, i)));
        positions.sort_unstable();
        positions.dedup();
        let starts: Vec<usize> =
            (0..=self.order).map(|j| positions.partition_point(|position| position.0 < j)).collect();
        let rows: Vec<usize> = positions.iter().map(|position| position.1).collect();
        match amd::order(self.order, &starts, &rows, &amd::Control::default()) {
            Ok((_, _, info)) => (2 * info.lnz + self.order) as u64,
            Err(_) => (self.order as u64).saturating_pow(2),
        }
    }
}

/// Whether a permutation of `0..n`, given by its images, is odd. Linear time.
///
/// # Panics
/// If an image is `n` or more.
pub fn permutation_is_odd(images: &[u32]) -> bool {
    let mut seen = vec![false; images.len()];
    let mut cycles = 0;
    for start in 0..images.len() {
        cycles += usize::from(!seen[start]);
        let mut index = start;
        while !std::mem::replace(&mut seen[index], true) {
            index = images[index] as usize;
        }
    }
    (images.len() - cycles) % 2 == 1
}
