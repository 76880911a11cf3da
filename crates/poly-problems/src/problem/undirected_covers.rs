//! Cycle covers of an undirected graph: the terms of the determinant of its symmetric adjacency matrix.
//!
//! Each variable stands twice in the matrix, so the degree is 2. An edge that is a cycle by itself, there
//! and back, is squared; the support of a term still determines it.

use std::borrow::Cow;

use poly_graph::Purpose;

use super::covering;
use super::definition::{Definition, Largest, Local, Polynomial};
use super::encoding::Encoding;
use crate::program::rules::Degrees;
use crate::{Error, Graph};

pub(super) struct UndirectedCovers;

impl Definition for UndirectedCovers {
    fn purpose(&self) -> Purpose {
        let mut purpose = Purpose::EDGES;
        purpose.uses_loops = true;
        purpose
    }

    /// Every component is a cycle or a single edge.
    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        let mut degrees = vec![0u32; graph.vertices()];
        edges.iter().flat_map(|&edge| graph.ends(edge)).for_each(|&end| degrees[end as usize] += 1);
        let is_regular = |ends: &[u32]| degrees[ends[0] as usize] == degrees[ends[1] as usize];
        covering::has_no_repeats(edges)
            && degrees.iter().all(|degree| (1..=2).contains(degree))
            && edges.iter().all(|&edge| is_regular(graph.ends(edge)))
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        covering::untouched(graph, graph.all_ends().flatten().copied())
            .map(|label| format!("no edge touches {label}"))
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.vertices()
    }

    fn largest(&self) -> Option<Largest> {
        Some(Largest::AsItIs)
    }

    fn encoding(&self, graph: &Graph) -> Result<Encoding, Error> {
        let questions = graph.wording.questions_of_undirected_covers;
        let takers = format!("only {questions} take them, and not by the engine");
        Err(Error::Invalid(format!("undirected cycle covers have degree 2: {takers}")))
    }

    fn polynomial(&self) -> Polynomial {
        Polynomial::SymmetricDeterminant
    }

    fn rules<'g>(&self, graph: &'g Graph, is_partial: bool) -> Option<Local<'g>> {
        (!is_partial).then(|| Local::new(Cow::Borrowed(graph), Degrees::Two))
    }
}
