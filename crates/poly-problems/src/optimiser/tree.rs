//! Lightest spanning trees.

use std::cell::OnceCell;

use poly_arith::LeanSort;
use poly_graph::partition::Partition;

use super::partition_search::{Solved, Solver, Status};
use crate::Graph;
use crate::cost::Cost;

pub(super) struct Kruskal<'a, C> {
    graph: &'a Graph,
    costs: &'a [C],
    ascending: Vec<u32>,
}

impl<'a, C: Cost> Kruskal<'a, C> {
    pub(super) fn new(graph: &'a Graph, costs: &'a [C]) -> Self {
        let mut ascending: Vec<u32> = (0..graph.edges() as u32).collect();
        ascending.lean_sort_by_key(|&edge| costs[edge as usize]);
        Self { graph, costs, ascending }
    }

    /// For each edge of a tree, the lightest edge that is not banned and can replace it. Each other edge in
    /// turn claims the unclaimed edges on its cycle, which are then contracted.
    fn replacements(&self, tree: &[u32], status: &[Status]) -> Vec<Option<u32>> {
        let vertices = self.graph.vertices();
        // Peeling leaves by their degree and the XOR of their edges roots the tree without adjacency lists.
        let (mut degree, mut up) = (vec![0u32; vertices], vec![0; vertices]);
        for (&edge, position) in tree.iter().zip(0..) {
            self.graph.ends(edge).iter().for_each(|&end| {
                (degree[end as usize], up[end as usize]) =
                    (degree[end as usize] + 1, up[end as usize] ^ position)
            });
        }
        let above = |vertex: u32, position: usize| {
            self.graph.ends(tree[position]).iter().fold(vertex, |other, end| other ^ end)
        };
        let (mut peeled, mut clock) = (vec![usize::MAX; vertices], 0);
        for mut vertex in 0..vertices {
            while degree[vertex] == 1 {
                let parent = above(vertex as u32, up[vertex]) as usize;
                (degree[vertex], peeled[vertex], clock) = (0, clock, clock + 1);
                (degree[parent], up[parent], vertex) = (degree[parent] - 1, up[parent] ^ up[vertex], parent);
            }
        }
        let (mut in_tree, mut contracted, mut replacements) =
            (vec![false; status.len()], Partition::new(vertices), vec![None; tree.len()]);
        tree.iter().for_each(|&edge| in_tree[edge as usize] = true);
        for &edge in self
            .ascending
            .iter()
            .filter(|&&edge| !in_tree[edge as usize] && status[edge as usize] != Status::Banned)
        {
            let mut tops = [0, 1].map(|end| contracted.find(self.graph.ends(edge)[end]));
            while tops[0] != tops[1] {
                // The one peeled earlier is no ancestor of the other.
                tops.sort_by_key(|&top| peeled[top as usize]);
                let position = up[tops[0] as usize];
                replacements[position] = Some(edge);
                contracted.attach(tops[0], above(tops[0], position));
                tops[0] = contracted.find(tops[0]);
            }
        }
        replacements
    }
}

impl<C: Cost> Solver<C> for Kruskal<'_, C> {
    /// The replacements, which are computed only for a tree whose parts are asked for.
    type Hint = OnceCell<Vec<Option<u32>>>;

    fn lightest(&self, status: &[Status], parent: Option<&Solved<Self::Hint>>) -> Option<Solved<Self::Hint>> {
        let Some(Solved { edges: tree, hint }) = parent else {
            let mut parts = Partition::new(self.graph.vertices());
            let joins = |&edge: &u32| parts.join(self.graph.ends(edge)[0], self.graph.ends(edge)[1]);
            let edges = self.ascending.iter().copied().filter(joins).collect();
            return (parts.parts == 1).then(|| Solved { edges, hint: OnceCell::new() });
        };
        let position = tree.iter().position(|&edge| status[edge as usize] == Status::Banned)?;
        let mut edges = tree.clone();
        edges[position] = hint.get_or_init(|| self.replacements(tree, status))[position]?;
        Some(Solved { edges, hint: OnceCell::new() })
    }

    fn surcharges(&self, status: &[Status], Solved { edges, hint }: &Solved<Self::Hint>) -> Vec<Option<C>> {
        let exchanges = hint.get_or_init(|| self.replacements(edges, status)).iter().zip(edges);
        exchanges
            .map(|(new, &old)| new.map(|new| self.costs[new as usize] - self.costs[old as usize]))
            .collect()
    }
}
