//! Exactly uniform solutions.

mod dimers;
mod wilson;

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{Options, Report};
use rand::Rng;

use super::Query;
use crate::{Error, Problem};

impl Query<'_> {
    /// Calls `visitor` on independent, exactly uniform solutions until it breaks, or never if there is none.
    ///
    /// It takes polynomial time wherever [`count`](Self::count) does. If a diagram is needed and outgrows the
    /// memory, each sample falls back on one count for each edge.
    ///
    /// # Errors
    /// As [`count`](Self::count), and for undirected cycle covers.
    pub fn sample<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &Options,
        mut rng: &mut R,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (z, rng, mut report): (_, &mut dyn Rng, _) = (integers, &mut rng, Report::default());
        let Some(reduced) = self.reduce()?.filter(|_| self.obstacle().is_none()) else { return Ok(report) };
        let renumbered = |edges: Vec<u32>| {
            edges.into_iter().map(|edge| reduced.numbers[edge as usize]).collect::<Vec<_>>()
        };
        if matches!(self.problem, Problem::Trees | Problem::Arborescences { .. })
            && self.problem.obstacle(&reduced.graph).is_none()
        {
            let walks = wilson::Walks::new(self.problem, &reduced.graph);
            while visitor(
                &walks
                    .sample(rng)
                    .map(renumbered)
                    .map_or_else(|| self.by_counting(z, options, rng, &mut report), Ok)?,
            )
            .is_continue()
            {}
            return Ok(report);
        }
        if self.problem == Problem::Matchings
            && let Some((.., count)) = self.by_determinant(z, options)?
        {
            let dimers = dimers::Dimers::new(*z, &reduced.graph).filter(|_| !z.is_zero(&count));
            while dimers.as_ref().is_some_and(|dimers| visitor(&renumbered(dimers.sample(rng))).is_continue())
            {
            }
            return Ok(report);
        }
        if let Some(compiled) = self.compile(z, options, rng)? {
            while compiled.sample(rng).is_some_and(|edges| visitor(&edges).is_continue()) {}
            return Ok(compiled.report().clone());
        }
        let mut shared = options.clone();
        for sample in 1.. {
            shared.epsilon =
                (options.epsilon * 0.6 / f64::from(sample).powi(2) / (self.graph.edges() + 1) as f64)
                    .max(f64::MIN_POSITIVE);
            if visitor(&self.by_counting(z, &shared, rng, &mut report)?).is_break() {
                break;
            }
        }
        Ok(report)
    }

    /// Draws a rank, and finds its solution by deciding one edge after another. There must be a solution.
    fn by_counting<Z: Integers>(
        &self,
        z: &Z,
        options: &Options,
        rng: &mut dyn Rng,
        report: &mut Report,
    ) -> Result<Vec<u32>, Error> {
        let size = self.solution_size(options, rng)?;
        let total = self.count_of_size(z, size, options, rng, report)?;
        let (mut rank, mut decided) =
            (z.random_below(&total, rng).ok_or(poly_enum::Error::Unlucky)?, self.clone());
        for edge in 0..self.graph.edges() as u32 {
            let with = decided.clone().include(&[edge]);
            let count = with.count_of_size(z, size, options, rng, report)?;
            (decided, rank) =
                if rank < count { (with, rank) } else { (decided.exclude(&[edge]), z.sub(&rank, &count)) };
        }
        Ok(decided.included)
    }
}
