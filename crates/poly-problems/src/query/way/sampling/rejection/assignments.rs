//! Permutations in proportion to their weights, after Huber and Law.
//!
//! For entries from 0 to 1 and row sums rᵢ, the permanent is at most U = Π h(rᵢ)/e. Giving a column to a row leaves a smaller
//! matrix, and the bounds of those, each times its entry, add up to at most U. So they can serve as chances, with the rest for
//! rejection. In a dense matrix U is only polynomially too large.
//!
//! The chances are computed in floats, and rounded up to multiples of 2⁻⁶⁰. A last test in integers takes back what the
//! roundings have added, so the result is exact.

use std::f64::consts::E;
use std::rc::Rc;

use poly_arith::Integers;
use rand::{Rng, RngExt};

use super::{Cells, Proposer, choose_roughly, ratio};

const UNITS: f64 = (1u64 << 60) as f64;
/// Each chance is lowered by this part, which is far more than the error of the floats.
const MARGIN: f64 = 1e-9;

pub(super) struct Assignments<Z: Integers> {
    z: Z,
    /// By row and column.
    cells: Rc<Cells<Z::Elem>>,
    /// The largest total of each row, which its entries are divided by.
    largest: Vec<Z::Elem>,
    /// For each column, the entry of each row.
    columns: Vec<Vec<f64>>,
    sums: Vec<f64>,
}

/// A row that has no column yet.
#[derive(Clone, Copy)]
struct Row {
    index: usize,
    /// Over the columns that are left, and h of that.
    sum: f64,
    bound: f64,
}

fn h(sum: f64) -> f64 {
    if sum >= 1.0 { sum + 0.5 * sum.ln() + E - 1.0 } else { 1.0 + (E - 1.0) * sum }
}

impl<Z: Integers> Assignments<Z> {
    pub(super) fn new(z: Z, order: usize, cells: Rc<Cells<Z::Elem>>) -> Self {
        let mut largest = vec![z.zero(); order];
        for (&[row, _], cell) in cells.iter() {
            if cell.total > largest[row] {
                largest[row] = cell.total.clone();
            }
        }
        let mut columns = vec![vec![0.0; order]; order];
        cells
            .iter()
            .for_each(|(&[row, column], cell)| columns[column][row] = ratio(&z, &cell.total, &largest[row]));
        let sums = (0..order).map(|row| columns.iter().map(|column| column[row]).sum()).collect();
        Self { z, cells, largest, columns, sums }
    }

    fn all_rows(&self) -> Vec<Row> {
        self.sums.iter().enumerate().map(|(index, &sum)| Row { index, sum, bound: h(sum) }).collect()
    }

    /// Takes a column out of the rows, and returns the chance of each to get it.
    fn chances(rows: &mut [Row], column: &[f64]) -> Vec<f64> {
        let mut shrinking = E * (1.0 - MARGIN);
        for row in rows.iter_mut().filter(|row| column[row.index] > 0.0) {
            row.sum = (row.sum - column[row.index]).max(0.0);
            let before = std::mem::replace(&mut row.bound, h(row.sum));
            shrinking *= row.bound / before;
        }
        let chance = |row: &Row| match column[row.index] {
            0.0 => 0.0,
            entry => (entry * shrinking / row.bound).max(f64::MIN_POSITIVE),
        };
        rows.iter().map(chance).collect()
    }
}

impl<Z: Integers> Proposer for Assignments<Z> {
    fn trial(&self, rng: &mut dyn Rng) -> Option<Vec<[usize; 2]>> {
        let (z, mut rows) = (&self.z, self.all_rows());
        let (mut places, mut chances) = (Vec::new(), Vec::new());
        for (index, column) in self.columns.iter().enumerate() {
            let units: Vec<u64> = Self::chances(&mut rows, column)
                .iter()
                .map(|chance| (chance * UNITS).ceil() as u64)
                .collect();
            debug_assert!(units.iter().sum::<u64>() <= 1 << 60);
            let mut rank = rng.random::<u64>() >> 4;
            let position =
                units.iter().position(|&own| rank.checked_sub(own).map(|rest| rank = rest).is_none())?;
            places.push([rows.swap_remove(position).index, index]);
            chances.push(units[position]);
        }
        // The chances so far come to a little more than the weight times a constant, which is about 1/U.
        let (mut wanted, mut proposed) = (z.one(), z.one());
        for (place @ &[row, _], chance) in places.iter().zip(chances) {
            let constant = (UNITS * E * (1.0 - 2.0 * MARGIN) / h(self.sums[row])) as u128;
            wanted = z.mul(&wanted, &z.mul(&z.natural(constant), &self.cells[place].total));
            proposed = z.mul(&proposed, &z.mul(&z.natural(chance.into()), &self.largest[row]));
        }
        debug_assert!(wanted <= proposed);
        (z.random_below(&proposed, rng)? < wanted).then_some(places)
    }

    fn forced_trial(&self, rng: &mut dyn Rng) -> f64 {
        let (mut rows, mut chance) = (self.all_rows(), 1.0);
        for column in &self.columns {
            let chances = Self::chances(&mut rows, column);
            let Some(position) = choose_roughly(&chances, rng) else { return 0.0 };
            chance *= chances.iter().sum::<f64>();
            rows.swap_remove(position);
        }
        chance
    }

    fn seconds(&self) -> f64 {
        1e-6 + 5e-9 * (self.sums.len() as f64).powi(2)
    }
}
