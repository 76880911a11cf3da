//! A base on the live edges' own vectors, whose columns are computed when they are first needed.
//!
//! The goals below a point of the search mostly ask for the same few columns. They share the work on the
//! updates above that point, and a column that none of them needs costs nothing.

use std::sync::OnceLock;

use poly_arith::Montgomery;
use poly_linalg::Form;

use super::{Columns, Inverse, Live};

pub(super) struct Cached {
    parent: Inverse,
    /// For each slot, its edge as the parent knows it.
    live: Vec<Live>,
    columns: Vec<OnceLock<Columns>>,
}

impl Cached {
    pub(super) fn new(parent: Inverse, live: &[Live]) -> Self {
        Self { parent, live: live.to_vec(), columns: live.iter().map(|_| OnceLock::new()).collect() }
    }

    /// Gu and −Gᵀv for the edge in `slot`. Edges are decided in order, so earlier slots are left at zero.
    pub(super) fn columns(&self, field: &Montgomery, slot: usize) -> &Columns {
        self.columns[slot].get_or_init(|| {
            let (base, later) = (&self.parent.base, &self.live[slot + 1..]);
            let (theirs, skew) =
                (self.parent.columns(field, self.live[slot].slot, later), base.form == Form::Pfaffian);
            let mut columns = vec![[0; 2]; self.live.len() << usize::from(skew)];
            for (at, live) in (slot + 1..).zip(later) {
                let [u, v] = base.vectors.project(field, live.slot, &theirs);
                if skew {
                    (columns[2 * at], columns[2 * at + 1]) = (u, v);
                } else {
                    columns[at] = [v[0], u[1]];
                }
            }
            columns
        })
    }
}
