//! The method for solutions that no determinant counts.

use std::borrow::Cow;

use poly_arith::Integers;
use poly_enum::engine::{self, EngineOptions, Report};
use rand::Rng;

use super::measure::Measure;
use super::{Query, Reduced};
use crate::frontier::{CountedPaths, EdgeValues, Instance, Paths, Plan};
use crate::permanent::{self, Permanent};
use crate::problem::Encoding;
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
    pub(super) fn total(&self) -> Z::Elem {
        match self {
            Self::Paths(paths) => paths.total(),
            Self::Diagram(diagram) => diagram.count(),
        }
    }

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
        if self.problem.root_and_direction().is_some() || is_undirected_cover && self.maximum {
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

    /// The matrix of a small bipartite graph or digraph, if its entries fit words.
    fn permanent<Z: Integers>(&self, z: &Z, graph: &Graph, weights: Option<&[Z::Elem]>) -> Option<Permanent> {
        let is_small = graph.vertices() <= 2 * permanent::ORDERS.end();
        if !is_small || !matches!(self.problem, Problem::Matchings | Problem::CycleCovers) {
            return None;
        }
        let encoding = self.problem.encoding(graph, None).ok()?;
        if encoding.form != poly_enum::Form::Determinant || !permanent::ORDERS.contains(&encoding.dimension) {
            return None;
        }
        let mut rows = vec![vec![0i64; encoding.dimension]; encoding.dimension];
        for (edge, pair) in encoding.pairs.iter().enumerate() {
            let Some((row, column, _)) = Encoding::entries(pair).next() else { continue };
            rows[row][column] = rows[row][column]
                .checked_add(weights.map_or(Some(1), |weights| z.to_i64(&weights[edge]))?)?;
        }
        Permanent::new(rows)
    }

    fn method<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        values: &EdgeValues<Z::Elem>,
        is_partial: bool,
    ) -> Result<Option<Method>, Error> {
        let has_ranks = is_partial || values.scores.is_some();
        let permanent = if has_ranks {
            None
        } else {
            self.permanent(z, &reduced.graph, values.weights.as_deref()).map(Method::Permanent)
        };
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
        options: &EngineOptions,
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

    /// The total, unless the graph is too wide for anything but the engine.
    pub(super) fn count_without_algebra<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<(Z::Elem, Report)>, Error> {
        let (values, mut total, mut report) = (measure.values_of(reduced), z.zero(), Report::default());
        // A total weight of zero would not show that no solution spans.
        for is_partial in self
            .attempts(reduced)
            .filter(|&is_partial| is_partial == reduced.is_partial || values.weights.is_none())
        {
            let Some(method) = self.method(z, reduced, &values, is_partial)? else { return Ok(None) };
            options.progress.set_expected_seconds(method.seconds());
            if measure.scores.is_none()
                && let Some(diagram) = self.diagram_if_small(z, method.seconds(), options, rng)?
            {
                let weight = |edge: u32| {
                    measure.weights.as_ref().map_or_else(|| z.one(), |weights| weights[edge as usize].clone())
                };
                return Ok(Some((diagram.fold(z, weight), diagram.report().clone())));
            }
            (total, report.evictions) = match method {
                Method::Frontier(plan) => plan.total(z, &values, options),
                Method::Permanent(permanent) => (permanent.value(z, options), 0),
            };
            options.progress.proceed()?;
            if !z.is_zero(&total) {
                break;
            }
        }
        Ok(Some((total, report)))
    }

    /// How many counts take as long as finding [all solutions](Self::whole). It is 0 unless a permanent counts them.
    pub(super) fn counts_per_whole<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        measure: &Measure<Z::Elem>,
    ) -> Result<f64, Error> {
        /// How many times as long keeping all states takes as counting them.
        const KEEPING_COST: f64 = 30.0;
        if reduced.is_partial || measure.scores.is_some() {
            return Ok(0.0);
        }
        let Some(permanent) = self.permanent(z, &reduced.graph, measure.weights_of(reduced).as_deref())
        else {
            return Ok(0.0);
        };
        let plan = self.plan(reduced, false, permanent.seconds())?;
        Ok(plan.map_or(0.0, |plan| KEEPING_COST * plan.seconds / permanent.seconds()))
    }

    /// All solutions, unless they outgrow the memory. Further counts can then stand in, but not for a measure with
    /// scores, whose best solutions would change under the constraints.
    pub(super) fn whole<Z: Integers>(
        &self,
        z: &Z,
        reduced: &Reduced,
        measure: &Measure<Z::Elem>,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Whole<Z>>, Error> {
        let values = measure.values_of(reduced);
        for is_partial in self.attempts(reduced) {
            let Some(plan) = self.plan(reduced, is_partial, f64::MAX)? else { break };
            if measure.is_plain()
                && let Some(diagram) = self.diagram_if_small(z, plan.seconds, options, rng)?
            {
                return Ok(Some(Whole::Diagram(diagram)));
            }
            let paths = plan.paths(values.scores.as_deref(), &reduced.numbers, options);
            if is_partial != reduced.is_partial && paths.as_ref().is_some_and(Paths::is_empty) {
                continue;
            }
            return match paths.and_then(|paths| paths.counted(z, plan.weights(z, &values), options.memory)) {
                Some(paths) => Ok(Some(Whole::Paths(paths))),
                None if values.scores.is_some() => Err(poly_enum::Error::MemoryLimit(options.memory).into()),
                None => {
                    options.progress.record_eviction();
                    Ok(None)
                }
            };
        }
        if !measure.is_plain() || self.problem == Problem::UndirectedCycleCovers && !self.maximum {
            return Ok(None);
        }
        Ok(self.compile(z, options, rng)?.map(Whole::Diagram))
    }
}
