//! Marginals and samples from counts under further constraints. That is slow, but needs no more memory than a count.

use std::cell::Cell;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::forms::Forms;
use super::offer::{Case, Cost, Counted, Drawer, Drawn, Offer, Planning, Want};
use crate::Error;
use crate::query::Query;
use crate::query::reduce::Reduced;

/// Counts the solutions of one case.
struct Counter<'c, N: Forms> {
    case: Case<'c, N>,
    /// With the share of ε that one count gets.
    options: EngineOptions,
    /// That of the case's solutions, if constraints can change it.
    size: Option<usize>,
    /// Whether a count in floats has been left to exact arithmetic.
    needs_integers: Cell<bool>,
}

impl<'c, N: Forms> Counter<'c, N> {
    fn new(case: Case<'c, N>, rng: &mut dyn Rng) -> Result<Self, Error> {
        let size = case.reduced.is_partial.then(|| case.size(rng)).transpose()?;
        Ok(Self { case, options: case.options.clone(), size, needs_integers: Cell::new(false) })
    }

    fn share_epsilon(&mut self, share: f64) {
        self.options.epsilon = (self.case.options.epsilon * share).max(f64::MIN_POSITIVE);
    }

    /// The total of those that a query on the case's graph admits, with all its digits.
    fn total(&self, query: &Query, rng: &mut dyn Rng, report: &mut Report) -> Result<N::Elem, Error> {
        let z = self.case.z;
        let Some(reduced) = &query.reduce()?.and_then(Reduced::simplified) else { return Ok(z.zero()) };
        let (measure, outside) = (&self.case.measure.on(reduced), self.case.measure.outside(&z, reduced));
        let case = Case { z, reduced, measure, options: &self.options, planning: Planning::default() };
        if self.size.is_some() && self.size != Some(case.size(rng)?) {
            return Ok(z.zero());
        }
        let counted = case.count(Want::Total, rng)?;
        report.absorb(&counted.report);
        self.needs_integers.update(|needs| needs || counted.needs_integers);
        Ok(z.mul(&counted.total, &outside))
    }
}

impl<Z: Integers> Counter<'_, Z> {
    /// Draws a rank, and finds its solution edge by edge. The solutions that skip more of the next edges rank lower,
    /// and how many this one skips is found by doubling and then halving.
    fn sample(&self, rng: &mut dyn Rng, report: &mut Report) -> Result<Drawn, Error> {
        let Case { z, reduced, measure, .. } = self.case;
        let mut decided = reduced.query();
        let total = measure.answer(&z, self.total(&decided, rng, report)?);
        let Some(mut rank) = z.random_below(&total, rng) else { return Ok(Drawn::NoSolution) };
        let edges: Vec<u32> = (0..reduced.graph.edges() as u32).collect();
        let mut rest = &edges[..];
        while !rest.is_empty() {
            // The solution skips at least `low` edges and fewer than `high`, and `below` solutions skip that many.
            let (mut low, mut high, mut below) = (0, rest.len() + 1, z.zero());
            while high - low > 1 {
                let skipped = (2 * low + 1).min((low + high) / 2);
                let count =
                    measure.answer(&z, self.total(&decided.clone().exclude(&rest[..skipped]), rng, report)?);
                if rank < count {
                    low = skipped;
                } else {
                    (high, below) = (skipped, count);
                }
            }
            let (settled, later) = rest.split_at(high.min(rest.len()));
            (decided, rest) = (decided.exclude(&settled[..low]).include(&settled[low..]), later);
            rank = z.sub(&rank, &below);
        }
        Ok(Drawn::Solution(decided.included))
    }
}

/// With scores this does not apply, since the best solutions would change under the constraints.
pub(super) fn marginals<N: Forms>(case: Case<N>) -> Option<Offer<Counted<N::Elem>>> {
    let offer = Offer::new(Cost::LastResort, move |_, rng| {
        let (query, edges) = (case.reduced.query(), case.reduced.graph.edges() as u32);
        let (mut counter, mut report) = (Counter::new(case, rng)?, Report::default());
        counter.share_epsilon(1.0 / f64::from(edges + 2));
        let total = counter.total(&query, rng, &mut report)?;
        let through = |edge| counter.total(&query.clone().include(&[edge]), rng, &mut report);
        let marginals = (0..edges).map(through).collect::<Result<_, _>>()?;
        Ok(Some(Counted {
            report,
            needs_integers: counter.needs_integers.get(),
            ..Counted::new(total, marginals)
        }))
    });
    case.measure.scores.is_none().then_some(offer)
}

/// It has an estimate if the seconds `of_a_count` are known, and fall quickly with each decision.
pub(super) fn drawer<Z: Integers>(case: Case<Z>, of_a_count: Option<f64>) -> Option<Offer<Drawer>> {
    const COUNTS_PER_SAMPLE: f64 = 20.0;
    let cost = of_a_count.map_or(Cost::LastResort, |seconds| Cost::per_sample(COUNTS_PER_SAMPLE * seconds));
    let offer = Offer::new(cost, move |_, rng| {
        let (mut counter, mut samples) = (Counter::new(case, rng)?, 0.0f64);
        let drawer: Drawer = Box::new(move |rng, report| {
            samples += 1.0;
            // No sample takes more than two counts for each edge, and one more.
            counter.share_epsilon(0.3 / samples.powi(2) / (case.reduced.graph.edges() + 1) as f64);
            counter.sample(rng, report)
        });
        Ok(Some(drawer))
    });
    case.measure.scores.is_none().then_some(offer)
}
