//! What the problems share whose solutions have no cycle.

use poly_enum::Form;
use poly_graph::partition::Partition;

use super::definition::Surgery;
use super::encoding::{Encoding, difference, dropped_order};
use crate::Graph;

pub(super) const NO_VERTEX: &str = "the input has no vertex";

/// The vertex with the most edges. Dropping its coordinate leaves the sparsest matrix.
pub(super) fn busiest(graph: &Graph) -> u32 {
    let mut degrees = vec![0u32; graph.vertices()];
    graph.all_ends().flatten().for_each(|&end| degrees[end as usize] += 1);
    (0..graph.vertices() as u32).max_by_key(|&vertex| degrees[vertex as usize]).unwrap_or(0)
}

/// Each edge is the differences of its first two ends from its last.
pub(super) fn encode(graph: &Graph, form: Form) -> Encoding {
    let dropped = busiest(graph);
    let pair = |ends: &[u32]| {
        [ends[0], ends[ends.len() - 2]].map(|end| difference(end, ends[ends.len() - 1], dropped))
    };
    Encoding::new(form, dropped_order(graph), graph.all_ends().map(pair).collect())
}

/// The number of components that `edges` leave, or `None` if they have a cycle or one has fewer than two ends.
pub(super) fn parts(graph: &Graph, edges: &[u32]) -> Option<usize> {
    let mut partition = Partition::new(graph.vertices());
    let mut all_ends = edges.iter().map(|&edge| graph.ends(edge));
    all_ends
        .all(|ends| ends.len() > 1 && ends[1..].iter().all(|&end| partition.join(ends[0], end)))
        .then_some(partition.parts)
}

/// The other edges at an included one move to a single end of it. That leaves it dangling, and so in every solution.
pub(super) fn include(ends: &[u32], surgery: &mut Surgery) -> bool {
    ends.iter().for_each(|&end| _ = surgery.merged.join(ends[0], end));
    true
}

pub(super) fn why_disconnected(graph: &Graph) -> Option<String> {
    if graph.vertices() == 0 {
        return Some(NO_VERTEX.into());
    }
    let mut partition = Partition::new(graph.vertices());
    for ends in graph.all_ends() {
        ends.iter().for_each(|&end| _ = partition.join(ends[0], end));
    }
    let apart = (1..graph.vertices() as u32).find(|&vertex| partition.find(vertex) != 0)?;
    Some(format!("the input is disconnected: no path joins {} and {}", graph.label(0), graph.label(apart)))
}

/// The graph in which vertex 0 stands for all these roots, under the label of the first. It has the edges that are not
/// `usable` as loops.
pub(super) fn with_one_root(
    graph: &Graph,
    is_root: &[bool],
    is_usable: impl Fn(&[u32]) -> bool,
) -> Option<Graph> {
    let mut merged = graph.emptied();
    merged.add_vertex(
        &is_root.iter().position(|&is_root| is_root).map_or("\n".into(), |first| graph.label(first as u32)),
    );
    let name =
        |(vertex, &is_root): (u32, &bool)| if is_root { 0 } else { merged.add_vertex(&graph.label(vertex)) };
    let names: Vec<u32> = (0..).zip(is_root).map(name).collect();
    for ends in graph.all_ends() {
        let renamed =
            if is_usable(ends) { [names[ends[0] as usize], names[ends[1] as usize]] } else { [0, 0] };
        merged.add_edge(&renamed, None).ok()?;
    }
    Some(merged)
}
