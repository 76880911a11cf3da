//! Solutions with exactly the right chances.

mod dimers;
mod dominators;
mod trees;
mod wilson;

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::Query;
use super::measure::Measure;
use crate::{Error, Problem};

type Visitor<'a> = &'a mut dyn FnMut(&[u32]) -> ControlFlow<()>;

/// Roughly the cost of a sample from permanents, in counts of the whole graph.
const COUNTS_PER_SAMPLE: f64 = 20.0;

impl Query<'_> {
    /// Calls `visitor` on independent, exactly uniform solutions until it breaks, or never if there is none.
    ///
    /// It takes polynomial time wherever [`count`](Self::count) does. If all states are needed and outgrow the
    /// memory, each sample falls back on a few counts for each of its edges.
    ///
    /// # Errors
    /// As [`count`](Self::count).
    pub fn sample<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        mut rng: &mut R,
        mut visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        self.sample_in(integers, &Measure::plain(), options, &mut rng, &mut visitor)
    }

    /// The edges that are not excluded must have positive weights.
    pub(super) fn sample_in<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: Visitor,
    ) -> Result<Report, Error> {
        let mut report = Report::default();
        let Some(reduced) = self.reduce()?.filter(|_| self.obstacle().is_none()) else { return Ok(report) };
        if let Some(spanning) = self.spanning_branchings(&reduced)? {
            return spanning.query().sample_in(z, measure, options, rng, visitor);
        }
        let mut whole_at = None;
        let is_tree = self.problem == Problem::Trees || self.problem.root_and_direction().is_some();
        if is_tree && self.problem.obstacle(&reduced.graph).is_none() {
            if measure.digit.is_none() {
                return self.sample_trees(z, &reduced, measure, options, rng, visitor);
            }
        } else if self.problem == Problem::Matchings
            && let Some(determinant) = self.determinant(z, &reduced, measure, options)?
        {
            let dimers = dimers::Dimers::new(*z, &reduced.graph, measure.weights_of(&reduced));
            if let Some(dimers) = dimers.filter(|_| !z.is_zero(&determinant.total)) {
                while visitor(&reduced.original(dimers.sample(rng))).is_continue() {}
            }
            return Ok(report);
        } else {
            // How many samples are wanted is not known, so counts serve until they have cost as much as all states would.
            whole_at = Some(1 + (self.counts_per_whole(z, &reduced, measure)? / COUNTS_PER_SAMPLE) as u64);
        }
        let mut shared = options.clone();
        for sample in 1.. {
            if whole_at == Some(sample)
                && let Some(whole) = self.whole(z, &reduced, measure, options, rng)?
            {
                while whole.sample(rng).is_some_and(|edges| visitor(&edges).is_continue()) {}
                report.absorb(&whole.report());
                break;
            }
            // No sample takes more than two counts for each edge, and one more.
            let share = 0.3 / (sample as f64).powi(2) / (self.graph.edges() + 1) as f64;
            shared.epsilon = (options.epsilon * share).max(f64::MIN_POSITIVE);
            let found = self.by_counting(z, measure, &shared, rng, &mut report)?;
            if found.is_none_or(|edges| visitor(&edges).is_break()) {
                break;
            }
        }
        Ok(report)
    }

    /// Draws a rank, and finds its solution edge by edge. The solutions that skip more of the next edges rank lower,
    /// and how many this one skips is found by doubling and then halving.
    fn by_counting<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        report: &mut Report,
    ) -> Result<Option<Vec<u32>>, Error> {
        let size = self.solution_size(options, rng)?;
        let total = self.count_of_size(z, measure, size, options, rng, report)?;
        let Some(mut rank) = z.random_below(&total, rng) else { return Ok(None) };
        let edges: Vec<u32> = (0..self.graph.edges() as u32).collect();
        let (mut decided, mut rest) = (self.clone(), &edges[..]);
        while !rest.is_empty() {
            // The solution skips at least `low` edges and fewer than `high`, and `below` solutions skip that many.
            let (mut low, mut high, mut below) = (0, rest.len() + 1, z.zero());
            while high - low > 1 {
                let skipped = (2 * low + 1).min((low + high) / 2);
                let count = decided
                    .clone()
                    .exclude(&rest[..skipped])
                    .count_of_size(z, measure, size, options, rng, report)?;
                if rank < count {
                    low = skipped;
                } else {
                    (high, below) = (skipped, count);
                }
            }
            let (settled, later) = rest.split_at(high.min(rest.len()));
            (decided, rest) = (decided.exclude(&settled[..low]).include(&settled[low..]), later);
            rank = z.sub(&rank, &below);
        }
        Ok(Some(decided.included))
    }
}
