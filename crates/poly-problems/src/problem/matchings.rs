//! Perfect matchings: the terms of Tutte's Pfaffian, or of a determinant of half the order where the graph
//! is bipartite.

use poly_enum::Form;
use poly_graph::partition::Partition;

use super::Encoding;
use crate::Graph;

/// The colour of each vertex, if the graph without its loops is bipartite.
fn two_colouring(graph: &Graph) -> Option<Vec<bool>> {
    // The element 2v stands for v in one colour, and 2v + 1 for v in the other.
    let mut partition = Partition::new(2 * graph.vertices());
    for ends in graph.all_ends().filter(|ends| ends[0] != ends[1]) {
        partition.join(2 * ends[0], 2 * ends[1] + 1);
        partition.join(2 * ends[0] + 1, 2 * ends[1]);
    }
    let parts = (0..graph.vertices() as u32)
        .map(|vertex| (partition.find(2 * vertex), partition.find(2 * vertex + 1)));
    parts.map(|(one, other)| (one != other).then_some(one > other)).collect()
}

fn class_sizes(colours: &[bool]) -> [usize; 2] {
    [false, true].map(|class| colours.iter().filter(|&&colour| colour == class).count())
}

pub(super) fn encode(graph: &Graph, orientation: Option<&[bool]>) -> Encoding {
    let vertices = graph.vertices();
    let colours = two_colouring(graph).filter(|colours| 2 * class_sizes(colours)[0] == vertices);
    let mut next = [0..vertices, 0..vertices];
    let colour = |vertex: usize| colours.as_ref().is_some_and(|colours| colours[vertex]);
    let indices: Vec<usize> =
        (0..vertices).filter_map(|vertex| next[usize::from(colour(vertex))].next()).collect();
    let pair = |(edge, ends): (usize, &[u32])| {
        let (swapped, forwards) =
            (colour(ends[0] as usize), orientation.is_none_or(|forwards| forwards[edge]));
        let [row, column] = [swapped, !swapped].map(|side| indices[ends[usize::from(side)] as usize]);
        let sign = if orientation.is_none() || forwards != swapped { 1 } else { -1 };
        if ends[0] == ends[1] { Default::default() } else { [vec![(row, sign)], vec![(column, 1)]] }
    };
    let (form, dimension) =
        if colours.is_some() { (Form::Determinant, vertices / 2) } else { (Form::Pfaffian, vertices) };
    Encoding::new(form, dimension, graph.all_ends().enumerate().map(pair).collect())
}

pub(super) fn obstacle(graph: &Graph) -> Option<String> {
    let vertices = graph.vertices();
    if vertices % 2 == 1 {
        return Some(format!("the number of vertices, {vertices}, is odd"));
    }
    let (mut partition, mut sizes) = (Partition::new(vertices), vec![0; vertices]);
    graph.all_ends().for_each(|ends| _ = partition.join(ends[0], ends[1]));
    (0..vertices as u32).for_each(|vertex| sizes[partition.find(vertex) as usize] += 1);
    if let Some(odd) = sizes.iter().position(|size| size % 2 == 1) {
        return Some(format!(
            "the component of {} has an odd number of vertices, {}",
            graph.label(odd as u32),
            sizes[odd]
        ));
    }
    let [first, second] = class_sizes(&two_colouring(graph)?);
    (first != second)
        .then(|| format!("the graph is bipartite, and its colour classes have {first} and {second} vertices"))
}
