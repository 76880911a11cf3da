//! When and how an inverse folds its updates into a new, smaller base.

use std::sync::Arc;

use poly_arith::{Montgomery, Ring, Rows};
use poly_linalg::{Elimination, Form};

use super::base::{Base, Storage, Vectors};
use super::cached::Cached;
use super::{Inverse, Live};
use crate::Error;
use crate::engine::source::Path;
use crate::engine::source::pencil::setup::Setup;

/// The widest inverse that is written out. Beyond it the matrix stays factored.
const DENSE_WIDTH: usize = 192;

/// The inverse after these decisions, from scratch, with the q of every edge that it still knows and the
/// value of the minor at x; `None` if that is zero.
pub(crate) fn restore(setup: &Setup, path: &Path) -> Option<(Inverse, Vec<Live>, u64)> {
    let field = &setup.field;
    let (base, edges, value) = factor(setup, path)?;
    let Storage::Sparse(elimination) = &base.storage else { unreachable!("a fresh base is sparse") };
    let entry = elimination.selected_inverse(field);
    let live = edges.iter().zip(0..).map(|(&edge, slot)| {
        let [u, v] = base.vectors.pair(field, base.width, slot);
        let q = v.iter().flat_map(|i| u.iter().map(move |j| (i, j))).fold(0, |sum, (i, j)| {
            let entry = entry(i.0 as usize, j.0 as usize).expect("the edge's own entries are stored");
            field.add(&sum, &field.mul(&entry, &field.mul(&i.1, &j.1)))
        });
        Live { edge, slot, q }
    });
    let live = live.collect();
    drop(entry);
    Some((Inverse::new(base), live, value))
}

/// A sparse base for the minor, the edge in each of its slots, and its value, unless that is zero.
fn factor(setup: &Setup, path: &Path) -> Option<(Base, Vec<u32>, u64)> {
    let (field, minor) = (&setup.field, setup.minor(path));
    let elimination = Elimination::new(field, minor.form, &minor.matrix(field, &setup.point)).ok()?;
    let value = Some(field.mul(&minor.scale, elimination.value())).filter(|&value| value != 0)?;
    let is_symmetric = minor.form == Form::Determinant && minor.pairs.iter().all(|[u, v]| u == v);
    let vectors = Arc::new(Vectors::new(field, minor.dimension, minor.pairs));
    Some((
        Base {
            form: minor.form,
            width: minor.dimension,
            is_symmetric,
            storage: Storage::Sparse(elimination),
            vectors,
        },
        minor.edges,
        value,
    ))
}

impl Inverse {
    /// Moves to a new base if that pays, and gives `live` its new slots. `path` has all the
    /// decisions that led here, and `nodes` is the search's count.
    pub(crate) fn rebase(
        &mut self,
        setup: &Setup,
        live: &mut [Live],
        path: &Path,
        nodes: u64,
    ) -> Result<(), Error> {
        let (field, width, steps) = (&setup.field, self.base.width, self.steps);
        let per_edge = if self.base.form == Form::Pfaffian { 2 } else { 1 };
        let own_width = per_edge * live.len();
        let base = match (&self.base.storage, &*self.base.vectors) {
            (Storage::Sparse(elimination), _) if width.min(own_width) > DENSE_WIDTH => {
                // Factor again once the updates have cost as much as that would.
                let spent = (per_edge * width) as u64 * (steps as u64).pow(2);
                if spent << u8::from(!self.base.is_symmetric)
                    <= elimination.work() + 256 * setup.edges.len() as u64
                {
                    return Ok(());
                }
                let (base, edges, _) = factor(setup, path).ok_or(Error::Unlucky)?;
                for live in live {
                    live.slot = edges.binary_search(&live.edge).map_err(|_| Error::Unlucky)? as u32;
                }
                base
            }
            (Storage::Sparse(_), _) if own_width < width => self.on_own_vectors(field, live),
            (Storage::Sparse(_), _) => self.on_coordinates(field),
            (_, Vectors::Own(_)) if !self.repays_caching(live.len(), nodes) => return Ok(()),
            (_, Vectors::Own(_)) => self.cached(live),
            _ if own_width <= width => self.cached(live),
            _ if steps >= 4 + width / 8 => self.on_coordinates(field),
            _ => return Ok(()),
        };
        *self = Self::new(base);
        Ok(())
    }

    /// Only a subtree of some size repays it. The nodes since the last step are those of the subproblem's sibling,
    /// and foretell its own.
    fn repays_caching(&self, live: usize, nodes: u64) -> bool {
        let sibling = self.last.as_ref().map_or(0, |(step, _)| nodes.saturating_sub(step.made_at));
        live >= 10 && (self.steps >= 2 && sibling > 16 || self.steps >= 12)
    }

    fn cached(&self, live: &mut [Live]) -> Base {
        let (Base { form, is_symmetric, .. }, cached) = (&*self.base, Cached::new(self.clone(), live));
        live.iter_mut().zip(0..).for_each(|(live, slot)| live.slot = slot);
        let (width, vectors) =
            (live.len() << usize::from(*form == Form::Pfaffian), Arc::new(Vectors::Own(*form)));
        Base { form: *form, width, is_symmetric: *is_symmetric, storage: Storage::Cached(cached), vectors }
    }

    /// a and b for the edge in `slot`, in the coordinates that the vectors of `live` give: one for each edge of a
    /// determinant, and two for each edge of a Pfaffian.
    pub(super) fn own_columns(
        &self,
        field: &Montgomery,
        slot: u32,
        live: &[Live],
    ) -> impl Iterator<Item = [u64; 2]> {
        let (columns, base) = (self.columns(field, slot, live), &*self.base);
        live.iter().flat_map(move |other| {
            let [u, v] = base.vectors.project(field, other.slot, &columns);
            let (entries, count) =
                if base.form == Form::Pfaffian { ([u, v], 2) } else { ([[v[0], u[1]]; 2], 1) };
            entries.into_iter().take(count)
        })
    }

    /// A dense base whose coordinates are the vectors of the live edges.
    fn on_own_vectors(&self, field: &Montgomery, live: &mut [Live]) -> Base {
        let form = self.base.form;
        let per_edge = if form == Form::Pfaffian { 2 } else { 1 };
        let width = per_edge * live.len();
        let mut entries = vec![0; (width + 1) * (width + 1)];
        let mut set = |row: usize, column: usize, value: u64| entries[row * (width + 1) + column] = value;
        for (e, own) in live.iter().enumerate() {
            let columns = self.own_columns(field, own.slot, &live[e..]);
            for (at, [a, b]) in (e * per_edge..).zip(columns) {
                if form == Form::Determinant {
                    set(e, at, a);
                    set(at, e, field.neg(&b));
                    continue;
                }
                for (row, entry) in [(2 * e, a), (2 * e + 1, b)] {
                    set(row, at, entry);
                    set(at, row, field.neg(&entry));
                }
            }
        }
        live.iter_mut().zip(0..).for_each(|(live, slot)| live.slot = slot);
        Base {
            form,
            width,
            is_symmetric: self.base.is_symmetric,
            storage: Storage::Dense(entries),
            vectors: Arc::new(Vectors::Own(form)),
        }
    }

    /// A dense base on the same coordinates, which is the smaller one where edges far outnumber them.
    fn on_coordinates(&self, field: &Montgomery) -> Base {
        let Base { form, width, is_symmetric, ref storage, ref vectors } = *self.base;
        let (skew, stride) = (form == Form::Pfaffian, width + 1);
        let mut entries = match storage {
            Storage::Dense(entries) => entries.clone(),
            _ => {
                let rows =
                    (0..width as u32).flat_map(|row| self.base.apply(field, &[(row, field.one())], &[]));
                rows.map(|pair| pair[0]).chain(vec![0; stride]).collect()
            }
        };
        let rank = self.steps * (1 + usize::from(skew));
        let (mut left, mut right) = (vec![0; width * rank], vec![0; width * rank]);
        for (index, (step, scale)) in self.updates().enumerate() {
            for (row, [a, b]) in step[..width].iter().enumerate() {
                let at = row * rank + index;
                (left[at], right[at]) = (field.mul(b, &scale), *a);
                if skew {
                    (left[at + self.steps], right[at + self.steps]) = (field.neg(&field.mul(a, &scale)), *b);
                }
            }
        }
        for row in 0..width {
            let first = if skew { row + 1 } else { 0 };
            let right = Rows::new(&right[first * rank..], rank, width - first, rank);
            field.add_products(
                &mut entries[row * stride + first..],
                stride,
                Rows::new(&left[row * rank..], rank, 1, rank),
                right,
            );
            if skew {
                (first..width).for_each(|column| {
                    entries[column * stride + row] = field.neg(&entries[row * stride + column])
                });
            }
        }
        Base { form, width, is_symmetric, storage: Storage::Dense(entries), vectors: vectors.clone() }
    }
}
