//! The shortest paths between two vertices, as all paths of a digraph without a cycle.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_graph::adjacency::Adjacency;

use super::reduce::Reduced;
use crate::cost::Cost;
use crate::program::Sizes;

impl<'a> Reduced<'a> {
    /// The cheapest solutions with their cost, if the solutions are the paths of a route and all `costs` are positive. The
    /// bounds on the size are left out.
    pub(super) fn cheapest_paths<C: Cost>(&self, costs: &[C]) -> Option<(Reduced<'a>, C)> {
        let route = self
            .definition()
            .route()
            .filter(|_| self.included.is_empty() && costs.iter().all(|&cost| cost > C::ZERO))?;
        let arcs = self.graph.all_ends().zip(0..).map(|(ends, edge)| (ends[0], ends[1], edge));
        let successors = if route.is_directed {
            Adjacency::of_arcs(self.graph.vertices(), arcs)
        } else {
            Adjacency::undirected(&self.graph)
        };
        let distances = distances(&successors, route.from, costs);
        let is_tight = |&(tail, head, edge): &(u32, u32, u32)| {
            distances[tail as usize]
                .is_some_and(|before| distances[head as usize] == Some(before + costs[edge as usize]))
        };
        let mut tight: Vec<(u32, [u32; 2])> =
            successors.arcs().filter(is_tight).map(|(tail, head, edge)| (edge, [tail, head])).collect();
        tight.sort_unstable();
        let graph = self.graph.with_edges(tight.iter().map(|(_, ends)| &ends[..])).ok()?;
        let numbers = tight.iter().map(|&(edge, _)| self.numbers[edge as usize]).collect();
        Some((Reduced::new(route.along_arcs(), Cow::Owned(graph), numbers), distances[route.to as usize]?))
    }

    /// The same solutions on such a digraph, if the bound on the size allows only the shortest paths.
    pub(super) fn as_shortest_paths(&self) -> Option<Reduced<'a>> {
        let Sizes { least, most } = self.sizes;
        let most = most.filter(|&most| least <= most)?;
        let (shortest, size) = self.cheapest_paths(&vec![1i128; self.graph.edges()])?;
        (size == most as i128).then_some(shortest)
    }
}

/// By Dijkstra's algorithm.
fn distances<C: Cost>(successors: &Adjacency, from: u32, costs: &[C]) -> Vec<Option<C>> {
    let (mut distances, mut queue) =
        (vec![None; successors.vertices()], BinaryHeap::from([Reverse((C::ZERO, from))]));
    while let Some(Reverse((distance, vertex))) = queue.pop() {
        if distances[vertex as usize].is_none() {
            distances[vertex as usize] = Some(distance);
            queue.extend(
                successors
                    .of(vertex)
                    .iter()
                    .map(|link| Reverse((distance + costs[link.edge as usize], link.to))),
            );
        }
    }
    distances
}
