//! The paths between two vertices of a digraph without a cycle. The digraph is their diagram.

use poly_enum::engine::{Part, Report, Solutions, SolutionsBuilder};
use poly_graph::adjacency::Adjacency;

use super::diagram::Diagram;
use super::numbers::Numbers;
use super::offer::{Case, Cost, Offer};
use crate::query::reduce::Reduced;

pub(super) fn diagram<N: Numbers>(case: Case<N>) -> Option<Offer<Diagram>> {
    let is_product = case.measure.absent.is_none() && case.measure.scores.is_none();
    let solutions = is_product.then(|| solutions(case.reduced, case.options.memory))??;
    Some(Offer::new(Cost::Least, |_, _| Ok(Some(Diagram { solutions, report: Report::default() }))))
}

/// There is no result if the digraph has a cycle, or if a constraint may rule out a path.
pub(super) fn solutions(reduced: &Reduced, memory: u64) -> Option<Solutions> {
    let is_free = reduced.included.is_empty() && reduced.sizes.least <= 1;
    let (route, graph) =
        (reduced.definition().route().filter(|route| route.is_directed && is_free)?, &reduced.graph);
    // No path comes back to its first vertex, or leaves its last.
    let arcs = graph.all_ends().zip(0..).map(|(ends, edge)| (ends[0], ends[1], edge));
    let arcs = arcs.filter(|&(tail, head, _)| tail != head && head != route.from && tail != route.to);
    let successors = Adjacency::of_arcs(graph.vertices(), arcs);
    // For each vertex that leads to the last, its paths and the size of the longest.
    let (mut builder, mut onwards) = (SolutionsBuilder::default(), vec![None; graph.vertices()]);
    onwards[route.to as usize] = Some((Part::UNIT, 0));
    for vertex in topological_order(&successors)?.into_iter().rev() {
        let arms =
            || successors.of(vertex).iter().filter_map(|link| Some((&link.edge, onwards[link.to as usize]?)));
        if let Some(longest) = arms().map(|(_, (_, size))| size + 1).max() {
            let part = builder.sum(arms().map(|(edge, (part, _))| (std::slice::from_ref(edge), part)));
            onwards[vertex as usize] = Some((part, longest));
        }
    }
    let all = onwards[route.from as usize];
    all.is_none_or(|(_, longest)| reduced.sizes.admit(longest))
        .then(|| builder.finish(all.map(|(part, _)| part), graph.edges(), memory))
}

fn topological_order(successors: &Adjacency) -> Option<Vec<u32>> {
    let mut entering = vec![0u32; successors.vertices()];
    successors.arcs().for_each(|(_, head, _)| entering[head as usize] += 1);
    let mut order: Vec<u32> =
        (0..entering.len() as u32).filter(|&vertex| entering[vertex as usize] == 0).collect();
    for position in 0..entering.len() {
        for link in successors.of(*order.get(position)?) {
            entering[link.to as usize] -= 1;
            order.extend((entering[link.to as usize] == 0).then_some(link.to));
        }
    }
    Some(order)
}
