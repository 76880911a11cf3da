//! The dynamic program over a tree decomposition. It knows no problem, and uses no algebra.
//!
//! Each node of the decomposition has a table: the states that the edges below it can leave on its boundary, each with the
//! sum over the ways to do so. An edge is a table of two or three states, and there is one operation, which joins two
//! tables and forgets the vertices that are closed. A step along a line is a join with a small table.
//!
//! | part | its job |
//! |---|---|
//! | `rules` | what a state is, and how two are joined |
//! | `arithmetic` | what is summed: integers, floats, or the record of a diagram |
//! | `sizes` | the number of edges as a further part of a state |
//! | `layout` | the slot that each vertex has in a state |
//! | `join` | one join, in a hash table that fits the cache |
//! | `piles` | deals a large table to piles, and takes each through several joins |
//! | `sweep`, `split` | goes up the tree, in several parts where the memory is short |

mod arithmetic;
mod join;
mod layout;
mod piles;
pub(crate) mod rules;
mod sizes;
mod split;
mod state;
mod sweep;
mod table;

use arithmetic::{Arithmetic, Exact, Recording, Rounding};
use layout::Layout;
use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Solutions};
use poly_graph::decomposition::{self, Rated};
use rules::{Rule, Rules};
pub(crate) use sizes::Sizes;
use sweep::{Root, Stop, Sweep};

use crate::float::Rounded;
use crate::{Error, Graph};

/// The sizes of all scores together must be below this.
pub(crate) const MAX_SCORES: i128 = 1 << 90;

/// A decomposition that has been chosen for some rules.
pub(crate) struct Program {
    rated: Rated,
}

/// What to run a program on.
///
/// The factors of a solution are *labels*. These are its edges, and if asked for also `edges` + e for each edge e that it lacks.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) graph: &'a Graph,
    /// The graph's further edges are auxiliary. They have no label, and do not count for the size.
    pub(crate) edges: u32,
    pub(crate) labels_absent: bool,
    pub(crate) rules: &'a dyn Rules,
    /// The edges that every solution has, ascending.
    pub(crate) included: &'a [u32],
    /// Those that the program was planned for.
    pub(crate) sizes: Sizes,
    /// Whether each size gets a total of its own. That needs an upper bound.
    pub(crate) is_by_size: bool,
    /// If only the largest solutions count, the graph that tells the [rank](Graph::rank_of) of each edge.
    pub(crate) only_largest: Option<&'a Graph>,
    /// One for each edge. Of the solutions that are left, only those with the highest sum count.
    pub(crate) scores: Option<&'a [i128]>,
    /// It gives up after about so much time.
    pub(crate) most_seconds: f64,
    pub(crate) options: &'a EngineOptions,
}

/// The sum over some solutions, of which there is at least one.
pub(crate) struct Total<E> {
    pub(crate) value: E,
    /// The number of edges of each if the totals are by size. Else it is their rank, if only the largest count and there are no
    /// scores.
    pub(crate) size: usize,
}

impl Program {
    /// There is none if every decomposition that is found is too wide for a state. The search takes up to a fraction of
    /// the program's time, or of `rival_seconds` if another way needs less.
    pub(crate) fn new(
        graph: &Graph,
        rules: &dyn Rules,
        sizes: Sizes,
        rival_seconds: f64,
        options: &EngineOptions,
    ) -> Option<Self> {
        let goes_on = || options.progress.proceed().is_ok();
        decomposition::search(graph, &sizes::Costs { rules, sizes }, rival_seconds, &goes_on)
            .map(|rated| Self { rated })
    }

    /// Roughly the time of a count on one thread.
    pub(crate) fn seconds(&self) -> f64 {
        self.rated.seconds
    }

    /// Roughly the time to record all solutions.
    pub(crate) fn seconds_to_record(&self) -> f64 {
        8.0 * self.rated.seconds
    }

    pub(crate) fn description(&self) -> String {
        let shape = if self.rated.is_line { "along a line" } else { "over a tree decomposition" };
        format!("{shape} of width {}", self.rated.width)
    }

    /// The sum over the solutions of the product of the `weights` of their labels, as one total or one for each size.
    /// The list is empty if there is no solution, and there is none if the time is up.
    pub(crate) fn total<Z: Integers>(
        &self,
        run: Run,
        z: &Z,
        weights: Option<&[Z::Elem]>,
    ) -> Result<Option<Vec<Total<Z::Elem>>>, Error> {
        let arithmetic = Exact::new(*z, weights);
        self.total_in(run, &arithmetic, |values, index| arithmetic.get(values, index).into_owned())
    }

    /// The same in floats.
    pub(crate) fn rounded_total<T: Rounded>(
        &self,
        run: Run,
        weights: Option<&[T]>,
    ) -> Result<Option<Vec<Total<T>>>, Error> {
        self.total_in(run, &Rounding { weights }, |values, index| values[index])
    }

    fn total_in<A: Arithmetic, E>(
        &self,
        run: Run,
        arithmetic: &A,
        value: impl Fn(&A::Values, usize) -> E,
    ) -> Result<Option<Vec<Total<E>>>, Error> {
        // A quarter is left for the allocator and the piles in progress.
        match self.sweep(run, arithmetic, run.options.memory / 4 * 3) {
            Ok(Root { sizes, ranks, values }) => {
                let rank = |index: usize| ranks.get(index).filter(|_| run.only_largest.is_some());
                let size = |index: usize| {
                    rank(index).filter(|_| !run.is_by_size).map_or(sizes[index], |&rank| rank as usize)
                };
                let highest = (0..sizes.len()).map(rank).max().flatten();
                let total = |index: usize| Total { value: value(&values, index), size: size(index) };
                Ok(Some((0..sizes.len()).filter(|&index| rank(index) == highest).map(total).collect()))
            }
            Err(Stop::TooLong) => Ok(None),
            Err(Stop::Cancelled) => Err(poly_enum::Error::Cancelled.into()),
            Err(_) => Err(poly_enum::Error::MemoryLimit(run.options.memory).into()),
        }
    }

    /// All solutions as sets of labels, unless they do not fit the memory or the time is up.
    pub(crate) fn record(&self, run: Run) -> Result<Option<Solutions>, Error> {
        let memory = run.options.memory;
        let recording = Recording::new(2 * run.edges as usize, memory / 2);
        match self.sweep(run, &recording, memory / 4) {
            Ok(root) => Ok(recording.into_solutions(root.values.first().copied(), memory)),
            Err(Stop::Cancelled) => Err(poly_enum::Error::Cancelled.into()),
            Err(_) => Ok(None),
        }
    }

    /// The tables may take `room` bytes.
    fn sweep<A: Arithmetic>(&self, run: Run, arithmetic: &A, room: u64) -> Result<Root<A>, Stop> {
        let (layout, ranks) = (&Layout::new(run.graph, &self.rated, run.rules, run.sizes), run.ranks());
        let short: &dyn Rule<u64> = run.rules;
        if short.fields(layout.slots).used_bits + run.sizes.bits() <= u64::BITS {
            Sweep::new(run, layout, short, arithmetic, ranks).root(room)
        } else {
            Sweep::new(run, layout, run.rules as &dyn Rule<u128>, arithmetic, ranks).root(room)
        }
    }
}

impl Run<'_> {
    /// What each edge adds to the rank of a solution, if only those of the highest rank count.
    fn ranks(&self) -> Option<Vec<i128>> {
        let spread: i128 = self.scores.into_iter().flatten().map(|score| score.abs()).sum();
        let for_size = |edge: usize| {
            self.only_largest.map_or(0, |graph| (spread + 1) * graph.rank_of(edge as u32) as i128)
        };
        let of_edge = |edge: usize| for_size(edge) + self.scores.map_or(0, |scores| scores[edge]);
        (self.only_largest.is_some() || self.scores.is_some())
            .then(|| (0..self.edges as usize).map(of_edge).collect())
    }
}
