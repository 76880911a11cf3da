//! Simple paths of at least one edge. Auxiliary edges close each to one cycle: straight from its last vertex to its first if
//! both are given, and otherwise through a further vertex, the apex.

use poly_graph::Purpose;
use poly_graph::adjacency::Adjacency;

use super::definition::{Definition, Local, Route};
use super::{acyclic, circuits};
use crate::program::Sizes;
use crate::search::{CircuitSearch, Circuits, Tree};
use crate::{Error, Graph};

pub(super) struct Paths {
    pub(super) from: Option<u32>,
    pub(super) to: Option<u32>,
    pub(super) is_spanning: bool,
    pub(super) is_directed: bool,
}

impl Paths {
    /// The order of the auxiliary edges is part of the cursors that users store.
    fn circuits(&self, graph: &Graph) -> Circuits {
        let Self { from, to, is_spanning, is_directed } = *self;
        let apex = graph.vertices() as u32;
        let others = || (0..apex).filter(|&vertex| Some(vertex) != from.or(to));
        let (leaving, entering) = (others().map(|first| [apex, first]), others().map(|last| [last, apex]));
        let auxiliary: Vec<[u32; 2]> = match (from, to) {
            (Some(from), Some(to)) => vec![[to, from]],
            (Some(from), None) => entering.chain([[apex, from]]).collect(),
            (None, Some(to)) => leaving.chain([[to, apex]]).collect(),
            (None, None) => leaving.chain(entering.filter(|_| is_directed)).collect(),
        };
        let (has_apex, first_auxiliary) = (from.zip(to).is_none(), graph.edges() as u32);
        let forced = from.or(to).map(|_| first_auxiliary + auxiliary.len() as u32 - 1);
        let edges = graph.all_ends().map(|ends| [ends[0], ends[1]]).chain(auxiliary);
        let graph = Graph::from_edges(apex + u32::from(has_apex), edges).expect("the ends are vertices");
        Circuits { graph, first_auxiliary, forced, has_apex, is_directed, is_spanning }
    }

    /// The number of edges between each vertex and the first end of a path, or the last if `side` is 1. An end that is
    /// not given may be anywhere.
    fn distances(&self, graph: &Graph, side: usize) -> Vec<Option<usize>> {
        let Some(end) = [self.from, self.to][side] else { return vec![Some(0); graph.vertices()] };
        let arcs = graph.all_ends().zip(0..).map(|(ends, edge)| (ends[side], ends[1 - side], edge));
        let adjacency = if self.is_directed {
            Adjacency::of_arcs(graph.vertices(), arcs)
        } else {
            Adjacency::undirected(graph)
        };
        let mut distances = vec![None; graph.vertices()];
        for (vertex, edge) in adjacency.breadth_first(&[end], std::iter::empty()) {
            let before = edge
                .map(|edge| graph.ends(edge))
                .and_then(|ends| distances[(ends[0] ^ ends[1] ^ vertex) as usize]);
            distances[vertex as usize] = Some(before.map_or(0, |distance| distance + 1));
        }
        distances
    }
}

impl Definition for Paths {
    fn purpose(&self) -> Purpose {
        circuits::purpose(self.is_directed)
    }

    fn check(&self, graph: &Graph) -> Result<(), Error> {
        super::covering::require_vertices(graph, "end", self.from.into_iter().chain(self.to))
    }

    fn is_solution(&self, graph: &Graph, edges: &[u32]) -> bool {
        let Some(degrees) = circuits::degrees(graph, edges, self.is_directed) else { return false };
        let is_end = |end: Option<u32>, side: usize| {
            let has_it_there = |end| edges.iter().any(|&edge| graph.ends(edge)[side] == end);
            end.is_none_or(|end| degrees[end as usize] == 1 && (!self.is_directed || has_it_there(end)))
        };
        let has_two_ends = degrees.contains(&1) && (self.from.is_none() || self.from != self.to);
        has_two_ends
            && is_end(self.from, 0)
            && is_end(self.to, 1)
            && !(self.is_spanning && degrees.contains(&0))
    }

    fn obstacle(&self, graph: &Graph) -> Option<String> {
        match self.from.zip(self.to) {
            Some((from, to)) if from == to => {
                Some(format!("a path has two ends, and both are given as {}", graph.label(from)))
            }
            Some((from, to)) if self.distances(graph, 0)[to as usize].is_none() => {
                Some(format!("no path leads from {} to {}", graph.label(from), graph.label(to)))
            }
            _ => acyclic::why_disconnected(graph).filter(|_| self.is_spanning),
        }
    }

    fn size(&self, vertices: usize) -> Option<usize> {
        self.is_spanning.then(|| vertices.saturating_sub(1))
    }

    fn most_edges(&self, graph: &Graph) -> usize {
        graph.vertices().saturating_sub(1)
    }

    fn useful_edges(&self, graph: &Graph, sizes: Sizes) -> Option<Vec<bool>> {
        let [from_first, to_last] = [0, 1].map(|side| self.distances(graph, side));
        let is_near = |tail: u32, head: u32| {
            let around = from_first[tail as usize].zip(to_last[head as usize]);
            tail != head
                && around.is_some_and(|(before, after)| sizes.most.is_none_or(|most| before + after < most))
        };
        Some(
            graph
                .all_ends()
                .map(|ends| is_near(ends[0], ends[1]) || !self.is_directed && is_near(ends[1], ends[0]))
                .collect(),
        )
    }

    fn rules<'g>(&self, graph: &'g Graph, _: bool) -> Option<Local<'g>> {
        Some(circuits::rules(self.circuits(graph)))
    }

    fn search_tree(&self, graph: &Graph, included: &[u32], sizes: Sizes) -> Option<Box<dyn Tree>> {
        Some(Box::new(CircuitSearch::new(self.circuits(graph), included, sizes)))
    }

    fn route(&self) -> Option<Route> {
        Some(Route { from: self.from?, to: self.to?, is_directed: self.is_directed })
            .filter(|_| !self.is_spanning)
    }
}
