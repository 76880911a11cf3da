//! All solutions as one whole diagram, and the questions that it answers. The engine builds one, and so may any other
//! program, with a [`SolutionsBuilder`].

mod builder;
mod by_weight;
mod marginals;
mod sampler;
mod walks;

pub use builder::{Part, SolutionsBuilder};
pub use sampler::Sampler;
pub use walks::Walks;

use super::diagram::arena::Footprint;
use super::diagram::{Arm, Diagram, NodeId};
use super::{Factored, Semiring};

/// Sets of edges, as a diagram of sums and products.
#[derive(Debug)]
pub struct Solutions {
    /// Its weights mean nothing here.
    pub(super) diagram: Diagram<u64>,
    /// There is none if there is no solution.
    pub(super) root: Option<Arm<u64>>,
    pub(super) edges: usize,
    /// The bytes that it may take, together with what a question keeps.
    pub(super) memory: u64,
}

impl Solutions {
    /// All edges are below this.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// Whether there is no solution.
    pub fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    /// The sum over all solutions of the product of their edges' values.
    pub fn fold<S: Semiring>(&self, semiring: &S, edge_value: impl FnMut(u32) -> S::Value) -> S::Value {
        self.diagram.fold_root(self.root.as_ref(), semiring, |_| semiring.empty_product(), edge_value)
    }

    /// Gives each edge the number that `numbers` has for it.
    pub fn renumber(&mut self, numbers: &[u32]) {
        self.diagram.renumber_edges(numbers);
        self.edges = numbers.iter().max().map_or(0, |&last| last as usize + 1);
    }

    /// The sum over all solutions of the product of their edges' `factor`s, as a text that reads back. Its shared parts are
    /// named by a number after the `prefix`.
    pub fn into_expression(self, prefix: &str, factor: impl Fn(u32) -> String) -> String {
        let (factored, mut text) = (Factored { diagram: self.diagram, root: self.root }, Vec::new());
        let whole = factored
            .write_definitions(&mut text, prefix, |_| "1".into(), factor)
            .expect("a vector takes any text");
        format!("{}{whole}\n", String::from_utf8_lossy(&text))
    }

    fn spare_bytes(&self) -> u64 {
        self.memory.saturating_sub(self.diagram.used_bytes() as u64)
    }

    /// Writes the solution that takes the arm `choose(node)` at each sum.
    fn descend(&self, edges: &mut Vec<u32>, mut choose: impl FnMut(NodeId) -> usize) {
        edges.clear();
        let mut pending: Vec<&Arm<u64>> = self.root.iter().collect();
        while let Some(arm) = pending.pop() {
            edges.extend_from_slice(self.diagram.edges_of(arm));
            match self.diagram.nodes.get(arm.child as usize) {
                Some(node) if node.is_product => pending.extend(self.diagram.arms_of(arm.child)),
                Some(_) => pending.push(&self.diagram.arms_of(arm.child)[choose(arm.child)]),
                None => {}
            }
        }
    }
}
