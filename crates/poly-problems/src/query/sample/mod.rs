//! Exactly uniform solutions.

mod dimers;
mod dominators;
mod wilson;

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{Options, Report};
use rand::Rng;

use super::{Query, Reduced};
use crate::{Error, Problem};

impl Query<'_> {
    /// Calls `visitor` on independent, exactly uniform solutions until it breaks, or never if there is none.
    ///
    /// It takes polynomial time wherever [`count`](Self::count) does. If all states are needed and outgrow the
    /// memory, each sample falls back on one count for each edge.
    ///
    /// # Errors
    /// As [`count`](Self::count).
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
            return self.by_walks(z, &reduced, options, rng, visitor);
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
        if let Some(whole) = self.whole(z, &reduced, options, rng)? {
            while whole.sample(rng).is_some_and(|edges| visitor(&edges).is_continue()) {}
            return Ok(whole.report());
        }
        let mut shared = options.clone();
        for sample in 1.. {
            shared.epsilon =
                (options.epsilon * 0.6 / f64::from(sample).powi(2) / (self.graph.edges() + 1) as f64)
                    .max(f64::MIN_POSITIVE);
            if self.by_counting(z, &shared, rng, &mut report)?.is_none_or(|edges| visitor(&edges).is_break())
            {
                break;
            }
        }
        Ok(report)
    }

    /// Trees and arborescences. Walks are slow on a long, narrow graph, which has few states instead, and a digraph
    /// may trap them.
    fn by_walks<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        options: &Options,
        rng: &mut dyn Rng,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let (walks, mut report) = (wilson::Walks::new(self.problem, &reduced.graph), Report::default());
        let edges = reduced.graph.edges() as u64 + 8;
        let walk = |steps: u64, rng: &mut dyn Rng| {
            walks
                .sample(steps, rng)
                .map(|edges| edges.into_iter().map(|edge| reduced.numbers[edge as usize]).collect::<Vec<_>>())
        };
        while let Some(tree) = walk(200 * edges, rng) {
            if visitor(&tree).is_break() {
                return Ok(report);
            }
        }
        let paths = self.narrow(reduced, options)?.and_then(|paths| paths.counted(z, options.memory));
        // On an undirected graph the expected number of steps is below 2·n·m.
        let steps = 64 * (reduced.graph.vertices() as u64 + 8) * edges;
        loop {
            let mut tree = match &paths {
                Some(paths) => paths.sample(rng),
                None => walk(steps, rng),
            };
            if tree.is_none() {
                tree = self.by_counting(z, options, rng, &mut report)?;
            }
            if tree.is_none_or(|tree| visitor(&tree).is_break()) {
                return Ok(report);
            }
        }
    }

    /// Draws a rank, and finds its solution by deciding one edge after another.
    fn by_counting<Z: Integers>(
        &self,
        z: &Z,
        options: &Options,
        rng: &mut dyn Rng,
        report: &mut Report,
    ) -> Result<Option<Vec<u32>>, Error> {
        let size = self.solution_size(options, rng)?;
        let total = self.count_of_size(z, size, options, rng, report)?;
        let Some(mut rank) = z.random_below(&total, rng) else { return Ok(None) };
        let mut decided = self.clone();
        for edge in 0..self.graph.edges() as u32 {
            let with = decided.clone().include(&[edge]);
            let count = with.count_of_size(z, size, options, rng, report)?;
            (decided, rank) =
                if rank < count { (with, rank) } else { (decided.exclude(&[edge]), z.sub(&rank, &count)) };
        }
        Ok(Some(decided.included))
    }
}
