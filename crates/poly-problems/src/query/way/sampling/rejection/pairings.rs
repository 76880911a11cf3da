//! A random pairing of the vertices, in which each pair is kept with its weight over the largest.

use std::rc::Rc;

use poly_arith::{Integers, LeanSort};
use rand::{Rng, RngExt};

use super::{Cells, Proposer, choose_roughly, ratio};

pub(super) struct Pairings<Z: Integers> {
    z: Z,
    /// By the lower vertex and then the higher.
    cells: Rc<Cells<Z::Elem>>,
    largest: Z::Elem,
    /// By descending degree. The last ones are paired first, so most trials that fail do so early.
    vertices: Vec<usize>,
}

impl<Z: Integers> Pairings<Z> {
    /// The number of vertices must be even.
    pub(super) fn new(z: Z, count: usize, cells: Rc<Cells<Z::Elem>>) -> Self {
        let largest = cells.values().map(|cell| &cell.total).max().cloned().unwrap_or_else(|| z.one());
        let (mut degrees, mut vertices) = (vec![0; count], Vec::from_iter(0..count));
        cells.keys().flatten().for_each(|&end| degrees[end] += 1);
        vertices.lean_sort_by_key(|&vertex| std::cmp::Reverse(degrees[vertex]));
        Self { z, cells, largest, vertices }
    }

    fn total(&self, one: usize, other: usize) -> Option<&Z::Elem> {
        Some(&self.cells.get(&[one.min(other), one.max(other)])?.total)
    }
}

impl<Z: Integers> Proposer for Pairings<Z> {
    fn trial(&self, rng: &mut dyn Rng) -> Option<Vec<[usize; 2]>> {
        let (mut free, mut pairs) = (self.vertices.clone(), Vec::new());
        while let Some(one) = free.pop() {
            let other = free.remove(rng.random_range(0..free.len()));
            let total = self.total(one, other)?;
            if *total != self.largest && self.z.random_below(&self.largest, rng)? >= *total {
                return None;
            }
            pairs.push([one.min(other), one.max(other)]);
        }
        Some(pairs)
    }

    fn forced_trial(&self, rng: &mut dyn Rng) -> f64 {
        let (mut free, mut chance) = (self.vertices.clone(), 1.0);
        while let Some(one) = free.pop() {
            let kept = |&other: &usize| {
                self.total(one, other).map_or(0.0, |total| ratio(&self.z, total, &self.largest))
            };
            let shares: Vec<f64> = free.iter().map(kept).collect();
            let Some(index) = choose_roughly(&shares, rng) else { return 0.0 };
            chance *= shares.iter().sum::<f64>() / free.len() as f64;
            free.remove(index);
        }
        chance
    }

    fn seconds(&self) -> f64 {
        1e-7 + 1e-8 * self.vertices.len() as f64
    }
}
