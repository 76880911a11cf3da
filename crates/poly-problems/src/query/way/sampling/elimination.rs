//! Trees and arborescences from an elimination in floats, in a time that no weights can lengthen.

use poly_arith::Integers;

use super::{float_weights, is_ordinary, parents_below_one_root};
use crate::elimination::TreeSampler;
use crate::float::Float;
use crate::problem::Parents;
use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Estimate, Offer};
use crate::query::way::rounded::laplacian::Laplacian;

pub(in crate::query::way) fn of_one_root<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    offer(case, parents_below_one_root(case)?)
}

/// The other ways would first find the exact chance of each root.
pub(in crate::query::way) fn of_any_root<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    let parents = case.reduced.definition().parents().filter(|_| is_ordinary(case))?;
    let has_any_root = matches!(parents, Parents::Directed { root: None, .. });
    Some(Offer { cost: Cost::Least, ..has_any_root.then(|| offer(case, parents))?? })
}

fn offer<Z: Integers>(case: Case<Z>, parents: Parents) -> Option<Offer<Drawer>> {
    let (graph, progress) = (&case.reduced.graph, &case.options.progress);
    let weights = case.planning.may_round.then(|| float_weights(case))?;
    let laplacian =
        Laplacian::new(graph, parents, weights.unwrap_or_else(|| vec![Float::ONE; graph.edges()]).into());
    let plan = laplacian.plan(case.options).ok()?;
    let estimate = Estimate { setup: 3e-9 * plan.products(), per_sample: 3e-8 * plan.stored() as f64 };
    Some(Offer::new(Cost::Estimated(estimate), move |_, _| {
        let (mut epsilons, mut sampler) = (laplacian.epsilons(), None::<TreeSampler>);
        let drawer: Drawer = Box::new(move |rng, _| {
            loop {
                if let Some(sampler) = &sampler {
                    let mut edges = sampler.sample(rng);
                    edges.retain(|&edge| (edge as usize) < graph.edges());
                    if edges.len() + 1 == graph.vertices() {
                        return Ok(Drawn::Solution(edges));
                    }
                }
                // A forest with several roots shows that the arcs to the further vertex are too heavy.
                let Some(epsilon) = epsilons.next() else { return Ok(Drawn::GaveUp) };
                sampler = TreeSampler::new(&plan, laplacian.entries(epsilon), progress)?;
            }
        });
        Ok(Some(drawer))
    }))
}
