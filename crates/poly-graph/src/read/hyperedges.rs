//! The options that keep only some edges of a hypergraph.

use super::ReadOptions;
use super::draft::Draft;
use crate::Graph;

/// Applies them, and returns a remark for each that was given.
pub(super) fn select(draft: &mut Draft, options: &ReadOptions) -> Vec<String> {
    let mut notes = Vec::new();
    if options.only_triples {
        let left_out = keep(draft, |size| size == 3, false);
        notes.push(format!(
            "{} left out {left_out}; the triples are numbered among themselves",
            options.wording.only_triples
        ));
    }
    if let Some(largest) =
        options.largest_edge.filter(|&largest| draft.edges.iter().any(|edge| edge.ends.len() > largest))
    {
        let left_out = keep(draft, |size| size <= largest, true);
        notes.push(format!(
            "{} left out {left_out}; the other edges are numbered among themselves",
            options.wording.largest_edge
        ));
    }
    notes
}

/// Keeps the edges of some sizes with their vertices, and perhaps the vertices that had no edge. Says what it has left out.
fn keep(draft: &mut Draft, is_kept: impl Fn(usize) -> bool, keeps_lone_vertices: bool) -> String {
    let (edges, vertices, mut kept) =
        (draft.edges.len(), draft.vertices.vertices(), Graph::numbered(2, 0..0));
    let mut is_lone = vec![keeps_lone_vertices; vertices];
    draft.edges.iter().flat_map(|edge| &edge.ends).for_each(|&end| is_lone[end as usize] = false);
    draft.edges.retain(|edge| is_kept(edge.ends.len()));
    let mut renumbered = |vertex: u32| kept.add_vertex(&draft.vertices.label(vertex));
    draft.edges.iter_mut().flat_map(|edge| &mut edge.ends).for_each(|end| *end = renumbered(*end));
    (0..).zip(is_lone).filter(|&(_, is_lone)| is_lone).for_each(|(vertex, _)| _ = renumbered(vertex));
    draft.vertices = kept;
    format!(
        "{} of {edges} edges and {} of {vertices} vertices",
        edges - draft.edges.len(),
        vertices - draft.vertices.vertices()
    )
}
