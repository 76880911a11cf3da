//! An inverse matrix with no pending update, and the live edges' vectors in its coordinates.

use std::sync::Arc;

use poly_arith::{Montgomery, Ring};
use poly_linalg::{Elimination, Form};
use smallvec::SmallVec;

use super::Columns;
use super::cached::Cached;
use crate::pencil::Pairs;

pub(super) type Vector = SmallVec<[(u32, u64); 2]>;

pub(super) enum Storage {
    /// Gᵀ in rows of `width + 1`, with a zero last row and column.
    Dense(Vec<u64>),
    Sparse(Elimination<u64>),
    Cached(Cached),
}

pub(super) enum Vectors {
    /// The vectors are the basis: u = v = eₛ for slot s, or for a Pfaffian u = e₂ₛ and v = e₂ₛ₊₁.
    Own(Form),
    /// u = e₀ − e₁ and v = e₂ − e₃, where the coordinate `width` stands for nothing. Products with these
    /// are subtractions.
    Differences(Vec<[[u32; 2]; 2]>),
    General(Pairs<u64>),
}

pub(super) struct Base {
    pub(super) form: Form,
    pub(super) width: usize,
    /// Whether it is a determinant with u = v throughout, so that b = −a.
    pub(super) is_symmetric: bool,
    pub(super) storage: Storage,
    pub(super) vectors: Arc<Vectors>,
}

impl Vectors {
    pub(super) fn new(field: &Montgomery, width: usize, pairs: Pairs<u64>) -> Self {
        let (one, none) = (field.one(), width as u32);
        let difference = |vector: &[(u32, u64)]| {
            let with = |wanted: u64| vector.iter().find(|entry| entry.1 == wanted).map(|entry| entry.0);
            let ends = [with(one), with(field.neg(&one))];
            (ends.iter().flatten().count() == vector.len()).then(|| ends.map(|end| end.unwrap_or(none)))
        };
        let differences: Option<_> =
            pairs.iter().map(|[u, v]| Some([difference(u)?, difference(v)?])).collect();
        differences.map_or(Self::General(pairs), Self::Differences)
    }

    /// `[[u·a, u·b], [v·a, v·b]]`.
    #[inline(always)]
    pub(super) fn project(&self, field: &Montgomery, slot: u32, columns: &[[u64; 2]]) -> [[u64; 2]; 2] {
        match self {
            Self::Own(form) => {
                let [u, v] = own(*form, slot);
                [columns[u], columns[v]]
            }
            Self::Differences(ends) => {
                let [u, v] = ends[slot as usize];
                let difference = |ends: [u32; 2]| {
                    let (plus, minus) = (columns[ends[0] as usize], columns[ends[1] as usize]);
                    [field.sub(&plus[0], &minus[0]), field.sub(&plus[1], &minus[1])]
                };
                [difference(u), difference(v)]
            }
            Self::General(pairs) => project(field, pairs.get(slot as usize), columns),
        }
    }

    pub(super) fn pair(&self, field: &Montgomery, width: usize, slot: u32) -> [Vector; 2] {
        match self {
            Self::Own(form) => own(*form, slot).map(|at| Vector::from_slice(&[(at as u32, field.one())])),
            Self::Differences(ends) => ends[slot as usize].map(|ends| {
                let entries = ends.into_iter().zip([field.one(), field.neg(&field.one())]);
                entries.filter(|entry| entry.0 as usize != width).collect()
            }),
            Self::General(pairs) => pairs.get(slot as usize).map(Vector::from_slice),
        }
    }
}

#[inline(always)]
fn own(form: Form, slot: u32) -> [usize; 2] {
    let slot = slot as usize;
    if form == Form::Pfaffian { [2 * slot, 2 * slot + 1] } else { [slot; 2] }
}

#[inline(never)]
fn project(field: &Montgomery, pair: [&[(u32, u64)]; 2], columns: &[[u64; 2]]) -> [[u64; 2]; 2] {
    let add = |sum: [u64; 2], (coordinate, entry): &(u32, u64)| {
        [0, 1].map(|side| field.add(&sum[side], &field.mul(entry, &columns[*coordinate as usize][side])))
    };
    pair.map(|vector| vector.iter().fold([0; 2], add))
}

impl Base {
    pub(super) fn bytes(&self) -> usize {
        match &self.storage {
            Storage::Dense(entries) => 8 * entries.len(),
            Storage::Cached(_) => 16 * self.width * self.width,
            Storage::Sparse(elimination) => 12 * elimination.fill() + 160 * self.width,
        }
    }

    /// Gu and −Gᵀv for the edge in `slot`.
    pub(super) fn columns(&self, field: &Montgomery, slot: u32) -> Columns {
        let (field, stride) = (*field, self.width + 1);
        let (entries, [u, v]) = match (&self.storage, &*self.vectors) {
            (Storage::Cached(cached), _) => return cached.columns(&field, slot as usize).clone(),
            (Storage::Dense(entries), Vectors::Own(form)) => {
                (entries, own(*form, slot).map(|at| [at, self.width]))
            }
            (Storage::Dense(entries), Vectors::Differences(ends)) => {
                (entries, ends[slot as usize].map(|ends| ends.map(|end| end as usize)))
            }
            _ => {
                let [u, v] = self.vectors.pair(&field, self.width, slot);
                return self.apply(&field, &u, &v);
            }
        };
        let row = |index: usize| entries[index * stride..][..stride].iter();
        let difference = |ends: [usize; 2]| {
            row(ends[0]).zip(row(ends[1])).map(move |(plus, minus)| field.sub(plus, minus))
        };
        match (self.form, &*self.vectors) {
            (Form::Pfaffian, Vectors::Own(_)) => row(u[0]).zip(row(v[0])).map(|(&a, &b)| [a, b]).collect(),
            (Form::Pfaffian, _) => difference(u).zip(difference(v)).map(|(a, b)| [a, b]).collect(),
            (Form::Determinant, _) => difference(u)
                .zip(entries.chunks_exact(stride))
                .map(|(a, row)| [a, field.sub(&row[v[1]], &row[v[0]])])
                .collect(),
        }
    }

    /// Gu and −Gᵀv for any vectors.
    pub(super) fn apply(&self, field: &Montgomery, u: &[(u32, u64)], v: &[(u32, u64)]) -> Columns {
        match &self.storage {
            Storage::Dense(entries) => {
                let stride = self.width + 1;
                let sum = |vector: &[(u32, u64)], at: &dyn Fn(usize) -> usize| {
                    vector.iter().fold(0, |sum, (j, entry)| {
                        field.add(&sum, &field.mul(entry, &entries[at(*j as usize)]))
                    })
                };
                (0..stride)
                    .map(|i| [sum(u, &|j| j * stride + i), field.neg(&sum(v, &|j| i * stride + j))])
                    .collect()
            }
            Storage::Cached(_) => unreachable!("it is asked by slot"),
            Storage::Sparse(elimination) => {
                let mirrors = self.is_symmetric && u == v;
                let [u, v] = [u, if mirrors { &[] } else { v }].map(|vector| {
                    let mut dense = vec![0; self.width];
                    vector.iter().for_each(|&(coordinate, entry)| dense[coordinate as usize] = entry);
                    dense
                });
                let [a, b] =
                    elimination.solve_both(field, &u, &v).expect("the vectors have the base's width");
                let b = if mirrors { a.clone() } else { b };
                a.into_iter().zip(b).map(|(a, b)| [a, field.neg(&b)]).chain([[0; 2]]).collect()
            }
        }
    }
}
