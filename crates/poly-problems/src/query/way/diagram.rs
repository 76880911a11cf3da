//! The answers that a diagram of all solutions gives, whichever way has made it.

use poly_arith::Integers;
use poly_enum::engine::{Report, Sampler, Solutions};

use super::offer::{Case, Counted, Drawer, Drawn};

/// Its solutions are sets of labels: their edges, and if the measure has factors for absent edges, m + e for each edge e
/// of the m that they lack.
pub(in crate::query) struct Diagram {
    pub(in crate::query) solutions: Solutions,
    pub(in crate::query) report: Report,
}

/// In the units of the measure, unless each solution counts 1.
pub(super) fn weights_of_labels<Z: Integers>(case: Case<Z>) -> Option<Vec<Z::Elem>> {
    Some(case.measure.weights.as_ref()?.iter().chain(case.measure.absent.iter().flatten()).cloned().collect())
}

pub(super) fn total<Z: Integers>(case: Case<Z>) -> impl FnOnce(Diagram) -> Option<Counted<Z::Elem>> {
    move |Diagram { solutions, report }| {
        let weights = weights_of_labels(case);
        let weight = |label: u32| {
            weights.as_ref().map_or_else(|| case.z.one(), |weights| weights[label as usize].clone())
        };
        Some(Counted { report, ..Counted::new(solutions.fold(&case.z, weight), Vec::new()) })
    }
}

pub(super) fn marginals<Z: Integers>(case: Case<Z>) -> impl FnOnce(Diagram) -> Option<Counted<Z::Elem>> {
    move |Diagram { solutions, report }| {
        let Some((total, marginals)) = solutions.marginals(&case.z, weights_of_labels(case).as_deref())
        else {
            case.options.progress.record_eviction();
            return None;
        };
        Some(Counted { report, ..Counted::new(total, marginals) })
    }
}

/// There is none for a digit, which no product of weights tells.
pub(super) fn drawer<'c, Z: Integers>(
    case: Case<'c, Z>,
) -> Option<impl FnOnce(Diagram) -> Option<Drawer<'c>>> {
    case.measure.digit.is_none().then_some(move |Diagram { solutions, report }| {
        let (sampler, mut unreported) =
            (Sampler::new(case.z, solutions, weights_of_labels(case).as_deref()), Some(report));
        let drawer: Drawer = Box::new(move |rng, report| {
            unreported.take().inspect(|own| report.absorb(own));
            Ok(sampler.sample(rng).map_or(Drawn::NoSolution, Drawn::Solution))
        });
        Some(drawer)
    })
}
