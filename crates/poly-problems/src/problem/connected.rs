//! The sets of edges that connect the terminals, whatever other edges they have.

use std::borrow::Cow;

use poly_graph::Purpose;
use poly_graph::partition::Partition;

use super::definition::{Definition, Local};
use super::{acyclic, covering};
use crate::program::Sizes;
use crate::program::rules::{Connects, Partitions};
use crate::search::{ConnectedSets, Tree};
use crate::{Error, Graph};

pub(super) struct Connected {
    /// Without any, all vertices are terminals.
    pub(super) terminals: Vec<u32>,
}

impl Connected {
    fn is_terminal(&self, graph: &Graph) -> Vec<bool> {
        let mut is_terminal = vec![self.terminals.is_empty(); graph.vertices()];
        self.terminals.iter().for_each(|&terminal| is_terminal[terminal as usize] = true);
        is_terminal
    }

    /// Two terminals that these edges do not connect.
    fn apart(&self, graph: &Graph, edges: impl Iterator<Item = u32>) -> Option<[u32; 2]> {
        let mut parts = Partition::new(graph.vertices());
        edges.map(|edge| graph.ends(edge)).for_each(|ends| _ = parts.join(ends[0], ends[1]));
        let mut terminals = (0..)
            .zip(self.is_terminal(graph))
            .filter_map(|(vertex, is_terminal)| is_terminal.then_some(vertex));
        let first = terminals.next()?;
        Some([first, terminals.find(|&other| parts.find(other) != parts.find(first))?])
    }
}

impl Definition for Connected {
    fn purpose(&self) -> Purpose {
        let mut purpose = Purpose::EDGES;
        purpose.uses_loops = true;
        purpose
    }

    fn check(&self, graph: &Graph) -> Result<(), Error> {
        covering::require_vertices(graph, "terminal", self.terminals.iter().copied())
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        graph.vertices() > 0
            && covering::has_no_repeats(edges)
            && self.apart(graph, edges.iter().copied()).is_none()
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        if self.terminals.is_empty() {
            return acyclic::why_disconnected(graph);
        }
        let [one, other] = self.apart(graph, 0..graph.edges() as u32)?.map(|terminal| graph.label(terminal));
        Some(format!("no path joins {one} and {other}"))
    }

    fn has_terminals(&self) -> bool {
        true
    }

    fn rules<'g>(&self, graph: &'g Graph, _: bool) -> Option<Local<'g>> {
        let is_terminal = self.is_terminal(graph);
        let connects = match self.terminals.first().filter(|_| is_terminal.contains(&false)) {
            Some(&first) => Connects::Terminals { first, is_terminal },
            None => Connects::All,
        };
        Some(Local::new(Cow::Borrowed(graph), Partitions { connects, allows_cycles: true }))
    }

    fn search_tree(&self, graph: &Graph, included: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(ConnectedSets::new(graph.clone(), self.is_terminal(graph), included, sizes)))
    }
}
