//! Cycle covers of a digraph: the terms of the determinant of its adjacency matrix.

use poly_enum::Form;

use super::Encoding;
use crate::Graph;

pub(super) fn encode(graph: &Graph) -> Encoding {
    let pairs = graph.all_ends().map(|ends| [0, 1].map(|side| vec![(ends[side] as usize, 1)])).collect();
    Encoding::new(Form::Determinant, graph.vertices(), pairs)
}

pub(super) fn obstacle(graph: &Graph) -> Option<String> {
    ["leaves", "enters"].into_iter().enumerate().find_map(|(side, verb)| {
        super::untouched(graph, graph.all_ends().map(|ends| ends[side]))
            .map(|label| format!("no arc {verb} {label}"))
    })
}
