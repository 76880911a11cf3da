//! Taking and leaving edges exactly, by contraction and deletion.

use poly_arith::Field;
use poly_linalg::{Form, SparseMatrix, permutation_is_odd};
use smallvec::SmallVec;

use super::{Pairs, Pencil};

type Vector<E> = SmallVec<[(u32, E); 4]>;

/// The coefficient of the taken edges' product in a pencil, with some other edges set to zero. It is
/// `scale` times a smaller pencil.
pub(crate) struct Minor<E> {
    pub(crate) form: Form,
    pub(crate) dimension: usize,
    pub(crate) scale: E,
    /// The edges whose vectors are still non-zero, ascending. Their pairs come first, then the constants.
    pub(crate) edges: Vec<u32>,
    pub(crate) pairs: Pairs<E>,
}

impl<E: Clone + PartialEq> Minor<E> {
    pub(crate) fn new<F: Field<Elem = E>>(
        field: &F,
        pencil: &Pencil,
        taken: &[u32],
        kept: impl Fn(u32) -> bool,
    ) -> Self {
        let form = pencil.form;
        let spaces = if form == Form::Determinant { 2 } else { 1 };
        let mut minor =
            Self { form, dimension: 0, scale: field.one(), edges: Vec::new(), pairs: Pairs::default() };
        if pencil.has_too_few_pairs() {
            return Self { scale: field.zero(), ..minor };
        }
        let mut quotients: Vec<_> = (0..spaces).map(|_| Quotient::new(pencil.dimension)).collect();
        for &edge in taken {
            for (side, vector) in pencil.edges.get(edge as usize).into_iter().enumerate() {
                let Some(pivot) = quotients[side % spaces].contract(field, vector) else {
                    return Self { scale: field.zero(), ..minor };
                };
                minor.scale = field.mul(&minor.scale, &pivot);
            }
        }
        for quotient in &mut quotients {
            minor.dimension = pencil.dimension - quotient.pivots.len();
            if quotient.finish(field) {
                minor.scale = field.neg(&minor.scale);
            }
        }
        let edges = (0..pencil.edges() as u32).filter(|&edge| kept(edge));
        let pairs = edges.map(|edge| (Some(edge), pencil.edges.get(edge as usize)));
        for (edge, pair) in pairs.chain(pencil.constants.iter().map(|pair| (None, pair))) {
            let images = [0, 1].map(|side| quotients[side % spaces].image(field, pair[side]));
            if images.iter().all(|image| !image.is_empty()) {
                minor.edges.extend(edge);
                minor.pairs.push(images);
            }
        }
        minor
    }

    /// The pencil itself, of its full order even if it is singular.
    pub(crate) fn whole<F: Field<Elem = E>>(field: &F, pencil: &Pencil) -> Self {
        let mut pairs = Pairs::default();
        for pair in pencil.edges.iter().chain(pencil.constants.iter()) {
            pairs.push(pair.map(|vector| vector.iter().map(|&(at, entry)| (at, field.integer(entry)))));
        }
        let edges = (0..pencil.edges() as u32).collect();
        Self { form: pencil.form, dimension: pencil.dimension, scale: field.one(), edges, pairs }
    }

    /// The matrix at `point`, which is indexed by the original edges.
    pub(crate) fn matrix<F: Field<Elem = E>>(&self, field: &F, point: &[E]) -> SparseMatrix<E> {
        let (one, mut entries) = (field.one(), Vec::new());
        for (index, [u, v]) in self.pairs.iter().enumerate() {
            let value = self.edges.get(index).map_or(&one, |&edge| &point[edge as usize]);
            for (row, left) in u {
                let left = field.mul(left, value);
                for (column, right) in v {
                    let entry = field.mul(&left, right);
                    if self.form == Form::Pfaffian {
                        entries.push((*column as usize, *row as usize, field.neg(&entry)));
                    }
                    entries.push((*row as usize, *column as usize, entry));
                }
            }
        }
        SparseMatrix::new(self.dimension, entries).expect("images lie in the quotient")
    }

    pub(crate) fn evaluate<F: Field<Elem = E>>(&self, field: &F, point: &[E]) -> E {
        // Too few pairs cannot have full rank, whatever order was claimed for the matrix.
        if self.dimension > 2 * self.pairs.len() {
            return field.zero();
        }
        let value = self.matrix(field, point).evaluate(field, self.form).expect("the matrix is built skew");
        field.mul(&self.scale, &value)
    }
}

/// A coordinate space modulo the vectors contracted so far.
struct Quotient<E> {
    /// For an eliminated coordinate, its position in `pivots`. Once finished, the new index of any other.
    position: Vec<u32>,
    eliminated: Vec<bool>,
    /// How many coordinates have been folded into each; small ones go first, as in union-find.
    size: Vec<u32>,
    /// Each eliminated coordinate, and its value in coordinates that outlived it.
    pivots: Vec<(u32, Vector<E>)>,
}

impl<E: Clone + PartialEq> Quotient<E> {
    fn new(dimension: usize) -> Self {
        Self {
            position: vec![0; dimension],
            eliminated: vec![false; dimension],
            size: vec![1; dimension],
            pivots: Vec::new(),
        }
    }

    fn reduce<F: Field<Elem = E>>(&self, field: &F, mut vector: Vector<E>) -> Vector<E> {
        loop {
            let stale = (0..vector.len()).filter(|&at| self.eliminated[vector[at].0 as usize]);
            let Some(earliest) = stale.min_by_key(|&at| self.position[vector[at].0 as usize]) else {
                vector.retain(|entry| !field.is_zero(&entry.1));
                return vector;
            };
            let (coordinate, factor) = vector.remove(earliest);
            for (other, entry) in &self.pivots[self.position[coordinate as usize] as usize].1 {
                let term = field.mul(&factor, entry);
                match vector.binary_search_by_key(other, |entry| entry.0) {
                    Ok(at) => vector[at].1 = field.add(&vector[at].1, &term),
                    Err(at) => vector.insert(at, (*other, term)),
                }
            }
        }
    }

    fn reduce_integers<F: Field<Elem = E>>(&self, field: &F, vector: &[(u32, i64)]) -> Vector<E> {
        self.reduce(
            field,
            vector.iter().map(|&(coordinate, entry)| (coordinate, field.integer(entry))).collect(),
        )
    }

    /// Sets a vector to zero and returns its pivot entry, or `None` if it was zero already.
    fn contract<F: Field<Elem = E>>(&mut self, field: &F, vector: &[(u32, i64)]) -> Option<E> {
        let mut vector = self.reduce_integers(field, vector);
        let smallest = (0..vector.len()).min_by_key(|&at| self.size[vector[at].0 as usize])?;
        let (coordinate, pivot) = vector.remove(smallest);
        let is_unit = field.mul(&pivot, &pivot) == field.one();
        let scale = field.neg(&if is_unit { pivot.clone() } else { field.inverse(&pivot)? });
        for (other, entry) in &mut vector {
            *entry = field.mul(entry, &scale);
            self.size[*other as usize] =
                self.size[*other as usize].saturating_add(self.size[coordinate as usize]);
        }
        self.eliminated[coordinate as usize] = true;
        self.position[coordinate as usize] = self.pivots.len() as u32;
        self.pivots.push((coordinate, vector));
        Some(pivot)
    }

    /// Numbers the surviving coordinates, and tells whether moving the pivots ahead of them is odd.
    fn finish<F: Field<Elem = E>>(&mut self, field: &F) -> bool {
        for index in (0..self.pivots.len()).rev() {
            let value = std::mem::take(&mut self.pivots[index].1);
            self.pivots[index].1 = self.reduce(field, value);
        }
        let mut permutation: Vec<u32> = self.pivots.iter().map(|pivot| pivot.0).collect();
        for coordinate in (0..self.position.len()).filter(|&coordinate| !self.eliminated[coordinate]) {
            self.position[coordinate] = (permutation.len() - self.pivots.len()) as u32;
            permutation.push(coordinate as u32);
        }
        permutation_is_odd(&permutation)
    }

    fn image<F: Field<Elem = E>>(&self, field: &F, vector: &[(u32, i64)]) -> Vector<E> {
        let mut image = self.reduce_integers(field, vector);
        image.iter_mut().for_each(|entry| entry.0 = self.position[entry.0 as usize]);
        image
    }
}
