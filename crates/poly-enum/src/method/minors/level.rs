//! The minors of one order, and how those of the next are made from them.

use std::ops::Range;
use std::sync::Arc;

use super::adder::Adder;
use super::budget::Stop;
use super::polynomial::{self, Polynomial, Product, Sum};
use super::steps::{Stage, Step};
use crate::method::offer::Estimate;

/// Each minor by its number. There is none where it is zero or is not needed.
#[derive(Clone)]
pub(super) struct Level(Vec<Option<Arc<Polynomial>>>);

impl Level {
    pub(super) fn of_one(minor: Arc<Polynomial>) -> Self {
        Self(vec![Some(minor)])
    }

    /// Of all minors, and at least 1.
    pub(super) fn terms(&self) -> f64 {
        self.0.iter().flatten().map(|minor| minor.len()).sum::<usize>().max(1) as f64
    }

    /// Those that are not zero, and at least 1.
    pub(super) fn minors(&self) -> f64 {
        self.0.iter().flatten().count().max(1) as f64
    }

    /// The products of two terms that the stage from this level takes.
    pub(super) fn products(&self, stage: &Stage, entries: &[Arc<Polynomial>]) -> f64 {
        stage.steps.iter().filter_map(|step| self.product(step, entries)).map(|product| product.size()).sum()
    }

    fn product<'a>(&'a self, step: &Step, entries: &'a [Arc<Polynomial>]) -> Option<Product<&'a Polynomial>> {
        Some(Product::new(
            &entries[step.entry as usize],
            self.0[step.from as usize].as_deref()?,
            step.is_negated,
        ))
    }

    /// Each minor times its complement.
    pub(super) fn join(&self, complements: &Self) -> Sum {
        let pairs = self.0.iter().zip(&complements.0);
        pairs
            .filter_map(|(minor, complement)| Some(Product::new(minor.clone()?, complement.clone()?, false)))
            .collect()
    }
}

/// A level that is still to be computed.
pub(super) struct NextLevel<'a> {
    adder: &'a Adder<'a>,
    /// Sorted by target.
    stage: Stage,
    /// Where the steps to each target begin, and last their number.
    starts: Vec<usize>,
    sources: Level,
    entries: &'a [Arc<Polynomial>],
}

impl<'a> NextLevel<'a> {
    pub(super) fn new(
        adder: &'a Adder,
        mut stage: Stage,
        sources: Level,
        entries: &'a [Arc<Polynomial>],
    ) -> Self {
        let starts = stage.sort_by_target();
        Self { adder, stage, starts, sources, entries }
    }

    /// The products that add up to one minor.
    fn sum(&self, target: usize) -> Vec<Product<&Polynomial>> {
        let steps = &self.stage.steps[self.starts[target]..self.starts[target + 1]];
        steps.iter().filter_map(|step| self.sources.product(step, self.entries)).collect()
    }

    pub(super) fn cost(&self) -> Estimate {
        /// A level that may take more is estimated from some of its minors.
        const FEW_BYTES: f64 = 1e7;
        const SAMPLES: usize = 8;
        let (format, targets) = (self.adder.format, self.stage.targets);
        let sums = || (0..targets).map(|target| self.sum(target)).filter(|sum| !sum.is_empty());
        let (mut nanoseconds, mut products, mut minors) = (0.0, 0.0, 0);
        for sum in sums() {
            nanoseconds += format.nanoseconds(&sum, None);
            products += polynomial::size(&sum);
            minors += 1;
        }
        let mut bytes = products * format.bytes();
        if bytes > FEW_BYTES {
            // A stride with many small factors would meet minors of the same kind.
            let sample: Vec<_> = sums().step_by((minors / SAMPLES) | 1).collect();
            let terms: f64 = sample.iter().map(|sum| self.adder.estimate(sum)).sum();
            bytes *= terms / sample.iter().map(|sum| polynomial::size(sum)).sum::<f64>();
        }
        Estimate { nanoseconds, bytes: bytes + (minors * Polynomial::OWN_BYTES) as f64 }
    }

    /// It works in rounds, after each of which it frees the sources that have had their last use.
    pub(super) fn compute(mut self) -> Result<Level, Stop> {
        const ROUNDS: f64 = 16.0;
        const LEAST_PRODUCTS_PER_ROUND: f64 = 2e6;
        let products = self.sources.products(&self.stage, self.entries);
        let rounds = (products / LEAST_PRODUCTS_PER_ROUND).clamp(1.0, ROUNDS);
        let targets = self.stage.targets;
        let per_round = (targets as f64 / rounds).ceil() as usize;

        let mut last_use = vec![0; self.stage.sources];
        self.stage.steps.iter().for_each(|step| last_use[step.from as usize] = step.to as usize);
        let mut minors = Vec::with_capacity(targets);
        while minors.len() < targets {
            let round = minors.len()..targets.min(minors.len() + per_round);
            minors.extend(self.minors(round, products / rounds)?.0);
            for (source, _) in
                self.sources.0.iter_mut().zip(&last_use).filter(|(_, last)| **last < minors.len())
            {
                *source = None;
            }
        }
        Ok(Level(minors))
    }

    /// Threads take several minors each where there are many, and otherwise share the slices of each.
    fn minors(&self, targets: Range<usize>, products: f64) -> Result<Level, Stop> {
        const BATCHES_PER_THREAD: usize = 16;
        const PRODUCTS_FOR_THREADS: f64 = 5e4;
        let nonzero = |minor: Arc<Polynomial>| (minor.len() > 0).then_some(minor);
        let batches = BATCHES_PER_THREAD * self.adder.threads.count();
        if targets.len() < batches {
            let minors = targets.map(|target| self.adder.add_on_threads(&self.sum(target)).map(nonzero));
            return minors.collect::<Result<_, _>>().map(Level);
        }
        let per_batch = if products < PRODUCTS_FOR_THREADS { targets.len() } else { targets.len() / batches };
        let batch = |start: usize| {
            self.adder.with_table(|table| {
                let own = start..targets.end.min(start + per_batch);
                own.map(|target| self.adder.add(&self.sum(target), table).map(nonzero))
                    .collect::<Result<Vec<_>, _>>()
            })
        };
        let batches = self.adder.threads.map(targets.clone().step_by(per_batch), batch);
        Ok(Level(batches.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()))
    }
}
