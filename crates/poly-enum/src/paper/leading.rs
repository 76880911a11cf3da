//! The test of Algorithm 3: the leading coefficient of a univariate restriction.

use poly_arith::Field;

use super::tree::Probe;
use crate::check::leading_weights;
use crate::sampling::Sampler;
use crate::{BlackBox, Error};

pub(super) struct Leading<E> {
    pub(super) sampler: Sampler,
    /// The interpolation weights for each degree met so far.
    weights: Vec<Vec<E>>,
}

impl<E: Clone> Leading<E> {
    pub(super) fn new(sampler: Sampler) -> Self {
        Self { sampler, weights: Vec::new() }
    }

    /// The coefficient of Yˡ when the l `forced` variables are Y, `free` are random and the rest are zero.
    /// A polynomial of degree l takes l + 1 values to determine.
    fn leading<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<E, Error> {
        let degree = forced.len();
        self.weights.resize(self.weights.len().max(degree + 1), Vec::new());
        if self.weights[degree].is_empty() {
            self.weights[degree] = leading_weights(field, degree)?;
        }
        let mut point = self.sampler.point(field, black_box.variables(), free.iter().copied());
        let at_node = |node: u64| {
            forced.iter().for_each(|&variable| point[variable as usize] = field.element(node));
            point.clone()
        };
        let points: Vec<_> = (1..=degree as u64 + 1).map(at_node).collect();
        Ok(field.dot(&self.weights[degree], &black_box.evaluate_batch(field, &points)?))
    }
}

impl<F: Field> Probe<F> for Leading<F::Elem> {
    fn has_monomial(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        free: &[u32],
        forced: &[u32],
    ) -> Result<bool, Error> {
        for _ in 0..if free.is_empty() { 1 } else { self.sampler.repeats } {
            if !field.is_zero(&self.leading(field, black_box, free, forced)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn coefficient(
        &mut self,
        field: &F,
        black_box: &impl BlackBox<F>,
        support: &[u32],
    ) -> Result<F::Elem, Error> {
        self.leading(field, black_box, &[], support)
    }
}
