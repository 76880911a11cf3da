//! The dynamic program over a tree decomposition, for the problems that have local rules.

use std::borrow::Cow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report, Solutions};

use super::diagram::{Diagram, weights_of_labels};
use super::offer::{Case, Cost, Counted, Offer, Planning};
use crate::program::rules::Rules;
use crate::program::{Program, Run};
use crate::query::reduce::Reduced;
use crate::{Error, Graph};

/// A program with the rules that it was planned for.
struct Planned<'c> {
    reduced: &'c Reduced<'c>,
    options: &'c EngineOptions,
    graph: Cow<'c, Graph>,
    rules: Box<dyn Rules>,
    program: Program,
}

impl<'c> Planned<'c> {
    fn new(reduced: &'c Reduced, rival_seconds: f64, options: &'c EngineOptions) -> Option<Self> {
        let (graph, rules) =
            reduced.definition().rules(&reduced.graph, reduced.is_partial, &reduced.included)?;
        let program = Program::new(&graph, &*rules, rival_seconds, options)?;
        Some(Self { reduced, options, graph, rules, program })
    }

    /// The result of `work`. Whole solutions have fewer states than partial ones, so they are tried first if there may be any.
    fn attempt<T>(
        &self,
        scores: Option<&[i128]>,
        work: impl Fn(Run) -> Result<Option<T>, Error>,
        has_solutions: impl Fn(&T) -> bool,
    ) -> Result<Option<T>, Error> {
        let Reduced { graph, is_partial, included, .. } = self.reduced;
        let run = Run {
            graph: &self.graph,
            rules: &*self.rules,
            only_largest: *is_partial,
            scores,
            options: self.options,
        };
        let definition = self.reduced.definition();
        if *is_partial
            && definition.obstacle(graph).is_none()
            && definition.largest_size(graph).is_none()
            && let Some((_, rules)) = definition.rules(graph, false, included)
            && let Some(found) =
                work(Run { rules: &*rules, only_largest: false, ..run })?.filter(has_solutions)
        {
            return Ok(Some(found));
        }
        work(run)
    }

    fn record(&self, scores: Option<&[i128]>) -> Result<Option<Solutions>, Error> {
        self.attempt(scores, |run| self.program.record(run), |solutions| !solutions.is_empty())
    }
}

pub(super) fn total<Z: Integers>(case: Case<Z>, rival_seconds: f64) -> Option<Offer<Counted<Z::Elem>>> {
    let planned = Planned::new(case.reduced, rival_seconds, case.options)?;
    let detail = Some(planned.program.description());
    let offer = Offer::new(Cost::once(planned.program.seconds()), move |_, _| {
        let (weights, progress) = (weights_of_labels(case), &case.options.progress);
        let (evictions_before, scores) = (progress.evictions(), case.measure.scores.as_deref());
        let total = planned.attempt(
            scores,
            |run| planned.program.total(run, &case.z, weights.as_deref()),
            |_| true,
        )?;
        let mut counted = Counted::new(total.map_or_else(|| case.z.zero(), |total| total.value), Vec::new());
        counted.report.evictions = progress.evictions() - evictions_before;
        Ok(Some(counted))
    });
    Some(Offer { detail, ..offer })
}

pub(super) fn diagram<Z: Integers>(case: Case<Z>, rival_seconds: f64) -> Option<Offer<Diagram>> {
    let planned = Planned::new(case.reduced, rival_seconds, case.options)?;
    let detail = Some(planned.program.description());
    let offer = Offer::new(Cost::once(planned.program.seconds_to_record()), move |_, _| {
        let solutions = planned.record(case.measure.scores.as_deref())?;
        if solutions.is_none() {
            case.options.progress.record_eviction();
        }
        Ok(solutions.map(|solutions| Diagram { solutions, report: Report::default() }))
    });
    Some(Offer { detail, ..offer })
}

/// Whether a count is estimated to take at most so many `seconds`.
pub(in crate::query) fn has_program_within(reduced: &Reduced, seconds: f64, options: &EngineOptions) -> bool {
    Planned::new(reduced, seconds, options).is_some_and(|planned| planned.program.seconds() <= seconds)
}

/// All solutions, if they are estimated to take at most so many `seconds` and fit the memory.
pub(in crate::query) fn record_within(
    reduced: &Reduced,
    seconds: f64,
    options: &EngineOptions,
    planning: Planning,
) -> Result<Option<Solutions>, Error> {
    /// No program takes less for each edge, so there is no need to look for one.
    const LEAST_SECONDS_PER_EDGE: f64 = 1e-6;
    let may_be_quick = seconds >= LEAST_SECONDS_PER_EDGE * reduced.graph.edges() as f64;
    let planned = may_be_quick.then(|| Planned::new(reduced, seconds, options)).flatten();
    let Some(planned) = planned.filter(|planned| planned.program.seconds_to_record() <= seconds) else {
        return Ok(None);
    };
    let (description, estimate) = (planned.program.description(), planned.program.seconds_to_record());
    planning.tell(format_args!("way: program, {description}, estimated at {estimate:.1e} s"));
    planned.record(None)
}

/// The size of the largest partial solutions, if that is estimated to take at most so many `seconds`.
pub(super) fn largest_size<Z: Integers>(case: Case<Z>, seconds: f64) -> Result<Option<usize>, Error> {
    let planned = Planned::new(case.reduced, seconds, case.options);
    let Some(planned) = planned.filter(|planned| planned.program.seconds() <= seconds) else {
        return Ok(None);
    };
    let size = |run: Run| planned.program.total(Run { only_largest: true, ..run }, &case.z, None);
    Ok(planned.attempt(None, size, |_| true)?.map(|total| total.size))
}
