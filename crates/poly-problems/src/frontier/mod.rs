//! Counting without algebra: dynamic programming over the frontier of an order of the vertices.
//!
//! The edges are decided in that order. A state holds what the decisions mean for the vertices that have both decided
//! and undecided edges, so the work is exponential only in their number.
//!
//! | part | its job |
//! |---|---|
//! | `order`, `beam` | find an order with a small frontier |
//! | `masks`, `partitions` | the states and their moves, as an [`Automaton`] |
//! | `sweep` | adds up all solutions in a semiring, with two layers of states in memory |
//! | `paths` | keeps all layers, for marginals, samples and listing |

mod beam;
mod masks;
mod order;
mod partitions;
mod paths;
mod semirings;
mod sweep;

use masks::Masks;
use order::Growth;
use partitions::Partitions;
pub(crate) use paths::{CountedPaths, Paths};
use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Semiring};
use poly_graph::adjacency::Adjacency;
use semirings::{Highest, Saturating, SaturatingWide};
use sweep::Values;

use crate::{Graph, Problem};

/// States with their values, in chunks that threads can share out. No state occurs twice.
type Layer<State, Value> = Vec<Vec<(State, Value)>>;

/// Solutions as the paths through layers of states, from `start` to the last layer.
trait Automaton: Sync {
    type State: Copy + Ord + Send + Sync;

    fn steps(&self) -> usize;

    fn start(&self) -> Self::State;

    /// Calls `visit` on each state that `state` leads to, with the edge that is taken, if any. An edge that an
    /// undirected cover takes twice goes by its index plus the number of edges.
    fn successors(&self, step: usize, state: Self::State, visit: impl FnMut(Self::State, Option<u32>));

    /// The next layer, unless making it takes more than `room` states beside `layer`.
    fn advance<S: Semiring<Value: Send + Sync> + Sync>(
        &self,
        step: usize,
        layer: &Layer<Self::State, S::Value>,
        values: &Values<S>,
        room: usize,
        threads: usize,
    ) -> Option<Layer<Self::State, S::Value>>;

    /// The slots of a state that are in use before this step, those that stay so longest first.
    fn lasting_slots(&self, step: usize) -> Vec<usize>;

    /// What a state holds in one slot. Different states differ in some slot.
    fn read(state: &Self::State, slot: usize) -> u8;
}

enum States {
    Masks(Masks),
    Narrow(Partitions<2>),
    Wide(Partitions<4>),
}

macro_rules! with_automaton {
    ($states:expr, $automaton:ident => $work:expr) => {
        match $states {
            States::Masks($automaton) => $work,
            States::Narrow($automaton) => $work,
            States::Wide($automaton) => $work,
        }
    };
}

/// The solutions on a graph.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    /// Not arborescences, and cycle covers only as the matchings of their double.
    pub(crate) problem: Problem,
    pub(crate) graph: &'a Graph,
    /// Whether the largest partial solutions are meant. Otherwise a tree's graph must be connected.
    pub(crate) is_partial: bool,
    /// Ascending edges that an undirected cycle cover must have. The other problems have theirs built into the graph.
    pub(crate) included: &'a [u32],
}

/// The sizes of all scores together must be below this.
pub(crate) const MAX_SCORES: i64 = 1 << 36;

/// What the edges of an instance contribute to a solution.
pub(crate) struct EdgeValues<E> {
    /// They are multiplied. Without any, each solution counts 1.
    pub(crate) weights: Option<Vec<E>>,
    /// What the weights were multiplied by, unless that is 1. An edge that is taken twice is scaled once more, so that
    /// all covers are scaled alike.
    pub(crate) scale: Option<E>,
    /// They are added, and only the solutions with the highest sum count.
    pub(crate) scores: Option<Vec<i64>>,
}

/// An order, and the states that go with it.
pub(crate) struct Plan {
    states: States,
    edges: usize,
    /// Roughly the edges of a solution.
    solution_size: usize,
    is_partial: bool,
    doubles_edges: bool,
    /// An estimate of the states of all layers together, usually too high.
    pub(crate) size: f64,
    /// Roughly the time of a count on one thread.
    pub(crate) seconds: f64,
}

impl Plan {
    /// There is none if the frontier is too wide for a state. The search for an order takes up to a fraction of the
    /// time of the count, or of `rival_seconds` if another method needs less.
    pub(crate) fn new(instance: Instance, rival_seconds: f64) -> Option<Self> {
        let growth = match instance.problem {
            Problem::Matchings => Growth::SUBSETS,
            Problem::UndirectedCycleCovers => Growth::DEGREES,
            _ => Growth::PARTITIONS,
        };
        let adjacency = Adjacency::undirected(instance.graph);
        let (order, size) = order::search(&adjacency.simple(), growth, rival_seconds);
        let states = match instance.problem {
            Problem::Matchings => States::Masks(Masks::matchings(&adjacency, &order, instance.is_partial)?),
            Problem::UndirectedCycleCovers => States::Masks(Masks::undirected_covers(instance, &order)?),
            _ => Partitions::new(instance, &order)
                .map(States::Narrow)
                .or_else(|| Partitions::new(instance, &order).map(States::Wide))?,
        };
        let (edges, is_partial) = (instance.graph.edges(), instance.is_partial);
        let doubles_edges = instance.problem == Problem::UndirectedCycleCovers;
        Some(Self {
            states,
            edges,
            solution_size: instance.graph.vertices() / if instance.problem == Problem::Trees { 1 } else { 2 },
            is_partial,
            doubles_edges,
            size,
            seconds: size * growth.seconds_per_state,
        })
    }

    /// The sum over the solutions of the product of their weights, and how often the memory was full. It is found in
    /// words for as long as they suffice.
    pub(crate) fn total<Z: Integers>(
        &self,
        z: &Z,
        values: &EdgeValues<Z::Elem>,
        options: &EngineOptions,
    ) -> (Z::Elem, u64) {
        let (weights, ranks) = (self.weights(z, values), self.ranks(values.scores.as_deref()));
        let natural = |weight: &Z::Elem| u64::try_from(z.to_i64(weight)?).ok();
        let words = weights
            .as_ref()
            .map_or(Some(None), |weights| weights.iter().map(natural).collect::<Option<Vec<_>>>().map(Some));
        let heap_bytes = |value: &Z::Elem| z.bits(value) as usize / 8 + 24;
        words
            .and_then(|words| self.total_in_words(z, words.as_deref(), ranks.as_deref(), options))
            .unwrap_or_else(|| self.total_in(*z, weights, ranks.as_deref(), &heap_bytes, options))
    }

    /// Tries one, two and four words, except those that the weight of a typical solution would overflow.
    fn total_in_words<Z: Integers>(
        &self,
        z: &Z,
        weights: Option<&[u64]>,
        ranks: Option<&[i64]>,
        options: &EngineOptions,
    ) -> Option<(Z::Elem, u64)> {
        let least_bits = weights.map_or(0.0, |weights| {
            let bits: f64 = weights.iter().map(|&weight| (weight.max(1) as f64).log2()).sum();
            self.solution_size as f64 * bits / weights.len().max(1) as f64
        });
        // Products of weights seldom fit one word.
        if weights.is_none() {
            let (total, splits) = self.total_in(Saturating::<u64>::default(), None, ranks, &|_| 0, options);
            if total < u64::MAX {
                return Some((z.natural(total.into()), splits));
            }
        }
        // The sum over many solutions is longer than one of them.
        if least_bits < 90.0 {
            let weights = weights.map(|weights| weights.iter().map(|&weight| weight.into()).collect());
            let (total, splits) =
                self.total_in(Saturating::<u128>::default(), weights, ranks, &|_| 0, options);
            if total < u128::MAX {
                return Some((z.natural(total), splits));
            }
        }
        if least_bits > 230.0 {
            return None;
        }
        let weights = weights.map(|weights| weights.iter().copied().map(SaturatingWide::number).collect());
        let (total, splits) = self.total_in(SaturatingWide, weights, ranks, &|_| 0, options);
        let append = |high: Z::Elem, &word: &u64| z.add(&z.shift_left(&high, 64), &z.natural(word.into()));
        (total != SaturatingWide::MAX).then(|| (total.iter().rev().fold(z.zero(), append), splits))
    }

    fn total_in<S: Semiring<Value: Send + Sync> + Sync>(
        &self,
        semiring: S,
        weights: Option<Vec<S::Value>>,
        ranks: Option<&[i64]>,
        heap_bytes: &dyn Fn(&S::Value) -> usize,
        options: &EngineOptions,
    ) -> (S::Value, u64) {
        let Some(ranks) = ranks else {
            let values = Values { semiring, weights };
            return with_automaton!(&self.states, states => sweep::total(states, &values, heap_bytes, options));
        };
        let weights = weights.unwrap_or_else(|| vec![semiring.empty_product(); ranks.len()]);
        let values = Values {
            semiring: Highest(semiring),
            weights: Some(ranks.iter().copied().zip(weights).collect()),
        };
        let heap_bytes = |ranked: &(i64, S::Value)| heap_bytes(&ranked.1);
        let ((_, total), splits) =
            with_automaton!(&self.states, states => sweep::total(states, &values, &heap_bytes, options));
        (total, splits)
    }

    /// The weight of each edge, and then of each as taken twice.
    pub(crate) fn weights<Z: Integers>(&self, z: &Z, values: &EdgeValues<Z::Elem>) -> Option<Vec<Z::Elem>> {
        let once = values.weights.as_ref()?;
        let unit = values.scale.clone().unwrap_or_else(|| z.one());
        let twice = once.iter().filter(|_| self.doubles_edges).map(|weight| z.mul(weight, &unit));
        Some(once.iter().cloned().chain(twice).collect())
    }

    /// The same for what each edge adds to the rank of a solution, if only those of the highest rank count.
    fn ranks(&self, scores: Option<&[i64]>) -> Option<Vec<i64>> {
        let for_size = if self.is_partial { 2 * MAX_SCORES } else { 0 };
        let rank = |edge: usize| for_size + scores.map_or(0, |scores| scores[edge]);
        let copies = 1 + usize::from(self.doubles_edges);
        (self.is_partial || scores.is_some())
            .then(|| (0..copies).flat_map(|_| 0..self.edges).map(rank).collect())
    }

    /// All solutions of the highest score, with their edges renamed by `numbers`, unless they need more than `options.memory`.
    pub(crate) fn paths(
        &self,
        scores: Option<&[i64]>,
        numbers: &[u32],
        options: &EngineOptions,
    ) -> Option<Paths> {
        let (ranks, numbers) = (self.ranks(scores), numbers.repeat(1 + usize::from(self.doubles_edges)));
        with_automaton!(&self.states, states => Paths::new(states, ranks.as_deref(), numbers, options))
    }
}

/// The position of each vertex in an order.
fn positions(order: &[u32]) -> Vec<u32> {
    let mut positions = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
    positions
}

/// The edges by their earliest ends, and for each vertex the step of its last edge.
fn edge_steps(graph: &Graph, order: &[u32]) -> (Vec<u32>, Vec<Option<usize>>) {
    let (positions, mut edges) = (positions(order), (0..graph.edges() as u32).collect::<Vec<_>>());
    edges.sort_by_cached_key(|&edge| {
        let mut ends = [u32::MAX; 3];
        ends.iter_mut()
            .zip(graph.ends(edge))
            .for_each(|(position, &end)| *position = positions[end as usize]);
        ends.sort_unstable();
        ends
    });
    let mut last_steps = vec![None; graph.vertices()];
    for (step, &edge) in edges.iter().enumerate() {
        graph.ends(edge).iter().for_each(|&end| last_steps[end as usize] = Some(step));
    }
    (edges, last_steps)
}

/// Lends the slots of a state to the vertices of the frontier.
struct Slots {
    of_vertex: Vec<Option<u8>>,
    /// A bit for each slot.
    free: u64,
}

impl Slots {
    fn new(vertices: usize, slots: usize) -> Self {
        Self { of_vertex: vec![None; vertices], free: u64::MAX >> (64 - slots) }
    }

    /// The vertex's slot, which it is lent if it has none. `None` means that all are taken.
    fn lend(&mut self, vertex: u32) -> Option<u8> {
        let slot = &mut self.of_vertex[vertex as usize];
        if slot.is_none() && self.free != 0 {
            *slot = Some(self.free.trailing_zeros() as u8);
            self.free &= self.free - 1;
        }
        *slot
    }

    fn take_back(&mut self, vertex: u32) -> Option<u8> {
        self.of_vertex[vertex as usize].take().inspect(|slot| self.free |= 1 << slot)
    }
}
