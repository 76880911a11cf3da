//! The number of edges as a further field of the states, above those of any rules.

use poly_graph::decomposition::{Cut, Meeting, Model};

use super::rules::{Batch, Joiner, Rule, Rules};
use super::state::State;

/// Bounds on the number of edges of a solution.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Sizes {
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
}

impl Sizes {
    pub(crate) fn admit(self, size: usize) -> bool {
        size >= self.least && self.most.is_none_or(|most| size <= most)
    }

    /// The highest size that a state tells from those below. Without an upper bound it stands for all above too.
    pub(super) fn highest(self) -> usize {
        self.most.unwrap_or(self.least)
    }

    pub(super) fn bits(self) -> u32 {
        usize::BITS - self.highest().leading_zeros()
    }
}

/// Where the size stands in a state.
#[derive(Clone, Copy)]
pub(super) struct SizeField {
    pub(super) sizes: Sizes,
    pub(super) offset: u32,
}

impl SizeField {
    #[inline(always)]
    pub(super) fn of<S: State>(self, state: S) -> usize {
        if self.offset < S::BITS { (state >> self.offset).low_word() as usize } else { 0 }
    }

    #[inline(always)]
    pub(super) fn with<S: State>(self, state: S, size: usize) -> S {
        if self.offset >= S::BITS {
            return state;
        }
        state & !(!S::default() << self.offset)
            | S::from_word(size.min(self.sizes.highest()) as u64) << self.offset
    }

    /// The joiner that also adds the sizes, and drops the states that cannot stay within the bound.
    pub(super) fn joiner<S: State>(self, inner: Box<dyn Joiner<S>>) -> Box<dyn Joiner<S>> {
        if self.sizes.highest() == 0 && self.sizes.most.is_none() {
            inner
        } else {
            Box::new(WithSizes { field: self, inner })
        }
    }
}

struct WithSizes<S> {
    field: SizeField,
    inner: Box<dyn Joiner<S>>,
}

impl<S: State> Joiner<S> for WithSizes<S> {
    fn join(&self, states: &[S], other: S, results: &mut Batch<S>) -> usize {
        let (field, added) = (self.field, self.field.of(other));
        let most = field.sizes.most.unwrap_or(usize::MAX);
        let mut count = self.inner.join(states, field.with(other, 0), results);
        if added > 0 {
            count = results.refine(count, |state| {
                (field.with(state, field.of(state) + added), field.of(state) + added <= most)
            });
        }
        match self.inner.least_further_edges() {
            Some(further) => {
                results.refine(count, |state| (state, field.of(state) + further(state) as usize <= most))
            }
            None => count,
        }
    }

    fn demand(&self, other: S) -> [S; 2] {
        self.inner.demand(other)
    }
}

/// The last step. It keeps the solutions, and makes one state of all of them, or of those of each size.
pub(super) struct Finish<S> {
    pub(super) field: SizeField,
    pub(super) accepted: S,
    pub(super) keeps_sizes: bool,
}

impl<S: State> Joiner<S> for Finish<S> {
    fn join(&self, states: &[S], _: S, results: &mut Batch<S>) -> usize {
        results.fill(states, |state| {
            let is_solution =
                self.field.with(state, 0) == self.accepted && self.field.sizes.admit(self.field.of(state));
            (if self.keeps_sizes { state } else { S::default() }, is_solution)
        })
    }
}

/// What some rules cost if the states also hold a size.
pub(super) struct Costs<'a> {
    pub(super) rules: &'a dyn Rules,
    pub(super) sizes: Sizes,
}

impl Model for Costs<'_> {
    fn largest_bag(&self) -> usize {
        let (rule, pinned): (&dyn Rule<u128>, _) = (self.rules, usize::from(self.rules.pinned().is_some()));
        let fits = |slots: &usize| rule.fields(*slots as u32).used_bits + self.sizes.bits() <= u128::BITS;
        (0..=self.rules.largest_bag()).rfind(fits).unwrap_or(0).saturating_sub(pinned)
    }

    fn growth(&self) -> f64 {
        self.rules.growth()
    }

    fn bundle(&self) -> usize {
        self.rules.bundle()
    }

    fn states(&self, cut: Cut) -> f64 {
        self.rules.states(cut) * self.sizes_of_a_state(cut)
    }

    fn states_of_whole_vertices(&self, cut: Cut) -> f64 {
        self.rules.states_of_whole_vertices(cut) * self.sizes_of_a_state(cut)
    }

    fn seconds(&self, meeting: Meeting) -> f64 {
        self.rules.seconds(meeting)
    }
}

impl Costs<'_> {
    fn sizes_of_a_state(&self, cut: Cut) -> f64 {
        1.0 + self.sizes.highest().min(cut.closed as usize) as f64 / 4.0
    }
}
