//! States that are one word: which vertices of the frontier are matched, or what their degrees are.
//!
//! A move adds a constant to the states that it applies to, which keeps them in order. A layer is therefore a sorted
//! list, and the next one is a merge, with no hash table and no cache miss.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use poly_enum::engine::Semiring;
use poly_graph::adjacency::Adjacency;
use poly_graph::matching;

use super::sweep::Values;
use super::{Automaton, Instance, Layer, Slots, edge_steps, positions};
use crate::parallel;

/// Takes a state whose bits under `mask` are `expected` to that state plus `change`.
#[derive(Clone, Copy)]
struct Move {
    mask: u64,
    expected: u64,
    change: i128,
    edge: Option<u32>,
}

impl Move {
    /// Applies where the bits `absent` are clear, and adds `added`.
    fn adding(absent: u64, added: u64, edge: Option<u32>) -> Self {
        Self { mask: absent, expected: 0, change: added.into(), edge }
    }

    /// Applies where the bit `present` is set, and clears it.
    fn clearing(present: u64) -> Self {
        Self { mask: present, expected: present, change: -i128::from(present), edge: None }
    }
}

/// The moves of each step.
pub(super) struct Masks(Vec<Vec<Move>>);

impl Masks {
    /// A step settles one vertex: it is matched already, or is matched to a later one. If the matching
    /// `is_partial`, a vertex that some largest one misses may also be left out.
    pub(super) fn matchings(adjacency: &Adjacency, order: &[u32], is_partial: bool) -> Option<Self> {
        let (positions, mut slots) = (positions(order), Slots::new(order.len(), 64));
        let is_missable = if is_partial { matching::missable(adjacency) } else { vec![false; order.len()] };
        let step = |&vertex: &u32| {
            let own = slots.of_vertex[vertex as usize].map_or(0, |slot| 1 << slot);
            let mut moves = Vec::new();
            moves.extend((own != 0).then(|| Move::clearing(own)));
            moves.extend(is_missable[vertex as usize].then(|| Move::adding(own, 0, None)));
            for link in adjacency
                .of(vertex)
                .iter()
                .filter(|link| positions[link.to as usize] > positions[vertex as usize])
            {
                let partner = 1 << slots.lend(link.to)?;
                moves.push(Move::adding(own | partner, partner, Some(link.edge)));
            }
            slots.take_back(vertex);
            Some(moves)
        };
        order.iter().map(step).collect::<Option<_>>().map(Self)
    }

    /// Each vertex has two bits for its degree, which must come to 2. A step takes an edge not at all, once as part
    /// of a cycle, or twice as a cycle by itself. A further step settles each vertex.
    pub(super) fn undirected_covers(instance: Instance, order: &[u32]) -> Option<Self> {
        let (edges, last_steps) = edge_steps(instance.graph, order);
        let mut slots = Slots::new(order.len(), 32);
        // A vertex without edges is a step without moves.
        let mut steps = vec![Vec::new(); usize::from(last_steps.contains(&None))];
        for (step, edge) in edges.into_iter().enumerate() {
            let ends = instance.graph.ends(edge);
            let units = 1 << (2 * slots.lend(ends[0])?) | 1 << (2 * slots.lend(ends[1])?);
            let twice = |label: u32| Move::adding(3 * units, 2 * units, Some(label));
            let mut moves = match ends[0] == ends[1] {
                true => vec![twice(edge)],
                false => vec![
                    Move::adding(2 * units, units, Some(edge)),
                    twice(edge + instance.graph.edges() as u32),
                ],
            };
            moves.extend(instance.included.binary_search(&edge).is_err().then(|| Move::adding(0, 0, None)));
            steps.push(moves);
            let finished = ends.iter().filter(|&&end| last_steps[end as usize] == Some(step));
            steps.extend(
                finished
                    .filter_map(|&end| slots.take_back(end))
                    .map(|slot| vec![Move::clearing(2 << (2 * slot))]),
            );
        }
        Some(Self(steps))
    }
}

impl Automaton for Masks {
    type State = u64;

    fn steps(&self) -> usize {
        self.0.len()
    }

    fn start(&self) -> u64 {
        0
    }

    fn successors(&self, step: usize, state: u64, mut visit: impl FnMut(u64, Option<u32>)) {
        let possible = self.0[step].iter().filter(|one| state & one.mask == one.expected);
        possible.for_each(|one| visit(state.wrapping_add(one.change as u64), one.edge));
    }

    /// The new states are cut into ranges that each draw on a few thousand old ones, and so are merged in the cache.
    fn advance<S: Semiring<Value: Send + Sync> + Sync>(
        &self,
        step: usize,
        layer: &Layer<u64, S::Value>,
        values: &Values<S>,
        room: usize,
        threads: usize,
    ) -> Option<Layer<u64, S::Value>> {
        const STRIDE: usize = 1 << 11;
        let moves = &self.0[step];
        let (mut cuts, mut next_sample) = (Vec::new(), STRIDE);
        for chunk in layer {
            while let Some((state, _)) = chunk.get(next_sample) {
                cuts.extend(moves.iter().map(|one| i128::from(*state) + one.change));
                next_sample += STRIDE;
            }
            next_sample -= chunk.len();
        }
        cuts.sort_unstable();
        let cuts: Vec<i128> = [0]
            .into_iter()
            .chain(cuts.into_iter().step_by(moves.len().max(1)).filter(|&cut| cut > 0))
            .chain([1 << 65])
            .collect();
        let made = AtomicUsize::new(0);
        let chunks = parallel::map(threads, cuts.len() - 1, |index| {
            (made.load(Relaxed) <= room).then(|| {
                // An exact copy leaves no holes in the heap.
                let mut merged = moved(moves, &(cuts[index]..cuts[index + 1]), layer, values);
                let mut chunk = Vec::with_capacity(merged.len());
                chunk.append(&mut merged);
                made.fetch_add(chunk.len(), Relaxed);
                chunk
            })
        });
        (made.into_inner() <= room)
            .then(|| chunks.into_iter().flatten().filter(|chunk| !chunk.is_empty()).collect())
    }

    fn lasting_slots(&self, step: usize) -> Vec<usize> {
        let mut slots: Vec<usize> = (0..64).collect();
        let first_use = |slot: usize| {
            self.0[step..].iter().position(|moves| moves.iter().any(|one| one.mask >> slot & 1 == 1))
        };
        slots.sort_by_cached_key(|&slot| std::cmp::Reverse(first_use(slot)));
        slots
    }

    fn read(state: &u64, slot: usize) -> u8 {
        (state >> slot & 1) as u8
    }
}

/// The states within `range` that these moves lead to, ascending. No chunk of the layer is empty.
fn moved<S: Semiring>(
    moves: &[Move],
    range: &Range<i128>,
    layer: &Layer<u64, S::Value>,
    values: &Values<S>,
) -> Vec<(u64, S::Value)> {
    let &[Move { mask, expected, change, edge }] = moves else {
        if moves.is_empty() {
            return Vec::new();
        }
        let (first, second) = moves.split_at(moves.len() / 2);
        return merge(
            &values.semiring,
            moved(first, range, layer, values),
            moved(second, range, layer, values),
        );
    };
    let is_before = |state: u64, bound: i128| i128::from(state) + change < bound;
    let first = layer.partition_point(|chunk| is_before(chunk[chunk.len() - 1].0, range.start));
    let (mut found, weight) = (Vec::new(), values.weight(edge));
    for chunk in layer[first..].iter().take_while(|chunk| is_before(chunk[0].0, range.end)) {
        let [start, end] =
            [range.start, range.end].map(|bound| chunk.partition_point(|entry| is_before(entry.0, bound)));
        let image = |(state, value): &(u64, S::Value)| {
            (state.wrapping_add(change as u64), values.times(value, weight))
        };
        if std::mem::needs_drop::<S::Value>() {
            found.extend(chunk[start..end].iter().filter(|entry| entry.0 & mask == expected).map(image));
            continue;
        }
        // Words are cheaper to write and overwrite than to branch on.
        let mut length = found.len();
        found.resize(length + end - start, (0, values.semiring.empty_sum()));
        for entry in &chunk[start..end] {
            found[length] = image(entry);
            length += usize::from(entry.0 & mask == expected);
        }
        found.truncate(length);
    }
    found
}

/// Which list comes next is unpredictable, so the loop has no branch on it.
fn merge<S: Semiring>(
    semiring: &S,
    mut a: Vec<(u64, S::Value)>,
    mut b: Vec<(u64, S::Value)>,
) -> Vec<(u64, S::Value)> {
    if a.is_empty() || b.is_empty() {
        return if a.is_empty() { b } else { a };
    }
    let zero = semiring.empty_sum();
    let (mut merged, mut i, mut j) = (Vec::with_capacity(a.len() + b.len()), 0, 0);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        let (takes_x, takes_y) = (x.0 <= y.0, y.0 <= x.0);
        let sum = semiring
            .plus(select_unpredictable(takes_x, &x.1, &zero), select_unpredictable(takes_y, &y.1, &zero));
        merged.push((x.0.min(y.0), sum));
        i += usize::from(takes_x);
        j += usize::from(takes_y);
    }
    merged.extend(a.drain(i..));
    merged.extend(b.drain(j..));
    merged
}
