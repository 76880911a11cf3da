//! Murty and Lawler's partition: any optimiser gives all solutions in order.
//!
//! The solutions of a subspace other than its lightest, with free edges e₁ … eₖ, fall into k subspaces: the
//! i-th forces e₁ … eᵢ₋₁ and bans eᵢ. Each waits under a lower bound on its weight, and most are never solved.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use poly_enum::Error;

use crate::cost::{Cost, sum};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Free,
    Forced,
    Banned,
}

pub(super) struct Solved<Hint> {
    pub(super) edges: Vec<u32>,
    pub(super) hint: Hint,
}

pub(super) trait Solver<C> {
    /// What the solution of a subspace teaches about its parts.
    type Hint;

    /// A lightest among the largest solutions that obey `status`. The forced edges are part of the parent's solution.
    fn lightest(&self, status: &[Status], parent: Option<&Solved<Self::Hint>>) -> Option<Solved<Self::Hint>>;

    /// The same. If it [`stops_early`](Self::stops_early), it finds none that is dearer than the parent's by over `surcharge`.
    fn lightest_within(
        &self,
        status: &[Status],
        parent: &Solved<Self::Hint>,
        _surcharge: C,
    ) -> Option<Solved<Self::Hint>> {
        self.lightest(status, Some(parent))
    }

    fn stops_early(&self) -> bool {
        false
    }

    /// It gets the lightest of all solutions before any part is solved.
    fn learn_from(&mut self, _best: &Solved<Self::Hint>) {}

    /// For each edge of the solution, a lower bound on the further weight of one that lacks it and has all earlier
    /// ones, or `None` if there is certainly no such solution.
    fn surcharges(&self, status: &[Status], solved: &Solved<Self::Hint>) -> Vec<Option<C>>;
}

/// Which solutions are wanted, and the bytes for those that wait.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) only_ties: bool,
    /// The number of edges, unless it is the largest possible.
    pub(super) size: Option<usize>,
    pub(super) memory: u64,
}

/// The solutions that obey some constraints, of which `solved` is the lightest.
struct Subspace<C, Hint> {
    constraints: Vec<(u32, Status)>,
    weight: C,
    solved: Solved<Hint>,
}

/// The part of `parent` that bans its edge at `position`. Its solution is found when its turn comes.
struct Part<C, Hint> {
    parent: Rc<Subspace<C, Hint>>,
    position: usize,
    /// How often it may still be solved only for a weight that is soon wanted.
    short_tries: u8,
}

/// The status of each edge. A change takes time only for the edges that are not free.
struct Statuses {
    of_edges: Vec<Status>,
    constraints: Vec<(u32, Status)>,
}

impl Statuses {
    fn set<C, Hint>(&mut self, part: &Part<C, Hint>) {
        self.constraints.drain(..).for_each(|(edge, _)| self.of_edges[edge as usize] = Status::Free);
        let Subspace { constraints, solved, .. } = &*part.parent;
        let forced = solved.edges[..part.position].iter().map(|&edge| (edge, Status::Forced));
        for (edge, status) in
            constraints.iter().copied().chain(forced).chain([(solved.edges[part.position], Status::Banned)])
        {
            if std::mem::replace(&mut self.of_edges[edge as usize], status) == Status::Free {
                self.constraints.push((edge, status));
            }
        }
    }
}

impl<C: Cost, Hint> Part<C, Hint> {
    /// Its lightest solution, if that is as large as the parent's. One that weighs over `most` may be missed. The `statuses`
    /// become those of the part.
    fn solve(
        &self,
        optimiser: &impl Solver<C, Hint = Hint>,
        most: Option<C>,
        statuses: &mut Statuses,
    ) -> Option<Solved<Hint>> {
        let Subspace { weight, solved: parent, .. } = &*self.parent;
        statuses.set(self);
        let solved = match most {
            Some(most) => optimiser.lightest_within(&statuses.of_edges, parent, most - *weight),
            None => optimiser.lightest(&statuses.of_edges, Some(parent)),
        };
        solved.filter(|solved| solved.edges.len() == parent.edges.len())
    }
}

/// Ties go to the latest entry, so the search among them is depth first.
pub(super) fn search<C: Cost, O: Solver<C>>(
    optimiser: &mut O,
    costs: &[C],
    scope: Scope,
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> Result<(), Error> {
    /// The parts of later solutions are solved at once. That bounds the work between any two solutions.
    const LAZY_SOLUTIONS: u64 = 10_000;
    const SHORT_TRIES: u8 = 4;
    let weight_of = |solved: &Solved<O::Hint>| sum(solved.edges.iter().map(|&edge| costs[edge as usize]));
    let mut statuses = Statuses { of_edges: vec![Status::Free; costs.len()], constraints: Vec::new() };
    let has_size = |solved: &Solved<O::Hint>| scope.size.is_none_or(|size| size == solved.edges.len());
    let Some(mut best) = optimiser.lightest(&statuses.of_edges, None).filter(has_size) else { return Ok(()) };
    let least = weight_of(&best);
    let is_wanted = |weight: &C| !scope.only_ties || *weight == least;
    let short_tries = if optimiser.stops_early() { SHORT_TRIES } else { 0 };
    // A subspace's constraints, its edges, and two potentials for each of those.
    let bytes_of = |subspace: &Subspace<C, O::Hint>| {
        size_of_val(&*subspace.constraints) + (8 + 2 * size_of::<C>()) * subspace.solved.edges.len() + 128
    };
    let entry_bytes = 2 * size_of::<(C, u64, Part<C, O::Hint>)>();
    let (mut waiting, mut entries, mut bytes) = (BTreeMap::new(), 0u64, 0);
    for solutions in 0.. {
        if visitor(&best.edges).is_break() {
            break;
        }
        if solutions == 0 {
            optimiser.learn_from(&best);
        }
        let (weight, mut surcharges) = (weight_of(&best), optimiser.surcharges(&statuses.of_edges, &best));
        for (surcharge, &edge) in surcharges.iter_mut().zip(&best.edges) {
            surcharge.take_if(|_| statuses.of_edges[edge as usize] != Status::Free);
        }
        let parent = Rc::new(Subspace { constraints: statuses.constraints.clone(), weight, solved: best });
        for (position, surcharge) in surcharges.into_iter().enumerate() {
            let Some(mut bound) = surcharge.map(|surcharge| weight + surcharge).filter(is_wanted) else {
                continue;
            };
            let mut part = Part { parent: parent.clone(), position, short_tries };
            if solutions >= LAZY_SOLUTIONS {
                let solved = part.solve(optimiser, scope.only_ties.then_some(least), &mut statuses);
                let Some(own) = solved.as_ref().map(weight_of).filter(is_wanted) else { continue };
                (bound, part.short_tries) = (own, short_tries.min(1));
            }
            entries += 1;
            waiting.insert((bound, Reverse(entries)), part);
        }
        bytes += if Rc::strong_count(&parent) > 1 { bytes_of(&parent) } else { 0 };
        drop(parent);
        if (bytes + waiting.len() * entry_bytes) as u64 > scope.memory {
            return Err(Error::MemoryLimit(scope.memory));
        }
        best = loop {
            let Some(((bound, entry), mut part)) = waiting.pop_first() else { return Ok(()) };
            let horizon = (part.short_tries > 0).then(|| bound + (bound - least).half().half());
            let solved = part.solve(optimiser, horizon, &mut statuses);
            let raised = solved.as_ref().map(weight_of).or(horizon.map(|horizon| horizon + C::ONE));
            if let Some(raised) = raised.filter(|raised| *raised > bound && is_wanted(raised)) {
                part.short_tries -= u8::from(solved.is_none());
                waiting.insert((raised, entry), part);
                continue;
            }
            bytes -= if Rc::strong_count(&part.parent) == 1 { bytes_of(&part.parent) } else { 0 };
            if let Some(solved) = solved.filter(|_| raised == Some(bound)) {
                break solved;
            }
        };
    }
    Ok(())
}
