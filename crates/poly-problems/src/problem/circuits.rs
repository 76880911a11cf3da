//! What paths and cycles share.

use std::borrow::Cow;

use poly_graph::Purpose;
use poly_graph::partition::Partition;

use super::covering;
use super::definition::Local;
use crate::Graph;
use crate::program::rules::Pairings;
use crate::search::Circuits;

pub(super) fn purpose(is_directed: bool) -> Purpose {
    let mut purpose = if is_directed { Purpose::ARCS } else { Purpose::EDGES };
    purpose.follows_the_file = true;
    purpose
}

/// The degree of each vertex, if the edges are one path or one cycle. In a digraph they must follow each other.
pub(super) fn degrees(graph: &Graph, edges: &[u32], is_directed: bool) -> Option<Vec<u8>> {
    let (mut degrees, mut parts) = (vec![0u8; graph.vertices()], Partition::new(graph.vertices()));
    let first = graph.ends(*edges.first()?)[0];
    for ends in edges.iter().map(|&edge| graph.ends(edge)) {
        ends.iter().for_each(|&end| degrees[end as usize] = degrees[end as usize].saturating_add(1));
        parts.join(ends[0], ends[1]);
    }
    let follow =
        || (0..2).all(|side| covering::distinct(graph, covering::ends_at(graph, edges, side)).is_some());
    let is_one_piece = edges.iter().all(|&edge| parts.find(graph.ends(edge)[0]) == parts.find(first));
    (is_one_piece
        && covering::has_no_repeats(edges)
        && degrees.iter().all(|&degree| degree <= 2)
        && (!is_directed || follow()))
    .then_some(degrees)
}

pub(super) fn rules(circuits: Circuits) -> Local<'static> {
    let Circuits { graph, forced, has_apex, is_directed, is_spanning, .. } = circuits;
    let first_required = if is_spanning { 0 } else { graph.vertices() as u32 - u32::from(has_apex) };
    // Out of the apex and straight back would be a path without an edge.
    let least_size = usize::from(has_apex && is_directed && forced.is_none());
    Local { forced, least_size, ..Local::new(Cow::Owned(graph), Pairings { is_directed, first_required }) }
}
