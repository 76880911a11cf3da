//! The engine, for the problems that have a pencil. It meets no dead ends, so its time goes by the solutions rather than by the
//! width of the graph, and cannot be foreseen.

use poly_enum::Pencil;
use poly_enum::engine::{self, EngineOptions};
use rand::Rng;

use super::diagram::{self, Diagram};
use super::numbers::Numbers;
use super::offer::{Case, Cost, Counted, Estimate, Offer};
use crate::Error;
use crate::problem::Polynomial;

pub(super) fn applies<N: Numbers>(case: Case<N>) -> bool {
    case.measure.scores.is_none()
        && case.measure.absent.is_none()
        && case.reduced.polynomial() == Polynomial::Pencil
}

fn pencil<N: Numbers>(case: Case<N>, rng: &mut dyn Rng) -> Result<Pencil, Error> {
    case.reduced.pencil(0.., case.reduced.graph.edges(), case.options, rng)
}

/// There is none if it outgrows the memory of these `options`.
fn compile<N: Numbers>(
    case: Case<N>,
    options: &EngineOptions,
    rng: &mut dyn Rng,
) -> Result<Option<Diagram>, Error> {
    match engine::all_solutions(&case.z.integers(), &pencil(case, rng)?, options, rng) {
        Ok((solutions, _, report)) => Ok(Some(Diagram { solutions, report })),
        Err(poly_enum::Error::MemoryLimit(_)) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// It may finish a wide graph with few solutions. It gets about 2% of the time of a long count, measured in the memory that
/// it fills.
pub(super) fn short_try<N: Numbers>(case: Case<N>) -> Option<Offer<Diagram>> {
    const LONG_SECONDS: f64 = 5.0;
    const BYTES_PER_SECOND: f64 = 5e5;
    let offer = Offer::new(Cost::Trial { from_seconds: LONG_SECONDS }, move |best, rng| {
        let mut limited = case.options.clone();
        limited.memory = limited.memory.min((best.map_or(0.0, Estimate::seconds) * BYTES_PER_SECOND) as u64);
        match compile(case, &limited, rng) {
            Err(Error::Enumeration(poly_enum::Error::TooLarge { .. })) => Ok(None),
            outcome => outcome,
        }
    });
    applies(case).then_some(offer)
}

/// A count without weights keeps within the memory by forgetting.
pub(super) fn total<N: Numbers>(case: Case<N>) -> Option<Offer<Counted<N::Elem>>> {
    if case.measure.weights.is_some() {
        return diagram(case)?.and_then(diagram::total(case));
    }
    applies(case).then(|| {
        Offer::new(Cost::LastResort, move |_, rng| {
            let (total, report) = engine::count(&case.z.integers(), &pencil(case, rng)?, case.options, rng)?;
            Ok(Some(Counted { report, ..Counted::new(case.z.of_count(total), Vec::new()) }))
        })
    })
}

/// If a way with an estimate has outgrown the memory, this one would too, and is not started.
pub(super) fn diagram<N: Numbers>(case: Case<N>) -> Option<Offer<Diagram>> {
    applies(case).then(|| {
        Offer::new(
            Cost::LastResort,
            move |best, rng| if best.is_some() { Ok(None) } else { compile(case, case.options, rng) },
        )
    })
}

/// For a question that has no other way left.
pub(super) fn diagram_in_any_case<N: Numbers>(case: Case<N>) -> Option<Offer<Diagram>> {
    applies(case).then(|| Offer::new(Cost::LastResort, move |_, rng| compile(case, case.options, rng)))
}

/// The rank of the largest partial solutions.
pub(super) fn largest_rank<N: Numbers>(case: Case<N>, rng: &mut dyn Rng) -> Result<usize, Error> {
    let first = engine::list(&pencil(case, rng)?, case.options, rng)?.next().transpose()?;
    Ok(first.into_iter().flatten().map(|edge| case.reduced.graph.rank_of(edge)).sum())
}
