//! The matchings of any size, the empty one too.

use std::borrow::Cow;

use poly_graph::Purpose;

use super::definition::{Definition, Local};
use super::matchings::Matchings;
use crate::Graph;
use crate::program::Sizes;
use crate::program::rules::Degrees;
use crate::search::{self, Independent, Tree};

pub(super) struct AllMatchings;

impl Definition for AllMatchings {
    fn purpose(&self) -> Purpose {
        Matchings.purpose()
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        Matchings.is_partial(graph, edges)
    }

    fn is_partial(&self, graph: &Graph, edges: &[u32]) -> bool {
        self.is_solution(graph, edges)
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.vertices() / 2
    }

    fn rules<'g>(&self, graph: &'g Graph, _: bool) -> Option<Local<'g>> {
        Some(Local::new(Cow::Borrowed(graph), Degrees::One { is_optional: vec![true; graph.vertices()] }))
    }

    fn search_tree(&self, graph: &Graph, included: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(Independent::new(
            graph.clone(),
            search::Matchings::new(graph.vertices()),
            included,
            sizes,
        )))
    }
}
