//! The whole diagram at once, for the questions that need more than a count.

mod by_weight;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use poly_arith::Integers;
use rand::Rng;

use super::{EngineOptions, Report};
use crate::engine::certificate::{self, most_complete};
use crate::engine::diagram::{Arm, Diagram, NONE, NodeId};
use crate::engine::search::fold::{self, Algebra, enter, fold};
use crate::engine::source::pencil::Search;
use crate::engine::source::pencil::inverse::Live;
use crate::engine::source::pencil::setup::Setup;
use crate::{Error, Pencil};

/// Builds and certifies the whole diagram of `pencil`.
///
/// # Errors
/// [`Error::MemoryLimit`] if it outgrows `options.memory`; otherwise as [`count`](crate::engine::count).
pub fn compile<Z: Integers, R: Rng + ?Sized>(
    integers: &Z,
    pencil: &Pencil,
    options: &EngineOptions,
    rng: &mut R,
) -> Result<Compiled<Z>, Error> {
    let (mut compiled, report) = most_complete(integers, pencil, options, rng, |setup| {
        let mut search = Search::new(setup.clone())?;
        let diagram = Diagram::new(&setup, options.memory);
        let mut compiled = Compiled {
            integers: *integers,
            setup: setup.clone(),
            diagram,
            counts: Vec::new(),
            bytes: 0,
            root: None,
            report: Report::default(),
        };
        if let Some(root) = search.start(&[])? {
            let weight = root.weight;
            let child =
                enter(&mut search, root).map(|goal| fold(&mut search, goal, &mut compiled)).transpose()?;
            compiled.root = Some(compiled.diagram.arm(weight, &search.taken, child.unwrap_or(NONE)));
        }
        let found = setup
            .checks(|check| compiled.root.map_or(0, |root| compiled.diagram.arm_value(&setup, &root, check)));
        let error_bound = certificate::compare(&setup, &found, &certificate::sum_of_subtree(&setup, &[]))?;
        Ok((compiled.count(), compiled, Report { nodes: search.nodes, error_bound, ..Report::default() }))
    })?;
    compiled.report = report;
    Ok(compiled)
}

/// All solutions of a pencil, as a diagram with the number of solutions below each node.
pub struct Compiled<Z: Integers> {
    integers: Z,
    setup: Arc<Setup>,
    diagram: Diagram,
    counts: Vec<Z::Elem>,
    /// What the counts take, and will take again in a pass over the diagram.
    bytes: usize,
    /// There is none if there is no solution.
    root: Option<Arm>,
    report: Report,
}

impl<Z: Integers> Compiled<Z> {
    /// What building it did.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The number of solutions.
    pub fn count(&self) -> Z::Elem {
        self.root.map_or_else(|| self.integers.zero(), |root| self.count_of(root.child))
    }

    fn count_of(&self, id: NodeId) -> Z::Elem {
        self.counts.get(id as usize).cloned().unwrap_or_else(|| self.integers.one())
    }

    /// For each edge, the number of solutions through it, in one pass from the root down.
    pub fn marginals(&self) -> Vec<Z::Elem> {
        let z = &self.integers;
        let mut marginals = vec![z.zero(); self.setup.edges.len()];
        // The ways to complete a solution of each node.
        let mut outside = vec![z.zero(); self.counts.len()];
        let mut pass_on = |outside: &mut [Z::Elem], arm: &Arm, ways: &Z::Elem| {
            let through = z.mul(ways, &self.count_of(arm.child));
            self.diagram
                .edges_of(arm)
                .iter()
                .for_each(|&edge| marginals[edge as usize] = z.add(&marginals[edge as usize], &through));
            if let Some(sum) = outside.get_mut(arm.child as usize) {
                *sum = z.add(sum, ways);
            }
        };
        self.root.iter().for_each(|root| pass_on(&mut outside, root, &z.one()));
        while let Some(ways) = outside.pop() {
            let (arms, is_product) =
                (self.diagram.arms_of(outside.len() as NodeId), self.diagram.nodes[outside.len()].is_product);
            for (index, arm) in arms.iter().enumerate() {
                pass_on(
                    &mut outside,
                    arm,
                    &if is_product {
                        z.mul(&ways, &self.count_of(arms[1 - index].child))
                    } else {
                        ways.clone()
                    },
                );
            }
        }
        marginals
    }

    /// An exactly uniform solution, in no particular order, if there is one.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<Vec<u32>> {
        let z = &self.integers;
        let mut edges = Vec::new();
        self.descend(&mut edges, |id| {
            let mut rank = z.random_below(&self.counts[id as usize], rng).unwrap_or_else(|| z.zero());
            let holds_rank = |arm: &Arm| {
                rank = z.sub(&rank, &self.count_of(arm.child));
                z.is_negative(&rank)
            };
            self.diagram.arms_of(id).iter().position(holds_rank).unwrap_or(0)
        });
        self.root.map(|_| edges)
    }

    /// Writes the solution that takes the arm `choose(node)` at each sum.
    fn descend(&self, edges: &mut Vec<u32>, mut choose: impl FnMut(NodeId) -> usize) {
        edges.clear();
        let mut pending: Vec<&Arm> = self.root.iter().collect();
        while let Some(arm) = pending.pop() {
            edges.extend_from_slice(self.diagram.edges_of(arm));
            match self.diagram.nodes.get(arm.child as usize) {
                Some(node) if node.is_product => pending.extend(self.diagram.arms_of(arm.child)),
                Some(_) => pending.push(&self.diagram.arms_of(arm.child)[choose(arm.child)]),
                None => {}
            }
        }
    }

    /// Counts the solutions of the node just inserted.
    fn counted(&mut self, id: NodeId) -> Result<NodeId, Error> {
        let (z, is_product) = (&self.integers, self.diagram.nodes[id as usize].is_product);
        let counts = self.diagram.arms_of(id).iter().map(|arm| self.count_of(arm.child));
        let count = counts
            .reduce(|a, b| if is_product { z.mul(&a, &b) } else { z.add(&a, &b) })
            .unwrap_or_else(|| z.zero());
        self.bytes += 2 * (size_of::<Z::Elem>() + z.bits(&count) as usize / 8);
        self.counts.push(count);
        let options = &self.setup.options;
        if (self.diagram.bytes() + self.bytes) as u64 > options.memory || self.diagram.is_full() {
            options.progress.evictions.fetch_add(1, Ordering::Relaxed);
            return Err(Error::MemoryLimit(options.memory));
        }
        Ok(id)
    }
}

impl<Z: Integers> Algebra for Compiled<Z> {
    type Value = NodeId;

    fn recall(&mut self, key: u128) -> Option<NodeId> {
        self.diagram.find(key)
    }

    fn choice(&mut self, key: u128, live: &[Live]) -> Result<NodeId, Error> {
        let id = self.diagram.insert_choice(&self.setup, key, live);
        self.counted(id)
    }

    fn product(&mut self, key: u128, _: u64, factors: [NodeId; 2]) -> Result<NodeId, Error> {
        let id = self.diagram.insert_product(&self.setup, key, factors);
        self.counted(id)
    }

    fn sum(&mut self, key: u128, _: u64, arms: [fold::Arm<NodeId>; 2]) -> Result<NodeId, Error> {
        let arms = arms.map(|(weight, edges, child)| self.diagram.arm(weight, edges, child.unwrap_or(NONE)));
        let id = self.diagram.insert(&self.setup, key, false, arms);
        self.counted(id)
    }
}
