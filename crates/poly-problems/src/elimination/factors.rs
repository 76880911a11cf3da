//! The stored rows and columns of all fronts, on their way from the matrix to its factors and then to its derivatives.

use poly_enum::engine::Progress;

use super::front::{Work, blocks, squared_sensitivity};
use super::plan::{Front, Plan};
use super::scalar::Scalar;
use super::{Entry, Pivots};
use crate::Error;
use crate::float::Float;

pub(super) struct Factors<'p, S> {
    plan: &'p Plan,
    rule: Pivots,
    work: Work<S>,
    /// For each front.
    pub(super) stored: Vec<Vec<S>>,
}

/// Of the determinant's logarithm, by each entry.
pub(super) struct Derivatives<'p, S> {
    plan: &'p Plan,
    stored: Vec<Vec<S>>,
}

/// Turns the stored entries of a front into its square matrix, with zeros between the vertices of its boundary.
fn expand<S: Scalar>(entries: &mut Vec<S>, front: &Front) {
    let (order, pivots) = (front.order(), front.pivots);
    entries.reserve_exact(order * order - entries.len());
    entries.resize(order * order, S::ZERO);
    for row in (pivots..order).rev() {
        entries.copy_within(front.offset(row, 0)..front.offset(row, pivots), row * order);
        entries[row * order..][pivots..order].fill(S::ZERO);
    }
}

/// The reverse.
fn compact<S: Scalar>(entries: &mut Vec<S>, front: &Front) {
    let (order, pivots) = (front.order(), front.pivots);
    for row in pivots..order {
        entries.copy_within(row * order..row * order + pivots, front.offset(row, 0));
    }
    entries.truncate(front.stored());
    if 4 * entries.len() < 3 * entries.capacity() {
        entries.shrink_to_fit();
    }
}

/// Visits the offset of each entry between the vertices of a front's boundary: in its own square matrix, and in its parent's.
#[inline]
fn for_each_shared(front: &Front, parent: &Front, mut visit: impl FnMut(usize, usize)) {
    let indices: Vec<usize> = front.boundary.iter().map(|&position| parent.index(position)).collect();
    for (own_row, &row) in (front.pivots..).zip(&indices) {
        for (own_column, &column) in (front.pivots..).zip(&indices) {
            visit(own_row * front.order() + own_column, row * parent.order() + column);
        }
    }
}

impl<'p, S: Scalar> Factors<'p, S> {
    /// Of the matrix of zeros.
    pub(super) fn new(plan: &'p Plan, rule: Pivots) -> Self {
        let zeros = |front: &Front| {
            // The square matrix of a dense front then needs no copy.
            let mut entries = Vec::with_capacity(front.stored() + 1);
            entries.resize(front.stored(), S::ZERO);
            entries
        };
        Self { plan, rule, work: Work::new(rule), stored: plan.fronts.iter().map(zeros).collect() }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, entry: &Entry, value: S) {
        let (front, offset) = self.plan.place(entry.row, entry.column);
        self.stored[front][offset] += value;
    }

    /// Turns the matrix into its factors. Returns false if a pivot is not safe.
    pub(super) fn eliminate(&mut self, progress: &Progress) -> Result<bool, Error> {
        let fronts = &self.plan.fronts;
        // The children of each front, which stay square until it has taken over their boundaries.
        let mut children = vec![Vec::new(); fronts.len()];
        for (index, front) in fronts.iter().enumerate() {
            let mut matrix = std::mem::take(&mut self.stored[index]);
            expand(&mut matrix, front);
            for child in std::mem::take(&mut children[index]) {
                let of_child: &mut Vec<S> = &mut self.stored[child];
                for_each_shared(&fronts[child], front, |from, to| matrix[to] += of_child[from]);
                compact(of_child, &fronts[child]);
            }
            for block in blocks(front.pivots) {
                progress.proceed()?;
                if !self.work.eliminate(&mut matrix, front.order(), block) {
                    return Ok(false);
                }
            }
            match self.plan.parent(front) {
                Some(parent) => children[parent].push(index),
                None => compact(&mut matrix, front),
            }
            self.stored[index] = matrix;
        }
        Ok(true)
    }

    pub(super) fn has_dropped_entries(&self) -> bool {
        self.work.has_dropped_entries
    }

    /// The product of the pivots.
    pub(super) fn determinant(&self) -> Float {
        let fronts = self.plan.fronts.iter().zip(&self.stored);
        let pivots = fronts
            .flat_map(|(front, stored)| (0..front.pivots).map(|pivot| stored[front.offset(pivot, pivot)]));
        pivots.fold(Float::ONE, |product, pivot| product * pivot.to_float())
    }

    /// With the square of the sensitivity, for pivots on the diagonal. There is no result if a derivative is not safe.
    pub(super) fn into_derivatives(
        mut self,
        progress: &Progress,
    ) -> Result<Option<(Derivatives<'p, S>, f64)>, Error> {
        let (plan, fronts) = (self.plan, &self.plan.fronts);
        // A front stays square until all its children have taken their boundaries from it.
        let mut waiting_children = vec![0u32; fronts.len()];
        fronts.iter().filter_map(|front| plan.parent(front)).for_each(|parent| waiting_children[parent] += 1);
        let mut squares = 0.0;
        for (index, front) in fronts.iter().enumerate().rev() {
            let mut derivatives = vec![S::ZERO; front.order() * front.order()];
            if let Some(parent) = plan.parent(front) {
                let of_parent = &mut self.stored[parent];
                for_each_shared(front, &fronts[parent], |to, from| derivatives[to] = of_parent[from]);
                waiting_children[parent] -= 1;
                if waiting_children[parent] == 0 {
                    compact(of_parent, &fronts[parent]);
                }
            }
            let factors = &mut self.stored[index];
            expand(factors, front);
            for block in blocks(front.pivots).rev() {
                progress.proceed()?;
                self.work.differentiate(factors, &mut derivatives, front.order(), block);
            }
            if !derivatives
                .iter()
                .fold(true, |are_safe, derivative| are_safe & derivative.is_safe_derivative())
            {
                return Ok(None);
            }
            if self.rule == Pivots::Diagonal {
                squares += squared_sensitivity(factors, &derivatives, front.order(), front.pivots);
            }
            if waiting_children[index] == 0 {
                compact(&mut derivatives, front);
            }
            *factors = derivatives;
        }
        Ok(Some((Derivatives { plan, stored: self.stored }, squares)))
    }
}

impl<S: Scalar> Derivatives<'_, S> {
    #[inline(always)]
    pub(super) fn at(&self, entry: &Entry) -> S {
        let (front, offset) = self.plan.place(entry.row, entry.column);
        self.stored[front][offset]
    }
}
