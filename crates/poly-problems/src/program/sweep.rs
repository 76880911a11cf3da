//! Makes the tables from the leaves up.
//!
//! A *spine* goes down from a node by the sides with more edges. Its table is joined with those of the other sides in turn,
//! which are made in the same way, so few tables wait at any time. A *narrow* node has certainly few states. If a table
//! outgrows the memory, the work since the narrow nodes below it is done in parts, which are added up at the next one above.

use std::cell::{Cell, OnceCell};

use poly_graph::adjacency::Adjacency;
use poly_graph::decomposition::Node;
use smallvec::SmallVec;

use super::Run;
use super::arithmetic::Arithmetic;
use super::join::{Step, Unchanged, Unfinished};
use super::layout::Layout;
use super::piles::{PILE, Piles};
use super::rules::{Bag, Fields, Joiner, Outside, Place, Rule};
use super::sizes::{Finish, SizeField};
use super::split::Condition;
use super::state::State;
use super::table::{Chunk, Table};

/// Why there is no table.
pub(super) enum Stop<S = ()> {
    Cancelled,
    /// It has used up the time that it was allowed.
    TooLong,
    ArithmeticIsFull,
    /// It is to be made once under this condition, and once under the opposite.
    Split(S),
}

type Made<T, S> = Result<T, Stop<Condition<S>>>;

/// The table at the root.
pub(super) struct Root<A: Arithmetic> {
    /// One for each value. It is 0 unless the sizes are kept apart.
    pub(super) sizes: Vec<usize>,
    pub(super) ranks: Vec<i128>,
    pub(super) values: A::Values,
}

pub(super) struct Sweep<'a, S, A: Arithmetic> {
    run: Run<'a>,
    layout: &'a Layout<'a>,
    rule: &'a dyn Rule<S>,
    fields: Fields,
    size: SizeField,
    /// It is made when distances are first needed.
    adjacency: OnceCell<Adjacency>,
    arithmetic: &'a A,
    /// What each edge adds to the rank, if there are ranks.
    ranks: Option<Vec<i128>>,
    piles: Piles<'a, S, A>,
    /// The estimated seconds of the joins so far.
    done: Cell<f64>,
    /// What is left of the time that it is allowed, by the pairs of states that it has really met.
    seconds_left: Cell<f64>,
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
    /// The states of the table before them.
    states: usize,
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
        let fields = rule.fields(layout.slots);
        let size = SizeField { sizes: run.sizes, offset: fields.used_bits };
        let (adjacency, done, seconds_left) = (OnceCell::new(), Cell::new(0.0), Cell::new(run.most_seconds));
        Self { run, layout, rule, fields, size, adjacency, arithmetic, ranks, piles, done, seconds_left }
    }

    /// The solutions as one state, or as one for each size. There is no state if there is no solution.
    pub(super) fn root(&self, room: u64) -> Result<Root<A>, Stop> {
        let finish = Finish {
            field: self.size,
            accepted: self.rule.accepted(self.fields),
            keeps_sizes: self.run.is_by_size,
        };
        let last = Step { joiner: Box::new(finish), partner: self.leaf(Node::Empty) };
        let table = self.table_of(self.layout.root(), Limits { conditions: &[], room });
        match table.and_then(|table| self.merged(table, last, |states| states.fill(S::default()))) {
            Ok(Chunk { states, ranks, values }) => Ok(Root {
                sizes: states.into_iter().map(|state| self.size.of(state)).collect(),
                ranks,
                values,
            }),
            Err(Stop::Cancelled) => Err(Stop::Cancelled),
            Err(Stop::TooLong) => Err(Stop::TooLong),
            Err(Stop::ArithmeticIsFull) => Err(Stop::ArithmeticIsFull),
            Err(Stop::Split(_)) => unreachable!("the root is narrow"),
        }
    }

    fn is_narrow(&self, node: Node) -> bool {
        node == self.layout.root() || self.layout.most_states(node) <= (2 * PILE) as f32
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
        let Run { edges, included, labels_absent, .. } = self.run;
        // Each state with its label, and whether it takes an edge that counts.
        let mut choices = SmallVec::<[(S, Option<u32>, bool); 3]>::new();
        let edge = if let Node::Edge(edge) = node { Some(edge) } else { None };
        let label = edge.filter(|&edge| edge < edges);
        if edge.is_none_or(|edge| included.binary_search(&edge).is_err()) {
            choices.push((S::default(), label.filter(|_| labels_absent).map(|edge| edges + edge), false));
        }
        if edge.is_some() && (label.is_none() || self.run.sizes.most != Some(0)) {
            let ends: SmallVec<[Place; 3]> = self.layout.boundary(node).collect();
            let with_size = |state| self.size.with(state, label.is_some().into());
            choices.extend(
                self.rule
                    .taking(self.fields, &ends)
                    .into_iter()
                    .map(|state| (with_size(state), label, label.is_some())),
            );
        }
        let rank =
            |ranks: &[i128], counts: bool| label.filter(|_| counts).map_or(0, |edge| ranks[edge as usize]);
        Chunk {
            states: choices.iter().map(|&(state, ..)| state).collect(),
            ranks: self
                .ranks
                .iter()
                .flat_map(|ranks| choices.iter().map(|&(.., counts)| rank(ranks, counts)))
                .collect(),
            values: self.arithmetic.of_labels(choices.iter().map(|&(_, label, _)| label)),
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

            let mut steps = Steps { steps: SmallVec::new(), touched: 0, states: table.len() };
            let is_large = table.len() > 2 * PILE;
            if is_large && !self.run.rules.keeps_piles_apart() {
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
        const SECONDS_PER_PAIR: f64 = 2e-8;
        let pairs = steps.states * partner.len();
        self.seconds_left.set(self.seconds_left.get() - SECONDS_PER_PAIR * pairs as f64);
        if self.seconds_left.get() < 0.0 {
            return Err(Stop::TooLong);
        }
        let joiner = self.joiner(join, pairs);
        let may_repeat = partner.chunks.len() > 1 || partner.len() > PILE;
        let partner =
            if may_repeat { self.without_repeats(partner)? } else { partner.into_chunk(self.arithmetic) };
        steps.steps.push(Step { joiner, partner });
        steps.touched |= self.touched_by(join, node);
        Ok(())
    }

    /// For a join that meets so many `pairs` of states.
    fn joiner(&self, join: u32, pairs: usize) -> Box<dyn Joiner<S>> {
        let Run { graph, edges, included, sizes, .. } = self.run;
        let boundary: SmallVec<[Place; 16]> = self.layout.boundary(Node::Join(join)).collect();
        let is_outside = |edge: u32| !self.layout.is_below(edge, join);
        let with_ends = |&edge: &u32| (edge, [graph.ends(edge)[0], graph.ends(edge)[1]]);
        let outside = (sizes.most.is_some() && pairs > graph.edges() / 4).then(|| Outside {
            adjacency: self.adjacency.get_or_init(|| Adjacency::undirected(graph)),
            has: &is_outside,
            first_auxiliary: edges,
            forced: included.iter().rfind(|&&edge| is_outside(edge)).map(with_ends),
        });
        let bag = Bag { boundary: &boundary, closed: &self.layout.closed(join), outside };
        self.size.joiner(self.rule.joiner(self.fields, &bag))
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
        let Fields { slots, bits, .. } = self.fields;
        let untouched = (0..slots).filter(|slot| steps.touched >> slot & 1 == 0);
        let untouched = if table.len() > PILE { S::fields(untouched, bits) } else { S::default() };
        let (rule, fields) = (self.rule, self.fields);
        let outline = |states: &mut [S]| {
            rule.outline(fields, states);
            states.iter_mut().for_each(|state| *state = *state & untouched);
        };
        let partners: u64 = steps.steps.iter().map(|step| step.partner.bytes(self.arithmetic)).sum();
        let mut room = limits.room.saturating_sub(table.bytes(self.arithmetic) + partners);
        if is_small || table.len() <= FEWEST_TO_SPLIT {
            room = u64::MAX;
        }
        loop {
            match self.piles.run(&mut table, &steps.steps, &outline, room) {
                Ok(result) => {
                    self.piles.recycle(table);
                    return Ok(result);
                }
                Err(Unfinished::Cancelled) => return Err(Stop::Cancelled),
                Err(Unfinished::ArithmeticIsFull) => return Err(Stop::ArithmeticIsFull),
                Err(Unfinished::NoRoom) => {
                    let sample: Vec<S> = table.states().step_by((table.len() / SAMPLE) | 1).collect();
                    let boundary: Vec<Place> = self.layout.boundary(node).collect();
                    match Condition::new(node, boundary, bits, &sample) {
                        Some(condition) => return Err(Stop::Split(condition)),
                        None => room = u64::MAX,
                    }
                }
            }
        }
    }

    /// The join with no edge.
    fn adding_up_repeats(&self) -> Step<S, A> {
        Step { joiner: Box::new(Unchanged), partner: self.leaf(Node::Empty) }
    }

    fn without_repeats(&self, table: Table<S, A>) -> Made<Chunk<S, A>, S> {
        self.merged(table, self.adding_up_repeats(), |_| ())
    }

    /// The table after a step that has no edge, as one chunk.
    fn merged(
        &self,
        mut table: Table<S, A>,
        step: Step<S, A>,
        outline: fn(&mut [S]),
    ) -> Made<Chunk<S, A>, S> {
        match self.piles.run(&mut table, &[step], &outline, u64::MAX) {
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
