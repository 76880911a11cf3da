//! Counts by listing, for a polynomial that has no pencil on a graph that is too wide for the dynamic program.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::{Algorithm, InterpolationOptions};

use super::offer::{Case, Cost, Counted, Offer};

pub(super) fn total<Z: Integers>(case: Case<Z>) -> Option<Offer<Counted<Z::Elem>>> {
    let Case { z, reduced, measure, options, .. } = case;
    let offer = Offer::new(Cost::LastResort, move |_, rng| {
        let (mut general, mut counted) =
            (InterpolationOptions::default(), Counted::new(z.zero(), Vec::new()));
        (general.epsilon, counted.report.error_bound) = (options.epsilon, options.epsilon);
        general.progress = options.progress.clone();
        let factors = reduced.definition().size(reduced.graph.vertices());
        let _ = reduced.query().list_by(&z, Algorithm::BenOrTiwari, &general, rng, &mut |edges| {
            let padding = z.pow(&measure.unit(&z), factors.saturating_sub(edges.len()) as u64);
            let product =
                edges.iter().fold(padding, |product, &edge| z.mul(&product, &measure.weight(&z, edge)));
            counted.total = z.add(&counted.total, &product);
            ControlFlow::Continue(())
        })?;
        Ok(Some(counted))
    });
    (measure.scores.is_none() && reduced.definition().is_symmetric_determinant()).then_some(offer)
}
