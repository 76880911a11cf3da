//! The work and the memory that multiplying out may take, both counted in terms.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::options::Progress;

/// Each method gives `None` once the budget is, or is foreseen to be, exceeded. A cancelled run has none left.
pub(super) struct Budget {
    /// The terms that may be written in all, and those that may be held at once.
    work: usize,
    memory: usize,
    /// An estimate of the terms of the result.
    result: Option<f64>,
    written: AtomicUsize,
    held: AtomicUsize,
    progress: Arc<Progress>,
}

impl Budget {
    pub(super) fn new(work: usize, memory: usize, result: Option<f64>, progress: Arc<Progress>) -> Self {
        Self { work, memory, result, written: AtomicUsize::new(0), held: AtomicUsize::new(0), progress }
    }

    pub(super) fn spend(&self, terms: usize) -> Option<()> {
        self.progress.proceed().ok()?;
        (self.written.fetch_add(terms, Relaxed).saturating_add(terms) <= self.work).then_some(())
    }

    /// Spends the work of writing a list, if there is room for it and for the two that it is merged from.
    pub(super) fn permit(&self, terms: usize) -> Option<()> {
        self.spend(terms).filter(|()| self.held.load(Relaxed) + 2 * terms <= self.memory)
    }

    pub(super) fn hold(&self, terms: usize) {
        self.held.fetch_add(terms, Relaxed);
    }

    pub(super) fn release(&self, terms: usize) {
        self.held.fetch_sub(terms, Relaxed);
    }

    /// Looks ahead from a level that forms `products` products of two terms in `sums` sums, with `levels` more to come.
    ///
    /// Each later level is taken to form as many products. Once a tenth of the budget is at stake, the levels are
    /// also expected to reach the size of the result.
    pub(super) fn foresee(&self, products: usize, sums: usize, levels: usize) -> Option<()> {
        /// Each product is written once, and again at each level of merging.
        const WRITES_PER_PRODUCT: f64 = 3.0;
        let (written, products) = (self.written.load(Relaxed) as f64, products as f64);
        let is_at_stake = written + WRITES_PER_PRODUCT * products > self.work as f64 / 10.0;
        let typical =
            self.result.filter(|_| is_at_stake && sums > 1).map_or(0.0, |result| products.max(result));
        (written + products + WRITES_PER_PRODUCT * typical * levels as f64 <= self.work as f64).then_some(())
    }
}
