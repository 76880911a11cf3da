//! The method for solutions that no determinant counts.

use std::borrow::Cow;

use poly_arith::Integers;
use poly_enum::engine::{self, Options, Report};
use rand::Rng;

use super::{Query, Reduced};
use crate::frontier::{CountedPaths, Instance, Plan};
use crate::permanent::{self, Permanent};
use crate::{Error, Graph, Problem};

/// A way to count without algebra.
enum Method {
    Frontier(Plan),
    Permanent(Permanent),
}

impl Method {
    fn seconds(&self) -> f64 {
        match self {
            Self::Frontier(plan) => plan.seconds,
            Self::Permanent(permanent) => permanent.seconds(),
        }
    }
}

/// All solutions at once, for marginals and samples.
pub(super) enum Whole<Z: Integers> {
    Paths(CountedPaths<Z>),
    Diagram(engine::Compiled<Z>),
}

impl<Z: Integers> Whole<Z> {
    pub(super) fn marginals(&self, edges: usize) -> Vec<Z::Elem> {
        match self {
            Self::Paths(paths) => paths.marginals(edges),
            Self::Diagram(diagram) => diagram.marginals(),
        }
    }

    pub(super) fn sample(&self, rng: &mut dyn Rng) -> Option<Vec<u32>> {
        match self {
            Self::Paths(paths) => paths.sample(rng),
            Self::Diagram(diagram) => diagram.sample(rng),
        }
    }

    pub(super) fn report(&self) -> Report {
        match self {
            Self::Paths(_) => Report::default(),
            Self::Diagram(diagram) => diagram.report().clone(),
        }
    }
}

/// A cycle cover is a perfect matching of the tails with the heads. Other problems stay as they are.
pub(super) fn without_cycle_covers(
    problem: Problem,
    graph: &Graph,
) -> Result<(Problem, Cow<'_, Graph>), Error> {
    if problem != Problem::CycleCovers {
        return Ok((problem, Cow::Borrowed(graph)));
    }
    let vertices = graph.vertices() as u32;
    let double = Graph::from_edges(2 * vertices, graph.all_ends().map(|ends| [ends[0], vertices + ends[1]]))?;
    Ok((Problem::Matchings, Cow::Owned(double)))
}

impl Query<'_> {
    /// The kinds of solutions to try in turn, until there are some: whether they are partial. Spanning ones have
    /// fewer states.
    pub(super) fn attempts(&self, reduced: &Reduced) -> impl Iterator<Item = bool> + use<> {
        let may_span = self.problem.obstacle(&reduced.graph).is_none();
        may_span.then_some(false).into_iter().chain(reduced.is_partial.then_some(true))
    }

    /// A frontier for the problem, if it has one and the graph is narrow enough.
    pub(super) fn plan(
        &self,
        reduced: &Reduced,
        is_partial: bool,
        rival_seconds: f64,
    ) -> Result<Option<Plan>, Error> {
        let is_undirected_cover = self.problem == Problem::UndirectedCycleCovers;
        if matches!(self.problem, Problem::Arborescences { .. }) || is_undirected_cover && self.maximum {
            return Ok(None);
        }
        let (problem, graph) = without_cycle_covers(self.problem, &reduced.graph)?;
        let included: Vec<u32> = self
            .included
            .iter()
            .filter_map(|edge| Some(reduced.numbers.binary_search(edge).ok()? as u32))
            .collect();
        Ok(Plan::new(Instance { problem, graph: &graph, is_partial, included: &included }, rival_seconds))
    }

    /// The matrix of a small bipartite graph or digraph.
    fn permanent(&self, graph: &Graph) -> Result<Option<Permanent>, Error> {
        if !matches!(self.problem, Problem::Matchings | Problem::CycleCovers)
            || graph.vertices() > 2 * permanent::ORDERS.end()
        {
            return Ok(None);
        }
        let encoding = self.problem.encoding(graph, None)?;
        if encoding.form != poly_enum::Form::Determinant || !permanent::ORDERS.contains(&encoding.dimension) {
            return Ok(None);
        }
        let mut rows = vec![vec![0; encoding.dimension]; encoding.dimension];
        encoding
            .pairs
            .iter()
            .flat_map(crate::problem::Encoding::entries)
            .for_each(|(row, column, _)| rows[row][column] += 1);
        Ok(Permanent::new(rows))
    }

    fn method(&self, reduced: &Reduced, is_partial: bool) -> Result<Option<Method>, Error> {
        let permanent =
            if is_partial { None } else { self.permanent(&reduced.graph)?.map(Method::Permanent) };
        let plan = self.plan(reduced, is_partial, permanent.as_ref().map_or(f64::MAX, Method::seconds))?;
        Ok(permanent
            .into_iter()
            .chain(plan.map(Method::Frontier))
            .min_by(|a, b| a.seconds().total_cmp(&b.seconds())))
    }

    /// The engine meets no dead ends, so it can finish a wide graph with few solutions. It gets about 2% of the time of a
    /// long count, measured in the memory that it fills.
    fn diagram_if_small<Z: Integers>(
        &self,
        z: &Z,
        rival_seconds: f64,
        options: &Options,
        rng: &mut dyn Rng,
    ) -> Result<Option<engine::Compiled<Z>>, Error> {
        const LONG_SECONDS: f64 = 5.0;
        const BYTES_PER_SECOND: f64 = 5e5;
        if rival_seconds < LONG_SECONDS || self.problem == Problem::UndirectedCycleCovers {
            return Ok(None);
        }
        let mut limited = options.clone();
        limited.memory = options.memory.min((rival_seconds * BYTES_PER_SECOND) as u64);
        match self.compile(z, &limited, rng) {
            Err(Error::Enumeration(poly_enum::Error::TooLarge { .. })) => Ok(None),
            outcome => outcome,
        }
    }

    /// The count, unless the graph is too wide for anything but the engine.
    pub(super) fn count_without_algebra<Z: Integers>(
        &self,
        z: &Z,
        options: &Options,
        rng: &mut dyn Rng,
    ) -> Result<Option<(Z::Elem, Report)>, Error> {
        let (mut count, mut report) = (z.zero(), Report::default());
        let Some(reduced) = self.reduce()? else { return Ok(Some((count, report))) };
        for is_partial in self.attempts(&reduced) {
            let Some(method) = self.method(&reduced, is_partial)? else { return Ok(None) };
            options.progress.set_expected_seconds(method.seconds());
            if let Some(diagram) = self.diagram_if_small(z, method.seconds(), options, rng)? {
                return Ok(Some((diagram.count(), diagram.report().clone())));
            }
            (count, report.evictions) = match method {
                Method::Frontier(plan) => plan.count(z, options),
                Method::Permanent(permanent) => (permanent.value(z, options), 0),
            };
            if !z.is_zero(&count) {
                break;
            }
        }
        Ok(Some((count, report)))
    }

    /// All solutions, unless they outgrow the memory.
    pub(super) fn whole<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        options: &Options,
        rng: &mut dyn Rng,
    ) -> Result<Option<Whole<Z>>, Error> {
        for is_partial in self.attempts(reduced) {
            let Some(plan) = self.plan(reduced, is_partial, f64::MAX)? else { break };
            if let Some(diagram) = self.diagram_if_small(z, plan.seconds, options, rng)? {
                return Ok(Some(Whole::Diagram(diagram)));
            }
            let Some(mut paths) = plan.paths(options) else {
                options.progress.record_eviction();
                return Ok(None);
            };
            if is_partial || !reduced.is_partial || !paths.is_empty() {
                paths.renumber(&reduced.numbers);
                return Ok(paths.counted(z, options.memory).map(Whole::Paths));
            }
        }
        if self.problem == Problem::UndirectedCycleCovers && !self.maximum {
            return Ok(None);
        }
        Ok(self.compile(z, options, rng)?.map(Whole::Diagram))
    }
}
