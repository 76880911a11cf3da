//! Cycle covers of a digraph: the terms of the determinant of its adjacency matrix. They are also the perfect matchings of
//! its tails with its heads.

use std::borrow::Cow;

use poly_enum::Form;
use poly_graph::Purpose;

use super::anchor::Anchor;
use super::covering;
use super::definition::{Definition, Largest, Local, Optimiser, Polynomial, Surgery};
use super::encoding::{Assignment, Encoding};
use super::matchings::Matchings;
use super::name::Problem;
use crate::{Error, Graph};

pub(super) struct CycleCovers;

/// The bipartite graph with each vertex once as a tail and once as a head.
fn double(graph: &Graph) -> Graph {
    let vertices = graph.vertices() as u32;
    let edges = graph.all_ends().map(|ends| [ends[0], vertices + ends[1]]);
    Graph::from_edges(2 * vertices, edges).expect("both ends are vertices")
}

impl Definition for CycleCovers {
    fn purpose(&self) -> Purpose {
        let mut purpose = Purpose::ARCS;
        purpose.uses_loops = true;
        purpose.has_undirected_form = true;
        purpose
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        edges.len() == graph.vertices() && self.is_partial(graph, edges)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        (0..2).all(|side| covering::distinct(graph, covering::ends_at(graph, edges, side)).is_some())
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        ["leaves", "enters"].into_iter().enumerate().find_map(|(side, verb)| {
            let label = covering::untouched(graph, graph.all_ends().map(|ends| ends[side]))?;
            Some(format!("no arc {verb} {label}"))
        })
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        Some(vertices)
    }

    fn include(&self, ends: &[u32], surgery: &mut Surgery) -> bool {
        (0..2).for_each(|side| surgery.is_used[ends[side] as usize][side] = true);
        true
    }

    fn largest_size(&self, graph: &Graph) -> Option<usize> {
        Matchings.largest_size(&double(graph))
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::AsItIs)
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::Pencil
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        let pairs = graph.all_ends().map(|ends| [0, 1].map(|side| vec![(ends[side] as usize, 1)])).collect();
        Ok(Encoding::new(Form::Determinant, graph.vertices(), pairs))
    }

    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        let double = double(graph);
        let Local { rules, forced, least_size, .. } = Matchings.rules(&double, is_partial)?;
        Some(Local { graph: Cow::Owned(double), rules, forced, least_size })
    }

    fn optimiser(&self) -> Option<Optimiser> {
        Some(Optimiser::Matching)
    }

    fn anchor<'g>(&self, graph: &'g Graph, may_be_partial: bool) -> Option<Anchor<'g>> {
        Anchor::of_matching(Cow::Owned(double(graph)), may_be_partial, Problem::Matchings)
    }

    fn pairs<'g>(&self, graph: &'g Graph) -> Option<Cow<'g, Graph>> {
        Some(Cow::Owned(double(graph)))
    }

    fn assignment(&self, graph: &Graph) -> Option<Assignment> {
        let cells = graph.all_ends().map(|ends| Some([ends[0], ends[1]])).collect();
        Some(Assignment { order: graph.vertices(), cells })
    }
}
