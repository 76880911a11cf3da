//! The solutions of a search tree in order of cost. The part of the tree with the least lower bound comes next.
//!
//! Of parts with equal bounds the latest comes first. So where the bounds are exact, each solution takes one way down.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use poly_enum::engine::EngineOptions;

use super::{Bounds, Tree};
use crate::Error;
use crate::cost::Cost;

/// Some solutions that wait for their turn. The greatest is the next.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting<C> {
    bound: Reverse<C>,
    arrival: u64,
    node: usize,
    /// They are those below the node's branches from this one on, or else its own.
    first: Option<u32>,
}

struct Node {
    parent: usize,
    branch: u32,
}

pub(crate) struct BestFirst<'a, C> {
    tree: Box<dyn Tree>,
    costs: &'a [C],
    /// The root is the first.
    nodes: Vec<Node>,
    /// The nodes below the root on the way to the tree's current one. Their numbers ascend.
    way: Vec<usize>,
    waiting: BinaryHeap<Waiting<C>>,
    arrivals: u64,
}

impl<'a, C: Cost> BestFirst<'a, C>
where
    dyn Tree: Bounds<C>,
{
    pub(crate) fn new(tree: Box<dyn Tree>, costs: &'a [C]) -> Self {
        let nodes = vec![Node { parent: 0, branch: 0 }];
        Self { tree, costs, nodes, way: Vec::new(), waiting: BinaryHeap::new(), arrivals: 0 }
    }

    /// Calls `visitor` on the solutions from the cheapest up, or on `only_ties` with that, until it breaks.
    pub(crate) fn visit(
        mut self,
        only_ties: bool,
        options: &EngineOptions,
        visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut most = C::inf();
        self.open(0);
        while let Some(Waiting { bound: Reverse(bound), node, first, .. }) =
            self.waiting.pop().filter(|next| next.bound.0 <= most)
        {
            options.progress.proceed()?;
            self.go_to(node);
            let Some(first) = first else {
                most = if only_ties { bound } else { most };
                if self.tree.solution().is_some_and(|edges| visitor(edges).is_break()) {
                    break;
                }
                continue;
            };
            let Some(branch) = self.tree.next_branch(first) else { continue };
            self.keep_branches(node, branch + 1);
            self.nodes.push(Node { parent: node, branch });
            self.go_to(self.nodes.len() - 1);
            self.open(self.nodes.len() - 1);
            if (self.nodes.capacity() * size_of::<Node>() + self.waiting.capacity() * size_of::<Waiting<C>>())
                as u64
                > options.memory
            {
                return Err(poly_enum::Error::MemoryLimit(options.memory).into());
            }
        }
        Ok(())
    }

    /// Lets all solutions at and below the current node wait.
    fn open(&mut self, node: usize) {
        self.keep_branches(node, 0);
        if let Some(cost) = self.tree.solution().map(|edges| super::total(self.costs, edges)) {
            self.keep(cost, node, None);
        }
    }

    fn keep_branches(&mut self, node: usize, first: u32) {
        if let Some(bound) = self
            .tree
            .next_branch(first)
            .and_then(|first| Bounds::<C>::least_cost(&mut *self.tree, first, self.costs))
        {
            self.keep(bound, node, Some(first));
        }
    }

    fn keep(&mut self, bound: C, node: usize, first: Option<u32>) {
        self.arrivals += 1;
        self.waiting.push(Waiting { bound: Reverse(bound), arrival: self.arrivals, node, first });
    }

    fn go_to(&mut self, mut node: usize) {
        let mut down = Vec::new();
        while node != self.way.last().copied().unwrap_or(0) {
            // The later of two nodes is not above the other.
            if let Some(last) = self.way.pop_if(|last| *last > node) {
                self.tree.ascend(self.nodes[last].branch);
            } else {
                down.push(node);
                node = self.nodes[node].parent;
            }
        }
        for node in down.into_iter().rev() {
            self.tree.descend(self.nodes[node].branch);
            self.way.push(node);
        }
    }
}
