//! Simple cycles, and paths as the cycles that auxiliary edges make of them.
//!
//! The first branch is an edge, and each further one extends that to a longer path, until it is back. A search backwards from
//! there tells which branches can still get back within the bound on the size. Two solutions are O(m·(n + m)) apart at most.

use poly_graph::adjacency::{Adjacency, Link};

use super::way_back::{Wanted, WayBack};
use super::{Bounds, Tree};
use crate::Graph;
use crate::cost::{Cost, sum};
use crate::program::Sizes;

/// The simple cycles of a graph.
pub(crate) struct Circuits {
    pub(crate) graph: Graph,
    /// The edges from this one on are not given out, and do not count for the size.
    pub(crate) first_auxiliary: u32,
    /// An auxiliary edge that every cycle has.
    pub(crate) forced: Option<u32>,
    /// Whether the last vertex is one that every cycle has. All its edges are auxiliary.
    pub(crate) has_apex: bool,
    pub(crate) is_directed: bool,
    pub(crate) is_spanning: bool,
}

pub(crate) struct CircuitSearch {
    circuits: Circuits,
    forwards: Adjacency,
    way_back: WayBack,
    sizes: Sizes,
    /// Those that the query asks for, ascending.
    included: Vec<u32>,
    /// A cycle starts with the lowest of these edges that it has.
    first_edges: std::ops::Range<u32>,
    first_edge: u32,
    /// The first vertex, and then the one after each edge.
    path: Vec<u32>,
    /// The edges of the path that are not auxiliary.
    edges: Vec<u32>,
    /// The open branches of each node on the way, and where those of each begin.
    branches: Vec<Link>,
    starts: Vec<usize>,
}

impl CircuitSearch {
    pub(crate) fn new(circuits: Circuits, included: &[u32], sizes: Sizes) -> Self {
        let Circuits { graph, first_auxiliary, .. } = &circuits;
        let arcs = |from: usize| {
            graph.all_ends().zip(0..).map(move |(ends, edge)| (ends[from], ends[1 - from], edge))
        };
        let [forwards, backwards] = [0, 1].map(|from| match circuits.is_directed {
            true => Adjacency::of_arcs(graph.vertices(), arcs(from)),
            false => Adjacency::undirected(graph),
        });
        let all = graph.edges() as u32;
        let first_edges = match (circuits.forced, included.first()) {
            (Some(forced), _) => forced..forced + 1,
            // The arcs that leave the apex come before those that enter it.
            _ if circuits.has_apex && circuits.is_directed => *first_auxiliary..(first_auxiliary + all) / 2,
            _ if circuits.has_apex => *first_auxiliary..all,
            (None, Some(&edge)) => edge..edge + 1,
            (None, None) => 0..all,
        };
        Self {
            way_back: WayBack::new(backwards, graph.vertices()),
            circuits,
            forwards,
            sizes: Sizes { least: sizes.least.max(1), ..sizes },
            included: included.into(),
            first_edges,
            first_edge: 0,
            path: Vec::new(),
            edges: Vec::new(),
            branches: Vec::new(),
            starts: Vec::new(),
        }
    }

    fn is_closed(&self) -> bool {
        self.path.len() > 1 && self.path.first() == self.path.last()
    }

    /// The test for the edges that may follow the first.
    fn usable(&self) -> impl Fn(u32) -> bool + Copy + use<> {
        let (lowest, first) = (self.first_edges.start, self.first_edge);
        move |edge| !(lowest..=first).contains(&edge)
    }

    /// Appends the branches at the end of an open path.
    fn find_branches(&mut self) {
        let (home, last, start) = (self.path[0], self.path[self.path.len() - 1], self.branches.len());
        let (links, is_usable) = (self.forwards.of(last), self.usable());
        let is_owed =
            |link: &Link| self.included.binary_search(&link.edge).is_ok() && !self.edges.contains(&link.edge);
        let owes_an_edge = !self.included.is_empty() && links.iter().any(is_owed);
        let may_close = !self.circuits.is_spanning || self.path.len() == self.circuits.graph.vertices();
        for link in links {
            if is_usable(link.edge)
                && (link.to == home && may_close || !self.way_back.is_on_path(link.to))
                && (!owes_an_edge || is_owed(link))
            {
                self.branches.push(*link);
            }
        }
        // The branch before has shown that there is a way back.
        if self.branches.len() - start <= usize::from(self.path.len() > 2 && !owes_an_edge) {
            return;
        }
        // An edge at the apex is still to come if the path starts or ends there, and it does not count for the size.
        let (vertices, counts_all) = (self.circuits.graph.vertices(), self.needs_more_vertices());
        let is_at_apex = self.circuits.has_apex && home.max(last) as usize == vertices - 1;
        let room = (self.sizes.most.unwrap_or(vertices).min(vertices) + usize::from(is_at_apex))
            .saturating_sub(self.edges.len());
        // The edges to the apex come last, and spare a search that would start at all vertices.
        let is_near = |link: &Link| {
            link.to == home
                || self
                    .forwards
                    .of(link.to)
                    .last()
                    .is_some_and(|back| back.to == home && is_usable(back.edge))
        };
        if is_at_apex && room >= 2 && !counts_all && self.branches[start..].iter().all(is_near) {
            return;
        }
        let kept = room.checked_sub(1).map_or(0, |edges| {
            let (kept, reached) = self
                .way_back
                .sift(&mut self.branches[start..], Wanted { home, edges, counts_all, is_usable });
            let spans = self.path.len() + reached > vertices || !self.circuits.is_spanning;
            if !counts_all || spans && self.edges.len() + reached >= self.sizes.least { kept } else { 0 }
        });
        self.branches.truncate(start + kept);
    }

    fn needs_more_vertices(&self) -> bool {
        self.circuits.is_spanning || self.edges.len() + 1 < self.sizes.least
    }

    fn open_branches(&self) -> &[Link] {
        &self.branches[self.starts[self.starts.len() - 1]..]
    }
}

impl Tree for CircuitSearch {
    fn next_branch(&mut self, first: u32) -> Option<u32> {
        if self.path.is_empty() {
            return Some(first.max(self.first_edges.start)).filter(|edge| self.first_edges.contains(edge));
        }
        let open = self.open_branches();
        Some(open.get(open.partition_point(|link| link.edge < first))?.edge)
    }

    fn descend(&mut self, edge: u32) {
        let ends = self.circuits.graph.ends(edge);
        if self.path.is_empty() {
            self.first_edge = edge;
            self.path.push(ends[0]);
            self.way_back.restart(self.usable());
            self.way_back.set_on_path(ends[0], true);
        }
        let next = ends[0] ^ ends[1] ^ self.path[self.path.len() - 1];
        self.path.push(next);
        self.way_back.set_on_path(next, true);
        self.edges.extend((edge < self.circuits.first_auxiliary).then_some(edge));
        self.starts.push(self.branches.len());
        if !self.is_closed() {
            self.find_branches();
        }
    }

    fn ascend(&mut self, edge: u32) {
        let stays = self.is_closed();
        self.path.pop().inspect(|&last| self.way_back.set_on_path(last, stays));
        self.edges.truncate(self.edges.len() - usize::from(edge < self.circuits.first_auxiliary));
        self.starts.pop().inspect(|&start| self.branches.truncate(start));
        if let [home] = self.path[..] {
            self.way_back.set_on_path(home, false);
            self.path.clear();
        }
    }

    fn solution(&mut self) -> Option<&[u32]> {
        let is_solution = self.is_closed()
            && self.sizes.admit(self.edges.len())
            && (!self.circuits.is_spanning || self.path.len() > self.circuits.graph.vertices())
            && self.included.iter().all(|edge| self.edges.contains(edge));
        is_solution.then_some(&self.edges)
    }
}

impl<C: Cost> Bounds<C> for CircuitSearch {
    /// The path, the cheapest way back without its negative costs, and the most negative edge out of each vertex that is left.
    fn least_cost(&mut self, first: u32, costs: &[C]) -> Option<C> {
        let cost = |edge: u32| costs.get(edge as usize).copied().unwrap_or(C::ZERO);
        let is_left = |vertex: &u32| !self.way_back.is_on_path(*vertex) || self.path.last() == Some(vertex);
        let least_out = |vertex: u32| {
            self.forwards.of(vertex).iter().fold(C::ZERO, |least, link| cost(link.edge).min(least))
        };
        let gain = sum((0..self.circuits.graph.vertices() as u32).filter(is_left).map(least_out));
        let Some(&home) = self.path.first() else { return Some(gain) };
        let open = self.open_branches();
        let branches = &open[open.partition_point(|link| link.edge < first)..];
        let back = self.way_back.cheapest(branches, home, self.usable(), |edge| cost(edge).max(C::ZERO))?;
        Some(super::total(costs, &self.edges) + back + gain)
    }

    fn has_close_bounds(&self, costs: &[C]) -> bool {
        let is_free = self.sizes.least == 1 && self.sizes.most.is_none() && self.included.is_empty();
        is_free && !self.circuits.is_spanning && costs.iter().all(|&cost| cost >= C::ZERO)
    }
}
