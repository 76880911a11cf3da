//! A base on the live edges' own vectors, whose columns are computed when they are first needed.
//!
//! The subproblems below a point of the search mostly ask for the same few columns. They share the work on the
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
            let per_edge = if self.parent.base.form == Form::Pfaffian { 2 } else { 1 };
            let mut columns = Vec::with_capacity(per_edge * self.live.len());
            columns.resize(per_edge * (slot + 1), [0; 2]);
            let later = self.parent.own_columns(field, self.live[slot].slot, &self.live[slot + 1..]);
            later.for_each(|entry| columns.push(entry));
            columns
        })
    }
}
