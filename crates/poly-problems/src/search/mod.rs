//! Listing without algebra and without small width: a depth-first search whose branches are tested beforehand.
//!
//! Each search is a tree with numbered branches, and gives its solutions in the order of those numbers. Which branches it can
//! rule out changes neither a solution's place in that order nor the numbers on the way to it. Stored cursors rely on that.

mod best_first;
mod circuits;
mod components;
mod connected;
mod hyperforests;
mod independent;
mod walk;
mod way_back;

pub(crate) use best_first::BestFirst;
pub(crate) use circuits::{CircuitSearch, Circuits};
pub(crate) use connected::ConnectedSets;
pub(crate) use hyperforests::Hyperforests;
pub(crate) use independent::{Forests, Independent, Matchings};
pub(crate) use walk::Walk;

use poly_arith::LeanSort;

use crate::cost::{Cost, Wide, sum};

/// A search tree, with one node that is the current one.
pub(crate) trait Tree: Bounds<i128> + Bounds<Wide> + Send {
    /// The least number from `first` on of a branch below which there may be a solution.
    fn next_branch(&mut self, first: u32) -> Option<u32>;

    /// Takes a branch that `next_branch` has given.
    fn descend(&mut self, branch: u32);

    /// Undoes the last `descend`, which took this branch.
    fn ascend(&mut self, branch: u32);

    /// The current node's own solution.
    fn solution(&mut self) -> Option<&[u32]>;

    /// About the number of decisions on the way to a node, from its depth and the last branch. It grows on each way down.
    fn level(&self, depth: usize, _branch: u32) -> u32 {
        depth as u32
    }
}

/// What a search tree knows of the costs of its solutions.
pub(crate) trait Bounds<C> {
    /// A lower bound on the cost of the solutions below the branches from `first` on, unless there are none. `next_branch` has
    /// given that branch.
    fn least_cost(&mut self, first: u32, costs: &[C]) -> Option<C>;

    /// Whether those bounds are so close that the cheapest solutions come with polynomial delay.
    fn has_close_bounds(&self, costs: &[C]) -> bool;
}

fn total<C: Cost>(costs: &[C], edges: &[u32]) -> C {
    sum(edges.iter().map(|&edge| costs[edge as usize]))
}

/// The edges from `first` on, from the cheapest up.
fn by_cost<C: Cost>(costs: &[C], first: u32) -> Vec<u32> {
    let mut edges: Vec<u32> = (first..costs.len() as u32).collect();
    edges.lean_sort_by_key(|&edge| costs[edge as usize]);
    edges
}
