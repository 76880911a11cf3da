//! A pencil as a source. It branches by low-rank updates of one inverse matrix, at a random point x.
//!
//! An edge is live in a subproblem if some of its solutions use the edge and some do not.

mod inverse;
mod order;
mod parking;
pub(crate) mod setup;
pub(crate) mod split;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use inverse::{Inverse, Live, restore};
use poly_arith::{Field, Montgomery, Ring};
use setup::Setup;
use smallvec::SmallVec;

use super::{Branch, Choices, Expansion, Path, Source};
use crate::Error;
use crate::engine::check_points::CheckPoints;

/// Subproblems with more live edges than this are large: they are parked when memory is short, and their
/// second branch is computed again instead of kept.
const LARGE: usize = 256;

/// A polynomial in live edges, scaled to be 1 at x.
pub(crate) struct Subproblem {
    /// A hash of the live edges and their q, which determine the polynomial.
    key: u128,
    /// In branching order. Empty once parked.
    live: Vec<Live>,
    state: State,
    /// What it adds to `PencilSource::retained`.
    bytes: usize,
}

enum State {
    Ready(Inverse),
    /// Only the positions of its live edges in the order are kept.
    Parked(Vec<Range<u32>>),
}

pub(crate) struct PencilSource {
    pub(crate) setup: Arc<Setup>,
    open: Vec<Subproblem>,
    nodes: u64,
    /// The position of each edge in the branching order.
    position: Arc<[u32]>,
    /// The whole pencil as a branch, computed while choosing the order and reused by the first `start`.
    whole: Option<Branch<Self>>,
    /// The bytes that the open large subproblems hold.
    retained: usize,
    /// Every large subproblem below this index is parked.
    parked: usize,
    /// For each other live edge, how deciding the first changes its q.
    covariances: Vec<u64>,
}

/// A subproblem's two factors, or the edge that it branches on with the branch that takes it and the one that leaves it.
enum Split {
    Factors([Subproblem; 2]),
    Branches(u32, [Branch<PencilSource>; 2]),
}

impl Subproblem {
    fn new(setup: &Setup, inverse: Inverse, live: Vec<Live>) -> Self {
        // Odd multipliers make the keys of two different sets of edges collide with chance 2⁻¹²⁸.
        let share =
            |live: &Live| setup.edges[live.edge as usize].key.wrapping_mul(u128::from(2 * live.q + 1));
        let key = live.iter().map(share).fold(0, u128::wrapping_add);
        Self { key, live, state: State::Ready(inverse), bytes: 0 }
    }

    /// Σ qₑ·xₑ, which by Euler's identity is the size of its solutions if all have the same.
    fn mean_degree(&self, setup: &Setup) -> u64 {
        let sum_of_sixteen = |chunk: &[Live]| {
            let products =
                chunk.iter().map(|live| u128::from(live.q) * u128::from(setup.point[live.edge as usize]));
            setup.field.reduce(products.sum())
        };
        self.live.chunks(16).map(sum_of_sixteen).fold(0, |sum, part| setup.field.add(&sum, &part))
    }
}

impl Branch<PencilSource> {
    /// Sorts edges into those that no solution uses, those that all use, and the live ones.
    #[inline]
    fn new(
        setup: &Setup,
        mut weight: u64,
        edge: Option<u32>,
        inverse: impl FnOnce() -> Inverse,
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
        Self {
            weight,
            taken,
            subproblem: (!live.is_empty()).then(|| Subproblem::new(setup, inverse(), live)),
        }
    }

    fn is_small(&self) -> bool {
        self.taken.len() + self.subproblem.as_ref().map_or(0, |subproblem| subproblem.live.capacity())
            <= LARGE
    }
}

impl PencilSource {
    /// Chooses the order of the edges, from the whole pencil.
    pub(crate) fn new(setup: Arc<Setup>) -> Result<Self, Error> {
        let mut source = Self::with_order(setup.clone(), vec![0; setup.edges.len()].into());
        if setup.value != 0 {
            source.whole = Some(source.start(&Path::default())?.ok_or(Error::Unlucky)?);
        }
        if let Some(Branch { taken, subproblem: Some(whole), .. }) = &mut source.whole {
            let mut live: Vec<u32> = whole.live.iter().map(|live| live.edge).collect();
            live.sort_unstable();
            // An edge that is not live here is live in no subtree, unless the run is unlucky.
            let mut position: Vec<u32> = (live.len() as u32..).take(setup.edges.len()).collect();
            for (edge, at) in order::choose(&setup, taken, &live).into_iter().zip(0..) {
                position[edge as usize] = at;
            }
            whole.live.sort_unstable_by_key(|live| position[live.edge as usize]);
            source.position = position.into();
        }
        Ok(source)
    }

    fn with_order(setup: Arc<Setup>, position: Arc<[u32]>) -> Self {
        let (open, covariances) = Default::default();
        Self { setup, open, nodes: 0, position, whole: None, retained: 0, parked: 0, covariances }
    }

    /// Another source with the same random choices and order.
    pub(crate) fn sibling(&self) -> Self {
        Self::with_order(self.setup.clone(), self.position.clone())
    }

    fn count_node(&mut self) {
        self.nodes += 1;
        if self.nodes.is_multiple_of(256) {
            self.setup.options.progress.nodes.fetch_add(256, Ordering::Relaxed);
        }
    }

    /// The edge that a subproblem branches on and its two branches, whatever its factors.
    fn branches(&mut self, index: usize, path: &Path) -> Result<(u32, [Branch<Self>; 2]), Error> {
        match self.split(index, path, false)? {
            Split::Branches(edge, branches) => Ok((edge, branches)),
            Split::Factors(_) => unreachable!("no factors were asked for"),
        }
    }

    /// Branches on the first live edge, unless `may_factor` and that edge's factor is only a part of the subproblem.
    fn split(&mut self, index: usize, path: &Path, may_factor: bool) -> Result<Split, Error> {
        self.setup.options.progress.proceed()?;
        self.count_node();
        self.unpark(index, path)?;
        let (setup, field) = (&*self.setup, self.setup.field);
        let Subproblem { live, state: State::Ready(inverse), .. } = &mut self.open[index] else {
            unreachable!("just unparked")
        };
        inverse.rebase(setup, live, path, self.nodes)?;
        let (first, others) = (live[0], &live[1..]);
        let columns = inverse.columns(&field, first.slot, others);
        inverse.covariances(&field, &columns, others, &mut self.covariances);
        let changes = || others.iter().zip(&self.covariances);

        let split = if may_factor && self.covariances.contains(&0) {
            let part = |is_related: bool| {
                changes().filter(move |(_, change)| (**change != 0) == is_related).map(|(live, _)| *live)
            };
            let mut parts: [Vec<Live>; 2] =
                [std::iter::once(first).chain(part(true)).collect(), part(false).collect()];
            // The smaller factor comes first, so that the walk ends in the larger one's tables.
            parts.sort_by_key(Vec::len);
            Split::Factors(parts.map(|live| Subproblem::new(setup, inverse.clone(), live)))
        } else {
            // To take the edge and to leave it: the pivots of the update, and the weights of the branches.
            let pivots = [first.q, field.sub(&first.q, &setup.edges[first.edge as usize].inverse_x)];
            let weights = [first.q, field.neg(&field.mul(&pivots[1], &setup.point[first.edge as usize]))];
            let inverse_of_both = field.inverse(&field.mul(&pivots[0], &pivots[1])).ok_or(Error::Unlucky)?;
            let step = inverse.step(columns, self.nodes);
            let branch = |side: usize| {
                let scale = field.mul(&inverse_of_both, &pivots[1 - side]);
                let moved = changes().map(move |(live, change)| Live {
                    q: field.add(&live.q, &field.mul(change, &scale)),
                    ..*live
                });
                let edge = (side == 0).then_some(first.edge);
                Branch::new(setup, weights[side], edge, || inverse.after(&step, scale), moved.collect())
            };
            Split::Branches(first.edge, [branch(0), branch(1)])
        };
        self.account(index);
        self.park_below(index);
        Ok(split)
    }
}

impl Source for PencilSource {
    type Field = Montgomery;
    type Subproblem = Subproblem;

    #[inline]
    fn check_points(&self) -> &CheckPoints<Montgomery> {
        &self.setup.check_points
    }

    /// There are no terms if their sum is zero at x.
    fn start(&mut self, path: &Path) -> Result<Option<Branch<Self>>, Error> {
        if let Some(whole) = self.whole.take().filter(|_| path.taken.is_empty() && path.left.is_empty()) {
            return Ok(Some(whole));
        }
        let restored = (self.setup.value != 0).then(|| restore(&self.setup, path)).flatten();
        let Some((inverse, mut live, value)) = restored else { return Ok(None) };
        live.sort_unstable_by_key(|live| self.position[live.edge as usize]);
        Ok(Some(Branch::new(&self.setup, value, None, || inverse, live)))
    }

    #[inline]
    fn push(&mut self, subproblem: Subproblem) {
        self.open.push(subproblem);
        self.account(self.open.len() - 1);
    }

    #[inline]
    fn truncate(&mut self, length: usize) {
        self.retained -= self.open.drain(length..).map(|subproblem| subproblem.bytes).sum::<usize>();
        self.parked = self.parked.min(length);
    }

    #[inline]
    fn key(&self, index: usize) -> u128 {
        self.open[index].key
    }

    /// The polynomial is Σ qₑ·xₑ exactly when its solutions have size 1.
    #[inline]
    fn choices(&mut self, index: usize) -> Option<(&CheckPoints<Montgomery>, impl Choices<u64>)> {
        if self.open[index].mean_degree(&self.setup) != self.setup.field.one() {
            return None;
        }
        self.count_node();
        Some((&self.setup.check_points, self.open[index].live.iter().map(|live| (live.edge, live.q))))
    }

    #[inline]
    fn expand(&mut self, index: usize, path: &Path) -> Result<Expansion<Self>, Error> {
        Ok(match self.split(index, path, true)? {
            Split::Factors(factors) => Expansion::Product(factors),
            Split::Branches(edge, [taking, leaving]) => {
                Expansion::Decision { edge, taking, leaving: leaving.is_small().then_some(leaving) }
            }
        })
    }

    fn leaving(&mut self, index: usize, path: &Path) -> Result<Branch<Self>, Error> {
        self.branches(index, path).map(|(_, [_, leaving])| leaving)
    }

    #[inline]
    fn nodes(&self) -> u64 {
        self.nodes
    }
}
