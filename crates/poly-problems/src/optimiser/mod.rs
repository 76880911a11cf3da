//! Solutions in order of weight, from an algorithm that finds a lightest one.

mod arborescence;
mod assignment;
mod blossom;
mod bundles;
mod partition_search;
mod sorted_rows;
mod tree;

use std::ops::ControlFlow;

pub(crate) use arborescence::Edmonds;
pub(crate) use assignment::Hungarian;
pub(crate) use blossom::{Tight, tight_edges};
use bundles::{Bundles, has_parallel_edges};
use partition_search::{Scope, search};

use crate::cost::Cost;
use crate::problem::{Definition, Optimiser};
use crate::{Error, Graph};

/// Which solutions are wanted.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// Whether they are the largest partial ones.
    pub(crate) is_partial: bool,
    pub(crate) only_ties: bool,
    /// The bytes for those that wait for their turn.
    pub(crate) memory: u64,
}

/// Roughly the time that the problem's optimiser takes for one solution, if it has one.
pub(crate) fn seconds(definition: &dyn Definition, graph: &Graph, is_partial: bool) -> Option<f64> {
    let may_be_blossom = matches!(definition.optimiser()?, Optimiser::Matching);
    let is_blossom = may_be_blossom && (is_partial || definition.assignment(graph).is_none());
    let pairs = is_blossom.then(|| definition.pairs(graph)).flatten();
    let dense = pairs.map_or(0.0, |pairs| 2e-9 * (pairs.vertices() as f64).powi(3));
    Some(dense + 1e-7 * graph.edges() as f64)
}

/// Visits the solutions from the cheapest up. Returns false, with nothing visited, if there is no optimiser for them.
pub(crate) fn visit_in_order<C: Cost>(
    definition: &dyn Definition,
    graph: &Graph,
    costs: &[C],
    wanted: Wanted,
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> Result<bool, Error> {
    let Some(optimiser) = definition.optimiser() else { return Ok(false) };
    let Wanted { is_partial, only_ties, memory } = wanted;
    let bundles = has_parallel_edges(graph).then(|| Bundles::new(graph, costs, only_ties)).transpose()?;
    let (graph, costs) = bundles.as_ref().map_or((graph, costs), |bundles| (&bundles.graph, &bundles.costs));
    let visitor = &mut |chosen: &[u32]| match &bundles {
        Some(bundles) => bundles.each_choice(chosen, visitor),
        None => visitor(chosen),
    };
    let scope = Scope { only_ties, size: definition.size(graph.vertices()).filter(|_| !is_partial), memory };
    match optimiser {
        Optimiser::Kruskal => search(&mut tree::Kruskal::new(graph, costs), costs, scope, visitor)?,
        Optimiser::Edmonds { root, towards } => {
            search(&mut Edmonds::new(graph, costs, root, towards), costs, scope, visitor)?
        }
        Optimiser::Matching => match definition.assignment(graph).filter(|_| !is_partial) {
            Some(assignment) => search(&mut Hungarian::new(&assignment, costs), costs, scope, visitor)?,
            None => {
                let pairs = definition.pairs(graph);
                let blossom = pairs.as_ref().and_then(|pairs| blossom::Blossom::new(pairs, costs, memory));
                let Some(mut blossom) = blossom else { return Ok(false) };
                search(&mut blossom, costs, scope, visitor)?
            }
        },
    }
    Ok(true)
}
