//! The kinds of state. A problem offers one of them, with its own settings.

mod degrees;
mod partitions;

pub(crate) use degrees::Degrees;
pub(crate) use partitions::Partitions;
use poly_graph::decomposition::Model;
use smallvec::SmallVec;

use super::state::State;

/// Local rules for states of either length, with an estimate of what they cost.
pub(crate) trait Rules: Model + Rule<u64> + Rule<u128> {
    /// A bound on the states of a boundary of so many vertices.
    fn most_states(&self, vertices: u32) -> f64;

    /// The most slots that the joins may touch through which a pile goes at once.
    fn slots_of_a_run(&self) -> u32;

    /// Whether a join leaves the slots alone that it does not touch, so that two piles never have the same state.
    fn keeps_other_slots(&self) -> bool;
}

pub(crate) trait Rule<S: State>: Sync {
    /// The bits of a slot.
    fn field_bits(&self) -> u32;

    /// The ways to decide an edge with these ends.
    fn choices(&self, edge: u32, ends: &[Place]) -> SmallVec<[Choice<S>; 3]>;

    /// For a join with this `boundary` that forgets the `closed` vertices.
    fn joiner(&self, boundary: &mut dyn Iterator<Item = Place>, closed: &[Place]) -> Box<dyn Joiner<S>>;
}

pub(crate) trait Joiner<S: State>: Sync {
    /// Joins `other` with each of up to [`BATCH`] `states` that it can be joined with, and returns the number of results.
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize;

    /// Some bits, and what a state must have there to be joined with `other`. The bits are the same for every `other`.
    fn demand(&self, _other: S) -> [S; 2] {
        [S::default(); 2]
    }
}

/// The states that are joined at a time.
pub(super) const BATCH: usize = 1024;

/// Results of a join, each with the index of the state that it comes from.
pub(crate) struct Batch<S> {
    pub(super) states: [S; BATCH],
    pub(super) sources: [u32; BATCH],
}

impl<S: State> Batch<S> {
    /// Starts with the images of those `states` that `change` keeps, and returns their number. Writing each and
    /// overwriting it is cheaper than a branch.
    #[inline(always)]
    fn fill(&mut self, states: &[S], change: impl Fn(S) -> (S, bool)) -> usize {
        let mut count = 0;
        for (&state, index) in states.iter().zip(0..) {
            let (changed, is_kept) = change(state);
            (self.states[count % BATCH], self.sources[count % BATCH]) = (changed, index);
            count += usize::from(is_kept);
        }
        count
    }

    /// The same with its own first `length` results.
    #[inline(always)]
    fn refine(&mut self, length: usize, change: impl Fn(S) -> (S, bool)) -> usize {
        let mut count = 0;
        for index in 0..length.min(BATCH) {
            let (changed, is_kept) = change(self.states[index]);
            (self.states[count % BATCH], self.sources[count % BATCH]) = (changed, self.sources[index]);
            count += usize::from(is_kept);
        }
        count
    }
}

/// A vertex within the states.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    pub(super) vertex: u32,
    pub(super) slot: u32,
    /// Of two vertices in one bag, the one with the lower number is forgotten no sooner. The last of all has 0.
    pub(super) seniority: u32,
}

/// One way to decide an edge.
pub(crate) struct Choice<S> {
    pub(super) state: S,
    pub(super) labels: SmallVec<[u32; 2]>,
}

impl<S: State> Choice<S> {
    fn new(state: S, labels: &[u32]) -> Self {
        Self { state, labels: labels.into() }
    }

    pub(super) fn leaving_the_edge() -> Self {
        Self::new(S::default(), &[])
    }
}
