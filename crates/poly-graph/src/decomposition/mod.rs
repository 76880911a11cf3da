//! Tree decompositions, as binary trees whose leaves are the edges.
//!
//! Each node stands for the edges below it. Its *boundary* is the vertices that have edges both there and elsewhere, and
//! the *bag* of a join is the boundaries of its two sides together. An order of the edges is the case in which one side
//! of every join is small.
//!
//! | part | its job |
//! |---|---|
//! | `lines`, `beam` | orders of the vertices with a small frontier |
//! | `min_fill` | orders of elimination with small bags |
//! | `of_orders` | the tree that follows an order along a line, and the one that eliminates in that order |
//! | `annealing` | improves a tree by rotations |
//! | `search` | tries all these for as long as that pays, and rates them by the caller's [`Model`] |

mod annealing;
mod beam;
mod boundary;
mod lines;
mod min_fill;
mod model;
mod of_orders;
mod search;
#[cfg(test)]
mod tests;

use boundary::Boundaries;
pub use boundary::Cut;
pub use model::{Meeting, Model};
pub use search::{Rated, search};

use crate::Graph;

/// One side of a join.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Node {
    /// No edge. Only a graph with fewer than two edges needs it.
    Empty,
    /// A leaf.
    Edge(u32),
    /// An earlier join, by its index.
    Join(u32),
}

/// A binary tree that has each edge of a graph once.
#[derive(Debug, Clone)]
pub struct Decomposition {
    joins: Vec<[Node; 2]>,
}

/// The vertices at a join.
#[derive(Debug, Clone, Default)]
pub struct Bag {
    /// Those that have further edges, ascending.
    pub boundary: Vec<u32>,
    /// The others. Each vertex with an edge is closed at one join.
    pub closed: Vec<u32>,
}

impl Decomposition {
    /// The two sides of each join. The last is the root.
    pub fn joins(&self) -> &[[Node; 2]] {
        &self.joins
    }

    /// Calls `visit` on the bag of each join in turn. It must be a decomposition of this graph.
    pub fn for_each_bag(&self, graph: &Graph, mut visit: impl FnMut(&Bag)) {
        let (mut boundaries, mut bag) = (Boundaries::new(graph), Bag::default());
        for &sides in &self.joins {
            bag.closed.clear();
            let joined = boundaries.join(sides, |vertex| bag.closed.push(vertex));
            bag.boundary.clear();
            bag.boundary.extend(joined.vertices());
            visit(&bag);
        }
    }
}
