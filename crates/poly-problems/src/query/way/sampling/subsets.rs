//! Each edge is drawn on its own, until the set is a solution. That suits the connected sets of a dense graph.

use poly_arith::Integers;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Offer};

/// There is no offer unless some of a few first trials succeed.
pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const FIRST_TRIALS: usize = 16;
    const SECONDS_PER_EDGE: f64 = 1e-7;
    let Case { z, reduced, measure, options, .. } = case;
    let definition =
        Some(reduced.definition()).filter(|definition| definition.has_terminals() && measure.is_product())?;
    let trial = move |rng: &mut dyn Rng| {
        let is_drawn = |&edge: &u32| {
            let present = measure.weight(&z, edge);
            let either = z.add(
                &present,
                &measure.absent.as_ref().map_or_else(|| z.one(), |absent| absent[edge as usize].clone()),
            );
            reduced.included.binary_search(&edge).is_ok()
                || z.random_below(&either, rng).is_some_and(|rank| rank < present)
        };
        let edges: Vec<u32> = (0..reduced.graph.edges() as u32).filter(is_drawn).collect();
        (reduced.sizes.admit(edges.len()) && definition.is_solution(&reduced.graph, &edges)).then_some(edges)
    };
    let rng = &mut StdRng::seed_from_u64(0);
    let needed = (1..=FIRST_TRIALS).find(|_| trial(rng).is_some())?;
    let drawer: Drawer = Box::new(move |rng, _| {
        loop {
            options.progress.proceed()?;
            if let Some(edges) = trial(rng) {
                return Ok(Drawn::Solution(edges));
            }
        }
    });
    Some(Offer::new(Cost::per_sample(SECONDS_PER_EDGE * (needed * reduced.graph.edges()) as f64), |_, _| {
        Ok(Some(drawer))
    }))
}
