//! Spanning trees and arborescences: by random walks, and by other means where those are slow.

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::Visitor;
use super::wilson::Walks;
use crate::problem::parent_and_child;
use crate::query::measure::Measure;
use crate::query::{Query, Reduced};
use crate::{Error, Problem};

/// The steps for each edge after which walks count as slow.
const PATIENCE: u64 = 200;

impl Query<'_> {
    /// There must be a spanning solution.
    pub(super) fn sample_trees<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: Visitor,
    ) -> Result<Report, Error> {
        if let Problem::ArborescencesOfAnyRoot { towards } = self.problem {
            return self.sample_any_root(z, towards, measure, options, rng, visitor);
        }
        let (walks, mut report) =
            (Walks::new(z, self.problem, &reduced.graph, measure.weights_of(reduced)), Report::default());
        let edges = reduced.graph.edges() as u64 + 8;
        while let Some(tree) = walks.sample(PATIENCE * edges, rng) {
            if visitor(&reduced.original(tree)).is_break() {
                return Ok(report);
            }
        }
        // A long, narrow graph has few states.
        let paths = self
            .narrow(reduced, options)?
            .and_then(|paths| paths.counted(z, measure.weights_of(reduced), options.memory));
        // Without weights and directions, the expected number of steps is below 2·n·m. With them, walks may be trapped.
        let per_vertex = if measure.is_plain() && self.problem == Problem::Trees { 64 } else { 4 };
        let steps = per_vertex * (reduced.graph.vertices() as u64 + 8) * edges;
        loop {
            let mut tree = match &paths {
                Some(paths) => paths.sample(rng),
                None => walks.sample(steps, rng).map(|tree| reduced.original(tree)),
            };
            if tree.is_none() {
                tree = self.by_counting(z, measure, options, rng, &mut report)?;
            }
            if tree.is_none_or(|tree| visitor(&tree).is_break()) {
                return Ok(report);
            }
        }
    }

    /// Draws the root first. A vertex is the root of the solutions that give it no parent.
    fn sample_any_root<Z: Integers>(
        &self,
        z: &Z,
        towards: bool,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        visitor: Visitor,
    ) -> Result<Report, Error> {
        let (totals, report) = self.marginals_in(z, measure, options, rng)?;
        let mut as_root = vec![totals.total.clone(); self.graph.vertices()];
        for (ends, marginal) in self.graph.all_ends().zip(&totals.marginals) {
            let share = &mut as_root[parent_and_child(ends, towards).1 as usize];
            *share = z.sub(share, marginal);
        }
        let mut flow = std::ops::ControlFlow::Continue(());
        while let Some(mut rank) = z.random_below(&totals.total, rng).filter(|_| flow.is_continue()) {
            let holds_rank = |share: &Z::Elem| {
                rank = z.sub(&rank, share);
                z.is_negative(&rank)
            };
            let root = as_root.iter().position(holds_rank).expect("the shares add up to the total") as u32;
            let rooted = Query { problem: Problem::Arborescences { root, towards }, ..self.clone() };
            rooted.sample_in(z, measure, options, rng, &mut |tree| {
                flow = visitor(tree);
                std::ops::ControlFlow::Break(())
            })?;
        }
        Ok(report)
    }
}
