//! The random points at which a result is compared with its polynomial. No decision depends on them.

use poly_arith::Field;
use rand::Rng;
use smallvec::SmallVec;

use super::decision::Decision;
use crate::Error;
use crate::check::budget;
use crate::sampling::random_point;

/// One value for each check point. The default ε needs a single one.
pub(crate) type Values<E> = SmallVec<[E; 2]>;

#[derive(Clone)]
pub(crate) struct CheckPoints<F: Field> {
    pub(crate) field: F,
    pub(crate) points: Vec<Vec<F::Elem>>,
}

impl<F: Field> CheckPoints<F> {
    /// Enough points to compare a black box with terms, for a quarter of ε. The box may break its promise, so they allow
    /// for a high degree.
    pub(crate) fn for_box(field: &F, variables: usize, epsilon: f64, rng: &mut dyn Rng) -> Self {
        let count =
            budget::points(field, budget::allowed_degree(field, variables as u64), budget::part(epsilon, 4));
        Self {
            field: field.clone(),
            points: (0..count).map(|_| random_point(field, variables, rng)).collect(),
        }
    }

    /// No points, for a run that is compared in another way or not at all.
    pub(crate) fn none(field: &F) -> Self {
        Self { field: field.clone(), points: Vec::new() }
    }

    /// The values that `value` gives for the index of each point.
    #[inline]
    pub(crate) fn each(&self, value: impl FnMut(usize) -> F::Elem) -> Values<F::Elem> {
        (0..self.points.len()).map(value).collect()
    }

    /// `weight` times the product of `edges`, at the point of this index.
    #[inline]
    pub(crate) fn term(&self, index: usize, weight: F::Elem, edges: &[u32]) -> F::Elem {
        let point = &self.points[index];
        edges.iter().fold(weight, |product, &edge| self.field.mul(&product, &point[edge as usize]))
    }

    /// The sum of the terms that agree with the first `fixed` decisions of `path`, in the order of solutions
    /// up to and including the one that the whole path leads to. `sum_of_subtree` gives the sum of the terms
    /// that agree with some decisions.
    ///
    /// A run of left edges has passed all that agrees with the decisions before it but not with those after.
    /// Each run therefore costs two such sums, and the first solutions have few runs.
    pub(crate) fn sum_through(
        &self,
        path: &[Decision],
        fixed: usize,
        mut sum_of_subtree: impl FnMut(&[Decision]) -> Result<Values<F::Elem>, Error>,
    ) -> Result<Values<F::Elem>, Error> {
        let field = &self.field;
        let mut sum = sum_of_subtree(path)?;
        let mut start = fixed;
        for run in path[fixed..].chunk_by(|a, b| a.is_taken == b.is_taken) {
            if !run[0].is_taken {
                let before = sum_of_subtree(&path[..start])?;
                let after = sum_of_subtree(&path[..start + run.len()])?;
                sum = self.each(|index| field.add(&sum[index], &field.sub(&before[index], &after[index])));
            }
            start += run.len();
        }
        Ok(sum)
    }
}
