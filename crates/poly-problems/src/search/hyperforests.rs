//! The hyperforests with the fewest components, whose number is given.
//!
//! An edge is live if it closes no cycle and has not been passed over. A node takes the component with the fewest live edges,
//! the first of them in case of a tie. It has a branch for each of those edges, which passes over the earlier ones, and a last
//! branch that passes over all. Stored cursors rely on that rule. A node has no branch if its live edges cannot join enough
//! components.

use num_integer::Integer;

use super::components::Components;
use super::{Bounds, Tree};
use crate::Graph;
use crate::cost::Cost;
use crate::program::Sizes;

pub(crate) struct Hyperforests {
    graph: Graph,
    wanted_components: usize,
    sizes: Sizes,
    components: Components,
    edges: Vec<u32>,
    /// The live edges of each node on the way down, one list after another. Those of its branches come first.
    live: Vec<u32>,
    nodes: Vec<Node>,
    /// For the root of each component, the last edge that was looked at there, by the `clock`.
    seen_at: Vec<u64>,
    clock: u64,
    /// For the root of each component. It is zero between two nodes.
    degrees: Vec<u32>,
    /// The roots of the ends of a node's live edges in turn.
    roots: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    first_live: usize,
    /// The branches that take an edge.
    taking: u32,
    branches: u32,
}

impl Hyperforests {
    /// Each edge must have two or more ends.
    pub(crate) fn new(graph: &Graph, components: usize, sizes: Sizes) -> Self {
        let vertices = graph.vertices();
        let mut search = Self {
            graph: graph.clone(),
            wanted_components: components,
            sizes,
            components: Components::new(vertices),
            edges: Vec::new(),
            live: (0..graph.edges() as u32).collect(),
            nodes: Vec::new(),
            seen_at: vec![0; vertices],
            clock: 0,
            degrees: vec![0; vertices],
            roots: Vec::new(),
        };
        search.open(0);
        search
    }

    fn node(&self) -> Node {
        self.nodes[self.nodes.len() - 1]
    }

    fn lacking_joins(&self) -> usize {
        self.components.count().saturating_sub(self.wanted_components)
    }

    /// Makes the node whose live edges are among the stored ones from `first_candidate` on.
    fn open(&mut self, first_candidate: usize) {
        let mut node = Node { first_live: self.live.len(), ..Node::default() };
        if self.lacking_joins() > 0 {
            self.keep_live(first_candidate);
            if let Some(spare) = self.spare_joins(node.first_live) {
                node.taking = self.put_branches_first(node.first_live);
                // Passing over all edges of a component costs a join.
                node.branches = node.taking + u32::from(spare > 0);
            }
        }
        self.nodes.push(node);
    }

    /// Appends those candidates to `live` that close no cycle, and notes the `roots` of their ends.
    fn keep_live(&mut self, first_candidate: usize) {
        self.roots.clear();
        for index in first_candidate..self.live.len() {
            let (edge, roots_before) = (self.live[index], self.roots.len());
            self.clock += 1;
            let is_live = self.graph.ends(edge).iter().all(|&end| {
                let root = self.components.root(end);
                self.roots.push(root as u32);
                std::mem::replace(&mut self.seen_at[root], self.clock) != self.clock
            });
            if is_live { self.live.push(edge) } else { self.roots.truncate(roots_before) }
        }
    }

    /// How many more joins all live edges together would make than are lacking, unless a solution is ruled out.
    fn spare_joins(&mut self, first_live: usize) -> Option<usize> {
        let (lacking, mut roots) = (self.lacking_joins(), &self.roots[..]);
        let (mut joins, mut divisor, mut least_rank, mut most_rank) = (0, 0, usize::MAX, 1);
        for &edge in &self.live[first_live..] {
            let (&first, others) = roots.split_off(..self.graph.ends(edge).len())?.split_first()?;
            joins += others.iter().filter(|&&other| self.components.join(first, other)).count();
            (least_rank, most_rank) = (least_rank.min(others.len()), most_rank.max(others.len()));
            if divisor != 1 {
                divisor = others.len().gcd(&divisor);
            }
        }
        (0..joins).for_each(|_| self.components.undo());
        let size = self.edges.len();
        let fits = size + lacking / least_rank >= self.sizes.least
            && self.sizes.most.is_none_or(|most| size + lacking.div_ceil(most_rank) <= most);
        joins.checked_sub(lacking).filter(|_| fits && lacking.is_multiple_of(divisor))
    }

    /// Moves the edges of the component with the fewest to the front in their order, and returns their number.
    fn put_branches_first(&mut self, first_live: usize) -> u32 {
        self.roots.iter().for_each(|&root| self.degrees[root as usize] += 1);
        let chosen = self.roots.iter().copied().min_by_key(|&root| self.degrees[root as usize]).unwrap_or(0);
        self.roots.iter().for_each(|&root| self.degrees[root as usize] = 0);
        let (live, mut roots, mut taking) = (&mut self.live[first_live..], &self.roots[..], 0);
        for index in 0..live.len() {
            if roots.split_off(..self.graph.ends(live[index]).len()).is_some_and(|own| own.contains(&chosen))
            {
                live.swap(taking, index);
                taking += 1;
            }
        }
        taking as u32
    }
}

impl Tree for Hyperforests {
    fn next_branch(&mut self, first: u32) -> Option<u32> {
        (first < self.node().branches).then_some(first)
    }

    fn descend(&mut self, branch: u32) {
        let Node { first_live, taking, .. } = self.node();
        let position = first_live + branch as usize;
        if branch < taking {
            let ends = self.graph.ends(self.live[position]);
            ends[1..].iter().for_each(|&end| _ = self.components.join(ends[0], end));
            self.edges.push(self.live[position]);
        }
        self.open(position + usize::from(branch < taking));
    }

    fn ascend(&mut self, branch: u32) {
        self.live.truncate(self.node().first_live);
        self.nodes.pop();
        if branch < self.node().taking {
            let ends = self.edges.pop().map_or(0, |edge| self.graph.ends(edge).len());
            (1..ends).for_each(|_| self.components.undo());
        }
    }

    fn solution(&mut self) -> Option<&[u32]> {
        (self.components.count() == self.wanted_components && self.sizes.admit(self.edges.len()))
            .then_some(&self.edges)
    }
}

impl<C: Cost> Bounds<C> for Hyperforests {
    /// The cheapest live edges, as few as could make the lacking joins, and further negative ones.
    fn least_cost(&mut self, first: u32, costs: &[C]) -> Option<C> {
        let mut live = self.live[self.node().first_live + first as usize..].to_vec();
        live.sort_by_key(|&edge| costs[edge as usize]);
        let most_rank = live.iter().map(|&edge| self.graph.ends(edge).len() - 1).max()?;
        let (most, least) = (self.lacking_joins(), self.lacking_joins().div_ceil(most_rank));
        let negative = live.partition_point(|&edge| costs[edge as usize] < C::ZERO);
        Some(super::total(costs, &self.edges) + super::total(costs, live.get(..negative.clamp(least, most))?))
    }

    fn has_close_bounds(&self, _: &[C]) -> bool {
        false
    }
}
