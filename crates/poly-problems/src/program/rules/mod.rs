//! The kinds of state. A problem offers one of them, with its own settings.

mod degrees;
mod distances;
mod pairings;
mod partitions;

pub(crate) use degrees::Degrees;
pub(super) use distances::Outside;
pub(crate) use pairings::Pairings;
pub(crate) use partitions::{Connects, Partitions};
use poly_graph::decomposition::{Meeting, Model};
use smallvec::SmallVec;

use super::state::State;

/// Local rules for states of either length, with an estimate of what they cost.
pub(crate) trait Rules: Model + Rule<u64> + Rule<u128> {
    /// A bound on the states of a boundary of so many vertices.
    fn most_states(&self, vertices: u32) -> f64;

    /// The most slots that the joins may touch through which a pile goes at once.
    fn slots_of_a_run(&self) -> u32;

    /// Whether a join leaves the [outline](Rule::outline) of the slots alone that it does not touch, so that two piles
    /// never have the same state.
    fn keeps_piles_apart(&self) -> bool;

    /// A vertex that is never forgotten. It has the slot 0, and is senior to all.
    fn pinned(&self) -> Option<u32> {
        None
    }
}

pub(crate) trait Rule<S: State>: Sync {
    /// How a state with so many slots is laid out. Its joiners leave all higher bits as they are.
    fn fields(&self, slots: u32) -> Fields;

    /// The state for each way to take an edge with these ends. Leaving it gives the state zero.
    fn taking(&self, fields: Fields, ends: &[Place]) -> SmallVec<[S; 2]>;

    fn joiner(&self, fields: Fields, bag: &Bag) -> Box<dyn Joiner<S>>;

    /// The state of the solutions, once all vertices are forgotten.
    fn accepted(&self, _fields: Fields) -> S {
        S::default()
    }

    /// Keeps in each field only what can be changed just by the joins that touch its slot.
    fn outline(&self, _fields: Fields, _states: &mut [S]) {}
}

/// A state has a field for each slot, and may use some bits after them.
#[derive(Clone, Copy)]
pub(crate) struct Fields {
    pub(super) slots: u32,
    pub(super) bits: u32,
    pub(super) used_bits: u32,
}

/// The vertices of a join.
#[derive(Default)]
pub(crate) struct Bag<'a> {
    pub(super) boundary: &'a [Place],
    /// Those that it forgets.
    pub(super) closed: &'a [Place],
    /// It is there if a bound on the size makes distances worth their time.
    pub(super) outside: Option<Outside<'a>>,
}

/// The time of a join in which a pair of states takes a pass for each bit or so of the smaller side.
fn seconds_by_passes(meeting: Meeting, for_a_pass: f64) -> f64 {
    const FOR_A_JOIN: f64 = 6e-7;
    const FOR_A_STATE: f64 = 8e-9;
    const FOR_A_PAIR: f64 = 6e-9;
    let [one, other] = meeting.states;
    let passes = f64::from((one.min(other) as f32).log2());
    FOR_A_JOIN + FOR_A_STATE * (one + other) + (FOR_A_PAIR + for_a_pass * passes) * one * other
}

pub(crate) trait Joiner<S: State>: Sync {
    /// Joins `other` with each of up to [`BATCH`] `states` that it can be joined with, and returns the number of results.
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize;

    /// Some bits, and what a state must have there to be joined with `other`. The bits are the same for every `other`.
    fn demand(&self, _other: S) -> [S; 2] {
        [S::default(); 2]
    }

    /// A lower bound on the edges that a result still needs, if it has one.
    fn least_further_edges(&self) -> Option<Box<dyn Fn(S) -> u32 + '_>> {
        None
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
    pub(super) fn fill(&mut self, states: &[S], change: impl Fn(S) -> (S, bool)) -> usize {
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
    pub(super) fn refine(&mut self, length: usize, change: impl Fn(S) -> (S, bool)) -> usize {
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
