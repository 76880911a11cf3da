//! The dynamic program over a tree decomposition, for the problems that have local rules.

use poly_enum::engine::{EngineOptions, Report, Solutions};

use super::diagram::{Diagram, weights_of_labels};
use super::numbers::Numbers;
use super::offer::{Case, Cost, Counted, Estimate, Offer, Planning, Want};
use crate::problem::Local;
use crate::program::{Program, Run, Sizes};
use crate::query::reduce::Reduced;
use crate::{Error, Float};

/// A program with the rules that it was planned for.
struct Planned<'c> {
    reduced: &'c Reduced<'c>,
    options: &'c EngineOptions,
    local: Local<'c>,
    /// With the auxiliary one.
    included: Vec<u32>,
    sizes: Sizes,
    is_by_size: bool,
    program: Program,
}

impl<'c> Planned<'c> {
    fn new(reduced: &'c Reduced, want: Want, rival_seconds: f64, options: &'c EngineOptions) -> Option<Self> {
        let (definition, is_by_size) = (reduced.definition(), want == Want::BySize);
        let local = definition.rules(&reduced.graph, reduced.is_partial)?;
        let included = reduced.included.iter().copied().chain(local.forced).collect();
        let most = reduced.sizes.most.or_else(|| is_by_size.then(|| definition.most_edges(&reduced.graph)));
        let sizes = Sizes { least: reduced.sizes.least.max(local.least_size), most };
        let program = Program::new(&local.graph, &*local.rules, sizes, rival_seconds, options)?;
        Some(Self { reduced, options, local, included, sizes, is_by_size, program })
    }

    fn plain_run(&self) -> Run<'_> {
        Run {
            graph: &self.local.graph,
            edges: self.reduced.graph.edges() as u32,
            labels_absent: false,
            rules: &*self.local.rules,
            included: &self.included,
            sizes: self.sizes,
            is_by_size: self.is_by_size,
            only_largest: self.reduced.is_partial.then_some(&self.reduced.graph),
            scores: None,
            most_seconds: f64::MAX,
            options: self.options,
        }
    }

    fn run_for<'r, N: Numbers>(&'r self, case: Case<'r, N>) -> Run<'r> {
        Run {
            labels_absent: case.measure.absent.is_some(),
            scores: case.measure.scores.as_deref(),
            ..self.plain_run()
        }
    }

    /// The result of `work`. Whole solutions have fewer states than partial ones, so they are tried first if there may be any.
    fn attempt<T>(
        &self,
        run: Run,
        work: impl Fn(Run) -> Result<Option<T>, Error>,
        has_solutions: impl Fn(&T) -> bool,
    ) -> Result<Option<T>, Error> {
        let (definition, graph) = (self.reduced.definition(), &self.reduced.graph);
        if self.reduced.is_partial
            && definition.obstacle(graph).is_none()
            && definition.largest_size(graph).is_none()
            && let Some(whole) = definition.rules(graph, false)
            && let Some(found) =
                work(Run { rules: &*whole.rules, only_largest: None, ..run })?.filter(has_solutions)
        {
            return Ok(Some(found));
        }
        work(run)
    }

    fn record(&self, run: Run) -> Result<Option<Solutions>, Error> {
        self.attempt(run, |run| self.program.record(run), |solutions| !solutions.is_empty())
    }
}

/// A bound on the size rules out states that the estimate knows nothing of, so the program then takes turns with other ways.
pub(super) fn total<N: Numbers>(
    case: Case<N>,
    want: Want,
    rival_seconds: f64,
) -> Option<Offer<Counted<N::Elem>>> {
    let planned = Planned::new(case.reduced, want, rival_seconds, case.options)?;
    let (detail, is_bounded) = (Some(planned.program.description()), case.reduced.sizes.most.is_some());
    let cost = if is_bounded { Cost::Turn } else { Cost::once(planned.program.seconds()) };
    let offer = Offer::new(cost, move |allowed, _| {
        let (weights, progress) = (weights_of_labels(case), &case.options.progress);
        let (evictions_before, most_seconds) =
            (progress.evictions(), allowed.filter(|_| is_bounded).map_or(f64::MAX, Estimate::seconds));
        let work = |run: Run| case.z.by_program(&planned.program, run, weights.as_deref());
        let run = Run { most_seconds, ..planned.run_for(case) };
        let Some(totals) = planned.attempt(run, work, |totals| !totals.is_empty())? else { return Ok(None) };
        let mut counted = Counted::of_sizes(
            &case.z,
            totals.into_iter().map(|total| (total.size, total.value)).collect(),
            want,
        );
        counted.report.evictions = progress.evictions() - evictions_before;
        Ok(Some(counted))
    });
    Some(Offer { detail, ..offer })
}

pub(super) fn diagram<N: Numbers>(case: Case<N>, rival_seconds: f64) -> Option<Offer<Diagram>> {
    let planned = Planned::new(case.reduced, Want::Total, rival_seconds, case.options)?;
    let detail = Some(planned.program.description());
    let offer = Offer::new(Cost::once(planned.program.seconds_to_record()), move |_, _| {
        let solutions = planned.record(planned.run_for(case))?;
        if solutions.is_none() {
            case.options.progress.record_eviction();
        }
        Ok(solutions.map(|solutions| Diagram { solutions, report: Report::default() }))
    });
    Some(Offer { detail, ..offer })
}

/// Whether a count is estimated to take at most so many `seconds`.
pub(in crate::query) fn has_program_within(reduced: &Reduced, seconds: f64, options: &EngineOptions) -> bool {
    Planned::new(reduced, Want::Total, seconds, options)
        .is_some_and(|planned| planned.program.seconds() <= seconds)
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
    let planned = may_be_quick.then(|| Planned::new(reduced, Want::Total, seconds, options)).flatten();
    let Some(planned) = planned.filter(|planned| planned.program.seconds_to_record() <= seconds) else {
        return Ok(None);
    };
    let (description, estimate) = (planned.program.description(), planned.program.seconds_to_record());
    planning.tell(format_args!("way: program, {description}, estimated at {estimate:.1e} s"));
    // The estimate may be far too low.
    planned.record(Run { most_seconds: seconds, ..planned.plain_run() })
}

/// The rank of the largest partial solutions, if that is estimated to take at most so many `seconds`.
pub(super) fn largest_rank(
    reduced: &Reduced,
    seconds: f64,
    options: &EngineOptions,
) -> Result<Option<usize>, Error> {
    let planned = Planned::new(reduced, Want::Total, seconds, options);
    let Some(planned) = planned.filter(|planned| planned.program.seconds() <= seconds) else {
        return Ok(None);
    };
    let only_largest = Some(&*reduced.graph);
    let rank = |run: Run| planned.program.rounded_total::<Float>(Run { only_largest, ..run }, None);
    let totals = planned.attempt(planned.plain_run(), rank, |totals| !totals.is_empty())?;
    Ok(totals.and_then(|totals| Some(totals.first()?.size)))
}
