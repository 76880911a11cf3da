//! A diagram from the sums and products that another program has found.

use super::Solutions;
use crate::engine::diagram::arena::Footprint;
use crate::engine::diagram::{Diagram, NONE, NodeId};

/// Some sets of edges within a [`SolutionsBuilder`], at least one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Part(NodeId);

impl Part {
    /// The empty set alone.
    pub const UNIT: Self = Self(NONE);
}

/// Builds [`Solutions`] from the leaves up.
#[derive(Debug, Default)]
pub struct SolutionsBuilder {
    diagram: Diagram<u64>,
}

impl SolutionsBuilder {
    /// The sets of each arm's part, with that arm's edges added. There must be an arm.
    pub fn sum<'a>(&mut self, arms: impl IntoIterator<Item = (&'a [u32], Part)>) -> Part {
        Part(self.diagram.insert_arms(arms.into_iter().map(|(edges, Part(child))| (1, edges, child))))
    }

    /// Each union of a set of the one with a set of the other.
    pub fn product(&mut self, one: Part, other: Part) -> Part {
        match (one, other) {
            (Part::UNIT, only) | (only, Part::UNIT) => only,
            _ => {
                // The walk ends in the tables of the last factor, so that is the one with more solutions.
                let is_first_larger =
                    self.diagram.shape(one.0).solutions > self.diagram.shape(other.0).solutions;
                let factors = if is_first_larger { [other.0, one.0] } else { [one.0, other.0] };
                Part(self.diagram.insert_product(&1, factors))
            }
        }
    }

    /// What the diagram takes so far.
    pub fn bytes(&self) -> u64 {
        self.diagram.used_bytes() as u64
    }

    /// The sets of `root`, or none. All their edges are below `edges`, and questions may take `memory` bytes in all.
    pub fn finish(mut self, root: Option<Part>, edges: usize, memory: u64) -> Solutions {
        let root = root.map(|Part(child)| self.diagram.arm(1, &[], child));
        Solutions { diagram: self.diagram, root, edges, memory }
    }
}
