//! Simple cycles. A loop is one, and so are two parallel edges.

use poly_graph::Purpose;

use super::definition::{Definition, Local};
use super::{acyclic, circuits};
use crate::Graph;
use crate::program::Sizes;
use crate::search::{CircuitSearch, Circuits, Tree};

pub(super) struct Cycles {
    pub(super) is_spanning: bool,
    pub(super) is_directed: bool,
}

impl Cycles {
    fn circuits(&self, graph: &Graph) -> Circuits {
        let Self { is_spanning, is_directed } = *self;
        let first_auxiliary = graph.edges() as u32;
        Circuits {
            graph: graph.clone(),
            first_auxiliary,
            forced: None,
            has_apex: false,
            is_directed,
            is_spanning,
        }
    }
}

impl Definition for Cycles {
    fn purpose(&self) -> Purpose {
        let mut purpose = circuits::purpose(self.is_directed);
        purpose.uses_loops = true;
        purpose
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        let fits = |&degree: &u8| degree == 2 || degree == 0 && !self.is_spanning;
        circuits::degrees(graph, edges, self.is_directed).is_some_and(|degrees| degrees.iter().all(fits))
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        acyclic::why_disconnected(graph).filter(|_| self.is_spanning)
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        self.is_spanning.then_some(vertices)
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.vertices()
    }

    fn rules<'g>(&self, graph: &'g Graph, _: bool) -> Option<Local<'g>> {
        Some(circuits::rules(self.circuits(graph)))
    }

    fn search_tree(&self, graph: &Graph, included: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(CircuitSearch::new(self.circuits(graph), included, sizes)))
    }
}
