//! Perfect matchings and cycle covers of dense graphs. A trial builds one pair after another, and may be rejected at each.

mod assignments;
mod pairings;

use std::rc::Rc;

use foldhash::HashMap;
use poly_arith::Integers;
use rand::rngs::StdRng;
use rand::{Rng, RngExt, SeedableRng};
use smallvec::SmallVec;

use super::{choose, is_ordinary};
use crate::query::way::offer::{Case, Cost, Drawer, Drawn, Offer};

/// Proposes sets of cells, each in proportion to the product of their totals.
trait Proposer {
    /// There is no result if the trial is rejected.
    fn trial(&self, rng: &mut dyn Rng) -> Option<Vec<[usize; 2]>>;

    /// Goes through a trial that is never rejected, and returns the chance that it would not have been. The mean of that is
    /// the chance of success.
    fn forced_trial(&self, rng: &mut dyn Rng) -> f64;

    /// Roughly the time of a trial.
    fn seconds(&self) -> f64;
}

/// The edges between two vertices, or a row and a column.
struct Cell<E> {
    edges: SmallVec<[u32; 2]>,
    total: E,
}

type Cells<E> = HashMap<[usize; 2], Cell<E>>;

fn cells<Z: Integers>(case: Case<Z>, entries: impl Iterator<Item = (usize, [usize; 2])>) -> Cells<Z::Elem> {
    let (z, mut cells) = (&case.z, Cells::default());
    for (edge, place) in entries {
        let cell = cells.entry(place).or_insert_with(|| Cell { edges: SmallVec::new(), total: z.zero() });
        cell.edges.push(edge as u32);
        cell.total = z.add(&cell.total, &case.measure.weight(z, edge as u32));
    }
    cells
}

/// A positive number over one that is no smaller. It is never zero, and at most a few roundings too low.
fn ratio<Z: Integers>(z: &Z, part: &Z::Elem, whole: &Z::Elem) -> f64 {
    let leading = |number: &Z::Elem| {
        let shift = z.bits(number).saturating_sub(62);
        (z.to_i64(&z.shift_right(number, shift as usize)).expect("it has 62 bits") as f64, shift as f64)
    };
    let [(above, above_shift), (below, below_shift)] = [part, whole].map(leading);
    (above / below * (above_shift - below_shift).exp2()).clamp(1e-100, 1.0)
}

/// An index with a chance in proportion to its share, for an estimate.
fn choose_roughly(shares: &[f64], rng: &mut dyn Rng) -> Option<usize> {
    let mut rank = rng.random::<f64>() * shares.iter().sum::<f64>();
    shares.iter().position(|&share| {
        rank -= share;
        rank < 0.0
    })
}

pub(in crate::query::way) fn offer<Z: Integers>(case: Case<Z>) -> Option<Offer<Drawer>> {
    const FORCED_TRIALS: usize = 6;
    /// The share of all pairs of vertices that must have an edge.
    const LEAST_DENSITY: f64 = 0.02;
    let (z, definition, graph) = (case.z, case.reduced.definition(), &case.reduced.graph);
    if !is_ordinary(case) || (graph.edges() as f64) < LEAST_DENSITY * (graph.vertices() as f64).powi(2) {
        return None;
    }
    let (cells, proposer): (_, Box<dyn Proposer>) = match definition.assignment(graph) {
        Some(assignment) => {
            let cells = Rc::new(cells(case, assignment.entries()));
            (cells.clone(), Box::new(assignments::Assignments::new(z, assignment.order, cells)))
        }
        None => {
            let pairs = definition.pairs(graph)?;
            let places =
                pairs.all_ends().map(|ends| [ends[0].min(ends[1]) as usize, ends[0].max(ends[1]) as usize]);
            let cells = Rc::new(cells(case, places.enumerate().filter(|(_, [low, high])| low != high)));
            (cells.clone(), Box::new(pairings::Pairings::new(z, pairs.vertices(), cells)))
        }
    };
    // The plan depends on the graph alone.
    let rng = &mut StdRng::seed_from_u64(0);
    let success = (0..FORCED_TRIALS).map(|_| proposer.forced_trial(rng)).sum::<f64>() / FORCED_TRIALS as f64;
    let seconds = Some(proposer.seconds() / success).filter(|seconds| seconds.is_finite())?;
    Some(Offer::new(Cost::per_sample(seconds), move |_, _| {
        let drawer: Drawer = Box::new(move |rng, _| {
            loop {
                case.options.progress.proceed()?;
                let Some(places) = proposer.trial(rng) else { continue };
                let edge_of = |place| {
                    let Cell { edges, total } = &cells[place];
                    edges[choose(&z, total, edges.iter().map(|&edge| case.measure.weight(&z, edge)), rng)]
                };
                return Ok(Drawn::Solution(places.iter().map(edge_of).collect()));
            }
        });
        Ok(Some(drawer))
    }))
}
