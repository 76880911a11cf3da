//! What a way is asked, and what it tells the planner.

use std::fmt;
use std::panic::RefUnwindSafe;

use poly_arith::{LeanSort, Ring};
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::numbers::Numbers;
use crate::Error;
use crate::query::measure::Measure;
use crate::query::reduce::Reduced;

/// A reduced question that is not known to lack solutions. Its edges go by their indices in the reduced graph.
pub(in crate::query) struct Case<'c, N: Numbers> {
    pub(in crate::query) z: N,
    pub(in crate::query) reduced: &'c Reduced<'c>,
    pub(in crate::query) measure: &'c Measure<N::Elem>,
    pub(in crate::query) options: &'c EngineOptions,
    pub(in crate::query) planning: Planning<'c>,
}

impl<N: Numbers> Clone for Case<'_, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<N: Numbers> Copy for Case<'_, N> {}

#[derive(Clone, Copy, Default)]
pub(in crate::query) struct Planning<'a> {
    pub(in crate::query) explain: Option<&'a (dyn Fn(&str) + Sync + RefUnwindSafe)>,
    /// Whether the chances of samples may be rounded.
    pub(in crate::query) may_round: bool,
    /// The one way that may be taken, so that tests reach each.
    pub(super) only: Option<&'static str>,
}

impl Planning<'_> {
    pub(in crate::query) fn tell(&self, line: fmt::Arguments) {
        self.explain.inspect(|explain| explain(&line.to_string()));
    }
}

impl fmt::Debug for Planning<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Planning").finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::query) enum Want {
    Total,
    Marginals,
    BySize,
}

pub(in crate::query) struct Counted<E> {
    pub(in crate::query) total: E,
    /// One for each edge if they are wanted, and perhaps more.
    pub(in crate::query) marginals: Vec<E>,
    /// Each size that has solutions with its total, if they are wanted.
    pub(in crate::query) by_size: Vec<(usize, E)>,
    pub(in crate::query) report: Report,
    /// Whether floats have left the question to exact arithmetic. The numbers then mean nothing.
    pub(in crate::query) needs_integers: bool,
}

impl<E> Counted<E> {
    pub(super) fn new(total: E, marginals: Vec<E>) -> Self {
        Self { total, marginals, by_size: Vec::new(), report: Report::default(), needs_integers: false }
    }

    /// From totals that add up to the whole.
    pub(super) fn of_sizes<N: Ring<Elem = E>>(z: &N, mut by_size: Vec<(usize, E)>, want: Want) -> Self {
        let total = by_size.iter().fold(z.zero(), |sum, (_, own)| z.add(&sum, own));
        by_size.lean_sort_by_key(|&(size, _)| size);
        by_size.retain(|_| want == Want::BySize);
        Self { by_size, ..Self::new(total, Vec::new()) }
    }
}

/// Gives one sample for each call, and adds to the report.
pub(super) type Drawer<'c> = Box<dyn FnMut(&mut dyn Rng, &mut Report) -> Result<Drawn, Error> + 'c>;

pub(super) enum Drawn {
    Solution(Vec<u32>),
    NoSolution,
    /// Whether a way gives up says nothing of the sample that it was drawing, so another may go on.
    GaveUp,
}

/// A way that gives a `T`.
pub(super) struct Way<'c, N: Numbers, T> {
    pub(super) name: &'static str,
    /// There is no offer if it does not apply. It is told the least seconds of the earlier offers.
    pub(super) offer: fn(Case<'c, N>, f64) -> Option<Offer<'c, T>>,
}

/// It is told the best estimate that any way has given. There is no result if it gives up.
type Start<'c, T> = dyn FnOnce(Option<Estimate>, &mut dyn Rng) -> Result<Option<T>, Error> + 'c;

pub(in crate::query) struct Offer<'c, T> {
    pub(super) cost: Cost,
    /// What the plan says after the name.
    pub(super) detail: Option<String>,
    pub(super) start: Box<Start<'c, T>>,
}

impl<'c, T: 'c> Offer<'c, T> {
    pub(super) fn new(
        cost: Cost,
        start: impl FnOnce(Option<Estimate>, &mut dyn Rng) -> Result<Option<T>, Error> + 'c,
    ) -> Self {
        Self { cost, detail: None, start: Box::new(start) }
    }

    /// The same offer with a further step, which may give up too. It is in an `Option` for the lists of ways.
    pub(super) fn and_then<U: 'c>(self, step: impl FnOnce(T) -> Option<U> + 'c) -> Option<Offer<'c, U>> {
        let Self { cost, detail, start } = self;
        Some(Offer { detail, ..Offer::new(cost, |rival, rng| Ok(start(rival, rng)?.and_then(step))) })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Cost {
    /// Where it applies, no other way is better.
    Least,
    /// It cannot foresee its time. It goes first, and gives up once the best estimate is better. It is left out if
    /// that is below so many seconds.
    Trial {
        from_seconds: f64,
    },
    Estimated(Estimate),
    /// It cannot foresee its time, and may be quick. Such ways take turns, each told as the best estimate how long it may
    /// take. One with a true estimate joins in once the turns are that long.
    Turn,
    /// It cannot foresee its time, and is taken if nothing else is left.
    LastResort,
}

/// In seconds on one thread.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) setup: f64,
    pub(super) per_sample: f64,
}

impl Estimate {
    /// Until the first result.
    pub(super) fn seconds(self) -> f64 {
        self.setup + self.per_sample
    }
}

impl Cost {
    pub(super) fn once(seconds: f64) -> Self {
        Self::Estimated(Estimate { setup: seconds, per_sample: 0.0 })
    }

    pub(super) fn per_sample(seconds: f64) -> Self {
        Self::Estimated(Estimate { setup: 0.0, per_sample: seconds })
    }

    pub(super) fn estimate(self) -> Option<Estimate> {
        if let Self::Estimated(estimate) = self { Some(estimate) } else { None }
    }
}
