//! Keeps each subproblem as a node of a diagram, within a limit on memory.
//!
//! Nodes refer to their children, so they are forgotten all at once. That starts a new epoch.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use poly_arith::Field;

use super::{Entry, Store};
use crate::engine::Progress;
use crate::engine::check_points::CheckPoints;
use crate::engine::diagram::arena::{Arena, Footprint, footprint_of_fields};
use crate::engine::diagram::tables::Tables;
use crate::engine::diagram::{Arm, Diagram, NONE, NodeId};
use crate::engine::search::memo::Memo;

/// A part of the diagram, and the epoch in which it is valid.
#[derive(Clone, Copy)]
pub(crate) struct Stamped<T> {
    pub(crate) item: T,
    epoch: u64,
}

pub(crate) struct NodeStore<E> {
    pub(crate) diagram: Diagram<E>,
    pub(crate) tables: Tables<E>,
    index: Memo<NodeId>,
    /// For each node, its value at each check point.
    values: Arena<E>,
    /// How often everything has been forgotten.
    pub(crate) epoch: u64,
    capacity: usize,
    progress: Arc<Progress>,
}

footprint_of_fields!(NodeStore<E>: diagram, tables, index, values);

impl<E: Clone + PartialEq> NodeStore<E> {
    pub(crate) fn new(memory: u64, progress: Arc<Progress>) -> Self {
        let (diagram, values) = Default::default();
        let mut store = Self {
            diagram,
            tables: Tables::new(0),
            index: Memo::new(memory),
            values,
            epoch: 0,
            capacity: 0,
            progress,
        };
        store.limit(memory);
        store
    }

    pub(crate) fn limit(&mut self, memory: u64) {
        /// At this size no array outgrows its 32-bit indices.
        const MAX_BYTES: u64 = 15 << 30;
        self.capacity = memory.min(MAX_BYTES).try_into().unwrap_or(usize::MAX);
    }

    /// The bytes that are still free.
    pub(crate) fn room(&self) -> usize {
        self.capacity.saturating_sub(self.resident_bytes())
    }

    pub(crate) fn is_full(&self) -> bool {
        self.resident_bytes() > self.capacity && !self.diagram.nodes.is_empty()
    }

    /// The value of a node at the check point of this index.
    #[inline]
    pub(crate) fn value<F: Field<Elem = E>>(&self, points: &CheckPoints<F>, id: NodeId, index: usize) -> E {
        match id {
            NONE => points.field.one(),
            _ => self.values[id as usize * points.points.len() + index].clone(),
        }
    }

    pub(crate) fn arm_value<F: Field<Elem = E>>(
        &self,
        points: &CheckPoints<F>,
        arm: &Arm<E>,
        index: usize,
    ) -> E {
        let own = points.term(index, arm.weight.clone(), self.diagram.edges_of(arm));
        if arm.child == NONE { own } else { points.field.mul(&own, &self.value(points, arm.child, index)) }
    }

    fn stamped<T>(&self, item: T) -> Stamped<T> {
        Stamped { item, epoch: self.epoch }
    }

    /// Evaluates and indexes the node that was just inserted.
    fn remember<F: Field<Elem = E>>(&mut self, entry: Entry<F>, id: NodeId) -> Stamped<NodeId> {
        let (points, is_product) = (entry.check_points, self.diagram.nodes[id as usize].is_product);
        let field = &points.field;
        for index in 0..points.points.len() {
            let values = self.diagram.arms_of(id).iter().map(|arm| self.arm_value(points, arm, index));
            let value = values.reduce(|a, b| if is_product { field.mul(&a, &b) } else { field.add(&a, &b) });
            self.values.push(value.unwrap_or_else(|| field.zero()));
        }
        self.index.insert(entry.key, id);
        self.stamped(id)
    }
}

impl<F: Field> Store<F> for NodeStore<F::Elem> {
    type Value = Stamped<NodeId>;
    type Arm = Stamped<Arm<F::Elem>>;

    #[inline]
    fn recall(&self, key: u128) -> Option<Self::Value> {
        self.index.get(key).map(|id| self.stamped(id))
    }

    #[inline]
    fn make_room(&mut self) {
        if self.is_full() {
            // Each array keeps nearly what it used, which leaves a little room for the proportions to change.
            let kept = (self.capacity as f64 / self.used_bytes() as f64).min(1.0) * 0.98;
            self.clear(kept);
            self.epoch += 1;
            self.progress.evictions.fetch_add(1, Relaxed);
        }
    }

    #[inline]
    fn is_current(&self, value: &Self::Value) -> bool {
        value.epoch == self.epoch
    }

    fn arm(
        &mut self,
        _: &CheckPoints<F>,
        weight: F::Elem,
        edges: &[u32],
        child: Option<Self::Value>,
    ) -> Self::Arm {
        let arm = self.diagram.arm(weight, edges, child.map_or(NONE, |child| child.item));
        self.stamped(arm)
    }

    fn choices(&mut self, entry: Entry<F>, choices: impl Iterator<Item = (u32, F::Elem)>) -> Self::Value {
        let id = self.diagram.insert_choices(choices);
        self.remember(entry, id)
    }

    fn product(&mut self, entry: Entry<F>, factors: [Self::Value; 2]) -> Self::Value {
        let id =
            self.diagram.insert_product(&entry.check_points.field.one(), factors.map(|factor| factor.item));
        self.remember(entry, id)
    }

    fn sum(&mut self, entry: Entry<F>, first: Option<Self::Arm>, last: Self::Arm) -> Option<Self::Value> {
        if first.as_ref().is_some_and(|first| first.epoch != self.epoch) {
            return None;
        }
        // An edge that no solution takes needs no node.
        let only_passes_on = self.diagram.edges_of(&last.item).is_empty()
            && last.item.weight == entry.check_points.field.one();
        if first.is_none() && only_passes_on && last.item.child != NONE {
            self.index.insert(entry.key, last.item.child);
            return Some(self.stamped(last.item.child));
        }
        let id = self.diagram.insert_sum(first.into_iter().chain([last]).map(|arm| arm.item));
        Some(self.remember(entry, id))
    }
}
