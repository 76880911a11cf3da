//! Lists a subtree: the machine searches up to a frontier, and the walk lists what is known from there.

use std::ops::ControlFlow;

use poly_arith::Ring;

use super::machine::{Machine, Step};
use super::store::NodeStore;
use crate::Error;
use crate::engine::block::BlockVisitor;
use crate::engine::check_points::Values;
use crate::engine::diagram::walk::Walk;
use crate::engine::diagram::{NONE, NodeId};
use crate::engine::source::{Decision, Element, Source};

pub(crate) struct Lister<S: Source> {
    pub(crate) machine: Machine<S, NodeStore<Element<S>>>,
    walk: Walk<S::Field>,
    /// The nodes whose product the walk is listing.
    factors: Vec<NodeId>,
    /// The sum of the subtree's terms that were handed to the walk, at each check point. It is computed from the
    /// values of the nodes, before the walk lists them.
    pub(crate) offered: Values<Element<S>>,
}

/// A node that the current solution has still to pass through, with the product of the values of those after it.
struct Ahead<E> {
    node: NodeId,
    rest: E,
}

impl<S: Source> Lister<S> {
    pub(crate) fn new(source: S, store: NodeStore<Element<S>>) -> Self {
        let walk = Walk::new(source.check_points().field.clone());
        Self { machine: Machine::new(source, store, true), walk, factors: Vec::new(), offered: Values::new() }
    }

    /// Turns to the solutions that agree with `decisions`.
    pub(crate) fn begin(&mut self, decisions: &[Decision]) -> Result<(), Error> {
        let points = self.machine.source.check_points();
        self.offered = points.each(|_| points.field.zero());
        self.machine.begin(decisions)
    }

    pub(crate) fn abandon(&mut self) {
        self.machine.abandon();
        self.walk = Walk::new(self.machine.source.check_points().field.clone());
    }

    /// Solutions of the current batch that have not been visited.
    #[inline]
    pub(crate) fn rows_left(&self) -> u32 {
        self.walk.rows_left()
    }

    /// The solution visited last.
    pub(crate) fn current(&self) -> Vec<u32> {
        self.walk.current(&self.machine.store.tables)
    }

    /// Moves to the next batch of solutions, or returns false at the end of the subtree.
    #[inline]
    pub(crate) fn next_batch(&mut self) -> Result<bool, Error> {
        let store = &mut self.machine.store;
        Ok(self.walk.advance(&store.diagram, &mut store.tables) || self.next_walk()?)
    }

    /// Visits the rest of the batch.
    #[inline]
    pub(crate) fn visit<B>(&mut self, visitor: &mut impl FnMut(&[u32]) -> ControlFlow<B>) -> ControlFlow<B> {
        self.walk.visit(&self.machine.store.tables, visitor)
    }

    /// The same as one block.
    pub(crate) fn visit_block(&mut self, visitor: &mut BlockVisitor) -> ControlFlow<()> {
        self.walk.visit_block(&self.machine.store.tables, visitor)
    }

    /// The same with coefficients, if the tables have been weighted from the start.
    #[inline]
    pub(crate) fn visit_terms<B>(
        &mut self,
        visitor: &mut impl FnMut(&[u32], Element<S>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.walk.visit_terms(&self.machine.store.tables, visitor)
    }

    #[inline(never)]
    fn next_walk(&mut self) -> Result<bool, Error> {
        loop {
            match self.machine.step()? {
                Step::Searching => {}
                Step::Frontier => break,
                Step::Finished => return Ok(false),
            }
        }
        self.factors.clear();
        self.factors.extend(self.machine.frontier().map(|node| node.item));
        let (points, store) = (self.machine.source.check_points(), &self.machine.store);
        let (coefficient, prefix_values) = self.machine.prefix();
        for (index, sum) in self.offered.iter_mut().enumerate() {
            let values = self.factors.iter().map(|&id| store.value(points, id, index));
            let product = values
                .fold(prefix_values[index].clone(), |product, value| points.field.mul(&product, &value));
            *sum = points.field.add(sum, &product);
        }
        let (coefficient, store) = (coefficient.clone(), &mut self.machine.store);
        store.tables.room = store.room();
        self.walk.start(
            &store.diagram,
            &mut store.tables,
            coefficient,
            &self.machine.path.taken,
            &self.factors,
        );
        Ok(true)
    }

    /// Appends the decisions that lead to the solution visited last, and returns the sum of the subtree's terms
    /// up to and including it, at each check point.
    pub(crate) fn position(&self, decisions: &mut Vec<Decision>) -> Values<Element<S>> {
        let points = self.machine.source.check_points();
        let mut solution = self.current();
        solution.sort_unstable();
        decisions.extend(self.machine.decisions());
        let start = decisions.len();
        points.each(|index| {
            decisions.truncate(start);
            let later = self.trace(&solution, index, decisions);
            points.field.sub(&self.offered[index], &points.field.mul(&later, &self.machine.prefix().1[index]))
        })
    }

    /// Follows a sorted solution through the factors and appends its decisions. Returns the value, at one check
    /// point, of the part of the factors' product that comes after it.
    fn trace(&self, solution: &[u32], index: usize, decisions: &mut Vec<Decision>) -> Element<S> {
        let (points, store) = (self.machine.source.check_points(), &self.machine.store);
        let (field, diagram) = (&points.field, &store.diagram);
        let push = |ahead: &mut Vec<Ahead<Element<S>>>, node: NodeId| {
            let rest = ahead
                .last()
                .map_or(field.one(), |top| field.mul(&top.rest, &store.value(points, top.node, index)));
            ahead.extend((node != NONE).then_some(Ahead { node, rest }));
        };
        let mut ahead = Vec::new();
        self.factors.iter().rev().for_each(|&id| push(&mut ahead, id));
        let (mut prefix, mut later) = (field.one(), field.zero());
        while let Some(Ahead { node, rest }) = ahead.pop() {
            let mut arms = diagram.arms_of(node);
            if diagram.nodes[node as usize].is_product {
                arms.iter().rev().for_each(|arm| push(&mut ahead, arm.child));
                continue;
            }
            // Skip the arms that come before the solution's own.
            while let [arm, _, ..] = arms {
                let edge = diagram.edges_of(arm)[0];
                let is_taken = solution.binary_search(&edge).is_ok();
                decisions.push(Decision { edge, is_taken });
                if is_taken {
                    break;
                }
                arms = &arms[1..];
            }
            let after = arms[1..]
                .iter()
                .fold(field.zero(), |sum, arm| field.add(&sum, &store.arm_value(points, arm, index)));
            later = field.add(&later, &field.mul(&prefix, &field.mul(&after, &rest)));
            prefix = points.term(index, field.mul(&prefix, &arms[0].weight), diagram.edges_of(&arms[0]));
            push(&mut ahead, arms[0].child);
        }
        later
    }
}
