//! Counts and marginals: by a determinant where all terms have one sign, and otherwise as `hard` chooses.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::Algorithm;
use poly_enum::engine::{self, EngineOptions, Report};
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;
use rand::Rng;

use super::hard::without_cycle_covers;
use super::measure::Measure;
use super::{Query, Totals};
use crate::{Error, Problem};

impl Query<'_> {
    /// The exact number of solutions.
    ///
    /// Trees, forests, arborescences and the perfect matchings of a planar graph take polynomial time, on the
    /// current rayon pool. The rest take time exponential in the width of the graph, by dynamic programming within
    /// `options.memory`, by Ryser's formula or on the diagram, whichever is estimated to be fastest.
    ///
    /// # Errors
    /// Those of [`pencil`](Self::pencil) and of [`engine::count`].
    pub fn count<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Z::Elem, Report), Error> {
        self.count_in(integers, &Measure::plain(), options, &mut rng)
    }

    /// For each edge, the number of solutions through it. If all states are needed and outgrow the memory,
    /// this falls back on one count for each edge.
    ///
    /// # Errors
    /// As [`count`](Self::count).
    pub fn marginals<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Vec<Z::Elem>, Report), Error> {
        let (totals, report) = self.marginals_in(integers, &Measure::plain(), options, &mut rng)?;
        Ok((totals.marginals, report))
    }

    pub(super) fn count_in<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Z::Elem, Report), Error> {
        options.progress.proceed()?;
        let Some(reduced) = self.reduce()? else { return Ok((z.zero(), Report::default())) };
        if let Some(spanning) = self.spanning_branchings(&reduced)? {
            return spanning.query().count_in(z, measure, options, rng);
        }
        if !self.is_narrow_pfaffian(&reduced)?
            && let Some(determinant) = self.determinant(z, &reduced, measure, options)?
        {
            return Ok((measure.answer(z, determinant.total), Report::default()));
        }
        if let Some(counted) = self.count_without_algebra(z, &reduced, measure, options, rng)? {
            return Ok(counted);
        }
        if self.problem == Problem::UndirectedCycleCovers {
            return self.count_undirected_covers(z, measure, options, rng);
        }
        let pencil = self.pencil(options, rng)?;
        let Some(weights) = &measure.weights else { return Ok(engine::count(z, &pencil, options, rng)?) };
        let diagram = engine::compile(z, &pencil, options, rng)?;
        Ok((diagram.fold(z, |edge| weights[edge as usize].clone()), diagram.report().clone()))
    }

    /// The totals are in the units of the measure.
    pub(super) fn marginals_in<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Totals<Z::Elem>, Report), Error> {
        let (edges, mut report) = (self.graph.edges(), Report::default());
        let mut totals = Totals::whole(z.zero(), vec![z.zero(); edges]);
        let Some(reduced) = self.reduce()? else { return Ok((totals, report)) };
        if let Some(spanning) = self.spanning_branchings(&reduced)? {
            return spanning.query().marginals_in(z, measure, options, rng);
        }
        if let Some(determinant) = self.determinant(z, &reduced, measure, options)? {
            if let Some(marginals) = determinant.marginals(z, options.threads) {
                for (&edge, marginal) in reduced.numbers.iter().zip(marginals) {
                    totals.marginals[edge as usize] = measure.answer(z, marginal);
                }
                return Ok((Totals { total: measure.answer(z, determinant.total), ..totals }, report));
            }
        } else if self.counts_per_whole(z, &reduced, measure)? < edges as f64
            && let Some(whole) = self.whole(z, &reduced, measure, options, rng)?
        {
            return Ok((Totals::whole(whole.total(), whole.marginals(edges)), whole.report()));
        }
        let mut shared = options.clone();
        shared.epsilon = (options.epsilon / (edges + 2) as f64).max(f64::MIN_POSITIVE);
        let size = self.solution_size(&shared, rng)?;
        totals.total = self.count_of_size(z, measure, size, &shared, rng, &mut report)?;
        for (marginal, edge) in totals.marginals.iter_mut().zip(0..) {
            *marginal =
                self.clone().include(&[edge]).count_of_size(z, measure, size, &shared, rng, &mut report)?;
        }
        Ok((totals, report))
    }

    /// The size of the solutions, if that depends on the constraints and there are any.
    pub(super) fn solution_size(
        &self,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<usize>, Error> {
        let Some(reduced) = self.maximum.then(|| self.reduce()).transpose()?.flatten() else {
            return Ok(None);
        };
        if let Some(spanning) = self.spanning_branchings(&reduced)? {
            return Ok(Some(spanning.query().graph.vertices() - 1));
        }
        let (problem, graph) = without_cycle_covers(self.problem, &reduced.graph)?;
        Ok(match problem {
            Problem::Trees => Some(graph.vertices() - 1),
            Problem::Matchings => {
                let mates = matching::largest(&Adjacency::undirected(&graph));
                Some(mates.iter().filter(|&&mate| mate != matching::NONE).count() / 2)
            }
            _ => match self.narrow(&reduced, options)? {
                Some(paths) => paths.first_size(),
                None => self.list(options, rng)?.next().transpose()?.map(|edges| edges.len()),
            },
        })
    }

    /// The count, or zero if the constraints have made the largest solutions smaller than `size`.
    pub(super) fn count_of_size<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        size: Option<usize>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
        report: &mut Report,
    ) -> Result<Z::Elem, Error> {
        if self.solution_size(options, rng)? != size {
            return Ok(z.zero());
        }
        let (count, run) = self.count_in(z, measure, options, rng)?;
        report.absorb(&run);
        Ok(count)
    }

    /// By listing them, for a graph that is too wide for a frontier.
    fn count_undirected_covers<Z: Integers>(
        &self,
        z: &Z,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<(Z::Elem, Report), Error> {
        let (mut general, mut report, mut total) =
            (poly_enum::InterpolationOptions::default(), Report::default(), z.zero());
        (general.epsilon, report.error_bound) = (options.epsilon, options.epsilon);
        general.progress = options.progress.clone();
        let _ = self.list_by(z, Algorithm::BenOrTiwari, &general, rng, &mut |edges| {
            let lone_edges = (self.graph.vertices() - edges.len()) as u64;
            let units =
                measure.scale.as_ref().map_or_else(|| z.one(), |scale| z.pow(&scale.value, lone_edges));
            let weights =
                measure.weights.iter().flat_map(|weights| edges.iter().map(|&edge| &weights[edge as usize]));
            total = z.add(&total, &weights.fold(units, |product, weight| z.mul(&product, weight)));
            ControlFlow::Continue(())
        })?;
        Ok((total, report))
    }
}
