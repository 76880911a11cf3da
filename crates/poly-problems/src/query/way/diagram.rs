//! The answers that a diagram of all solutions gives, whichever way has made it.

use poly_arith::Integers;
use poly_enum::engine::{Report, Sampler, Solutions};

use super::numbers::Numbers;
use super::offer::{Case, Counted, Drawer, Drawn};

/// Its solutions are sets of labels: their edges, and if the measure has factors for absent edges, m + e for each edge e
/// of the m that they lack.
pub(in crate::query) struct Diagram {
    pub(in crate::query) solutions: Solutions,
    pub(in crate::query) report: Report,
}

/// In the units of the measure, unless each solution counts 1.
pub(super) fn weights_of_labels<N: Numbers>(case: Case<N>) -> Option<Vec<N::Elem>> {
    Some(case.measure.weights.as_ref()?.iter().chain(case.measure.absent.iter().flatten()).cloned().collect())
}

pub(super) fn total<N: Numbers>(case: Case<N>) -> impl FnOnce(Diagram) -> Option<Counted<N::Elem>> {
    move |Diagram { solutions, report }| {
        let weights = weights_of_labels(case);
        let weight = |label: u32| {
            weights.as_ref().map_or_else(|| case.z.one(), |weights| weights[label as usize].clone())
        };
        Some(Counted { report, ..Counted::new(solutions.fold(&case.z, weight), Vec::new()) })
    }
}

pub(super) fn marginals<N: Numbers>(case: Case<N>) -> impl FnOnce(Diagram) -> Option<Counted<N::Elem>> {
    move |Diagram { solutions, report }| {
        let Some((total, marginals)) = case.z.marginals(&solutions, weights_of_labels(case).as_deref())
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
