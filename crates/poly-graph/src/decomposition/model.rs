//! How the caller rates a decomposition.

use super::boundary::Cut;

/// What a dynamic program costs.
pub trait Model {
    /// The most vertices that a bag may have.
    fn largest_bag(&self) -> usize;

    /// About the factor by which the states grow with each vertex of the boundary.
    fn growth(&self) -> f64;

    /// How many edges at one vertex are best joined among themselves, before they meet the others.
    fn bundle(&self) -> usize;

    /// About the number of states below a node.
    fn states(&self, cut: Cut) -> f64;

    /// The same if all those edges are at closed vertices, or at one further vertex.
    fn states_of_whole_vertices(&self, cut: Cut) -> f64 {
        self.states(cut)
    }

    /// About the time of a join.
    fn seconds(&self, meeting: Meeting) -> f64;
}

/// What a [`Model`] is told of a join.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Meeting {
    /// The states of the two sides.
    pub states: [f64; 2],
    /// The vertices of the bag.
    pub bag: u32,
    /// Those that both sides have.
    pub shared: u32,
    /// Those that are closed here.
    pub closed: u32,
}

impl Meeting {
    /// From the cut and the states of each side.
    pub(super) fn new([one, other]: [(Cut, f64); 2], joined: Cut) -> Self {
        let closed = joined.closed - one.0.closed - other.0.closed;
        let bag = joined.boundary + closed;
        Self { states: [one.1, other.1], bag, shared: one.0.boundary + other.0.boundary - bag, closed }
    }
}
