//! Tests on lists of vertices and edges, which several problems share.

use std::borrow::Cow;

use crate::{Error, Graph};

/// One end of each of these edges, by its position.
pub(super) fn ends_at<'a>(graph: &'a Graph, edges: &'a [u32], side: usize) -> impl Iterator<Item = u32> + 'a {
    edges.iter().map(move |&edge| graph.ends(edge)[side])
}

/// How many vertices there are in the list, unless one is there twice.
pub(super) fn distinct(graph: &Graph, mut vertices: impl Iterator<Item = u32>) -> Option<usize> {
    let mut is_seen = vec![false; graph.vertices()];
    vertices.try_fold(0, |count, vertex| {
        (!std::mem::replace(&mut is_seen[vertex as usize], true)).then_some(count + 1)
    })
}

/// The label of the first vertex that `vertices` does not name.
pub(super) fn untouched(graph: &Graph, vertices: impl Iterator<Item = u32>) -> Option<Cow<'_, str>> {
    let mut touched = vec![false; graph.vertices()];
    vertices.for_each(|vertex| touched[vertex as usize] = true);
    touched.iter().position(|touched| !touched).map(|vertex| graph.label(vertex as u32))
}

pub(crate) fn has_no_repeats(items: &[u32]) -> bool {
    items.iter().collect::<foldhash::HashSet<_>>().len() == items.len()
}

/// Refuses the first of `vertices` that the graph lacks, which has this `role`.
pub(crate) fn require_vertices(
    graph: &Graph,
    role: &str,
    mut vertices: impl Iterator<Item = u32>,
) -> Result<(), Error> {
    match vertices.find(|&vertex| vertex as usize >= graph.vertices()) {
        Some(vertex) => Err(Error::Invalid(format!(
            "the {role} {vertex} is not one of the {} vertices",
            graph.vertices()
        ))),
        None => Ok(()),
    }
}
