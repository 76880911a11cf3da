//! Skew elimination with minimum-degree pivots.
//!
//! A general matrix A of order n is eliminated as [[0, A], [−Aᵀ, 0]], whose indices below n are the rows
//! of A and the others its columns. One routine then serves determinants and Pfaffians.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_arith::Field;

use super::{Form, SparseMatrix, permutation_is_odd};
use crate::{Error, Matrix};

/// Elimination turns dense when the sparsest row fills one part in this many of the `left` rows. A small
/// dense block gains little from its kernels, and costs more to invert and to solve with.
fn density(left: usize) -> usize {
    if left < 400 { 2 } else { 8 }
}

/// A row sorted by index. Entries that cancel stay, so that the pattern is closed under fill.
#[derive(Debug, Clone)]
pub(super) struct Row<E> {
    pub(super) indices: Vec<u32>,
    pub(super) values: Vec<E>,
}

impl<E> Row<E> {
    fn with_capacity(capacity: usize) -> Self {
        Self { indices: Vec::with_capacity(capacity), values: Vec::with_capacity(capacity) }
    }

    fn push(&mut self, index: u32, value: E) {
        self.indices.push(index);
        self.values.push(value);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, &E)> {
        self.indices.iter().map(|&index| index as usize).zip(&self.values)
    }

    pub(super) fn position(&self, index: usize) -> Option<usize> {
        self.indices.binary_search(&(index as u32)).ok()
    }

    fn remove(&mut self, index: usize) -> Option<E> {
        let position = self.position(index)?;
        self.indices.remove(position);
        Some(self.values.remove(position))
    }
}

/// One 2×2 pivot, with its two rows as they stood, each divided by the pivot entry.
#[derive(Debug, Clone)]
pub(super) struct Pivot<E> {
    pub(super) ends: [usize; 2],
    pub(super) inverse: E,
    pub(super) rows: [Row<E>; 2],
}

/// The sparse phase, and the dense block that it leaves.
struct Reduction<E> {
    pivots: Vec<Pivot<E>>,
    /// The indices left, ascending.
    tail: Vec<u32>,
    dense: Matrix<E>,
    /// The value of the matrix divided by that of `dense`.
    scale: E,
    work: u64,
}

/// A sparse factorisation of an invertible matrix A, which solves systems and yields entries of A⁻¹.
#[derive(Debug, Clone)]
pub struct Elimination<E> {
    pub(super) form: Form,
    pub(super) order: usize,
    pub(super) pivots: Vec<Pivot<E>>,
    pub(super) tail: Vec<u32>,
    pub(super) tail_inverse: Matrix<E>,
    value: E,
    work: u64,
}

impl<E: Clone> Elimination<E> {
    /// Factors `matrix`, using its skew symmetry if `form` is the Pfaffian.
    ///
    /// # Errors
    /// If the matrix is singular, or not skew-symmetric where it should be.
    pub fn new<F: Field<Elem = E>>(field: &F, form: Form, matrix: &SparseMatrix<E>) -> Result<Self, Error> {
        let Reduction { pivots, tail, dense, scale, work } = reduce(field, form, matrix)?;
        // Fresh copies lie side by side in memory, in the order in which solves read them.
        let pivots = pivots.to_vec();
        let (tail_inverse, work) = (crate::inverse(field, &dense)?, work + (dense.rows() as u64).pow(3));
        let value = field.mul(&scale, &dense_value(field, form, dense)?);
        Ok(Self { form, order: matrix.order(), pivots, tail, tail_inverse, value, work })
    }

    /// The determinant or the Pfaffian.
    pub fn value(&self) -> &E {
        &self.value
    }

    /// The number of entries held, which is also the number of products in a solve.
    pub fn fill(&self) -> usize {
        let sparse: usize =
            self.pivots.iter().flat_map(|pivot| &pivot.rows).map(|row| row.indices.len() + 1).sum();
        sparse + self.tail_inverse.entries.len()
    }

    /// The rough cost of the factorisation, counted in dense products.
    pub fn work(&self) -> u64 {
        self.work
    }
}

pub(super) fn evaluate<F: Field>(
    field: &F,
    form: Form,
    matrix: &SparseMatrix<F::Elem>,
) -> Result<F::Elem, Error> {
    let Reduction { dense, scale, .. } = match reduce(field, form, matrix) {
        Err(Error::Singular) => return Ok(field.zero()),
        reduction => reduction?,
    };
    Ok(field.mul(&scale, &dense_value(field, form, dense)?))
}

fn dense_value<F: Field>(field: &F, form: Form, dense: Matrix<F::Elem>) -> Result<F::Elem, Error> {
    match form {
        Form::Determinant => crate::determinant(field, &dense),
        Form::Pfaffian => Ok(crate::pfaffian::of_upper_triangle(field, dense)),
    }
}

fn skew_rows<F: Field>(
    field: &F,
    form: Form,
    matrix: &SparseMatrix<F::Elem>,
) -> Result<Vec<Row<F::Elem>>, Error> {
    let order = matrix.order();
    let mut rows = vec![Row::with_capacity(0); if form == Form::Determinant { 2 * order } else { order }];
    let mut entries = matrix.merged(field, form)?.entries;
    if form == Form::Pfaffian {
        // A zero may be stored without its mirror image, and the pattern must be symmetric.
        entries
            .iter_mut()
            .filter(|entry| entry.0 > entry.1)
            .for_each(|entry| *entry = (entry.1, entry.0, field.neg(&entry.2)));
        entries.sort_by_key(|entry| (entry.0, entry.1));
        entries.dedup_by_key(|entry| (entry.0, entry.1));
        entries.retain(|entry| entry.0 != entry.1);
    }
    let offset = rows.len() - order;
    for (row, column, value) in entries {
        rows[offset + column].push(row as u32, field.neg(&value));
        rows[row].push((offset + column) as u32, value);
    }
    Ok(rows)
}

fn reduce<F: Field>(
    field: &F,
    form: Form,
    matrix: &SparseMatrix<F::Elem>,
) -> Result<Reduction<F::Elem>, Error> {
    let order = matrix.order();
    let mut rows = skew_rows(field, form, matrix)?;
    let sides = if form == Form::Determinant { 2 } else { 1 };
    // One word compares faster than two.
    let key = |degree: usize, row: usize| Reverse((degree as u64) << 32 | row as u64);
    let mut queue: BinaryHeap<_> =
        rows.iter().enumerate().map(|(i, row)| key(row.indices.len(), i)).collect();
    let mut eliminated = vec![false; rows.len()];
    let (mut pivots, mut scale, mut work) = (Vec::new(), field.one(), 0);
    let mut spare = Row::with_capacity(0);
    while let Some(Reverse(first)) = queue.pop() {
        let (degree, sparsest) = ((first >> 32) as usize, first as u32 as usize);
        // A row that has grown is queued again only now; one that shrank was queued at once.
        let current = rows[sparsest].indices.len();
        if eliminated[sparsest] || degree != current {
            queue.extend((!eliminated[sparsest] && degree < current).then_some(key(current, sparsest)));
            continue;
        }
        let left = (rows.len() - 2 * pivots.len()) / sides;
        if degree > 2 && degree * density(left) >= left {
            break;
        }
        // Ties go to the diagonal, which keeps a symmetric pattern symmetric.
        let cost = |&other: &usize| (rows[other].indices.len(), other.abs_diff(sparsest) != order);
        let candidates = rows[sparsest].iter().filter(|entry| !field.is_zero(entry.1));
        let partner = candidates.map(|entry| entry.0).min_by_key(cost).ok_or(Error::Singular)?;
        let ends = [sparsest.min(partner), sparsest.max(partner)];
        let mut pair = ends.map(|end| std::mem::replace(&mut rows[end], Row::with_capacity(0)));
        let entry = pair[0].remove(ends[1]).ok_or(Error::Singular)?;
        pair[1].remove(ends[0]);
        let inverse = field.inverse(&entry).ok_or(Error::Singular)?;
        scale = field.mul(&scale, &entry);
        let scaled = pair.clone().map(|mut row| {
            row.values.iter_mut().for_each(|value| *value = field.mul(value, &inverse));
            row
        });
        // A[k][l] += (A[j][k] · A[i][l] − A[i][k] · A[j][l]) / A[i][j], for the ends i and j.
        for side in 0..2 {
            eliminated[ends[side]] = true;
            for (k, value) in scaled[side].iter() {
                let factor = if side == 0 { field.neg(value) } else { value.clone() };
                merge(field, &rows[k], (&factor, &pair[1 - side]), [ends[side] as u32, k as u32], &mut spare);
                std::mem::swap(&mut rows[k], &mut spare);
                work += 4 * rows[k].indices.len() as u64 + 64;
                let degree = rows[k].indices.len();
                queue.extend((degree < spare.indices.len()).then_some(key(degree, k)));
            }
        }
        pivots.push(Pivot { ends, inverse, rows: scaled });
    }

    let tail: Vec<u32> = (0..rows.len() as u32).filter(|&i| !eliminated[i as usize]).collect();
    let size = tail.len() / sides;
    let mut in_tail = vec![0; rows.len()];
    tail.iter().enumerate().for_each(|(position, &index)| in_tail[index as usize] = position % size);
    let mut dense = Matrix::filled(size, size, field.zero());
    for (position, &index) in tail[..size].iter().enumerate() {
        rows[index as usize]
            .iter()
            .for_each(|(column, value)| dense[(position, in_tail[column])] = value.clone());
    }
    let ends = |side: usize| pivots.iter().map(move |pivot: &Pivot<F::Elem>| pivot.ends[side] as u32);
    let permutation: Vec<u32> = match form {
        Form::Determinant => ends(0)
            .chain(tail[..size].iter().copied())
            .chain(ends(1))
            .chain(tail[size..].iter().copied())
            .collect(),
        Form::Pfaffian => {
            ends(0).zip(ends(1)).flat_map(|(i, j)| [i, j]).chain(tail.iter().copied()).collect()
        }
    };
    let scale = if permutation_is_odd(&permutation) { field.neg(&scale) } else { scale };
    Ok(Reduction { pivots, tail, dense, scale, work })
}

/// Writes `row + factor · other` to `out`, without `row`'s entry `skip[0]` and `other`'s entry `skip[1]`.
fn merge<F: Field>(
    field: &F,
    row: &Row<F::Elem>,
    (factor, other): (&F::Elem, &Row<F::Elem>),
    skip: [u32; 2],
    out: &mut Row<F::Elem>,
) {
    out.indices.clear();
    out.values.clear();
    let (mut mine, mut theirs) = (0, 0);
    while let Some(&index) = other.indices.get(theirs) {
        match row.indices.get(mine) {
            Some(&own) if own == skip[0] => mine += 1,
            _ if index == skip[1] => theirs += 1,
            Some(&own) if own == index => {
                out.push(index, field.add(&row.values[mine], &field.mul(factor, &other.values[theirs])));
                (mine, theirs) = (mine + 1, theirs + 1);
            }
            Some(&own) if own < index => {
                out.push(own, row.values[mine].clone());
                mine += 1;
            }
            _ => {
                out.push(index, field.mul(factor, &other.values[theirs]));
                theirs += 1;
            }
        }
    }
    (mine..row.indices.len())
        .filter(|&at| row.indices[at] != skip[0])
        .for_each(|at| out.push(row.indices[at], row.values[at].clone()));
}
