//! The sets of edges that connect some terminals. The root has all edges, and a branch removes one after all earlier ones.
//!
//! Any edge can go but a bridge between terminals. So every node is a solution, and two are O(m·(n + m)) apart at most.

use poly_graph::adjacency::Adjacency;
use poly_graph::partition::Partition;

use super::{Bounds, Tree};
use crate::Graph;
use crate::cost::Cost;
use crate::program::Sizes;

pub(crate) struct ConnectedSets {
    graph: Graph,
    adjacency: Adjacency,
    is_terminal: Vec<bool>,
    is_included: Vec<bool>,
    sizes: Sizes,
    is_removed: Vec<bool>,
    removed: Vec<u32>,
    /// For the solution that is given out.
    edges: Vec<u32>,
}

/// A vertex on the way down in the search for bridges.
struct Visit {
    vertex: u32,
    /// The edge from its parent, and how many of its own links have been followed.
    edge: u32,
    links: usize,
    /// The earliest vertex that an edge from it or from below it leads to, by the time of its visit.
    earliest: u32,
    has_terminal: bool,
}

impl ConnectedSets {
    /// The graph must connect the terminals.
    pub(crate) fn new(graph: Graph, is_terminal: Vec<bool>, included: &[u32], sizes: Sizes) -> Self {
        let (is_removed, adjacency) = (vec![false; graph.edges()], Adjacency::undirected(&graph));
        let mut is_included = is_removed.clone();
        included.iter().for_each(|&edge| is_included[edge as usize] = true);
        Self {
            graph,
            adjacency,
            is_terminal,
            is_included,
            sizes,
            is_removed,
            removed: Vec::new(),
            edges: Vec::new(),
        }
    }

    fn size(&self) -> usize {
        self.graph.edges() - self.removed.len()
    }

    /// For each edge, whether it is included or a bridge between terminals.
    fn needed_edges(&self) -> Vec<bool> {
        let mut is_needed = self.is_included.clone();
        let Some(root) = self.is_terminal.iter().position(|&is_terminal| is_terminal) else {
            return is_needed;
        };
        let (mut times, mut clock) = (vec![0; self.graph.vertices()], 1);
        let mut way =
            vec![Visit { vertex: root as u32, edge: u32::MAX, links: 0, earliest: 1, has_terminal: true }];
        times[root] = 1;
        while let Some(visit) = way.last_mut() {
            if let Some(link) = self.adjacency.of(visit.vertex).get(visit.links) {
                visit.links += 1;
                match times[link.to as usize] {
                    _ if link.edge == visit.edge || self.is_removed[link.edge as usize] => {}
                    0 => {
                        clock += 1;
                        times[link.to as usize] = clock;
                        let has_terminal = self.is_terminal[link.to as usize];
                        way.push(Visit {
                            vertex: link.to,
                            edge: link.edge,
                            links: 0,
                            earliest: clock,
                            has_terminal,
                        });
                    }
                    time => visit.earliest = visit.earliest.min(time),
                }
            } else if let (Some(child), Some(parent)) = (way.pop(), way.last_mut()) {
                is_needed[child.edge as usize] |=
                    child.has_terminal && child.earliest == times[child.vertex as usize];
                parent.earliest = parent.earliest.min(child.earliest);
                parent.has_terminal |= child.has_terminal;
            }
        }
        is_needed
    }

    /// A lower bound on the size below the branch that removes this edge. It is exact if all vertices are terminals.
    fn least_size_without(&self, edge: usize) -> usize {
        let mut parts = Partition::new(self.graph.vertices());
        let is_kept = |other: &usize| self.is_included[*other] || *other < edge && !self.is_removed[*other];
        let kept = (0..self.graph.edges()).filter(is_kept).map(|other| self.graph.ends(other as u32));
        let size = kept.map(|ends| parts.join(ends[0], ends[1])).count();
        let terminals: Vec<u32> =
            (0..self.graph.vertices() as u32).filter(|&vertex| self.is_terminal[vertex as usize]).collect();
        size + terminals.windows(2).filter(|pair| parts.join(pair[0], pair[1])).count()
    }
}

impl Tree for ConnectedSets {
    fn next_branch(&mut self, first: u32) -> Option<u32> {
        let first = self.removed.last().map_or(first, |last| first.max(last + 1)) as usize;
        if first >= self.graph.edges() || self.size() <= self.sizes.least {
            return None;
        }
        let is_needed = self.needed_edges();
        let edge = (first..self.graph.edges()).find(|&edge| !is_needed[edge])?;
        // Later branches keep more, so none of them would do either.
        self.sizes.most.is_none_or(|most| self.least_size_without(edge) <= most).then_some(edge as u32)
    }

    fn descend(&mut self, edge: u32) {
        self.is_removed[edge as usize] = true;
        self.removed.push(edge);
    }

    fn ascend(&mut self, edge: u32) {
        self.is_removed[edge as usize] = false;
        self.removed.pop();
    }

    fn solution(&mut self) -> Option<&[u32]> {
        self.sizes.admit(self.size()).then(|| {
            self.edges.clear();
            self.edges.extend((0..self.graph.edges() as u32).filter(|&edge| !self.is_removed[edge as usize]));
            &self.edges[..]
        })
    }

    fn level(&self, _: usize, edge: u32) -> u32 {
        edge + 1
    }
}

impl<C: Cost> Bounds<C> for ConnectedSets {
    /// The edges that stay, the negative ones, and if all vertices are terminals, Kruskal's choice of the others.
    fn least_cost(&mut self, first: u32, costs: &[C]) -> Option<C> {
        let (mut parts, joins_all) =
            (Partition::new(self.graph.vertices()), !self.is_terminal.contains(&false));
        let mut join = |edge: u32| parts.join(self.graph.ends(edge)[0], self.graph.ends(edge)[1]);
        let stays =
            |&edge: &u32| self.is_included[edge as usize] || edge < first && !self.is_removed[edge as usize];
        let mut edges: Vec<u32> = (0..self.graph.edges() as u32).filter(stays).collect();
        edges.iter().for_each(|&edge| _ = join(edge));
        let open = super::by_cost(costs, first).into_iter().filter(|edge| !stays(edge));
        edges.extend(open.filter(|&edge| join(edge) && joins_all || costs[edge as usize] < C::ZERO));
        Some(super::total(costs, &edges))
    }

    fn has_close_bounds(&self, _: &[C]) -> bool {
        self.sizes == Sizes::default() && !self.is_terminal.contains(&false)
    }
}
