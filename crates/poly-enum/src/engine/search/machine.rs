//! The one depth-first machine. Its stack is explicit, because the search is as deep as the input is long.
//!
//! The solutions below a point of the search are the product of a list of pending subproblems. If the store
//! knows them all, the machine has reached a frontier, and then backtracks. Otherwise it expands the first.
//!
//! While streaming, the second factor of a product is pending below the first, and the first pending subproblem
//! is expanded even if the store knows it. A walk from a frontier then never meets a missing node, and the store
//! can forget everything between any two frontiers. Without streaming, the factors are solved one after the other.

use poly_arith::Ring;

use super::store::{Entry, Store};
use crate::Error;
use crate::engine::source::{Branch, Decision, Element, Expansion, Path, Source};

/// What one step of the machine came to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Searching,
    /// All pending subproblems are known.
    Frontier,
    Finished,
}

/// What the machine knows of one of the source's open subproblems.
struct Slot<V> {
    /// The subproblem that is pending after it.
    next: Option<usize>,
    value: Option<V>,
}

/// A subproblem that has been expanded and is not finished.
struct Frame<S: Source, T: Store<S::Field>> {
    subproblem: usize,
    before: Mark,
    stage: Stage<S, T>,
}

/// The lengths of the stacks, and the source's count of nodes, at some moment.
#[derive(Clone, Copy)]
struct Mark {
    slots: usize,
    taken: usize,
    left: usize,
    nodes: u64,
}

enum Stage<S: Source, T: Store<S::Field>> {
    /// The second factor is in the frame's first slot, and the first above it.
    FirstFactor,
    SecondFactor {
        first: Option<T::Value>,
    },
    Taking {
        edge: u32,
        weight: Element<S>,
        leaving: Option<Branch<S>>,
    },
    /// `taking` is the finished first arm, unless the store could not keep it.
    Leaving {
        edge: u32,
        weight: Element<S>,
        taking: Option<T::Arm>,
    },
    Forced {
        weight: Element<S>,
    },
}

#[derive(Clone, Copy)]
enum Next {
    /// Look at the pending subproblems, of which this is the first.
    Examine(Option<usize>),
    Backtrack,
}

pub(crate) struct Machine<S: Source, T: Store<S::Field>> {
    pub(crate) source: S,
    pub(crate) store: T,
    pub(crate) path: Path,
    pub(crate) lookups: u64,
    is_streaming: bool,
    next: Next,
    /// The first pending subproblem of the last frontier.
    frontier: Option<usize>,
    root_weight: Option<Element<S>>,
    slots: Vec<Slot<T::Value>>,
    frames: Vec<Frame<S, T>>,
    /// While streaming, for each open branch: the coefficient of the edges taken so far, then their term's value
    /// at each check point.
    prefixes: Vec<Element<S>>,
}

impl<S: Source, T: Store<S::Field>> Machine<S, T> {
    /// A machine with nothing to do.
    pub(crate) fn new(source: S, store: T, is_streaming: bool) -> Self {
        let (path, slots, frames, prefixes) = Default::default();
        let (next, frontier, root_weight) = (Next::Backtrack, None, None);
        Self {
            source,
            store,
            path,
            lookups: 0,
            is_streaming,
            next,
            frontier,
            root_weight,
            slots,
            frames,
            prefixes,
        }
    }

    /// Turns to the solutions that agree with `decisions`. The store keeps what it has.
    pub(crate) fn begin(&mut self, decisions: &[Decision]) -> Result<(), Error> {
        self.abandon();
        self.path = Path::of(decisions);
        let Some(root) = self.source.start(&self.path)? else { return Ok(()) };
        let points = self.source.check_points();
        self.prefixes.push(points.field.one());
        self.prefixes.extend(points.each(|index| points.term(index, points.field.one(), &self.path.taken)));
        self.root_weight = Some(root.weight.clone());
        self.next = Next::Examine(self.enter(root, None));
        Ok(())
    }

    pub(crate) fn abandon(&mut self) {
        self.source.truncate(0);
        self.slots.clear();
        self.frames.clear();
        self.prefixes.clear();
        self.root_weight = None;
        self.next = Next::Backtrack;
    }

    /// Expands at most one subproblem.
    #[inline]
    pub(crate) fn step(&mut self) -> Result<Step, Error> {
        let Next::Examine(pending) = self.next else { return self.backtrack() };
        if let Some(first) = pending
            && !self.all_known(first)
        {
            self.next = Next::Examine(self.expand(first)?);
            return Ok(Step::Searching);
        }
        self.frontier = pending;
        self.next = Next::Backtrack;
        Ok(Step::Frontier)
    }

    /// Once a search that did not stream has finished: all its solutions as one arm, unless there are none.
    pub(crate) fn result(&mut self) -> Option<T::Arm> {
        let child = self.slots.first().and_then(|slot| slot.value.clone());
        Some(self.store.arm(self.source.check_points(), self.root_weight.clone()?, &self.path.taken, child))
    }

    /// The pending subproblems of the last frontier.
    pub(crate) fn frontier(&self) -> impl Iterator<Item = &T::Value> {
        let indices = std::iter::successors(self.frontier, |&index| self.slots[index].next);
        indices.filter_map(|index| self.slots[index].value.as_ref())
    }

    /// While streaming: the coefficient of the edges taken so far, and their term's value at each check point.
    pub(crate) fn prefix(&self) -> (&Element<S>, &[Element<S>]) {
        let start = self.prefixes.len() - self.prefix_width();
        (&self.prefixes[start], &self.prefixes[start + 1..])
    }

    /// The decisions that lead to the last frontier, after those that the search began with.
    pub(crate) fn decisions(&self) -> impl Iterator<Item = Decision> {
        self.frames.iter().filter_map(|frame| match frame.stage {
            Stage::Taking { edge, .. } => Some(Decision { edge, is_taken: true }),
            Stage::Leaving { edge, .. } => Some(Decision { edge, is_taken: false }),
            _ => None,
        })
    }

    fn prefix_width(&self) -> usize {
        1 + self.source.check_points().points.len()
    }

    fn is_known(&self, index: usize) -> bool {
        self.slots[index].value.as_ref().is_some_and(|value| self.store.is_current(value))
    }

    /// Removes the value of a subproblem that is about to be closed, if it is known.
    fn take_value(&mut self, index: usize) -> Option<T::Value> {
        self.slots[index].value.take().filter(|value| self.store.is_current(value))
    }

    /// Whether the store has this subproblem and all that are pending after it.
    fn all_known(&mut self, first: usize) -> bool {
        if self.is_streaming {
            self.store.make_room();
        }
        let mut pending = Some(first);
        while let Some(index) = pending {
            if !self.is_known(index) {
                let Some(value) = self.look_up(index) else { return false };
                self.slots[index].value = Some(value);
            }
            pending = self.slots[index].next;
        }
        true
    }

    /// The subproblem's value, if it is remembered or needs no search.
    fn look_up(&mut self, index: usize) -> Option<T::Value> {
        let key = self.source.key(index);
        self.lookups += 1;
        self.store.recall(key).or_else(|| {
            let (check_points, choices) = self.source.choices(index)?;
            Some(self.store.choices(Entry { key, work: 1, check_points }, choices))
        })
    }

    fn push(&mut self, subproblem: S::Subproblem, next: Option<usize>) -> Option<usize> {
        self.source.push(subproblem);
        self.slots.push(Slot { next, value: None });
        Some(self.slots.len() - 1)
    }

    /// Follows a branch, and returns the first subproblem that is then pending.
    fn enter(&mut self, branch: Branch<S>, next: Option<usize>) -> Option<usize> {
        if self.is_streaming {
            let (points, top) = (self.source.check_points(), self.prefixes.len() - self.prefix_width());
            self.prefixes.push(points.field.mul(&self.prefixes[top], &branch.weight));
            for index in 0..points.points.len() {
                let weight = points.field.mul(&self.prefixes[top + 1 + index], &branch.weight);
                self.prefixes.push(points.term(index, weight, &branch.taken));
            }
        }
        self.path.taken.extend_from_slice(&branch.taken);
        branch.subproblem.map_or(next, |subproblem| self.push(subproblem, next))
    }

    /// Opens a frame, and returns the first subproblem that is then pending.
    fn expand(&mut self, subproblem: usize) -> Result<Option<usize>, Error> {
        let before = Mark {
            slots: self.slots.len(),
            taken: self.path.taken.len(),
            left: self.path.left.len(),
            nodes: self.source.nodes(),
        };
        let next = self.slots[subproblem].next;
        let (stage, pending) = match self.source.expand(subproblem, &self.path)? {
            Expansion::Product([first, second]) => {
                let second = self.push(second, next);
                (Stage::FirstFactor, self.push(first, second.filter(|_| self.is_streaming)))
            }
            Expansion::Decision { edge, taking, leaving } => {
                (Stage::Taking { edge, weight: taking.weight.clone(), leaving }, self.enter(taking, next))
            }
            Expansion::Forced(branch) => {
                (Stage::Forced { weight: branch.weight.clone() }, self.enter(branch, next))
            }
        };
        self.frames.push(Frame { subproblem, before, stage });
        Ok(pending)
    }

    /// Closes the frames that are finished, up to one that has a second half.
    fn backtrack(&mut self) -> Result<Step, Error> {
        while let Some(Frame { subproblem, before, stage }) = self.frames.pop() {
            let is_wanted = !self.is_known(subproblem);
            let value = match stage {
                Stage::FirstFactor => {
                    let first = self.take_value(before.slots + 1);
                    self.unwind(Mark { slots: before.slots + 1, ..before });
                    self.frames.push(Frame { subproblem, before, stage: Stage::SecondFactor { first } });
                    if self.is_streaming {
                        continue;
                    }
                    self.next = Next::Examine(Some(before.slots));
                    return Ok(Step::Searching);
                }
                Stage::SecondFactor { first } => {
                    let factors = first.zip(self.take_value(before.slots)).filter(|_| is_wanted);
                    self.unwind(before);
                    factors.map(|factors| {
                        self.store.product(entry(&self.source, subproblem, before), factors.into())
                    })
                }
                Stage::Taking { edge, weight, leaving } => {
                    let taking = self.close_branch(before, weight, is_wanted);
                    let leaving = leaving.map_or_else(|| self.source.leaving(subproblem, &self.path), Ok)?;
                    let stage = Stage::Leaving { edge, weight: leaving.weight.clone(), taking };
                    self.frames.push(Frame { subproblem, before, stage });
                    self.path.left.push(edge);
                    self.next = Next::Examine(self.enter(leaving, self.slots[subproblem].next));
                    return Ok(Step::Searching);
                }
                Stage::Leaving { weight, taking, .. } => {
                    let leaving = self.close_branch(before, weight, is_wanted && taking.is_some());
                    leaving.and_then(|last| {
                        self.store.sum(entry(&self.source, subproblem, before), taking, last)
                    })
                }
                Stage::Forced { weight } => {
                    let only = self.close_branch(before, weight, is_wanted);
                    only.and_then(|arm| self.store.sum(entry(&self.source, subproblem, before), None, arm))
                }
            };
            if value.is_some() {
                self.slots[subproblem].value = value;
            }
        }
        Ok(Step::Finished)
    }

    /// Undoes a frame's current branch, and returns it as an arm if that is wanted and possible.
    fn close_branch(&mut self, before: Mark, weight: Element<S>, is_wanted: bool) -> Option<T::Arm> {
        let has_child = self.slots.len() > before.slots;
        let child = if has_child { self.take_value(before.slots) } else { None };
        let arm = (is_wanted && has_child == child.is_some()).then(|| {
            self.store.arm(self.source.check_points(), weight, &self.path.taken[before.taken..], child)
        });
        if self.is_streaming {
            self.prefixes.truncate(self.prefixes.len() - self.prefix_width());
        }
        self.unwind(before);
        arm
    }

    fn unwind(&mut self, mark: Mark) {
        self.slots.truncate(mark.slots);
        self.source.truncate(mark.slots);
        self.path.taken.truncate(mark.taken);
        self.path.left.truncate(mark.left);
    }
}

fn entry<S: Source>(source: &S, subproblem: usize, before: Mark) -> Entry<'_, S::Field> {
    Entry {
        key: source.key(subproblem),
        work: source.nodes() - before.nodes,
        check_points: source.check_points(),
    }
}
