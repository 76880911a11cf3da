//! Parallel edges of equal cost as one, so that an optimiser is not run for each of them.

use std::ops::ControlFlow;

use crate::cost::Cost;
use crate::{Error, Graph};

pub(super) struct Bundles<C> {
    /// With one edge for each bundle.
    pub(super) graph: Graph,
    pub(super) costs: Vec<C>,
    /// The original edges of each.
    pub(super) members: Vec<Vec<u32>>,
}

impl<C: Cost> Bundles<C> {
    /// With `only_lightest`, an edge is dropped if a parallel one costs less.
    pub(super) fn new(graph: &Graph, costs: &[C], only_lightest: bool) -> Result<Self, Error> {
        let described = graph.all_ends().zip(0..);
        let mut edges: Vec<_> = described
            .map(|(ends, edge): (_, u32)| ([ends[0], ends[1]], costs[edge as usize], edge))
            .collect();
        edges.sort_unstable();
        let kept = if only_lightest { 1 } else { usize::MAX };
        let parallel = edges.chunk_by(|a, b| a.0 == b.0);
        let bundles = parallel.flat_map(|parallel| parallel.chunk_by(|a, b| a.1 == b.1).take(kept));
        Ok(Self {
            graph: Graph::from_edges(graph.vertices() as u32, bundles.clone().map(|bundle| bundle[0].0))?,
            costs: bundles.clone().map(|bundle| bundle[0].1).collect(),
            members: bundles.map(|bundle| bundle.iter().map(|&(.., edge)| edge).collect()).collect(),
        })
    }

    /// Visits each way to take one edge from each of these bundles.
    pub(super) fn each_choice(
        &self,
        bundles: &[u32],
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let members = |index: usize| &self.members[bundles[index] as usize];
        let (mut choices, mut edges): (Vec<_>, Vec<_>) =
            (0..bundles.len()).map(|index| (0, members(index)[0])).unzip();
        loop {
            visitor(&edges)?;
            // The choices count up like the digits of a number.
            let has_advanced = (0..bundles.len()).any(|index| {
                choices[index] = (choices[index] + 1) % members(index).len();
                edges[index] = members(index)[choices[index]];
                choices[index] > 0
            });
            if !has_advanced {
                return ControlFlow::Continue(());
            }
        }
    }
}

/// Whether two edges have the same ends in the same order.
pub(super) fn has_parallel_edges(graph: &Graph) -> bool {
    let pairs = graph.all_ends().map(|ends| u64::from(ends[0]) << 32 | u64::from(ends[1]));
    // The entries of a matrix come in order.
    if pairs.clone().is_sorted_by(|a, b| a < b) {
        return false;
    }
    let mut sorted: Vec<u64> = pairs.collect();
    sorted.sort_unstable();
    !sorted.is_sorted_by(|a, b| a < b)
}
