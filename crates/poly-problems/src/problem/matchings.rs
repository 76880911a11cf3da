//! Perfect matchings: the terms of Tutte's Pfaffian, or of a determinant of half the order where the graph
//! is bipartite.

use poly_enum::{Error, Form, Pencil};

use crate::Graph;
use crate::partition::Partition;

/// The colour of each vertex, if the graph without its loops is bipartite.
pub(crate) fn two_colouring(graph: &Graph) -> Option<Vec<bool>> {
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

pub(super) fn encode(graph: &Graph) -> Result<Pencil, Error> {
    let vertices = graph.vertices();
    let Some(colours) = two_colouring(graph).filter(|colours| 2 * class_sizes(colours)[0] == vertices) else {
        let mut pencil = Pencil::new(Form::Pfaffian, vertices);
        for ends in graph.all_ends() {
            pencil.push(&[(ends[0] as usize, 1)], &[(ends[1] as usize, 1)])?;
        }
        return Ok(pencil);
    };
    let mut next = [0..vertices, 0..vertices];
    let places: Vec<usize> = colours.iter().filter_map(|&colour| next[usize::from(colour)].next()).collect();
    let mut pencil = Pencil::new(Form::Determinant, vertices / 2);
    for ends in graph.all_ends() {
        let mut pair = [Vec::new(), Vec::new()];
        ends.iter().for_each(|&end| pair[usize::from(colours[end as usize])].push((places[end as usize], 1)));
        pencil.push(&pair[0], &pair[1])?;
    }
    Ok(pencil)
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
