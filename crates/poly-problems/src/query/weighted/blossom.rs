//! Lightest largest matchings of any graph, by Edmonds's blossom algorithm on the dense matrix.

use super::cost::{Cost, prohibitive};
use super::partition_search::{Optimiser, Solved, Status};
use crate::Graph;

pub(super) struct Blossom<'a, C> {
    graph: &'a Graph,
    /// So high that a larger matching always gains more.
    gains: Vec<C>,
}

impl<'a, C: Cost> Blossom<'a, C> {
    /// There is none if the algorithm's tables, with a row and a column for each vertex and blossom, exceed `memory`.
    pub(super) fn new(graph: &'a Graph, costs: &[C], memory: u64) -> Option<Self> {
        let bytes = (2 * graph.vertices() as u64).pow(2) * (2 * size_of::<C>() as u64 + 16);
        let bonus = prohibitive(costs);
        (bytes <= memory).then(|| Self { graph, gains: costs.iter().map(|&cost| bonus - cost).collect() })
    }
}

impl<C: Cost> Optimiser<C> for Blossom<'_, C> {
    type Hint = ();

    fn lightest(&self, status: &[Status], _: Option<&Solved<()>>) -> Option<Solved<()>> {
        let with_status =
            |wanted: Status| (0..status.len() as u32).filter(move |&edge| status[edge as usize] == wanted);
        let mut edges: Vec<u32> = with_status(Status::Forced).collect();
        let (mut indices, mut order) = (vec![Some(0); self.graph.vertices()], 0);
        edges.iter().flat_map(|&edge| self.graph.ends(edge)).for_each(|&end| indices[end as usize] = None);
        for index in indices.iter_mut().flatten() {
            *index = order;
            order += 1;
        }
        let (mut gains, mut best_edges) = (vec![C::ZERO; order * order], vec![0; order * order]);
        for edge in with_status(Status::Free) {
            let [Some(a), Some(b)] = [0, 1].map(|side| indices[self.graph.ends(edge)[side] as usize]) else {
                continue;
            };
            let cell = a.min(b) * order + a.max(b);
            if self.gains[edge as usize] > gains[cell] {
                (gains[cell], best_edges[cell]) = (self.gains[edge as usize], edge);
            }
        }
        let mates = integer_blossom::max_weight_matching(&gains, order).into_iter().enumerate();
        edges
            .extend(mates.filter_map(|(a, mate)| mate.filter(|&b| a < b).map(|b| best_edges[a * order + b])));
        Some(Solved { edges, hint: () })
    }

    fn surcharges(&self, _: &[Status], solved: &Solved<()>) -> Vec<Option<C>> {
        vec![Some(C::ZERO); solved.edges.len()]
    }
}
