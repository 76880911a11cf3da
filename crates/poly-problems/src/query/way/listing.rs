//! Answers from listing all solutions, on a graph that is too wide for the dynamic program, where the engine's diagram cannot
//! serve.

use std::ops::ControlFlow;

use poly_enum::engine::{self, Part, Report, SolutionsBuilder};
use poly_enum::{Algorithm, InterpolationOptions};
use rand::Rng;

use super::diagram::{Diagram, weights_of_labels};
use super::numbers::Numbers;
use super::offer::{Case, Cost, Counted, Offer, Want};
use crate::Error;
use crate::problem::Polynomial;
use crate::search::Walk;

/// The engine's diagram has neither sizes nor absent edges.
fn applies<N: Numbers>(case: Case<N>, want: Want) -> bool {
    case.measure.scores.is_none() && (want == Want::BySize || !super::engine::applies(case))
}

/// Visits the labels of each solution, with the number of its edges.
fn for_each<N: Numbers>(
    case: Case<N>,
    rng: &mut dyn Rng,
    mut visit: impl FnMut(&[u32], usize) -> ControlFlow<()> + Send,
) -> Result<Report, Error> {
    let Case { z, reduced, measure, options, .. } = case;
    let (all, has_absent, mut labels) = (reduced.graph.edges() as u32, measure.absent.is_some(), Vec::new());
    let mut visitor = |edges: &[u32]| {
        if !has_absent {
            return visit(edges, edges.len());
        }
        labels.clear();
        labels.extend(all..2 * all);
        edges.iter().for_each(|&edge| labels[edge as usize] = edge);
        visit(&labels, edges.len())
    };
    let mut report = Report::default();
    if let Some(tree) = super::searching::tree(reduced, options)? {
        return Walk::new(tree).visit(&options.progress, &mut visitor).map(|_| report);
    }
    if reduced.polynomial() == Polynomial::Pencil {
        let mut listing = engine::list(&reduced.pencil(0.., all as usize, options, rng)?, options, rng)?;
        let _ = listing.visit(visitor)?;
        return Ok(listing.certify()?);
    }
    let mut general = InterpolationOptions::default();
    (general.epsilon, report.error_bound) = (options.epsilon, options.epsilon);
    general.progress = options.progress.clone();
    reduced
        .query()
        .list_by(&z.integers(), Algorithm::BenOrTiwari, &general, rng, &mut visitor)
        .map(|_| report)
}

pub(super) fn total<N: Numbers>(case: Case<N>, want: Want) -> Option<Offer<Counted<N::Elem>>> {
    /// Roughly, for a search.
    const SECONDS_PER_SOLUTION: f64 = 5e-7;
    let (z, edges) = (case.z, case.reduced.graph.edges());
    // Few solutions are likely only under a bound on their size.
    let may_be_few = case.reduced.sizes.most.is_some() && case.reduced.definition().route().is_none();
    let offer = Offer::new(if may_be_few { Cost::Turn } else { Cost::LastResort }, move |allowed, rng| {
        let mut left = allowed
            .filter(|_| may_be_few)
            .map_or(u64::MAX, |allowed| (allowed.seconds() / SECONDS_PER_SOLUTION) as u64);
        let (weights, mut counts, mut totals) =
            (weights_of_labels(case), vec![0u64; edges + 1], vec![z.zero(); edges + 1]);
        let report = for_each(case, rng, |labels, size| {
            counts[size] += 1;
            if let Some(weights) = &weights {
                let product =
                    labels.iter().fold(z.one(), |product, &label| z.mul(&product, &weights[label as usize]));
                totals[size] = z.add(&totals[size], &product);
            }
            left = left.saturating_sub(1);
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        let of_size = |(size, total): (usize, N::Elem)| {
            (size, if weights.is_some() { total } else { z.of_natural(counts[size].into()) })
        };
        let by_size =
            totals.into_iter().enumerate().filter(|&(size, _)| counts[size] > 0).map(of_size).collect();
        Ok((left > 0).then(|| Counted { report, ..Counted::of_sizes(&z, by_size, want) }))
    });
    applies(case, want).then_some(offer)
}

/// One sum with an arm for each solution.
pub(super) fn diagram<N: Numbers>(case: Case<N>) -> Option<Offer<Diagram>> {
    let offer = Offer::new(Cost::LastResort, move |_, rng| {
        let (memory, mut builder, mut parts) = (case.options.memory, SolutionsBuilder::default(), Vec::new());
        let is_full = |builder: &SolutionsBuilder| 2 * builder.bytes() > memory;
        let report = for_each(case, rng, |labels, _| {
            parts.push(builder.sum([(labels, Part::UNIT)]));
            if is_full(&builder) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if is_full(&builder) {
            return Ok(None);
        }
        // Sums of two keep the way to each solution short.
        while parts.len() > 1 {
            parts =
                parts.chunks(2).map(|pair| builder.sum(pair.iter().map(|&part| (&[][..], part)))).collect();
        }
        Ok(Some(Diagram {
            solutions: builder.finish(parts.pop(), 2 * case.reduced.graph.edges(), memory),
            report,
        }))
    });
    applies(case, Want::Total).then_some(offer)
}
