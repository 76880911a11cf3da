//! One join of two chunks. It goes through the larger once for each state of the smaller, in three loops without
//! unpredictable branches: the rule joins the states, a hash table numbers the results, and the arithmetic adds up.

use poly_enum::engine::Progress;

use super::arithmetic::{Arithmetic, Pairs, Picks};
use super::rules::{BATCH, Batch, Joiner};
use super::state::State;
use super::table::Chunk;

/// Why a join has not been finished.
pub(super) enum Unfinished {
    Cancelled,
    /// Its result takes more than the room that it was given.
    NoRoom,
    /// The arithmetic has run out of memory.
    ArithmeticIsFull,
}

/// A join, with its smaller side.
pub(super) struct Step<S, A: Arithmetic> {
    pub(super) joiner: Box<dyn Joiner<S>>,
    pub(super) partner: Chunk<S, A>,
}

/// With the table of no edge as its partner, this only adds up the states that are equal.
pub(super) struct Unchanged;

impl<S: State> Joiner<S> for Unchanged {
    fn join(&self, states: &[S], _: S, results: &mut Batch<S>) -> usize {
        results.fill(states, |state| (state, true))
    }
}

/// What a thread keeps from one join to the next.
pub(super) struct Joining<'a, S, A: Arithmetic> {
    arithmetic: &'a A,
    progress: &'a Progress,
    numbering: Numbering,
    batch: Box<Batch<S>>,
    targets: Vec<u32>,
}

impl<'a, S: State, A: Arithmetic> Joining<'a, S, A> {
    pub(super) fn new(arithmetic: &'a A, progress: &'a Progress) -> Self {
        let batch = Box::new(Batch { states: [S::default(); BATCH], sources: [0; BATCH] });
        Self { arithmetic, progress, numbering: Numbering::default(), batch, targets: vec![0; BATCH] }
    }

    /// Makes `result` the join of `left` with the step's partner. It has no state twice, and takes at most `room` bytes.
    pub(super) fn join(
        &mut self,
        left: &Chunk<S, A>,
        step: &Step<S, A>,
        result: &mut Chunk<S, A>,
        room: u64,
    ) -> Result<(), Unfinished> {
        /// With so many partners, it pays to sort the states by what each demands of them.
        const MANY_PARTNERS: usize = 48;
        let [demanded, _] = step.joiner.demand(S::default());
        let is_sorted = step.partner.len() >= MANY_PARTNERS && demanded != S::default();
        let sorted = is_sorted.then(|| self.sorted(left, demanded));
        let left = sorted.as_ref().unwrap_or(left);

        result.states.clear();
        result.ranks.clear();
        self.arithmetic.begin(&mut result.values, &left.values, &step.partner.values);
        self.numbering.begin(left.len());
        for (index, &other) in step.partner.states.iter().enumerate() {
            let mut range = 0..left.len();
            if is_sorted {
                let [_, wanted] = step.joiner.demand(other);
                range.start = left.states.partition_point(|&state| state & demanded < wanted);
                range.end = left.states.partition_point(|&state| state & demanded <= wanted);
            }
            for first in range.clone().step_by(BATCH) {
                let states = &left.states[first..range.end.min(first + BATCH)];
                let mut count = step.joiner.join(states, other, &mut self.batch);
                self.numbering.number(
                    &self.batch.states[..count],
                    &mut self.targets[..count],
                    &mut result.states,
                );
                self.arithmetic.pad(&mut result.values, result.states.len());
                if let Some(&added) = step.partner.ranks.get(index) {
                    count = self.keep_highest(count, &left.ranks[first..], added, result);
                }
                let pairs =
                    Pairs { first, sources: &self.batch.sources[..count], targets: &self.targets[..count] };
                self.arithmetic.add_products(
                    &mut result.values,
                    pairs,
                    &left.values,
                    &step.partner.values,
                    index,
                );
            }
            self.progress.proceed().map_err(|_| Unfinished::Cancelled)?;
            if self.arithmetic.is_full() {
                return Err(Unfinished::ArithmeticIsFull);
            }
            if room < u64::MAX
                && result.bytes(self.arithmetic) + Numbering::bytes_beyond_cache(result.len()) > room
            {
                return Err(Unfinished::NoRoom);
            }
        }
        Ok(())
    }

    fn sorted(&self, chunk: &Chunk<S, A>, by_bits: S) -> Chunk<S, A> {
        let mut order: Vec<u32> = (0..chunk.len() as u32).collect();
        order.sort_unstable_by_key(|&index| chunk.states[index as usize] & by_bits);
        let mut sorted = Chunk::default();
        sorted.extend(self.arithmetic, chunk, Picks::Listed(&order));
        sorted
    }

    /// Raises the ranks of the targets, and keeps the pairs that reach them. Returns their number.
    fn keep_highest(&mut self, count: usize, ranks: &[i128], added: i128, result: &mut Chunk<S, A>) -> usize {
        result.ranks.resize(result.states.len(), i128::MIN);
        let mut kept = 0;
        for pair in 0..count {
            let (rank, target) =
                (ranks[self.batch.sources[pair] as usize] + added, self.targets[pair] as usize);
            if rank > result.ranks[target] {
                result.ranks[target] = rank;
                self.arithmetic.set_zero(&mut result.values, target);
            }
        }
        for pair in 0..count {
            let (source, target) = (self.batch.sources[pair], self.targets[pair]);
            (self.batch.sources[kept], self.targets[kept]) = (source, target);
            kept += usize::from(ranks[source as usize] + added == result.ranks[target as usize]);
        }
        kept
    }
}

/// A hash table that finds the index of a state in a list, with linear probing.
#[derive(Default)]
struct Numbering {
    /// Each index plus `base`. Raising the base empties the table without touching it.
    slots: Vec<u32>,
    base: u32,
    /// The number of states in the list.
    length: u32,
    /// The first 2^`bits` slots are in use.
    bits: u32,
}

impl Numbering {
    const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    /// Up to so many states, few collisions matter more than the table's size.
    const CACHED_STATES: usize = 1 << 15;

    fn bytes_beyond_cache(states: usize) -> u64 {
        if states > Self::CACHED_STATES { 16 * states as u64 } else { 0 }
    }

    /// Starts on an empty list that may get about so many states.
    fn begin(&mut self, states: usize) {
        let slots = if states <= Self::CACHED_STATES { 12 * states } else { 3 * states };
        self.bits = slots.max(16).next_power_of_two().ilog2();
        self.base += self.length + 1;
        self.length = 0;
        if self.base > u32::MAX / 4 || self.slots.len() < 1 << self.bits {
            (self.slots, self.base) = (vec![0; 1 << self.bits], 1);
        }
    }

    /// Writes the index of each state in `list` to `indices`, and appends those that are new.
    fn number<S: State>(&mut self, states: &[S], indices: &mut [u32], list: &mut Vec<S>) {
        let most = list.len() + states.len();
        if most * if most <= Self::CACHED_STATES { 4 } else { 2 } > 1 << self.bits {
            self.begin(most);
            let known = list.clone();
            self.insert(&known, &mut vec![0; known.len()], list);
        }
        list.resize(most, S::default());
        self.insert(states, indices, list);
        list.truncate(self.length as usize);
    }

    /// `list` must have room for all.
    fn insert<S: State>(&mut self, states: &[S], indices: &mut [u32], list: &mut [S]) {
        let (slots, base, mut length) = (&mut self.slots[..1 << self.bits], self.base, self.length);
        for (&state, found) in states.iter().zip(indices) {
            // The state is appended on trial, and an empty slot is read as pointing to it.
            list[length as usize] = state;
            let mut slot = (state.hash(Self::HASH_FACTOR) >> (64 - self.bits)) as usize;
            let mut index = slots[slot].wrapping_sub(base).min(length);
            while list[index as usize] != state {
                slot = (slot + 1) & (slots.len() - 1);
                index = slots[slot].wrapping_sub(base).min(length);
            }
            slots[slot] = base + index;
            length += u32::from(index == length);
            *found = index;
        }
        self.length = length;
    }
}
