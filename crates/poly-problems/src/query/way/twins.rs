//! The number of paths between two vertices, by a search that remembers its subproblems and merges twins.
//!
//! A subproblem keeps only the vertices that a path within the bound on the length can still pass through, so many searches
//! meet in the same one. Next vertices that have the same neighbours there are twins, and one stands for all. That makes
//! large cliques easy, which no decomposition fits.

use foldhash::HashMap;
use poly_enum::engine::EngineOptions;
use smallvec::SmallVec;

use super::numbers::Numbers;
use super::offer::{Case, Cost, Counted, Offer};
use crate::Graph;
use crate::problem::Route;

/// The most vertices are 64 times this.
const MOST_WORDS: usize = 12;

pub(super) fn offer<N: Numbers>(case: Case<N>) -> Option<Offer<Counted<N::Elem>>> {
    let Case { z, reduced, measure, options, .. } = case;
    let is_plain = measure.weights.is_none()
        && measure.scores.is_none()
        && reduced.included.is_empty()
        && reduced.sizes.least <= 1;
    let route = reduced.definition().route().filter(|_| is_plain)?;
    let (arcs, vertices) =
        simple_arcs(&reduced.graph, route).filter(|(_, vertices)| *vertices <= 64 * MOST_WORDS)?;
    let length = reduced.sizes.most.unwrap_or(vertices).min(vertices);
    // A sparse graph has few twins, so without a bound on the length the search seldom wins.
    let share_of_turn = if length == vertices && arcs.len() < 6 * vertices { 0.1 } else { 1.0 };
    Some(Offer::new(Cost::Turn, move |allowed, _| {
        let seconds = allowed.map_or(f64::MAX, |allowed| share_of_turn * allowed.seconds());
        let count = match vertices.div_ceil(64) {
            ..=1 => Search::<1>::new(&arcs, vertices, options, seconds).all(length),
            2 => Search::<2>::new(&arcs, vertices, options, seconds).all(length),
            3..=4 => Search::<4>::new(&arcs, vertices, options, seconds).all(length),
            _ => Search::<MOST_WORDS>::new(&arcs, vertices, options, seconds).all(length),
        };
        options.progress.proceed()?;
        Ok(count.map(|count| Counted::new(z.of_natural(count), Vec::new())))
    }))
}

/// The arcs, unless some are parallel, and the number of vertices that they have. The first end is 0 and the last 1.
fn simple_arcs(graph: &Graph, route: Route) -> Option<(Vec<[usize; 2]>, usize)> {
    let mut numbers = HashMap::from_iter([(route.from, 0), (route.to, 1)]);
    let mut arcs = Vec::new();
    for ends in graph.all_ends().filter(|ends| ends[0] != ends[1]) {
        let [tail, head] = [ends[0], ends[1]].map(|end| {
            let next = numbers.len();
            *numbers.entry(end).or_insert(next)
        });
        arcs.push([tail, head]);
        arcs.extend((!route.is_directed).then_some([head, tail]));
    }
    arcs.sort_unstable();
    arcs.windows(2).all(|pair| pair[0] != pair[1]).then_some((arcs, numbers.len()))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Set<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Set<WORDS> {
    const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    fn combined(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    fn and(self, other: Self) -> Self {
        self.combined(other, |a, b| a & b)
    }

    fn or(self, other: Self) -> Self {
        self.combined(other, |a, b| a | b)
    }

    fn minus(self, other: Self) -> Self {
        self.combined(other, |a, b| a & !b)
    }

    fn only(vertex: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == vertex / 64) << (vertex % 64)))
    }

    fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    fn for_each(self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    /// The union of the `neighbours` of its members.
    #[inline(always)]
    fn around(self, neighbours: &[Self]) -> Self {
        let mut union = Self::EMPTY;
        self.for_each(|vertex| union = union.or(neighbours[vertex]));
        union
    }
}

/// The paths to the last end that start in `first`, stay within `free`, and have fewer than `length` edges.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subproblem<const WORDS: usize> {
    first: Set<WORDS>,
    free: Set<WORDS>,
    length: usize,
}

struct Search<'a, const WORDS: usize> {
    successors: Vec<Set<WORDS>>,
    predecessors: Vec<Set<WORDS>>,
    known: HashMap<Subproblem<WORDS>, u128>,
    options: &'a EngineOptions,
    /// It gives up once these are used up.
    seconds: f64,
    /// For each distance from the last end, the vertices that are no further away.
    within: Vec<Set<WORDS>>,
}

const LAST: usize = 1;

impl<'a, const WORDS: usize> Search<'a, WORDS> {
    fn new(arcs: &[[usize; 2]], vertices: usize, options: &'a EngineOptions, seconds: f64) -> Self {
        let [successors, predecessors] = [0, 1].map(|from| {
            let mut sets = vec![Set::EMPTY; vertices];
            arcs.iter().for_each(|arc| sets[arc[from]] = sets[arc[from]].or(Set::only(arc[1 - from])));
            sets
        });
        Self { successors, predecessors, known: HashMap::default(), options, seconds, within: Vec::new() }
    }

    /// There is no result if the time is up or the count passes two words.
    fn all(mut self, length: usize) -> Option<u128> {
        let inner = (2..self.successors.len()).map(Set::only).fold(Set::EMPTY, Set::or);
        self.paths_from(0, inner, length)
    }

    /// Those of up to `length` edges whose inner vertices are `free`.
    fn paths_from(&mut self, vertex: usize, free: Set<WORDS>, length: usize) -> Option<u128> {
        let direct = u128::from(length > 0 && self.successors[vertex].and(Set::only(LAST)) != Set::EMPTY);
        let (first, last) = (self.successors[vertex].and(free), self.predecessors[LAST].and(free));
        let mut longer = if length >= 2 { first.and(last).len() as u128 } else { 0 };
        if length == 3 {
            first.for_each(|second| longer += self.successors[second].and(last).len() as u128);
        } else if length > 3 {
            let subproblem = self.trimmed(Subproblem { first, free, length });
            longer = self.solve(subproblem)?;
        }
        direct.checked_add(longer)
    }

    /// The same without the vertices that are too far from its two ends together.
    fn trimmed(&mut self, Subproblem { first, free, length }: Subproblem<WORDS>) -> Subproblem<WORDS> {
        let (mut reached, mut ring) = (Set::EMPTY, Set::only(LAST));
        self.within.clear();
        while self.within.len() < length && ring != Set::EMPTY {
            self.within.push(reached);
            ring = ring.around(&self.predecessors).and(free).minus(reached);
            reached = reached.or(ring);
        }
        let within = |distance: usize| self.within[distance.min(self.within.len() - 1)];
        let first = first.and(within(length - 1));
        let (mut kept, mut ring, mut left) = (first, first, length - 1);
        while ring != Set::EMPTY && left > 1 {
            left -= 1;
            ring = ring.around(&self.successors).and(within(left)).minus(kept);
            kept = kept.or(ring);
        }
        self.seconds -= 5e-8 + 1.5e-9 * ((reached.len() + kept.len()) * WORDS.div_ceil(2)) as f64;
        Subproblem { first, free: kept, length: length.min(kept.len() + 1) }
    }

    fn solve(&mut self, subproblem: Subproblem<WORDS>) -> Option<u128> {
        if let Some(&count) = self.known.get(&subproblem) {
            return Some(count);
        }
        if self.seconds < 0.0 || self.options.progress.proceed().is_err() {
            return None;
        }
        let mut count = 0u128;
        for (vertex, twins) in self.classes(subproblem) {
            let of_one =
                self.paths_from(vertex, subproblem.free.minus(Set::only(vertex)), subproblem.length - 1)?;
            count = count.checked_add(of_one.checked_mul(twins)?)?;
        }
        // A table that grows is there twice for a moment, and is then half empty.
        if (4 * self.known.len() * size_of::<(Subproblem<WORDS>, u128)>()) as u64 > self.options.memory {
            self.known.clear();
            self.options.progress.record_eviction();
        }
        self.known.insert(subproblem, count);
        Some(count)
    }

    /// The first vertices, as the lowest of each class of twins with the size of the class.
    fn classes(&self, subproblem: Subproblem<WORDS>) -> SmallVec<[(usize, u128); 16]> {
        let (mut classes, relevant) =
            (SmallVec::<[(usize, u128); 16]>::new(), subproblem.free.or(Set::only(LAST)));
        subproblem.first.for_each(|vertex| {
            let is_twin = |other: usize| {
                let pair = Set::only(vertex).or(Set::only(other));
                let differ = |sets: &[Set<WORDS>], within: Set<WORDS>| {
                    sets[vertex].combined(sets[other], |a, b| a ^ b).and(within)
                };
                differ(&self.successors, relevant.minus(pair)) == Set::EMPTY
                    && differ(&self.predecessors, subproblem.free.minus(pair)) == Set::EMPTY
                    && differ(&self.successors, pair).len() != 1
            };
            match classes.iter_mut().find(|(other, _)| is_twin(*other)) {
                Some((_, twins)) => *twins += 1,
                None => classes.push((vertex, 1)),
            }
        });
        classes
    }
}
