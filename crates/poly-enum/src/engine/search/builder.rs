//! Builds the whole diagram of a source, one step at a time.

use std::sync::atomic::Ordering;

use poly_arith::Ring;

use super::machine::{Machine, Step};
use super::store::NodeStore;
use crate::Error;
use crate::engine::certificate::Certificate;
use crate::engine::source::{Element, Source};
use crate::engine::{EngineOptions, Factored};

pub(crate) struct Builder<S: Source> {
    pub(crate) machine: Machine<S, NodeStore<Element<S>>>,
    options: EngineOptions,
    /// What the caller will need for each node, which counts towards the memory.
    extra_bytes: usize,
}

impl<S: Source> Builder<S> {
    pub(crate) fn new(source: S, options: &EngineOptions, extra_bytes: usize) -> Result<Self, Error> {
        let mut machine =
            Machine::new(source, NodeStore::new(options.memory, options.progress.clone()), false);
        machine.begin(&[])?;
        Ok(Self { machine, options: options.clone(), extra_bytes })
    }

    /// Expands at most one subproblem, and tells whether the diagram is whole.
    pub(crate) fn step(&mut self) -> Result<bool, Error> {
        let is_finished = self.machine.step()? == Step::Finished;
        let store = &self.machine.store;
        if store.is_full() || store.diagram.nodes.len() * self.extra_bytes > store.room() {
            self.options.progress.evictions.fetch_add(1, Ordering::Relaxed);
            return Err(Error::MemoryLimit(self.options.memory));
        }
        Ok(is_finished)
    }

    /// The whole diagram, if it has the `expected` values at the check points.
    pub(crate) fn finish(mut self, expected: &[Element<S>]) -> Result<Factored<Element<S>>, Error> {
        let root = self.machine.result().map(|root| root.item);
        let (points, store) = (self.machine.source.check_points(), &self.machine.store);
        let value =
            |index| root.as_ref().map_or(points.field.zero(), |root| store.arm_value(points, root, index));
        Certificate::compare(&points.each(value), expected)?;
        Ok(Factored { diagram: self.machine.store.diagram, root })
    }
}
