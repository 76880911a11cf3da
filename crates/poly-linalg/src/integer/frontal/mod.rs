//! The determinant or Pfaffian of a large sparse matrix, with the order and the pattern of its elimination found once.
//!
//! The elimination is multifrontal: a few pivots at a time are eliminated in a small dense matrix, their front, and what
//! remains of it is added into a later front. The determinant of a thin matrix is found over ℤ, in an order that keeps
//! most numbers short. Anything else is eliminated modulo primes.

mod exact;
mod fronts;
mod modular;
mod order;

use fronts::Fronts;
use poly_arith::{Integers, PrimeField, Ring};

use crate::{Form, SparseMatrix, permutation_is_odd};

/// A matrix whose columns are permuted so that its diagonal is full.
pub(super) struct Frontal<'a, Z: Integers> {
    integers: Z,
    cells: Vec<[u32; 2]>,
    values: Vec<&'a Z::Elem>,
    order: usize,
    is_symmetric: bool,
    is_negated: bool,
}

/// The fronts of a matrix in an order of little fill.
pub(super) struct Modular<'a, Z: Integers> {
    integers: Z,
    form: Form,
    fronts: Fronts,
    values: Vec<&'a Z::Elem>,
    /// Each entry that fits a word.
    words: Vec<Option<i64>>,
    is_negated: bool,
}

impl<'a, Z: Integers> Frontal<'a, Z> {
    /// For entries that are sorted, with one in each cell. `None` means that every term of the determinant is zero.
    pub(super) fn new(z: &Z, matrix: &'a SparseMatrix<Z::Elem>) -> Option<Self> {
        let entries: Vec<_> = matrix.entries.iter().filter(|entry| !z.is_zero(&entry.2)).collect();
        let mut cells: Vec<[u32; 2]> = entries.iter().map(|entry| [entry.0 as u32, entry.1 as u32]).collect();
        let rows = order::row_of_each_column(matrix.order(), &cells)?;
        let has_mirror = |(&[row, column], entry): (&[u32; 2], &&(usize, usize, Z::Elem))| {
            row == column
                || cells.binary_search(&[column, row]).is_ok_and(|mirror| entries[mirror].2 == entry.2)
        };
        let is_symmetric =
            rows.iter().copied().eq(0..rows.len() as u32) && cells.iter().zip(&entries).all(has_mirror);
        cells.iter_mut().for_each(|[_, column]| *column = rows[*column as usize]);
        let values = entries.into_iter().map(|entry| &entry.2).collect();
        Some(Self {
            integers: *z,
            cells,
            values,
            order: matrix.order(),
            is_symmetric,
            is_negated: permutation_is_odd(&rows),
        })
    }

    /// The determinant, if the matrix is thin and no pivot is zero.
    pub(super) fn exact(&self) -> Option<Z::Elem> {
        let order = order::thin(self.order, &self.cells)?;
        let fronts = Fronts::new(&order, &self.cells, self.is_symmetric, false);
        let value = exact::determinant(&self.integers, &fronts, &self.values)?;
        Some(if self.is_negated { self.integers.neg(&value) } else { value })
    }

    pub(super) fn modular(self) -> Option<Modular<'a, Z>> {
        let order = order::least_degree(self.order, &self.cells)?;
        let fronts = Fronts::new(&order, &self.cells, self.is_symmetric, true);
        let modular = Modular::new(self.integers, Form::Determinant, fronts, self.values);
        Some(Modular { is_negated: self.is_negated, ..modular })
    }
}

impl<'a, Z: Integers> Modular<'a, Z> {
    fn new(integers: Z, form: Form, fronts: Fronts, values: Vec<&'a Z::Elem>) -> Self {
        let words = values.iter().map(|value| integers.to_i64(value)).collect();
        Self { integers, form, fronts, values, words, is_negated: false }
    }

    /// For the Pfaffian of a skew matrix with one entry in each cell. Its pivots are the entries (2k, 2k + 1), so there
    /// is none unless all those are filled. Moving whole pairs of indices leaves the sign as it is.
    pub(super) fn of_pairs(z: &Z, matrix: &'a SparseMatrix<Z::Elem>) -> Option<Self> {
        let entries = matrix.entries().filter(|(.., value)| !z.is_zero(value));
        let (mut cells, values): (Vec<_>, Vec<_>) =
            entries.map(|(row, column, value)| ([row as u32, column as u32], value)).unzip();
        if cells.iter().filter(|[row, column]| row ^ column == 1).count() != matrix.order() {
            return None;
        }
        let mut between_pairs: Vec<[u32; 2]> = cells.iter().map(|cell| cell.map(|index| index / 2)).collect();
        between_pairs.sort_unstable();
        between_pairs.dedup();
        let pairs = order::least_degree(matrix.order() / 2, &between_pairs)?;
        let order: Vec<u32> = pairs.iter().flat_map(|pair| [2 * pair, 2 * pair + 1]).collect();
        // These cells have no value. They make the first index of a pair meet all that the second meets, so that no
        // front ends between the two.
        cells.extend(between_pairs.iter().flat_map(|&[a, b]| [[2 * a, 2 * b], [2 * a, 2 * b + 1]]));
        Some(Self::new(*z, Form::Pfaffian, Fronts::new(&order, &cells, true, true), values))
    }

    /// The value modulo an odd prime, unless a pivot is zero there.
    pub(super) fn residue(&self, field: &PrimeField) -> Option<u64> {
        let residue = |(word, value): (&Option<i64>, &&Z::Elem)| {
            word.map_or_else(|| self.integers.residue(value, field), |word| field.integer(word))
        };
        let residues: Vec<u64> = self.words.iter().zip(&self.values).map(residue).collect();
        let value = modular::evaluate(field, self.form, &self.fronts, &residues)?;
        Some(if self.is_negated { field.neg(&value) } else { value })
    }
}
