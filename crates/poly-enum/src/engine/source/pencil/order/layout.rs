//! An order with its estimated cost, and annealing on it.
//!
//! The model was fitted to the nodes at each level of random sparse hypergraphs. It uses only operations that
//! every machine rounds alike, because shards depend on the order.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::incidence::Incidence;

/// A move takes an edge at most this far.
const REACH: usize = 16;

/// What a coordinate adds to a cut that has `decided` of its edges before it and `open` after it, in eighths
/// of a bit. A single edge on either side leaves it few states.
#[inline]
fn width(decided: usize, open: usize) -> i32 {
    const WIDTHS: [[i32; 4]; 4] = [[0; 4], [0, 7, 8, 8], [0, 8, 12, 12], [0, 9, 12, 12]];
    WIDTHS[decided.min(3)][open.min(3)]
}

#[derive(Clone)]
pub(super) struct Layout<'a> {
    incidence: &'a Incidence,
    pub(super) order: Vec<u32>,
    /// Roughly proportional to the nodes of the diagram.
    pub(super) cost: f64,
    position: Vec<u32>,
    /// For each k, the width of the cut after the first k edges.
    widths: Vec<i32>,
    /// The estimated number of subproblems at a cut of each width.
    states: Vec<f64>,
    /// A factor for each position, since a later cut of the same width has more subproblems.
    cut_weights: Vec<f64>,
}

/// `length` powers from 1 up, where `ratio` gives the factor after each.
fn powers(length: usize, ratio: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..length)
        .scan(1.0, |power, index| Some(std::mem::replace(power, *power * ratio(index as f64))))
        .collect()
}

impl<'a> Layout<'a> {
    pub(super) fn new(incidence: &'a Incidence, order: Vec<u32>) -> Self {
        let (mut position, mut decided) = (vec![0; order.len()], vec![0; incidence.edges_at.len()]);
        let mut widths = vec![0];
        for (at, &edge) in order.iter().enumerate() {
            position[edge as usize] = at as u32;
            let changes = incidence.coordinates_of[edge as usize].iter().map(|&coordinate| {
                let (before, all) =
                    (decided[coordinate as usize], incidence.edges_at[coordinate as usize].len());
                decided[coordinate as usize] += 1;
                width(before + 1, all - before - 1) - width(before, all - before)
            });
            widths.push(widths[at] + changes.sum::<i32>());
        }
        // Exponential growth, until only the comparison of huge widths is left to preserve.
        let states =
            powers(12 * decided.len() + 1, |width| if width < 512.0 { 1.0905 } else { 1.0 + 32.0 / width });
        let cut_weights = powers(order.len(), |_| 1.0 + 2.1 / order.len() as f64);
        let mut layout = Self { incidence, order, cost: 0.0, position, widths, states, cut_weights };
        layout.cost = (0..layout.order.len()).map(|cut| layout.cut_cost(cut, layout.widths[cut])).sum();
        layout
    }

    #[inline]
    fn cut_cost(&self, cut: usize, width: i32) -> f64 {
        self.states[width as usize] * self.cut_weights[cut]
    }

    /// Tries to move single edges, and accepts fewer and fewer of the moves that raise the cost.
    pub(super) fn anneal(&mut self, moves: usize, seed: u64) {
        const HEAT: f64 = 0.3;
        let (mut rng, edges) = (Xoshiro256PlusPlus::seed_from_u64(seed), self.order.len());
        for left in (0..moves).rev() {
            let bits = rng.next_u64();
            let (from, distance) = ((bits >> 32) as usize % edges, 1 + (bits >> 17) as usize % REACH);
            let to = if bits >> 16 & 1 == 0 {
                (from + distance).min(edges - 1)
            } else {
                from.saturating_sub(distance)
            };
            let (low, high, moved) = (from.min(to), from.max(to), self.moved(from, to));
            let rises = (low + 1..high + 1)
                .zip(moved)
                .map(|(cut, width)| self.cut_cost(cut, width) - self.cut_cost(cut, self.widths[cut]));
            let (rise, draw) = (rises.sum::<f64>(), f64::from(bits as u16) / 65536.0);
            if rise <= self.cost * HEAT * draw * draw * left as f64 / moves as f64 {
                self.order[low..=high].rotate_left(if from < to { 1 } else { high - low });
                (low..=high).for_each(|at| self.position[self.order[at] as usize] = at as u32);
                self.widths[low + 1..=high].copy_from_slice(&moved[..high - low]);
                self.cost += rise;
            }
        }
    }

    /// The widths of the cuts between `from` and `to`, if the edge at `from` went to `to`.
    fn moved(&self, from: usize, to: usize) -> [i32; REACH] {
        // Each new cut is a neighbouring old one with this edge on its other side.
        let (old, sign) = if from < to { (from + 2..to + 2, 1) } else { (to..from, -1) };
        let (edge, mut widths) = (self.order[from], [0; REACH]);
        widths[..old.len()].copy_from_slice(&self.widths[old.clone()]);
        for &coordinate in &self.incidence.coordinates_of[edge as usize] {
            let (edges, mut decided) = (&self.incidence.edges_at[coordinate as usize], [0; REACH]);
            for &other in edges.iter().filter(|&&other| other != edge) {
                let at = self.position[other as usize];
                for (count, offset) in decided.iter_mut().zip(0..REACH as u32) {
                    *count += u32::from(at < old.start as u32 + offset);
                }
            }
            for (sum, &before) in widths.iter_mut().zip(&decided[..old.len()]) {
                let (before, after) = (before as usize, edges.len() - 1 - before as usize);
                *sum += sign * (width(before, after + 1) - width(before + 1, after));
            }
        }
        widths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn annealing_keeps_its_books_and_untangles_a_path() {
        let coordinates_of: Vec<Vec<u32>> = (0..23).map(|edge| vec![edge, edge + 1]).collect();
        let edges_at = (0..24u32).map(|at| (at.saturating_sub(1)..=at.min(22)).collect()).collect();
        let incidence = Incidence { coordinates_of, edges_at };
        let mut layout = Layout::new(&incidence, (0..23).map(|edge| edge * 7 % 23).collect());
        let tangled = layout.cost;
        layout.anneal(5000, 0);
        let fresh = Layout::new(&incidence, layout.order.clone());
        assert_eq!((&layout.widths, &layout.position), (&fresh.widths, &fresh.position));
        assert!((layout.cost / fresh.cost - 1.0).abs() < 1e-6 && layout.cost < tangled / 100.0);
    }
}
