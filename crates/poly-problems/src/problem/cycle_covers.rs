//! Cycle covers of a digraph: the terms of the determinant of its adjacency matrix.

use poly_enum::{Error, Form, Pencil};

use crate::Graph;

pub(super) fn encode(graph: &Graph) -> Result<Pencil, Error> {
    let mut pencil = Pencil::new(Form::Determinant, graph.vertices());
    for ends in graph.all_ends() {
        pencil.push(&[(ends[0] as usize, 1)], &[(ends[1] as usize, 1)])?;
    }
    Ok(pencil)
}

pub(super) fn obstacle(graph: &Graph) -> Option<String> {
    ["leaves", "enters"].into_iter().enumerate().find_map(|(side, verb)| {
        super::untouched(graph, graph.all_ends().map(|ends| ends[side]))
            .map(|label| format!("no arc {verb} {label}"))
    })
}
