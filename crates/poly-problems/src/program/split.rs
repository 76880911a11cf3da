//! The total is linear in every table. So a table that leads to too large a one can be split in two, and the work done once
//! for each part.

use poly_graph::decomposition::Node;

use super::rules::Place;
use super::state::State;

/// Keeps those states of one node's table that have `content` in `field`, or the others.
#[derive(Clone, Copy)]
pub(super) struct Condition<S> {
    pub(super) node: Node,
    field: S,
    content: S,
    holds: bool,
}

impl<S: State> Condition<S> {
    /// One that some states of the `sample` meet and some do not, if there is one. The later its vertex is forgotten, the
    /// longer the two parts share no state.
    pub(super) fn new(node: Node, mut boundary: Vec<Place>, field_bits: u32, sample: &[S]) -> Option<Self> {
        boundary.sort_unstable_by_key(|place| std::cmp::Reverse(place.seniority));
        let candidates = boundary.iter().flat_map(|place| {
            let field = S::fields([place.slot], field_bits);
            let contents =
                (0..1 << field_bits).map(move |content| S::filled([place.slot], field_bits, content));
            contents.map(move |content| Self { node, field, content, holds: true })
        });
        let evenness = |condition: &Self| {
            let kept = sample.iter().filter(|&&state| condition.keeps(state)).count();
            // Any split that is this even will do.
            kept.min(sample.len() - kept).min(sample.len().div_ceil(3))
        };
        candidates.max_by_key(evenness).filter(|best| evenness(best) > 0)
    }

    pub(super) fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    pub(super) fn keeps(&self, state: S) -> bool {
        (state & self.field == self.content) == self.holds
    }
}
