//! Subproblems, how they branch, and the stack of those that are open.

pub(crate) mod inverse;
mod order;
pub(crate) mod setup;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use poly_arith::{Field, Ring};
use smallvec::SmallVec;

use crate::Error;
use crate::engine::certificate::{Decision, taken_and_left};
use crate::engine::source::pencil::inverse::{Inverse, Live, restore};
use crate::engine::source::pencil::setup::Setup;

/// Subproblems with more live edges than this are large: they are parked when memory is short, and their
/// second branch is computed again instead of kept.
const LARGE: usize = 256;

/// Bytes that open large subproblems may hold, whatever the depth of the search.
const RETAINED: usize = 24 << 20;

/// A polynomial in live edges, scaled to be 1 at x.
#[derive(Clone)]
pub(crate) struct Subproblem {
    /// A hash of the live edges and their q, which determine the polynomial.
    pub(crate) key: u128,
    /// In branching order. Empty once parked.
    pub(crate) live: Vec<Live>,
    state: State,
    /// What it adds to `Search::retained`.
    bytes: usize,
}

#[derive(Clone)]
enum State {
    Ready(Inverse),
    /// Only the places of its live edges in the order are kept.
    Parked(Vec<Range<u32>>),
}

/// `weight` times the product of `taken` times the goal's polynomial, or times 1 if there is none.
#[derive(Clone)]
pub(crate) struct Branch {
    pub(crate) weight: u64,
    pub(crate) taken: SmallVec<[u32; 4]>,
    pub(crate) goal: Option<Subproblem>,
}

pub(crate) enum Expansion {
    /// Two factors with no edge in common; the one with fewer edges is first.
    Product([Subproblem; 2]),
    /// The sum of the branch that takes the edge and the one that leaves it. Neither is empty.
    Decision(u32, [Branch; 2]),
}

pub(crate) struct Search {
    pub(crate) setup: Arc<Setup>,
    pub(crate) goals: Vec<Subproblem>,
    /// The edges taken, forced ones included, and the edges left by a decision, on the way to the top goal.
    pub(crate) taken: Vec<u32>,
    pub(crate) left: Vec<u32>,
    pub(crate) nodes: u64,
    /// The place of each edge in the branching order.
    place: Arc<[u32]>,
    /// The root that chose the order, kept for the first start.
    whole: Option<Branch>,
    retained: usize,
    /// Every large goal below this index is parked.
    parked: usize,
    covariances: Vec<u64>,
}

impl Subproblem {
    fn new(setup: &Setup, kernel: Inverse, live: Vec<Live>) -> Self {
        // Odd multipliers make the keys of two different sets of edges collide with chance 2⁻¹²⁸.
        let share =
            |live: &Live| setup.edges[live.edge as usize].key.wrapping_mul(u128::from(2 * live.q + 1));
        let key = live.iter().map(share).fold(0, u128::wrapping_add);
        Self { key, live, state: State::Ready(kernel), bytes: 0 }
    }

    /// Whether the polynomial is Σ qₑ·xₑ, which by Euler's identity is when that sum is 1 at x.
    pub(crate) fn is_choice(&self, setup: &Setup) -> bool {
        let sixteen = |chunk: &[Live]| {
            let products =
                chunk.iter().map(|live| u128::from(live.q) * u128::from(setup.point[live.edge as usize]));
            setup.field.reduce(products.sum())
        };
        self.live.chunks(16).map(sixteen).fold(0, |sum, part| setup.field.add(&sum, &part))
            == setup.field.one()
    }
}

impl Branch {
    /// Sorts edges into those that no solution uses, those that all use, and the live ones.
    #[inline]
    fn new(
        setup: &Setup,
        mut weight: u64,
        edge: Option<u32>,
        kernel: impl FnOnce() -> Inverse,
        mut live: Vec<Live>,
    ) -> Self {
        let mut taken: SmallVec<_> = edge.into_iter().collect();
        // Whether an edge dies is unpredictable, so the survivors are packed without a branch.
        let mut length = 0;
        for index in 0..live.len() {
            let edge = live[index];
            if edge.q == setup.edges[edge.edge as usize].inverse_x {
                taken.push(edge.edge);
                weight = setup.field.mul(&weight, &edge.q);
            } else {
                live[length] = edge;
                length += usize::from(edge.q != 0);
            }
        }
        live.truncate(length);
        Self { weight, taken, goal: (!live.is_empty()).then(|| Subproblem::new(setup, kernel(), live)) }
    }

    /// Whether a frame should keep this branch for later.
    pub(crate) fn is_small(&self) -> bool {
        self.taken.len() + self.goal.as_ref().map_or(0, |goal| goal.live.capacity()) <= LARGE
    }
}

impl Search {
    /// Chooses the order of the edges, from the whole pencil.
    pub(crate) fn new(setup: Arc<Setup>) -> Result<Self, Error> {
        let mut search = Self::with_order(setup.clone(), vec![0; setup.edges.len()].into());
        if setup.value != 0 {
            search.whole = Some(search.start(&[])?.ok_or(Error::Unlucky)?);
        }
        if let Some(Branch { taken, goal: Some(goal), .. }) = &mut search.whole {
            let mut live: Vec<u32> = goal.live.iter().map(|live| live.edge).collect();
            live.sort_unstable();
            // An edge that is not live here is live in no piece, unless the run is unlucky.
            let mut place: Vec<u32> = (live.len() as u32..).take(setup.edges.len()).collect();
            order::choose(&setup, taken, &live)
                .into_iter()
                .zip(0..)
                .for_each(|(edge, at)| place[edge as usize] = at);
            goal.live.sort_unstable_by_key(|live| place[live.edge as usize]);
            search.place = place.into();
        }
        Ok(search)
    }

    fn with_order(setup: Arc<Setup>, place: Arc<[u32]>) -> Self {
        let (goals, taken, left, covariances) = Default::default();
        Self { setup, goals, taken, left, nodes: 0, place, whole: None, retained: 0, parked: 0, covariances }
    }

    /// Another search with the same random choices and order.
    pub(crate) fn sibling(&self) -> Self {
        Self::with_order(self.setup.clone(), self.place.clone())
    }

    /// Starts again below `decisions`, and returns what agrees with them, less the edges that they take.
    /// There is nothing if that is zero at x.
    pub(crate) fn start(&mut self, decisions: &[Decision]) -> Result<Option<Branch>, Error> {
        self.truncate(0);
        [self.taken, self.left] = taken_and_left(decisions);
        if let Some(whole) = self.whole.take().filter(|_| decisions.is_empty()) {
            return Ok(Some(whole));
        }
        if self.setup.value == 0 {
            return Ok(None);
        }
        let Some((kernel, mut live, value)) = restore(&self.setup, &self.taken, &self.left) else {
            return Ok(None);
        };
        live.sort_unstable_by_key(|live| self.place[live.edge as usize]);
        Ok(Some(Branch::new(&self.setup, value, None, || kernel, live)))
    }

    pub(crate) fn push(&mut self, goal: Subproblem) -> usize {
        self.goals.push(goal);
        self.account(self.goals.len() - 1);
        self.goals.len() - 1
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.retained -= self.goals.drain(length..).map(|goal| goal.bytes).sum::<usize>();
        self.parked = self.parked.min(length);
    }

    pub(crate) fn count_node(&mut self) {
        self.nodes += 1;
        if self.nodes.is_multiple_of(256) {
            self.setup.options.progress.nodes.fetch_add(256, Ordering::Relaxed);
        }
    }

    /// Branches on the goal's first edge, unless that edge's factor is only a part of the goal.
    #[inline]
    pub(crate) fn expand(&mut self, index: usize) -> Result<Expansion, Error> {
        self.expand_or_decide(index, true)
    }

    /// Branches on the first edge of a goal, whatever its factors.
    pub(crate) fn decide(&mut self, goal: Subproblem) -> Result<(u32, [Branch; 2]), Error> {
        let index = self.push(goal);
        let expansion = self.expand_or_decide(index, false)?;
        self.truncate(index);
        if let Expansion::Decision(edge, branches) = expansion {
            Ok((edge, branches))
        } else {
            Err(Error::Unlucky)
        }
    }

    fn expand_or_decide(&mut self, index: usize, may_factor: bool) -> Result<Expansion, Error> {
        self.count_node();
        self.unpark(index)?;
        let (setup, field) = (&*self.setup, self.setup.field);
        let Subproblem { live, state: State::Ready(kernel), .. } = &mut self.goals[index] else {
            unreachable!("just unparked")
        };
        kernel.rebase(setup, live, &self.taken, &self.left, self.nodes)?;
        let (first, others) = (live[0], &live[1..]);
        let columns = kernel.columns(&field, first.slot, others);
        kernel.covariances(&field, &columns, others, &mut self.covariances);
        let related = || others.iter().zip(&self.covariances);

        let expansion = if may_factor && self.covariances.contains(&0) {
            let part =
                |inside: bool| related().filter(move |pair| (*pair.1 != 0) == inside).map(|pair| *pair.0);
            let mut parts: [Vec<Live>; 2] =
                [std::iter::once(first).chain(part(true)).collect(), part(false).collect()];
            parts.sort_by_key(Vec::len);
            Expansion::Product(parts.map(|live| Subproblem::new(setup, kernel.clone(), live)))
        } else {
            let pivots = [first.q, field.sub(&first.q, &setup.edges[first.edge as usize].inverse_x)];
            let inverse = field.inverse(&field.mul(&pivots[0], &pivots[1])).ok_or(Error::Unlucky)?;
            let weights = [first.q, field.neg(&field.mul(&pivots[1], &setup.point[first.edge as usize]))];
            let step = kernel.step(columns, self.nodes);
            let branch = |side: usize| {
                let scale = field.mul(&inverse, &pivots[1 - side]);
                let moved = related().map(move |(live, change)| Live {
                    q: field.add(&live.q, &field.mul(change, &scale)),
                    ..*live
                });
                Branch::new(
                    setup,
                    weights[side],
                    (side == 0).then_some(first.edge),
                    || kernel.after(&step, scale),
                    moved.collect(),
                )
            };
            Expansion::Decision(first.edge, [branch(0), branch(1)])
        };
        self.account(index);
        self.park_below(index);
        Ok(expansion)
    }

    /// The branch that leaves the first edge of a goal that was expanded before.
    pub(crate) fn second_branch(&mut self, index: usize) -> Result<Branch, Error> {
        match self.expand(index)? {
            Expansion::Decision(_, [_, second]) => Ok(second),
            Expansion::Product(_) => Err(Error::Unlucky),
        }
    }

    #[inline]
    fn account(&mut self, index: usize) {
        let goal = &mut self.goals[index];
        if goal.live.capacity() > LARGE
            && let State::Ready(kernel) = &goal.state
        {
            self.retained -= goal.bytes;
            goal.bytes = size_of::<Live>() * goal.live.capacity() + kernel.own_bytes();
            self.retained += goal.bytes;
        }
    }

    /// Parks the oldest large goals, which the search returns to last.
    fn park_below(&mut self, index: usize) {
        // The latest few stay, or a search with huge goals would restore one at every step.
        while self.retained > RETAINED && self.parked + 8 < index {
            let goal = &mut self.goals[self.parked];
            self.parked += 1;
            if goal.bytes > 0 {
                let places: Vec<u32> = std::mem::take(&mut goal.live)
                    .iter()
                    .map(|live| self.place[live.edge as usize])
                    .collect();
                let runs = places.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len() as u32);
                goal.state = State::Parked(runs.collect());
                self.retained -= std::mem::take(&mut goal.bytes);
            }
        }
    }

    fn unpark(&mut self, index: usize) -> Result<(), Error> {
        let State::Parked(runs) = &self.goals[index].state else { return Ok(()) };
        let (kernel, mut live, _) = restore(&self.setup, &self.taken, &self.left).ok_or(Error::Unlucky)?;
        let place = |live: &Live| self.place[live.edge as usize];
        let is_open = |live: &Live| live.q != 0 && live.q != self.setup.edges[live.edge as usize].inverse_x;
        live.retain(|live| {
            is_open(live)
                && runs
                    .get(runs.partition_point(|run| run.end <= place(live)))
                    .is_some_and(|run| run.start <= place(live))
        });
        live.sort_unstable_by_key(place);
        let goal = Subproblem::new(&self.setup, kernel, live);
        if goal.key != self.goals[index].key {
            return Err(Error::Unlucky);
        }
        self.goals[index] = goal;
        self.parked = self.parked.min(index);
        Ok(())
    }
}
