//! The inverse matrix G = A(x)⁻¹ of a subproblem, as a base and a chain of low-rank updates.
//!
//! For an edge with vectors u and v, q = vᵀGu is the derivative of log P in that edge: q = 0 if no
//! solution uses it and q = 1/x if all do. With a = Gu and b = −Gᵀv, deciding the edge adds s·abᵀ to G,
//! and for a Pfaffian also −s·baᵀ, where 1/s is q to take it and q − 1/x to leave it.

mod base;
mod cached;
mod rebase;

use std::sync::Arc;

use base::{Base, Storage, Vectors};
use poly_arith::{Montgomery, Ring};
use poly_linalg::Form;
pub(crate) use rebase::restore;

/// An edge that some solutions of a subproblem use and some do not.
#[derive(Clone, Copy)]
pub(crate) struct Live {
    pub(crate) edge: u32,
    /// Where the base keeps its vectors.
    pub(crate) slot: u32,
    pub(crate) q: u64,
}

/// The entries of a and b at each coordinate of the base, and a zero pair after them.
pub(crate) type Columns = Vec<[u64; 2]>;

/// The columns of one decided edge. Both of its branches share them, each with its own s.
pub(crate) struct Step {
    columns: Columns,
    /// A copy of a for the vector kernels, if the base is sparse and symmetric.
    packed: Vec<u64>,
    previous: Option<(Arc<Step>, u64)>,
    /// The search's count of nodes when the edge was decided.
    made_at: u64,
}

#[derive(Clone)]
pub(crate) struct Inverse {
    base: Arc<Base>,
    last: Option<(Arc<Step>, u64)>,
    steps: usize,
}

#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// Adds a batch of steps, each with its four multipliers, to the entries of a and b at one coordinate.
#[inline(always)]
fn update<const SKEW: bool>(
    field: &Montgomery,
    columns: &mut [[u64; 2]],
    at: usize,
    batch: &[(&[[u64; 2]], [u64; 4])],
) {
    let mut sums = [0u128; 2];
    for (step, factors) in batch {
        let [a, b] = step[at];
        sums[0] += product(a, factors[0]) + if SKEW { product(b, factors[1]) } else { 0 };
        sums[1] += product(b, factors[3]) + if SKEW { product(a, factors[2]) } else { 0 };
    }
    let [a, b] = columns[at];
    columns[at] = [field.add(&a, &field.reduce(sums[0])), field.add(&b, &field.reduce(sums[1]))];
}

impl Inverse {
    fn new(base: Base) -> Self {
        Self { base: Arc::new(base), last: None, steps: 0 }
    }

    fn links(&self) -> impl Iterator<Item = &(Arc<Step>, u64)> {
        std::iter::successors(self.last.as_ref(), |link| link.0.previous.as_ref())
    }

    fn updates(&self) -> impl Iterator<Item = (&Columns, u64)> {
        self.links().map(|(step, scale)| (&step.columns, *scale))
    }

    /// The bytes that this inverse adds to those of its parent.
    pub(crate) fn own_bytes(&self) -> usize {
        if self.steps == 0 {
            self.base.bytes()
        } else {
            (16 + 8 * usize::from(self.is_packed())) * self.base.width
        }
    }

    /// a and b for the edge in `slot`, valid wherever the vectors of `live` are non-zero. It takes one solve
    /// with the base, and for each step a few products for each such coordinate.
    pub(crate) fn columns(&self, field: &Montgomery, slot: u32, live: &[Live]) -> Columns {
        // Two products a step, and sixteen to a reduction.
        const STEPS_PER_REDUCTION: usize = 8;
        let (field, base) = (*field, &*self.base);
        let mut columns = base.columns(&field, slot);
        if self.is_packed() {
            self.update_packed(&field, slot, &mut columns);
            return columns;
        }
        let mut updates = self.updates();
        for _ in 0..self.steps.div_ceil(STEPS_PER_REDUCTION) {
            let mut batch = [(&[][..], [0; 4]); STEPS_PER_REDUCTION];
            let mut length = 0;
            for (entry, (step, scale)) in batch.iter_mut().zip(updates.by_ref()) {
                let [[ua, ub], [va, vb]] = base.vectors.project(&field, slot, step);
                let (plus, minus) = (scale, field.modulus() - scale);
                *entry = (
                    step,
                    [
                        field.mul(&ub, &plus),
                        field.mul(&ua, &minus),
                        field.mul(&vb, &plus),
                        field.mul(&va, &minus),
                    ],
                );
                length += 1;
            }
            let batch = &batch[..length];
            let slots = live.iter().map(|live| live.slot as usize);
            match (&*base.vectors, base.form) {
                (Vectors::Own(_), Form::Pfaffian) => {
                    slots.for_each(|slot| {
                        (0..2).for_each(|side| update::<true>(&field, &mut columns, 2 * slot + side, batch))
                    });
                }
                (Vectors::Own(_), Form::Determinant) => {
                    slots.for_each(|slot| update::<false>(&field, &mut columns, slot, batch))
                }
                (_, Form::Pfaffian) => {
                    (0..base.width).for_each(|at| update::<true>(&field, &mut columns, at, batch))
                }
                (_, Form::Determinant) => {
                    (0..base.width).for_each(|at| update::<false>(&field, &mut columns, at, batch))
                }
            }
        }
        columns
    }

    fn is_packed(&self) -> bool {
        self.base.is_symmetric && matches!(self.base.storage, Storage::Sparse(_))
    }

    /// Where b = −a, each step is one row update of a.
    fn update_packed(&self, field: &Montgomery, slot: u32, columns: &mut Columns) {
        let mut a: Vec<u64> = columns.iter().map(|pair| pair[0]).collect();
        for (step, scale) in self.links() {
            let [[_, ub], _] = self.base.vectors.project(field, slot, &step.columns);
            field.add_scaled(&mut a, &field.mul(&ub, scale), &step.packed);
        }
        columns.iter_mut().zip(a).for_each(|(pair, a)| *pair = [a, field.neg(&a)]);
    }

    /// For each of `live`, the change in its q for s = 1. It is zero exactly when that edge and the one
    /// of `columns` lie in different factors of the polynomial.
    pub(crate) fn covariances(
        &self,
        field: &Montgomery,
        columns: &Columns,
        live: &[Live],
        out: &mut Vec<u64>,
    ) {
        let (field, vectors) = (*field, &self.base.vectors);
        out.resize(live.len(), 0);
        if self.base.form == Form::Determinant {
            for (out, live) in out.iter_mut().zip(live) {
                let [[_, ub], [va, _]] = vectors.project(&field, live.slot, columns);
                *out = field.mul(&va, &ub);
            }
        } else {
            for (out, live) in out.iter_mut().zip(live) {
                let [[ua, ub], [va, vb]] = vectors.project(&field, live.slot, columns);
                *out = field.reduce(product(va, ub) + product(vb, field.modulus() - ua));
            }
        }
    }

    pub(crate) fn step(&self, columns: Columns, nodes: u64) -> Arc<Step> {
        let packed = if self.is_packed() { columns.iter().map(|pair| pair[0]).collect() } else { Vec::new() };
        Arc::new(Step { columns, packed, previous: self.last.clone(), made_at: nodes })
    }

    pub(crate) fn after(&self, step: &Arc<Step>, scale: u64) -> Self {
        Self { base: self.base.clone(), last: Some((step.clone(), scale)), steps: self.steps + 1 }
    }
}
