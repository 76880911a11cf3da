use std::ops::{Index, IndexMut};

use poly_arith::{Ring, Rows};

use crate::Error;

/// A dense row-major matrix, indexed by `(row, column)` from 0.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Matrix<E> {
    rows: usize,
    columns: usize,
    pub(crate) entries: Vec<E>,
}

impl<E> Matrix<E> {
    /// The matrix whose entries are `entry(row, column)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> E) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            entries.extend((0..columns).map(|column| entry(row, column)));
        }
        Self { rows, columns, entries }
    }

    /// The matrix with these rows.
    ///
    /// # Errors
    /// If their lengths differ.
    pub fn from_rows(rows: Vec<Vec<E>>) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, Vec::len);
        if let Some(row) = rows.iter().position(|row| row.len() != columns) {
            return Err(Error::Ragged { row, expected: columns, found: rows[row].len() });
        }
        Ok(Self { rows: rows.len(), columns, entries: rows.into_iter().flatten().collect() })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row. Like indexing, it panics outside the matrix.
    #[inline]
    pub fn row(&self, row: usize) -> &[E] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// The matrix of the images of the entries.
    pub fn map<T>(&self, image: impl FnMut(&E) -> T) -> Matrix<T> {
        Matrix { rows: self.rows, columns: self.columns, entries: self.entries.iter().map(image).collect() }
    }

    pub(crate) fn order(&self) -> Result<usize, Error> {
        let Self { rows, columns, .. } = *self;
        if rows == columns { Ok(rows) } else { Err(Error::NotSquare { rows, columns }) }
    }

    /// The block of `count` rows and `length` columns whose first entry is `(row, column)`.
    #[inline]
    pub(crate) fn block(&self, (row, column): (usize, usize), count: usize, length: usize) -> Rows<'_, E> {
        let start = (row * self.columns + column).min(self.entries.len());
        Rows::new(&self.entries[start..], self.columns, count, length)
    }

    /// Adds `left · rightᵀ` to the block whose first entry is `(row, column)`.
    #[inline]
    pub(crate) fn add_products<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        (row, column): (usize, usize),
        left: Rows<E>,
        right: Rows<E>,
    ) {
        if let Some(out) = self.entries.get_mut(row * self.columns + column..) {
            ring.add_products(out, self.columns, left, right);
        }
    }

    pub(crate) fn swap_rows(&mut self, a: usize, b: usize) {
        if a != b {
            let (head, tail) = self.entries.split_at_mut(a.max(b) * self.columns);
            head[a.min(b) * self.columns..][..self.columns].swap_with_slice(&mut tail[..self.columns]);
        }
    }
}

impl<E: Clone> Matrix<E> {
    /// The matrix with `value` everywhere.
    pub fn filled(rows: usize, columns: usize, value: E) -> Self {
        Self { rows, columns, entries: vec![value; rows * columns] }
    }

    /// The identity matrix over `ring`.
    pub fn identity<R: Ring<Elem = E>>(ring: &R, order: usize) -> Self {
        Self::from_fn(order, order, |row, column| ring.integer((row == column).into()))
    }

    /// A working copy, with entries from outside made canonical.
    pub(crate) fn canonical<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        self.map(|entry| ring.canonical(entry.clone()))
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self[(column, row)].clone())
    }

    /// The product `self · other` over `ring`.
    ///
    /// # Errors
    /// If the shapes do not fit.
    pub fn mul<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Result<Self, Error> {
        if self.columns != other.rows {
            return Err(Error::Mismatch { expected: self.columns, found: other.rows });
        }
        let mut product = Self::filled(self.rows, other.columns, ring.zero());
        let (rows, columns) = (self.canonical(ring), other.canonical(ring).transpose());
        let left = rows.block((0, 0), self.rows, self.columns);
        let right = columns.block((0, 0), other.columns, self.columns);
        product.add_products(ring, (0, 0), left, right);
        Ok(product)
    }

    /// The order of a skew-symmetric matrix. The diagonal is checked apart for characteristic 2.
    pub(crate) fn skew_order<R: Ring<Elem = E>>(&self, ring: &R) -> Result<usize, Error> {
        let order = self.order()?;
        for row in 0..order {
            if !ring.is_zero(&self[(row, row)]) {
                return Err(Error::NotSkew { row, column: row });
            }
            let differs =
                |&column: &usize| !ring.is_zero(&ring.add(&self[(row, column)], &self[(column, row)]));
            if let Some(column) = (row + 1..order).find(differs) {
                return Err(Error::NotSkew { row, column });
            }
        }
        Ok(order)
    }
}

impl<E> Index<(usize, usize)> for Matrix<E> {
    type Output = E;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &E {
        assert!(column < self.columns);
        &self.entries[row * self.columns + column]
    }
}

impl<E> IndexMut<(usize, usize)> for Matrix<E> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut E {
        assert!(column < self.columns);
        &mut self.entries[row * self.columns + column]
    }
}
