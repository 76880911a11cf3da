//! Arborescences, by Tutte's directed Matrix-Tree theorem.
//!
//! In-arcs on the diagonal give trees directed away from the root; out-arcs give trees directed towards it.

use poly_enum::Form;
use poly_graph::adjacency::Adjacency;

use super::{Encoding, NO_VERTEX, covers_once, difference, dropped_order, spanning};
use crate::{Graph, Problem};

/// The end nearer to the root, then the other.
pub(crate) fn parent_and_child(ends: &[u32], towards: bool) -> (u32, u32) {
    (ends[usize::from(towards)], ends[usize::from(!towards)])
}

/// The links from each vertex to its possible children in a tree or arborescence, and the root. Where any will do,
/// it is one that reaches all vertices if some does.
pub(crate) fn links_to_children(problem: Problem, graph: &Graph) -> (Adjacency, u32) {
    let Some((root, towards)) = problem.root_and_direction() else {
        return (Adjacency::undirected(graph), 0);
    };
    let arcs = graph.all_ends().map(|ends| parent_and_child(ends, towards)).zip(0..);
    let children =
        Adjacency::of_arcs(graph.vertices(), arcs.map(|((parent, child), edge)| (parent, child, edge)));
    let last_restart = || {
        let found = children.breadth_first(&[], 0..graph.vertices() as u32);
        found.into_iter().rfind(|(_, edge)| edge.is_none()).map_or(0, |(vertex, _)| vertex)
    };
    let root = root.unwrap_or_else(last_restart);
    (children, root)
}

pub(super) fn encode(graph: &Graph, root: u32, towards: bool) -> Encoding {
    let pair = |(parent, child)| [difference(child, parent, root), difference(child, root, root)];
    let pairs = graph.all_ends().map(|ends| parent_and_child(ends, towards)).map(pair).collect();
    Encoding::new(Form::Determinant, dropped_order(graph), pairs)
}

/// The rows of the whole Laplacian add up to zero. With the first replaced by ones, its determinant is the sum of the
/// principal minors, one for each root.
pub(super) fn encode_any_root(graph: &Graph, towards: bool) -> Encoding {
    let without_first_row = |(parent, child): (u32, u32)| {
        let rows = [(child, 1), (parent, -1)].into_iter().filter(|&(row, _)| row != 0 && parent != child);
        [rows.map(|(row, sign)| (row as usize, sign)).collect(), vec![(child as usize, 1)]]
    };
    let pairs = graph.all_ends().map(|ends| parent_and_child(ends, towards)).map(without_first_row).collect();
    let ones = [vec![(0, 1)], (0..graph.vertices()).map(|column| (column, 1)).collect()];
    Encoding { constant: Some(ones), ..Encoding::new(Form::Determinant, graph.vertices().max(1), pairs) }
}

pub(super) fn obstacle_to_any_root(graph: &Graph, towards: bool) -> Option<String> {
    let (_, root) = links_to_children(Problem::ArborescencesOfAnyRoot { towards }, graph);
    let reason = obstacle(graph, root, towards)?;
    Some(if graph.vertices() == 0 { reason } else { format!("no vertex can be the root; for one, {reason}") })
}

pub(super) fn is_solution<'a>(
    graph: &Graph,
    arcs: impl Iterator<Item = &'a [u32]> + Clone,
    root: u32,
    towards: bool,
) -> bool {
    let children = arcs.clone().map(|ends| parent_and_child(ends, towards).1);
    spanning::is_solution(graph, arcs) && covers_once(graph, children.chain([root]))
}

pub(super) fn obstacle(graph: &Graph, root: u32, towards: bool) -> Option<String> {
    if graph.vertices() == 0 {
        return Some(NO_VERTEX.into());
    }
    let mut children = vec![Vec::new(); graph.vertices()];
    graph
        .all_ends()
        .map(|ends| parent_and_child(ends, towards))
        .for_each(|(parent, child)| children[parent as usize].push(child));
    let (mut reached, mut pending) = (vec![false; graph.vertices()], vec![root]);
    while let Some(vertex) = pending.pop() {
        reached[vertex as usize] = true;
        pending.append(&mut children[vertex as usize]);
    }
    let apart = reached.iter().position(|reached| !reached)? as u32;
    let (from, to) = parent_and_child(&[root, apart], towards);
    Some(format!("no path leads from {} to {}", graph.label(from), graph.label(to)))
}
