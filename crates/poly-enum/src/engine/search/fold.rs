//! A memoised bottom-up pass over the search, for questions that need no listing.

use crate::Error;
use crate::engine::source::pencil::inverse::Live;
use crate::engine::source::pencil::{Branch, Expansion, Search};

/// A finished branch: its weight, the edges that it takes, and the value of its goal if it has one.
pub(crate) type Arm<'a, V> = (u64, &'a [u32], Option<V>);

/// What to compute for each subproblem. `key` identifies the subproblem; `work` is what it cost.
pub(crate) trait Algebra {
    type Value;

    fn recall(&mut self, key: u128) -> Option<Self::Value>;
    fn choice(&mut self, key: u128, live: &[Live]) -> Result<Self::Value, Error>;
    fn product(&mut self, key: u128, work: u64, factors: [Self::Value; 2]) -> Result<Self::Value, Error>;
    fn sum(&mut self, key: u128, work: u64, arms: [Arm<Self::Value>; 2]) -> Result<Self::Value, Error>;
}

/// An open goal. The stack is explicit because the search is as deep as the input is long.
struct Frame<V> {
    goal: usize,
    /// Lengths of the search's stacks, and its node count, when the goal was opened.
    goals: usize,
    taken: usize,
    left: usize,
    nodes: u64,
    stage: Stage<V>,
}

enum Stage<V> {
    FirstFactor,
    SecondFactor(V),
    Taking { edge: u32, weight: u64, second: Option<Branch> },
    Leaving { first: (u64, smallvec::SmallVec<[u32; 4]>, Option<V>), weight: u64 },
}

/// The value of the goal at `index`.
pub(crate) fn fold<A: Algebra>(
    search: &mut Search,
    index: usize,
    algebra: &mut A,
) -> Result<A::Value, Error> {
    let mut frames: Vec<Frame<A::Value>> = Vec::new();
    let mut next = Some(index);
    loop {
        // Descend to a goal whose value is at hand, or to a branch without a goal.
        let mut value = None;
        while let Some(goal) = next.take() {
            let key = search.goals[goal].key;
            value = algebra.recall(key);
            if value.is_none() && search.goals[goal].is_choice(&search.setup) {
                search.count_node();
                value = Some(algebra.choice(key, &search.goals[goal].live)?);
            }
            if value.is_none() {
                let (goals, taken, left, nodes) =
                    (search.goals.len(), search.taken.len(), search.left.len(), search.nodes);
                let stage = match search.expand(goal)? {
                    Expansion::Product([first, second]) => {
                        search.push(second);
                        next = Some(search.push(first));
                        Stage::FirstFactor
                    }
                    Expansion::Decision(edge, [first, second]) => {
                        let weight = first.weight;
                        next = enter(search, first);
                        Stage::Taking { edge, weight, second: second.is_small().then_some(second) }
                    }
                };
                frames.push(Frame { goal, goals, taken, left, nodes, stage });
            }
        }
        // Close frames until one has a second half to open.
        while next.is_none() {
            let Some(frame) = frames.last_mut() else { return value.ok_or(Error::Unlucky) };
            let (key, work) = (search.goals[frame.goal].key, search.nodes - frame.nodes);
            let closed = match std::mem::replace(&mut frame.stage, Stage::FirstFactor) {
                Stage::FirstFactor => {
                    frame.stage = Stage::SecondFactor(value.take().ok_or(Error::Unlucky)?);
                    search.truncate(frame.goals + 1);
                    next = Some(frame.goals);
                    continue;
                }
                Stage::Taking { edge, weight, second } => {
                    let first = (weight, search.taken.drain(frame.taken..).collect(), value.take());
                    search.truncate(frame.goals);
                    let second = second.map_or_else(|| search.second_branch(frame.goal), Ok)?;
                    frame.stage = Stage::Leaving { first, weight: second.weight };
                    search.left.push(edge);
                    next = enter(search, second);
                    continue;
                }
                Stage::SecondFactor(first) => {
                    algebra.product(key, work, [first, value.take().ok_or(Error::Unlucky)?])?
                }
                Stage::Leaving { first, weight } => algebra.sum(
                    key,
                    work,
                    [(first.0, &first.1, first.2), (weight, &search.taken[frame.taken..], value.take())],
                )?,
            };
            value = Some(closed);
            search.truncate(frame.goals);
            search.taken.truncate(frame.taken);
            search.left.truncate(frame.left);
            frames.pop();
        }
    }
}

/// Follows a branch, and returns the index of its goal.
pub(crate) fn enter(search: &mut Search, branch: Branch) -> Option<usize> {
    search.taken.extend_from_slice(&branch.taken);
    branch.goal.map(|goal| search.push(goal))
}
