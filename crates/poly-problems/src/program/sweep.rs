//! Makes the tables from the leaves up.
//!
//! A *spine* goes down from a node by the sides with more edges. Its table is joined with those of the other sides in turn,
//! which are made in the same way, so few tables wait at any time. A *narrow* node has certainly few states. If a table
//! outgrows the memory, the work since the narrow nodes below it is done in parts, which are added up at the next one above.

use std::cell::Cell;

use poly_graph::decomposition::Node;
use smallvec::SmallVec;

use super::Run;
use super::arithmetic::Arithmetic;
use super::join::{Step, Unfinished};
use super::layout::Layout;
use super::piles::{PILE, Piles};
use super::rules::{Choice, Place, Rule};
use super::split::Condition;
use super::state::State;
use super::table::{Chunk, Table};

/// Why there is no table.
pub(super) enum Stop<S = ()> {
    Cancelled,
    ArithmeticIsFull,
    /// It is to be made once under this condition, and once under the opposite.
    Split(S),
}

type Made<T, S> = Result<T, Stop<Condition<S>>>;

pub(super) struct Sweep<'a, S, A: Arithmetic> {
    run: Run<'a>,
    layout: &'a Layout<'a>,
    rule: &'a dyn Rule<S>,
    arithmetic: &'a A,
    /// What each label adds to the rank, if there are ranks.
    ranks: Option<Vec<i128>>,
    piles: Piles<'a, S, A>,
    /// The estimated seconds of the joins so far.
    done: Cell<f64>,
}

/// What a part of the work is held to.
#[derive(Clone, Copy)]
struct Limits<'c, S> {
    conditions: &'c [Condition<S>],
    /// The bytes for its tables.
    room: u64,
}

/// Joins that a table goes through at once.
struct Steps<S, A: Arithmetic> {
    steps: SmallVec<[Step<S, A>; 1]>,
    /// A bit for each slot that they touch.
    touched: u128,
}

impl<'a, S: State, A: Arithmetic> Sweep<'a, S, A> {
    pub(super) fn new(
        run: Run<'a>,
        layout: &'a Layout<'a>,
        rule: &'a dyn Rule<S>,
        arithmetic: &'a A,
        ranks: Option<Vec<i128>>,
    ) -> Self {
        let piles = Piles::new(arithmetic, run.options);
        Self { run, layout, rule, arithmetic, ranks, piles, done: Cell::new(0.0) }
    }

    /// The one value at the root and its rank, if there is a solution.
    pub(super) fn root(&self, room: u64) -> Result<Option<(A::Values, i128)>, Stop> {
        let table = self.table_of(self.layout.root(), Limits { conditions: &[], room });
        match table.and_then(|table| self.without_repeats(table)) {
            Ok(root) => Ok((root.len() > 0).then(|| (root.values, root.ranks.first().copied().unwrap_or(0)))),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(Stop::ArithmeticIsFull) => Err(Stop::ArithmeticIsFull),
            Err(Stop::Split(_)) => unreachable!("the root is narrow"),
        }
    }

    fn is_narrow(&self, node: Node) -> bool {
        self.layout.most_states(node) <= (2 * PILE) as f32
    }

    fn table_of(&self, top: Node, limits: Limits<S>) -> Made<Table<S, A>, S> {
        let (mut spine, mut node) = (SmallVec::<[u32; 8]>::new(), top);
        while let Node::Join(join) = node {
            spine.push(join);
            [node, _] = self.layout.sides(join);
        }
        spine.reverse();
        let mut table = Table::of(self.leaf(node));
        for joins in spine.split_inclusive(|&join| self.is_narrow(Node::Join(join))) {
            let last = joins[joins.len() - 1];
            table = if !self.is_narrow(Node::Join(last)) {
                self.along(table, joins, limits)?
            } else if joins.len() == 1 && self.is_narrow(self.layout.sides(last)[1]) {
                self.along(table, joins, Limits { conditions: &[], ..limits })?
            } else {
                self.in_parts(&table, joins, limits.room)?
            };
        }
        Ok(table)
    }

    fn leaf(&self, node: Node) -> Chunk<S, A> {
        let choices = match node {
            Node::Edge(edge) => {
                self.rule.choices(edge, &self.layout.boundary(node).collect::<SmallVec<[_; 3]>>())
            }
            _ => SmallVec::from_iter([Choice::leaving_the_edge()]),
        };
        let rank =
            |ranks: &Vec<i128>, labels: &[u32]| labels.iter().map(|&label| ranks[label as usize]).sum();
        Chunk {
            states: choices.iter().map(|choice| choice.state).collect(),
            ranks: self
                .ranks
                .iter()
                .flat_map(|ranks| choices.iter().map(|choice| rank(ranks, &choice.labels)))
                .collect(),
            values: self.arithmetic.of_labels(choices.iter().map(|choice| &choice.labels[..])),
        }
    }

    /// As [`along`](Self::along) from one narrow node to the next, in as many parts as the room makes necessary.
    fn in_parts(&self, start: &Table<S, A>, joins: &[u32], room: u64) -> Made<Table<S, A>, S> {
        let (mut parts, mut sum) = (vec![Vec::new()], Table { chunks: Vec::new() });
        while let Some(conditions) = parts.pop() {
            let done_before = self.done.get();
            match self.along(start.copy(self.arithmetic), joins, Limits { conditions: &conditions, room }) {
                Ok(part) => {
                    sum.chunks.extend(part.chunks);
                    sum = Table::of(self.without_repeats(sum)?);
                }
                Err(Stop::Split(condition)) => {
                    self.run.options.progress.record_eviction();
                    self.done.set(done_before);
                    parts.extend(
                        [condition, condition.opposite()].map(|last| [&conditions[..], &[last]].concat()),
                    );
                }
                Err(stop) => return Err(stop),
            }
        }
        self.piles.release();
        Ok(sum)
    }

    /// Takes a table through these joins of a spine. It is that of the first one's larger side.
    fn along(&self, mut table: Table<S, A>, mut joins: &[u32], limits: Limits<S>) -> Made<Table<S, A>, S> {
        while let Some(&join) = joins.first().filter(|_| table.len() > 0) {
            let [mut node, mut other_node] = self.layout.sides(join);
            self.restrict(&mut table, node, limits);
            let room = limits.room.saturating_sub(table.bytes(self.arithmetic)).max(limits.room / 4);
            let mut other = self.table_of(other_node, Limits { room, ..limits })?;
            self.restrict(&mut other, other_node, limits);
            if other.len() > table.len() {
                std::mem::swap(&mut table, &mut other);
                std::mem::swap(&mut node, &mut other_node);
            }

            let mut steps = Steps { steps: SmallVec::new(), touched: 0 };
            let is_large = table.len() > 2 * PILE;
            if is_large && !self.run.rules.keeps_other_slots() {
                steps.steps.push(self.adding_up_repeats());
            }
            self.push_step(&mut steps, join, other_node, other)?;
            let further = if is_large { self.push_further_steps(&mut steps, joins, limits)? } else { 0 };
            let is_small = [node, other_node, Node::Join(join)].into_iter().all(|node| self.is_narrow(node));
            table = self.through(table, node, &steps, is_small && further == 0, limits)?;
            let taken;
            (taken, joins) = joins.split_at(1 + further);
            self.report(taken, limits);
        }
        Ok(table)
    }

    fn restrict(&self, table: &mut Table<S, A>, node: Node, limits: Limits<S>) {
        for condition in limits.conditions.iter().filter(|condition| condition.node == node) {
            table.retain(self.arithmetic, |state| condition.keeps(state));
        }
    }

    /// The slots that a join touches, if its smaller side is `partner`.
    fn touched_by(&self, join: u32, partner: Node) -> u128 {
        self.layout
            .boundary(partner)
            .chain(self.layout.closed(join))
            .fold(0, |slots, place| slots | 1 << place.slot)
    }

    fn push_step(&self, steps: &mut Steps<S, A>, join: u32, node: Node, partner: Table<S, A>) -> Made<(), S> {
        let joiner = self.rule.joiner(&mut self.layout.boundary(Node::Join(join)), &self.layout.closed(join));
        let may_repeat = partner.chunks.len() > 1 || partner.len() > PILE;
        let partner =
            if may_repeat { self.without_repeats(partner)? } else { partner.into_chunk(self.arithmetic) };
        steps.steps.push(Step { joiner, partner });
        steps.touched |= self.touched_by(join, node);
        Ok(())
    }

    /// Adds the joins after the first for as long as a pile stays small, and returns their number.
    fn push_further_steps(
        &self,
        steps: &mut Steps<S, A>,
        joins: &[u32],
        limits: Limits<S>,
    ) -> Made<usize, S> {
        const MOST_FURTHER_SLOTS: usize = 2;
        let slots_after = |join: u32| self.layout.boundary(Node::Join(join)).len();
        for (count, &join) in joins[1..].iter().enumerate() {
            let [before, partner] = self.layout.sides(join);
            if !self.is_narrow(partner)
                || (steps.touched | self.touched_by(join, partner)).count_ones()
                    > self.run.rules.slots_of_a_run()
                || slots_after(join) > slots_after(joins[0]) + MOST_FURTHER_SLOTS
                || limits.conditions.iter().any(|condition| [before, partner].contains(&condition.node))
            {
                return Ok(count);
            }
            self.push_step(steps, join, partner, self.table_of(partner, limits)?)?;
        }
        Ok(joins.len() - 1)
    }

    /// Takes the table of a `node` through some steps. If the result `is_small` for certain, it gets any room.
    fn through(
        &self,
        mut table: Table<S, A>,
        node: Node,
        steps: &Steps<S, A>,
        is_small: bool,
        limits: Limits<S>,
    ) -> Made<Table<S, A>, S> {
        /// With fewer states than this, splitting costs more memory than it saves.
        const FEWEST_TO_SPLIT: usize = 16;
        const SAMPLE: usize = 512;
        let field_bits = self.rule.field_bits();
        let untouched =
            || !S::fields((0..self.layout.slots).filter(|slot| steps.touched >> slot & 1 == 1), field_bits);
        let untouched = if table.len() > PILE { untouched() } else { S::default() };
        let partners: u64 = steps.steps.iter().map(|step| step.partner.bytes(self.arithmetic)).sum();
        let mut room = limits.room.saturating_sub(table.bytes(self.arithmetic) + partners);
        if is_small || table.len() <= FEWEST_TO_SPLIT {
            room = u64::MAX;
        }
        loop {
            match self.piles.run(&mut table, &steps.steps, untouched, room) {
                Ok(result) => {
                    self.piles.recycle(table);
                    return Ok(result);
                }
                Err(Unfinished::Cancelled) => return Err(Stop::Cancelled),
                Err(Unfinished::ArithmeticIsFull) => return Err(Stop::ArithmeticIsFull),
                Err(Unfinished::NoRoom) => {
                    let sample: Vec<S> = table.states().step_by((table.len() / SAMPLE) | 1).collect();
                    let boundary: Vec<Place> = self.layout.boundary(node).collect();
                    match Condition::new(node, boundary, field_bits, &sample) {
                        Some(condition) => return Err(Stop::Split(condition)),
                        None => room = u64::MAX,
                    }
                }
            }
        }
    }

    /// The join with no edge.
    fn adding_up_repeats(&self) -> Step<S, A> {
        Step { joiner: self.rule.joiner(&mut std::iter::empty(), &[]), partner: self.leaf(Node::Empty) }
    }

    fn without_repeats(&self, mut table: Table<S, A>) -> Made<Chunk<S, A>, S> {
        match self.piles.run(&mut table, &[self.adding_up_repeats()], !S::default(), u64::MAX) {
            Ok(result) => Ok(result.into_chunk(self.arithmetic)),
            Err(Unfinished::Cancelled) => Err(Stop::Cancelled),
            Err(_) => Err(Stop::ArithmeticIsFull),
        }
    }

    fn report(&self, joins: &[u32], limits: Limits<S>) {
        let rated = self.layout.rated;
        let seconds: f64 = joins.iter().map(|&join| rated.seconds_of_joins[join as usize]).sum();
        self.done.set(self.done.get() + seconds * 0.5f64.powi(limits.conditions.len() as i32));
        self.run.options.progress.set_share_done((self.done.get() / rated.seconds).min(1.0));
    }
}
