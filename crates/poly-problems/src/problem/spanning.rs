//! Spanning trees (Kirchhoff's determinant) and spanning hypertrees (Masbaum and Vaintrob's Pfaffian).

use poly_enum::Form;
use poly_graph::partition::Partition;

use super::{Encoding, NO_VERTEX, difference, dropped_order};
use crate::Graph;

pub(super) fn encode(graph: &Graph) -> Encoding {
    // Dropping the busiest vertex leaves the sparsest matrix.
    let mut degrees = vec![0u32; graph.vertices()];
    graph.all_ends().flatten().for_each(|&end| degrees[end as usize] += 1);
    let dropped = (0..graph.vertices() as u32).max_by_key(|&vertex| degrees[vertex as usize]).unwrap_or(0);
    let pair = |ends: &[u32]| {
        [ends[0], ends[ends.len() - 2]].map(|end| difference(end, ends[ends.len() - 1], dropped))
    };
    let form = if graph.arity() == 3 { Form::Pfaffian } else { Form::Determinant };
    Encoding::new(form, dropped_order(graph), graph.all_ends().map(pair).collect())
}

/// The number of components that `edges` leave, or `None` if they have a cycle.
pub(super) fn parts<'a>(graph: &Graph, mut edges: impl Iterator<Item = &'a [u32]>) -> Option<usize> {
    let mut partition = Partition::new(graph.vertices());
    edges.all(|ends| ends[1..].iter().all(|&end| partition.join(ends[0], end))).then_some(partition.parts)
}

pub(super) fn is_solution<'a>(graph: &Graph, edges: impl Iterator<Item = &'a [u32]>) -> bool {
    parts(graph, edges) == Some(1)
}

pub(super) fn obstacle(graph: &Graph) -> Option<String> {
    let vertices = graph.vertices();
    let mut partition = Partition::new(vertices);
    for ends in graph.all_ends() {
        ends[1..].iter().for_each(|&end| _ = partition.join(ends[0], end));
    }
    if vertices == 0 {
        return Some(NO_VERTEX.into());
    }
    if let Some(apart) = (1..vertices as u32).find(|&vertex| partition.find(vertex) != 0) {
        return Some(format!(
            "the input is disconnected: no path joins {} and {}",
            graph.label(0),
            graph.label(apart)
        ));
    }
    (graph.arity() == 3 && vertices.is_multiple_of(2))
        .then(|| format!("a hypertree has an odd number of vertices, and the input has {vertices}"))
}
