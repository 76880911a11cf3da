//! The determinant of a large sparse matrix, with the order and the pattern of its elimination found once.
//!
//! The elimination is multifrontal: a few pivots at a time are eliminated in a small dense matrix, their front, and what
//! remains of it is added into a later front. A thin matrix is eliminated over ℤ, in an order that keeps most numbers
//! short. Any other is eliminated modulo primes.

mod exact;
mod fronts;
mod modular;
mod order;

use fronts::Fronts;
use poly_arith::{Integers, PrimeField, Ring};

use crate::{SparseMatrix, permutation_is_odd};

/// A matrix whose columns are permuted so that its diagonal is full.
pub(super) struct Frontal<'a, Z: Integers> {
    integers: Z,
    places: Vec<[u32; 2]>,
    values: Vec<&'a Z::Elem>,
    order: usize,
    is_symmetric: bool,
    is_negated: bool,
}

/// The fronts of a [`Frontal`] in an order of little fill.
pub(super) struct Modular<'a, Z: Integers> {
    matrix: Frontal<'a, Z>,
    fronts: Fronts,
    /// Each entry that fits a word.
    words: Vec<Option<i64>>,
}

impl<'a, Z: Integers> Frontal<'a, Z> {
    /// For entries that are sorted, with one at each place. `None` means that every term of the determinant is zero.
    pub(super) fn new(z: &Z, matrix: &'a SparseMatrix<Z::Elem>) -> Option<Self> {
        let entries: Vec<_> = matrix.entries.iter().filter(|entry| !z.is_zero(&entry.2)).collect();
        let mut places: Vec<[u32; 2]> =
            entries.iter().map(|entry| [entry.0 as u32, entry.1 as u32]).collect();
        let rows = order::row_of_each_column(matrix.order(), &places)?;
        let has_mirror = |(&[row, column], entry): (&[u32; 2], &&(usize, usize, Z::Elem))| {
            row == column
                || places.binary_search(&[column, row]).is_ok_and(|mirror| entries[mirror].2 == entry.2)
        };
        let is_symmetric =
            rows.iter().copied().eq(0..rows.len() as u32) && places.iter().zip(&entries).all(has_mirror);
        places.iter_mut().for_each(|[_, column]| *column = rows[*column as usize]);
        let values = entries.into_iter().map(|entry| &entry.2).collect();
        Some(Self {
            integers: *z,
            places,
            values,
            order: matrix.order(),
            is_symmetric,
            is_negated: permutation_is_odd(&rows),
        })
    }

    /// The determinant, if the matrix is thin and no pivot is zero.
    pub(super) fn exact(&self) -> Option<Z::Elem> {
        let order = order::thin(self.order, &self.places)?;
        let fronts = Fronts::new(&order, &self.places, self.is_symmetric, false);
        let value = exact::determinant(&self.integers, &fronts, &self.values)?;
        Some(if self.is_negated { self.integers.neg(&value) } else { value })
    }

    pub(super) fn modular(self) -> Option<Modular<'a, Z>> {
        let order = order::least_degree(self.order, &self.places)?;
        let fronts = Fronts::new(&order, &self.places, self.is_symmetric, true);
        let words = self.values.iter().map(|value| self.integers.to_i64(value)).collect();
        Some(Modular { matrix: self, fronts, words })
    }
}

impl<Z: Integers> Modular<'_, Z> {
    /// The determinant modulo an odd prime, unless a pivot is zero there.
    pub(super) fn residue(&self, field: &PrimeField) -> Option<u64> {
        let Frontal { integers, values, is_negated, .. } = &self.matrix;
        let residue = |(word, value): (&Option<i64>, &&Z::Elem)| {
            word.map_or_else(|| integers.residue(value, field), |word| field.integer(word))
        };
        let value = modular::determinant(
            field,
            &self.fronts,
            &self.words.iter().zip(values).map(residue).collect::<Vec<_>>(),
        )?;
        Some(if *is_negated { field.neg(&value) } else { value })
    }
}
