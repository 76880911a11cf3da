//! Perfect matchings: the terms of Tutte's Pfaffian, or of a determinant of half the order where the graph
//! is bipartite.

use std::borrow::Cow;

use poly_enum::Form;
use poly_graph::adjacency::Adjacency;
use poly_graph::partition::Partition;
use poly_graph::{Purpose, matching, planar};

use super::anchor::Anchor;
use super::covering;
use super::definition::{Definition, Largest, Local, Optimiser, Polynomial, Surgery};
use super::encoding::{Assignment, Encoding};
use super::name::Problem;
use crate::program::rules::Degrees;
use crate::{Error, Graph};

pub(super) struct Matchings;

impl Definition for Matchings {
    fn purpose(&self) -> Purpose {
        let mut purpose = Purpose::EDGES;
        purpose.may_be_assignment = true;
        purpose
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        2 * edges.len() == graph.vertices() && self.is_partial(graph, edges)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        covering::distinct(graph, edges.iter().flat_map(|&edge| graph.ends(edge)).copied()).is_some()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        obstacle(graph)
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices.div_ceil(2))
    }

    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        ends.iter().for_each(|&end| surgery.is_used[end as usize] = [true; 2]);
        true
    }

    fn largest_size(&self, graph: &Graph) -> Option<usize> {
        let mates = matching::largest(&Adjacency::undirected(graph));
        Some(mates.iter().filter(|&&mate| mate != matching::NONE).count() / 2)
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::AsItIs)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        Ok(encode(graph, None))
    }

    /// Kasteleyn's.
    fn monotone_encoding(&self, graph: &Graph) -> Result<Encoding, &'static str> {
        const NOT_PLANAR: &str = "the graph is not planar, so its Pfaffian may have mixed signs; use auto";
        Ok(encode(graph, Some(&planar::pfaffian_orientation(graph).ok_or(NOT_PLANAR)?)))
    }

    /// Only a vertex that some largest matching misses need be allowed to stay free.
    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        let is_optional =
            if is_partial { matching::missable(&Adjacency::undirected(graph)) } else { Vec::new() };
        Some(Local::new(Cow::Borrowed(graph), Degrees::One { is_optional }))
    }

    fn optimiser(&self) -> Option<Optimiser> {
        Some(Optimiser::Matching)
    }

    fn anchor<'g>(&self, graph: &'g Graph, may_be_partial: bool) -> Option<Anchor<'g>> {
        Anchor::of_matching(Cow::Borrowed(graph), may_be_partial, Problem::Matchings)
    }

    fn pairs<'g>(&self, graph: &'g Graph) -> Option<Cow<'g, Graph>> {
        Some(Cow::Borrowed(graph))
    }

    fn assignment(&self, graph: &Graph) -> Option<Assignment> {
        let colours = balanced_colouring(graph)?;
        let indices = indices_within_colours(graph, Some(&colours));
        let cell = |ends: &[u32]| {
            let swapped = usize::from(colours[ends[0] as usize]);
            (ends[0] != ends[1])
                .then(|| [swapped, 1 - swapped].map(|side| indices[ends[side] as usize] as u32))
        };
        Some(Assignment { order: graph.vertices() / 2, cells: graph.all_ends().map(cell).collect() })
    }
}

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

/// The colours, if both have as many vertices.
fn balanced_colouring(graph: &Graph) -> Option<Vec<bool>> {
    two_colouring(graph).filter(|colours| 2 * class_sizes(colours)[0] == graph.vertices())
}

/// The number of earlier vertices of the same colour, for each vertex.
fn indices_within_colours(graph: &Graph, colours: Option<&[bool]>) -> Vec<usize> {
    let mut next = [0.., 0..];
    let colour = |vertex: usize| colours.is_some_and(|colours| colours[vertex]);
    (0..graph.vertices()).filter_map(|vertex| next[usize::from(colour(vertex))].next()).collect()
}

/// `orientation` tells for each edge whether its term is positive.
fn encode(graph: &Graph, orientation: Option<&[bool]>) -> Encoding {
    let vertices = graph.vertices();
    let colours = balanced_colouring(graph);
    let colour = |vertex: usize| colours.as_ref().is_some_and(|colours| colours[vertex]);
    let indices = indices_within_colours(graph, colours.as_deref());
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

fn obstacle(graph: &Graph) -> Option<String> {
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
