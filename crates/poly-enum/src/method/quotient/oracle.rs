//! The calls of a box in one field. Every reply is kept, so that the outputs share them.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use poly_arith::Field;

use super::{QuotientBox, Reply};
use crate::{Error, InterpolationOptions};

pub(super) struct Oracle<'a, F: Field> {
    pub(super) field: &'a F,
    pub(super) options: &'a InterpolationOptions,
    black_box: &'a dyn QuotientBox<F>,
    replies: HashMap<Vec<F::Elem>, Reply<F::Elem>>,
}

impl<'a, F: Field> Oracle<'a, F> {
    pub(super) fn new(
        field: &'a F,
        black_box: &'a dyn QuotientBox<F>,
        options: &'a InterpolationOptions,
    ) -> Self {
        Self { field, options, black_box, replies: HashMap::new() }
    }

    pub(super) fn variables(&self) -> usize {
        self.black_box.variables()
    }

    /// Asks for the points that are new. The batch is filled up from `likely`.
    pub(super) fn fetch(
        &mut self,
        points: &[Vec<F::Elem>],
        likely: impl Iterator<Item = Vec<F::Elem>>,
    ) -> Result<(), Error> {
        let is_new = |point: &Vec<F::Elem>| !self.replies.contains_key(point);
        let mut batch: Vec<_> = points.iter().filter(|point| is_new(point)).cloned().collect();
        if batch.is_empty() {
            return Ok(());
        }
        self.options.progress.proceed()?;
        let spare = batch.len().next_multiple_of(self.black_box.parallel_calls().max(1)) - batch.len();
        batch.extend(likely.take(4 * spare).filter(is_new).take(spare));
        let (replies, outputs) = (self.black_box.replies(self.field, &batch)?, self.black_box.outputs());
        if replies.len() != batch.len() || replies.iter().flatten().any(|values| values.len() != outputs) {
            return Err(Error::BlackBox(format!(
                "it did not give {outputs} values for each of {} points",
                batch.len()
            )));
        }
        self.options.progress.calls.fetch_add(batch.len() as u64, Relaxed);
        let canonical =
            |values: Vec<F::Elem>| values.into_iter().map(|value| self.field.canonical(value)).collect();
        self.replies.extend(batch.into_iter().zip(replies.into_iter().map(|reply| reply.map(canonical))));
        Ok(())
    }

    pub(super) fn reply(&mut self, point: &[F::Elem]) -> Result<Reply<F::Elem>, Error> {
        self.fetch(&[point.to_vec()], std::iter::empty())?;
        Ok(self.replies[point].clone())
    }

    /// The values of one output at points that should be no poles.
    pub(super) fn values(
        &mut self,
        output: usize,
        points: &[Vec<F::Elem>],
        likely: impl Iterator<Item = Vec<F::Elem>>,
    ) -> Result<Vec<F::Elem>, Error> {
        self.fetch(points, likely)?;
        points
            .iter()
            .map(|point| Ok(self.replies[point].as_ref().ok_or(Error::Unlucky)?[output].clone()))
            .collect()
    }
}
