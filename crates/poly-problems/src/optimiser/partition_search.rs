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

struct Subspace<Hint> {
    status: Vec<Status>,
    solved: Solved<Hint>,
}

/// The part of `parent` that bans its edge at `position`. Its solution is found when its turn comes.
struct Part<Hint> {
    parent: Rc<Subspace<Hint>>,
    position: usize,
}

impl<Hint> Part<Hint> {
    /// Its lightest solution, if that is as large as the parent's. `status` becomes that of the part.
    fn solve<C>(
        &self,
        optimiser: &impl Solver<C, Hint = Hint>,
        status: &mut [Status],
    ) -> Option<Solved<Hint>> {
        let parent = &self.parent.solved;
        status.copy_from_slice(&self.parent.status);
        parent.edges[..self.position].iter().for_each(|&edge| status[edge as usize] = Status::Forced);
        status[parent.edges[self.position] as usize] = Status::Banned;
        optimiser.lightest(status, Some(parent)).filter(|solved| solved.edges.len() == parent.edges.len())
    }
}

/// Ties go to the latest entry, so the search among them is depth first.
pub(super) fn search<C: Cost, O: Solver<C>>(
    optimiser: &O,
    costs: &[C],
    scope: Scope,
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> Result<(), Error> {
    /// The parts of later solutions are solved at once. That bounds the work between any two solutions.
    const LAZY_SOLUTIONS: u64 = 10_000;
    let weight_of = |solved: &Solved<O::Hint>| sum(solved.edges.iter().map(|&edge| costs[edge as usize]));
    let mut status = vec![Status::Free; costs.len()];
    let has_size = |solved: &Solved<O::Hint>| scope.size.is_none_or(|size| size == solved.edges.len());
    let Some(mut best) = optimiser.lightest(&status, None).filter(has_size) else { return Ok(()) };
    let least = weight_of(&best);
    let is_wanted = |weight: &C| !scope.only_ties || *weight == least;
    // A subspace's statuses, its edges, and two potentials for each of those.
    let subspace_bytes = costs.len() + (8 + 2 * size_of::<C>()) * best.edges.len() + 128;
    let entry_bytes = 2 * size_of::<(C, u64, Part<O::Hint>)>();
    let (mut waiting, mut entries, mut subspaces) = (BTreeMap::new(), 0u64, 0);
    for solutions in 0.. {
        if visitor(&best.edges).is_break() {
            break;
        }
        let (weight, surcharges) = (weight_of(&best), optimiser.surcharges(&status, &best));
        let parent = Rc::new(Subspace { status: status.clone(), solved: best });
        for (position, (&edge, surcharge)) in parent.solved.edges.iter().zip(surcharges).enumerate() {
            let part = Part { parent: parent.clone(), position };
            let is_free = parent.status[edge as usize] == Status::Free;
            let mut bound =
                surcharge.filter(|_| is_free).map(|surcharge| weight + surcharge).filter(is_wanted);
            if solutions >= LAZY_SOLUTIONS && bound.is_some() {
                bound = part.solve(optimiser, &mut status).as_ref().map(weight_of).filter(is_wanted);
            }
            entries += 1;
            waiting.extend(bound.map(|bound| ((bound, Reverse(entries)), part)));
        }
        subspaces += usize::from(Rc::strong_count(&parent) > 1);
        drop(parent);
        if (subspaces * subspace_bytes + waiting.len() * entry_bytes) as u64 > scope.memory {
            return Err(Error::MemoryLimit(scope.memory));
        }
        best = loop {
            let Some(((bound, entry), part)) = waiting.pop_first() else { return Ok(()) };
            let solved = part.solve(optimiser, &mut status).filter(|solved| is_wanted(&weight_of(solved)));
            if let Some(weight) = solved.as_ref().map(weight_of).filter(|&weight| weight > bound) {
                waiting.insert((weight, entry), part);
                continue;
            }
            subspaces -= usize::from(Rc::strong_count(&part.parent) == 1);
            if let Some(solved) = solved {
                break solved;
            }
        };
    }
    Ok(())
}
