//! Lightest arborescences and branchings, by Chu, Liu and Edmonds's contraction of cycles, with Tarjan's heaps.
//!
//! A further vertex is the parent of every root, by an arc of prohibitive cost. So the fewest roots come first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_graph::partition::Partition;

use super::partition_search::{Solved, Solver, Status};
use crate::Graph;
use crate::cost::{Cost, prohibitive};
use crate::problem::parent_and_child;

const NONE: usize = usize::MAX;

pub(crate) struct Edmonds<C> {
    /// The vertex that may have no other parent than the further one.
    root: Option<u32>,
    vertices: usize,
    /// The parent, the child and the cost of each arc of the graph, and then of one to each vertex.
    arcs: Vec<(u32, u32, C)>,
}

/// The arcs that enter a node, whose reduced costs are the stored ones minus `paid`.
struct Entering<C> {
    heap: BinaryHeap<Reverse<(C, u32)>>,
    paid: C,
}

impl<C: Cost> Entering<C> {
    fn empty() -> Self {
        Self { heap: BinaryHeap::new(), paid: C::ZERO }
    }

    fn joined(self, other: Self) -> Self {
        let (mut large, small) =
            if self.heap.len() < other.heap.len() { (other, self) } else { (self, other) };
        let moved =
            small.heap.into_iter().map(|Reverse((cost, arc))| Reverse((cost - small.paid + large.paid, arc)));
        large.heap.extend(moved);
        large
    }
}

/// The nodes are the vertices, the further one, and then the contracted cycles.
struct Contraction<C> {
    /// The cycle that each node is part of, the arc that it chose, and what that cost.
    within: Vec<usize>,
    chosen: Vec<Option<u32>>,
    prices: Vec<C>,
    /// For each usable arc, a lower bound on its reduced cost.
    slacks: Vec<Option<C>>,
}

impl<C: Cost> Edmonds<C> {
    pub(crate) fn new(graph: &Graph, costs: &[C], root: Option<u32>, towards: bool) -> Self {
        let (vertices, penalty) = (graph.vertices(), prohibitive(costs));
        let ends = graph.all_ends().map(|ends| parent_and_child(ends, towards));
        let arcs = ends.zip(costs).map(|((parent, child), &cost)| (parent, child, cost));
        let to_roots = (0..vertices as u32).map(|vertex| (vertices as u32, vertex, penalty));
        Self { root, vertices, arcs: arcs.chain(to_roots).collect() }
    }

    fn entering(&self, status: &[Status]) -> Vec<Entering<C>> {
        let mut is_fixed = vec![false; self.vertices];
        let forced = self.arcs.iter().zip(status).filter(|(_, status)| **status == Status::Forced);
        forced.for_each(|(arc, _)| is_fixed[arc.1 as usize] = true);
        let mut lists = vec![Vec::new(); self.vertices + 1];
        for (arc, &(_, child, cost)) in self.arcs.iter().enumerate().filter(|(_, arc)| arc.0 != arc.1) {
            let usable = if is_fixed[child as usize] { Status::Forced } else { Status::Free };
            if status
                .get(arc)
                .map_or(usable == Status::Free, |&own| own == usable && self.root != Some(child))
            {
                lists[child as usize].push(Reverse((cost, arc as u32)));
            }
        }
        lists.into_iter().map(|list| Entering { heap: list.into(), paid: C::ZERO }).collect()
    }

    fn contract(&self, status: &[Status]) -> Option<Contraction<C>> {
        let (nodes, mut entering) = (2 * self.vertices + 1, self.entering(status));
        let mut done = Contraction {
            within: vec![NONE; nodes],
            chosen: vec![None; nodes],
            prices: vec![C::ZERO; nodes],
            slacks: vec![None; self.arcs.len()],
        };
        let (mut merged, mut visits) = (Partition::new(nodes), vec![NONE; nodes]);
        visits[self.vertices] = self.vertices;
        for start in 0..self.vertices {
            let (mut node, mut path) = (merged.find(start as u32) as usize, Vec::new());
            // Follow lightest entering arcs backwards, until a node that is already reached.
            while visits[node] == NONE {
                visits[node] = start;
                path.push(node);
                let Entering { heap, paid } = &mut entering[node];
                node = loop {
                    let Reverse((cost, arc)) = heap.pop()?;
                    let parent = merged.find(self.arcs[arc as usize].0) as usize;
                    if parent != node {
                        (done.chosen[node], done.prices[node]) = (Some(arc), cost - *paid);
                        (done.slacks[arc as usize], *paid) = (Some(C::ZERO), cost);
                        break parent;
                    }
                    done.slacks[arc as usize] = Some(cost - *paid);
                };
                if visits[node] == start {
                    let (cycle, mut gathered) = (entering.len(), Entering::empty());
                    for member in path.split_off(path.iter().rposition(|&member| member == node)?) {
                        gathered =
                            gathered.joined(std::mem::replace(&mut entering[member], Entering::empty()));
                        merged.attach(member as u32, cycle as u32);
                        done.within[member] = cycle;
                    }
                    entering.push(gathered);
                    node = cycle;
                }
            }
        }
        for Entering { heap, paid } in entering {
            heap.into_iter().for_each(|Reverse((cost, arc))| done.slacks[arc as usize] = Some(cost - paid));
        }
        Some(done)
    }

    /// The lightest solutions use only arcs of no reduced cost, and enter each cycle that has a price just once.
    /// This gives for each such arc the number of those cycles that it enters, and the least total. The arcs from the further
    /// vertex come last.
    pub(crate) fn entries_of_tight_arcs(&self) -> Option<(Vec<Option<usize>>, usize)> {
        let edges = self.arcs.len() - self.vertices;
        let Contraction { within, prices, slacks, .. } = self.contract(&vec![Status::Free; edges])?;
        let has_price = |node: usize| node > self.vertices && prices[node] > C::ZERO;
        let entries = |(&(parent, child, mut cost), slack): (&(u32, u32, C), Option<C>)| {
            let (mut outer, mut inner, mut entries) = (parent as usize, child as usize, 0);
            // A cycle has a higher number than its members.
            while inner != outer && inner != NONE {
                if outer < inner {
                    outer = within[outer];
                } else {
                    cost -= prices[inner];
                    entries += usize::from(has_price(inner));
                    inner = within[inner];
                }
            }
            (slack.is_some() && cost == C::ZERO).then_some(entries)
        };
        let tight = self.arcs.iter().zip(slacks).map(entries).collect();
        Some((tight, (0..prices.len()).filter(|&node| has_price(node)).count()))
    }
}

impl<C: Cost> Solver<C> for Edmonds<C> {
    /// For each vertex, the least slack of an arc into it other than the solution's.
    type Hint = Vec<Option<C>>;

    fn lightest(&self, status: &[Status], _: Option<&Solved<Self::Hint>>) -> Option<Solved<Self::Hint>> {
        let Contraction { within, mut chosen, mut slacks, .. } = self.contract(status)?;
        // From the outside in, an arc into a cycle replaces the choice of every node that it enters.
        let mut edges = Vec::with_capacity(self.vertices);
        for node in (0..chosen.len()).rev() {
            let Some(arc) = chosen[node] else { continue };
            slacks[arc as usize] = None;
            edges.extend(((arc as usize) < status.len()).then_some(arc));
            let mut inner = self.arcs[arc as usize].1 as usize;
            while inner != node {
                (chosen[inner], inner) = (None, within[inner]);
            }
        }
        let mut hint = vec![None; self.vertices];
        for (&(_, child, _), slack) in self.arcs.iter().zip(slacks) {
            hint[child as usize] = hint[child as usize].into_iter().chain(slack).min();
        }
        Some(Solved { edges, hint })
    }

    fn surcharges(&self, _: &[Status], solved: &Solved<Self::Hint>) -> Vec<Option<C>> {
        solved.edges.iter().map(|&arc| solved.hint[self.arcs[arc as usize].1 as usize]).collect()
    }
}
