//! The depth-first search that builds the diagram lazily and hands its finished parts to the walk.
//!
//! The solutions below a point of the search are the product of a list of goals. If the diagram has them
//! all, the walk lists that product. Otherwise the first is expanded, even if the diagram has it: the
//! walk then never meets a missing node, and the diagram can be cleared between any two walks.

use std::sync::atomic::Ordering;

use poly_arith::Ring;

use crate::Error;
use crate::engine::certificate::Decision;
use crate::engine::diagram::walk::Walk;
use crate::engine::diagram::{Arm, Diagram, NONE, NodeId};
use crate::engine::source::pencil::setup::Checks;
use crate::engine::source::pencil::{Branch, Expansion, Search, Subproblem};

/// What the builder knows of a goal of the search.
#[derive(Clone, Copy)]
struct Slot {
    /// The goal to list after it.
    next: Option<usize>,
    /// Its node, and the epoch in which that is valid.
    node: Option<(u64, NodeId)>,
}

struct Frame {
    goal: usize,
    /// Lengths of the search's stacks when the goal was expanded.
    goals: usize,
    taken: usize,
    left: usize,
    stage: Stage,
}

enum Stage {
    Product,
    Taking {
        edge: u32,
        weight: u64,
        second: Option<Branch>,
    },
    /// `first` is the finished arm and its epoch, unless the diagram could not keep it.
    Leaving {
        edge: u32,
        weight: u64,
        first: Option<(u64, Arm)>,
    },
}

pub(crate) struct Builder {
    pub(crate) search: Search,
    pub(crate) diagram: Diagram,
    /// The sum of the piece's terms handed to the walk, at each check point.
    pub(crate) offered: Checks,
    root: Option<Branch>,
    slots: Vec<Slot>,
    frames: Vec<Frame>,
    /// For each open branch, the coefficient of the edges taken so far and then their checks.
    prefixes: Vec<u64>,
}

impl Builder {
    pub(crate) fn new(search: Search) -> Self {
        let (diagram, (offered, slots, frames, prefixes)) =
            (Diagram::new(&search.setup, search.setup.options.memory), Default::default());
        Self { search, diagram, offered, root: None, slots, frames, prefixes }
    }

    /// Turns to the solutions that agree with `decisions`. The diagram stays.
    pub(crate) fn begin(&mut self, decisions: &[Decision]) -> Result<(), Error> {
        self.root = self.search.start(decisions)?;
        let (setup, one) = (&self.search.setup, self.search.setup.field.one());
        self.offered = setup.checks(|_| 0);
        self.prefixes = std::iter::once(one)
            .chain(setup.checks(|check| setup.monomial(check, one, &self.search.taken)))
            .collect();
        self.slots.clear();
        self.frames.clear();
        Ok(())
    }

    /// The value of the edges taken so far, with their coefficient, at a check point.
    pub(crate) fn prefix(&self, check: usize) -> u64 {
        self.prefixes[self.prefixes.len() - self.offered.len() + check]
    }

    /// The decisions that lead to the current walk.
    pub(crate) fn decisions(&self) -> Vec<Decision> {
        let decision = |frame: &Frame| match frame.stage {
            Stage::Product => None,
            Stage::Taking { edge, .. } => Some((edge, true)),
            Stage::Leaving { edge, .. } => Some((edge, false)),
        };
        self.frames.iter().filter_map(decision).collect()
    }

    /// Starts `walk` on the next part of the solutions, or returns false at their end.
    pub(crate) fn next_walk(&mut self, walk: &mut Walk) -> Result<bool, Error> {
        let mut pending = match self.root.take() {
            Some(root) => self.enter(root, None),
            None => match self.backtrack()? {
                Some(pending) => pending,
                None => return Ok(false),
            },
        };
        while let Some(goal) = pending
            && !self.all_known(goal)
        {
            pending = self.open(goal)?;
        }
        walk.factors.clear();
        walk.factors.extend(
            std::iter::successors(pending, |&goal| self.slots[goal].next).filter_map(|goal| self.node(goal)),
        );
        let setup = &*self.search.setup;
        for check in 0..self.offered.len() {
            let values = walk.factors.iter().map(|&id| self.diagram.value(setup, id, check));
            let product = values.fold(self.prefix(check), |product, value| setup.field.mul(&product, &value));
            self.offered[check] = setup.field.add(&self.offered[check], &product);
        }
        let coefficient = self.prefixes[self.prefixes.len() - self.offered.len() - 1];
        walk.start(setup, &mut self.diagram, coefficient, &self.search.taken);
        Ok(true)
    }

    fn node(&self, goal: usize) -> Option<NodeId> {
        self.slots[goal].node.filter(|node| node.0 == self.diagram.epoch).map(|node| node.1)
    }

    /// Whether the diagram has this goal and all after it.
    fn all_known(&mut self, first: usize) -> bool {
        if self.diagram.is_full() {
            self.diagram.clear();
            self.search.setup.options.progress.evictions.fetch_add(1, Ordering::Relaxed);
        }
        let mut pending = Some(first);
        while let Some(index) = pending {
            if self.node(index).is_none() {
                let (goal, setup) = (&self.search.goals[index], &self.search.setup);
                let id = match self.diagram.find(goal.key) {
                    Some(id) => id,
                    None if goal.is_choice(setup) => {
                        let id = self.diagram.insert_choice(setup, goal.key, &goal.live);
                        self.search.count_node();
                        id
                    }
                    None => return false,
                };
                self.slots[index].node = Some((self.diagram.epoch, id));
            }
            pending = self.slots[index].next;
        }
        true
    }

    fn push(&mut self, goal: Subproblem, next: Option<usize>) -> Option<usize> {
        self.slots.push(Slot { next, node: None });
        Some(self.search.push(goal))
    }

    /// Follows a branch, and returns the first goal to list.
    fn enter(&mut self, branch: Branch, next: Option<usize>) -> Option<usize> {
        let (setup, top) = (&*self.search.setup, self.prefixes.len() - self.offered.len() - 1);
        self.prefixes.push(setup.field.mul(&self.prefixes[top], &branch.weight));
        for check in 0..self.offered.len() {
            let weight = setup.field.mul(&self.prefixes[top + 1 + check], &branch.weight);
            self.prefixes.push(setup.monomial(check, weight, &branch.taken));
        }
        self.search.taken.extend_from_slice(&branch.taken);
        branch.goal.map_or(next, |goal| self.push(goal, next))
    }

    /// Expands a goal, and returns the first goal to list below it.
    fn open(&mut self, goal: usize) -> Result<Option<usize>, Error> {
        let (goals, taken, left) = (self.slots.len(), self.search.taken.len(), self.search.left.len());
        let next = self.slots[goal].next;
        let (stage, pending) = match self.search.expand(goal)? {
            Expansion::Product([first, second]) => {
                let second = self.push(second, next);
                (Stage::Product, self.push(first, second))
            }
            Expansion::Decision(edge, [first, second]) => {
                let second = second.is_small().then_some(second);
                (Stage::Taking { edge, weight: first.weight, second }, self.enter(first, next))
            }
        };
        self.frames.push(Frame { goal, goals, taken, left, stage });
        Ok(pending)
    }

    /// Records the frames that are finished, and enters the next branch if there is one.
    fn backtrack(&mut self) -> Result<Option<Option<usize>>, Error> {
        while let Some(mut frame) = self.frames.pop() {
            let (key, epoch) = (self.search.goals[frame.goal].key, self.diagram.epoch);
            let wanted = self.node(frame.goal).is_none();
            let id = match std::mem::replace(&mut frame.stage, Stage::Product) {
                Stage::Product => {
                    let factors = self.node(frame.goals + 1).zip(self.node(frame.goals)).filter(|_| wanted);
                    self.unwind(&frame);
                    factors
                        .map(|factors| self.diagram.insert_product(&self.search.setup, key, factors.into()))
                }
                Stage::Taking { edge, weight, second } => {
                    let first = self.leave_branch(&frame, weight, wanted).map(|arm| (epoch, arm));
                    let second = second.map_or_else(|| self.search.second_branch(frame.goal), Ok)?;
                    let next = self.slots[frame.goal].next;
                    self.frames.push(Frame {
                        stage: Stage::Leaving { edge, weight: second.weight, first },
                        ..frame
                    });
                    self.search.left.push(edge);
                    return Ok(Some(self.enter(second, next)));
                }
                Stage::Leaving { weight, first, .. } => {
                    let first = first.filter(|first| first.0 == epoch);
                    let second = self.leave_branch(&frame, weight, wanted && first.is_some());
                    first.zip(second).map(|(first, second)| {
                        self.diagram.insert(&self.search.setup, key, false, [first.1, second])
                    })
                }
            };
            if let Some(id) = id {
                self.slots[frame.goal].node = Some((epoch, id));
            }
        }
        Ok(None)
    }

    /// Undoes the frame's current branch, and returns it as an arm if that is wanted and possible.
    fn leave_branch(&mut self, frame: &Frame, weight: u64, wanted: bool) -> Option<Arm> {
        let child = if self.slots.len() > frame.goals { self.node(frame.goals) } else { Some(NONE) };
        let arm = child
            .filter(|_| wanted)
            .map(|child| self.diagram.arm(weight, &self.search.taken[frame.taken..], child));
        self.prefixes.truncate(self.prefixes.len() - self.offered.len() - 1);
        self.unwind(frame);
        arm
    }

    fn unwind(&mut self, frame: &Frame) {
        self.slots.truncate(frame.goals);
        self.search.truncate(frame.goals);
        self.search.taken.truncate(frame.taken);
        self.search.left.truncate(frame.left);
    }
}
