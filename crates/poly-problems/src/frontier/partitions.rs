//! The states of trees and hypertrees: which vertices of the frontier are connected.
//!
//! Each slot holds the slot of its leader, the vertex of its component that stays in the frontier longest. So a
//! vertex that leaves changes no other slot, and one that leaves as a leader has closed its component.

use foldhash::HashMap;
use poly_enum::engine::Semiring;
use smallvec::SmallVec;

use super::sweep::Values;
use super::{Automaton, Instance, Layer, Slots, edge_steps, positions};
use crate::parallel;

/// The decision on one edge.
struct Step {
    edge: u32,
    /// The slots of its ends. An edge of two ends has the second twice.
    ends: [u8; 3],
    /// For each slot, when its vertex leaves, as a position among all vertices.
    departures: SmallVec<[u32; 4]>,
    /// The slots of the vertices that have no later edge, in the order in which they leave.
    leaving: SmallVec<[u8; 3]>,
}

/// A byte for each slot, eight to a word. A free slot holds itself.
type Leaders<const N: usize> = [u64; N];

const EACH_BYTE: u64 = u64::MAX / 255;

#[inline(always)]
fn leader_of<const N: usize>(state: &Leaders<N>, slot: u8) -> u8 {
    (state[usize::from(slot / 8) % N] >> (slot % 8 * 8)) as u8
}

/// Replaces each byte that is one of `old` by `new`. No byte has its top bit set.
#[inline(always)]
fn replaced(word: u64, old: [u8; 3], new: u8) -> u64 {
    // Adding 127 sets the top bit of every byte but zero.
    let differs = |byte: u8| (word ^ (EACH_BYTE * u64::from(byte))) + 127 * EACH_BYTE;
    let kept = (((differs(old[0]) & differs(old[1]) & differs(old[2])) >> 7) & EACH_BYTE) * 255;
    word & kept | (EACH_BYTE * u64::from(new)) & !kept
}

/// For a frontier of up to 8·`N` vertices.
pub(super) struct Partitions<const N: usize> {
    steps: Vec<Step>,
    arity: usize,
    is_partial: bool,
}

impl<const N: usize> Partitions<N> {
    pub(super) fn new(instance: Instance, order: &[u32]) -> Option<Self> {
        let Instance { graph, is_partial, .. } = instance;
        let (edges, last_steps) = edge_steps(graph, order);
        let mut by_departure = order.to_vec();
        by_departure.sort_by_key(|&vertex| last_steps[vertex as usize]);
        let of_vertex = positions(&by_departure);
        let (mut slots, mut departures) = (Slots::new(order.len(), 8 * N), SmallVec::<[u32; 4]>::new());
        let step = |(step, edge): (usize, u32)| {
            let (vertices, mut ends) = (graph.ends(edge), [0; 3]);
            for (index, end) in ends.iter_mut().enumerate() {
                let vertex = vertices[index.min(vertices.len() - 1)];
                *end = slots.lend(vertex)?;
                departures.resize(departures.len().max(usize::from(*end) + 1), 0);
                departures[usize::from(*end)] = of_vertex[vertex as usize];
            }
            let finished = vertices.iter().filter(|&&vertex| last_steps[vertex as usize] == Some(step));
            let mut leaving: SmallVec<[u8; 3]> =
                finished.filter_map(|&vertex| slots.take_back(vertex)).collect();
            leaving.sort_by_key(|&slot| departures[usize::from(slot)]);
            Some(Step { edge, ends, departures: departures.clone(), leaving })
        };
        let mut steps: Vec<Step> = edges.into_iter().enumerate().map(step).collect::<Option<_>>()?;
        // The last vertex leads the one component that a solution has.
        steps.last_mut().and_then(|step| step.leaving.pop());
        Some(Self { steps, arity: graph.arity(), is_partial })
    }

    /// The state without the vertices that leave, unless that closes a component too early.
    #[inline(always)]
    fn after_leaving(&self, step: &Step, mut state: Leaders<N>) -> Option<Leaders<N>> {
        for &slot in &step.leaving {
            let difference = leader_of(&state, slot) ^ slot;
            if difference == 0 && !self.is_partial {
                return None;
            }
            for (index, word) in (0..).zip(&mut state) {
                *word ^= if index == slot / 8 { u64::from(difference) << (slot % 8 * 8) } else { 0 };
            }
        }
        Some(state)
    }
}

impl<const N: usize> Automaton for Partitions<N> {
    type State = Leaders<N>;

    fn steps(&self) -> usize {
        self.steps.len()
    }

    fn start(&self) -> Leaders<N> {
        std::array::from_fn(|word| u64::from_le_bytes(std::array::from_fn(|byte| (8 * word + byte) as u8)))
    }

    #[inline(always)]
    fn successors(&self, step: usize, state: Leaders<N>, mut visit: impl FnMut(Leaders<N>, Option<u32>)) {
        let step = &self.steps[step];
        if let Some(without) = self.after_leaving(step, state) {
            visit(without, None);
        }
        let (a, b, c) = (
            leader_of(&state, step.ends[0]),
            leader_of(&state, step.ends[1]),
            leader_of(&state, step.ends[2]),
        );
        if a != b && a != c && (b != c || self.arity == 2) {
            let later = |x: u8, y: u8| std::cmp::max_by_key(x, y, |&slot| step.departures[usize::from(slot)]);
            let leader = later(later(a, b), c);
            let mut joined = state;
            joined.iter_mut().for_each(|word| *word = replaced(*word, [a, b, c], leader));
            if let Some(with) = self.after_leaving(step, joined) {
                visit(with, Some(step.edge));
            }
        }
    }

    /// The successors are dealt to piles by their hash, and equal ones are added up within each pile, in the cache.
    fn advance<S: Semiring<Value: Send + Sync> + Sync>(
        &self,
        step: usize,
        layer: &Layer<Leaders<N>, S::Value>,
        values: &Values<S>,
        room: usize,
        threads: usize,
    ) -> Option<Layer<Leaders<N>, S::Value>> {
        const PILE: usize = 1 << 12;
        /// Each state has up to two successors, which are held in their pile and once more in the new layer.
        const GROWTH: usize = 4;
        let states: usize = layer.iter().map(Vec::len).sum();
        if GROWTH * states > room {
            return None;
        }
        let piles = states / PILE + 1;
        let shares: Vec<_> = layer.chunks(layer.len().div_ceil(threads.max(1)).max(1)).collect();
        let dealt = parallel::map(threads, shares.len(), |share| {
            let expected = 2 * states / shares.len() / piles;
            let mut dealt: Layer<_, _> = (0..piles).map(|_| Vec::with_capacity(expected)).collect();
            for (state, value) in shares[share].iter().flatten() {
                self.successors(step, *state, |next, edge| {
                    let mix = |hash: u64, word: u64| {
                        (hash.rotate_left(31) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
                    };
                    let pile = ((next.into_iter().fold(0, mix) >> 32) * piles as u64) >> 32;
                    dealt[pile as usize].push((next, values.times(value, values.weight(edge))));
                });
            }
            dealt
        });
        Some(parallel::map(threads, piles, |pile| {
            let size = dealt.iter().map(|share| share[pile].len()).sum();
            let mut sums =
                HashMap::<Leaders<N>, S::Value>::with_capacity_and_hasher(size, Default::default());
            for (state, value) in dealt.iter().flat_map(|share| &share[pile]) {
                sums.entry(*state)
                    .and_modify(|sum| *sum = values.semiring.plus(sum, value))
                    .or_insert_with(|| value.clone());
            }
            sums.into_iter().collect()
        }))
    }

    fn lasting_slots(&self, step: usize) -> Vec<usize> {
        let departures = &self.steps[step].departures;
        let mut slots: Vec<usize> = (0..departures.len()).collect();
        slots.sort_by_key(|&slot| std::cmp::Reverse(departures[slot]));
        slots
    }

    fn read(state: &Leaders<N>, slot: usize) -> u8 {
        leader_of(state, slot as u8)
    }
}
