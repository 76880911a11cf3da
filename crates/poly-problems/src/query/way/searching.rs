//! The search tree of a reduced question. For its largest partial solutions, their rank has to be found first.

use std::ops::ControlFlow;

use poly_enum::engine::EngineOptions;

use super::program;
use crate::Error;
use crate::problem::Polynomial;
use crate::query::reduce::Reduced;
use crate::search::{Tree, Walk};

/// There is none where the engine or another algorithm lists the solutions.
pub(in crate::query) fn tree(
    reduced: &Reduced,
    options: &EngineOptions,
) -> Result<Option<Box<dyn Tree>>, Error> {
    let (definition, graph) = (reduced.definition(), &reduced.graph);
    Ok(if reduced.polynomial() != Polynomial::Unknown {
        None
    } else if reduced.is_partial {
        definition.partial_search_tree(graph, largest_rank(reduced, options)?)
    } else {
        definition.search_tree(graph, &reduced.included, reduced.sizes)
    })
}

/// By a short search for a whole solution, else by the dynamic program, and else by a search for each rank from the highest down.
pub(super) fn largest_rank(reduced: &Reduced, options: &EngineOptions) -> Result<usize, Error> {
    const LONGEST_PROGRAM: f64 = 60.0;
    let (definition, graph) = (reduced.definition(), &reduced.graph);
    let (highest, mut is_whole) = (graph.vertices().saturating_sub(1), false);
    let walk = |rank: usize| definition.partial_search_tree(graph, rank).map(Walk::new);
    let found = &mut |_: &[u32]| {
        is_whole = true;
        ControlFlow::Break(())
    };
    walk(highest).map(|walk| walk.try_within(4 * graph.vertices() as u64, found));
    if is_whole {
        return Ok(highest);
    }
    if let Some(rank) = program::largest_rank(reduced, LONGEST_PROGRAM, options)? {
        return Ok(rank);
    }
    for (rank, mut walk) in (1..=highest).rev().filter_map(|rank| Some((rank, walk(rank)?))) {
        if walk.visit(&options.progress, &mut |_| ControlFlow::Break(()))?.is_break() {
            return Ok(rank);
        }
    }
    Ok(0)
}
