//! All sets of edges without a cycle, the empty one too.

use std::borrow::Cow;

use poly_graph::Purpose;

use super::acyclic;
use super::definition::{Definition, Local};
use crate::Graph;
use crate::program::Sizes;
use crate::program::rules::Partitions;
use crate::search::{self, Independent, Tree};

pub(super) struct Forests;

impl Definition for Forests {
    fn purpose(&self) -> Purpose {
        Purpose::EDGES
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        acyclic::parts(graph, edges).is_some()
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        self.is_solution(graph, edges)
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.vertices().saturating_sub(1)
    }

    fn rules<'g>(&self, graph: &'g Graph, _: bool) -> Option<Local<'g>> {
        Some(Local::new(Cow::Borrowed(graph), Partitions::acyclic(false)))
    }

    fn search_tree(&self, graph: &Graph, included: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(Independent::new(
            graph.clone(),
            search::Forests::new(graph.vertices()),
            included,
            sizes,
        )))
    }
}
