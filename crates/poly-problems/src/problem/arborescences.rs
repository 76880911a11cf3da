//! Arborescences, by Tutte's directed Matrix-Tree theorem.
//!
//! In-arcs on the diagonal give trees directed away from the root; out-arcs give trees directed towards it.

use poly_enum::Form;

use super::{Encoding, NO_VERTEX, covers_once, difference, dropped_order, spanning};
use crate::Graph;

/// The end nearer to the root, then the other.
pub(crate) fn parent_and_child(ends: &[u32], towards: bool) -> (u32, u32) {
    (ends[usize::from(towards)], ends[usize::from(!towards)])
}

pub(super) fn encode(graph: &Graph, root: u32, towards: bool) -> Encoding {
    let pair = |(parent, child)| [difference(child, parent, root), difference(child, root, root)];
    let pairs = graph.all_ends().map(|ends| parent_and_child(ends, towards)).map(pair).collect();
    Encoding { form: Form::Determinant, dimension: dropped_order(graph), pairs }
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
