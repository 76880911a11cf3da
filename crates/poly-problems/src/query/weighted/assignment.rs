//! Lightest bipartite perfect matchings, and so cycle covers, by shortest augmenting paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::partition_search::{Optimiser, Status};
use crate::problem::Encoding;

pub(super) struct Hungarian<'a> {
    weights: &'a [i128],
    /// For each row, its edges.
    rows: Vec<Vec<u32>>,
    /// The row and the column of each edge.
    ends: Vec<[usize; 2]>,
}

impl<'a> Hungarian<'a> {
    /// The encoding's vectors are unit vectors, or a loop has an empty one.
    pub(super) fn new(encoding: &Encoding, weights: &'a [i128]) -> Self {
        let (mut rows, mut ends) = (vec![Vec::new(); encoding.dimension], vec![[0; 2]; weights.len()]);
        for (edge, pair) in encoding.pairs.iter().enumerate() {
            if let Some((row, column, _)) = Encoding::entries(pair).next() {
                rows[row].push(edge as u32);
                ends[edge] = [row, column];
            }
        }
        Self { weights, rows, ends }
    }

    /// Matches the free row `start` along a lightest path. `owner` is each column's edge, and under `prices`
    /// every matched row has its cheapest edge.
    fn augment(
        &self,
        start: usize,
        status: &[Status],
        owner: &mut [Option<u32>],
        prices: &mut [i128],
    ) -> Option<()> {
        let (mut distance, mut via) = (vec![i128::MAX; prices.len()], vec![0; prices.len()]);
        let (mut queue, mut settled, mut mate) = (BinaryHeap::new(), Vec::new(), vec![0; prices.len()]);
        let (mut row, mut offset) = (start, 0);
        let (mut column, length) = loop {
            for &edge in self.rows[row].iter().filter(|&&edge| status[edge as usize] != Status::Banned) {
                let column = self.ends[edge as usize][1];
                let reached = offset + self.weights[edge as usize] - prices[column];
                if reached < distance[column]
                    && owner[column].is_none_or(|own| status[own as usize] != Status::Forced)
                {
                    (distance[column], via[column]) = (reached, edge);
                    queue.push(Reverse((reached, column)));
                }
            }
            let Reverse((reached, column)) =
                std::iter::from_fn(|| queue.pop()).find(|entry| entry.0.0 == distance[entry.0.1])?;
            let Some(own) = owner[column] else { break (column, reached) };
            (row, offset) =
                (self.ends[own as usize][0], reached - self.weights[own as usize] + prices[column]);
            mate[row] = column;
            settled.push(column);
        };
        settled.into_iter().for_each(|column| prices[column] -= length - distance[column]);
        loop {
            owner[column] = Some(via[column]);
            match self.ends[via[column] as usize][0] {
                row if row == start => return Some(()),
                row => column = mate[row],
            }
        }
    }
}

impl Optimiser for Hungarian<'_> {
    /// The prices of the columns, with which one augmentation repairs a banned edge.
    type Hint = Vec<i128>;

    fn lightest(
        &self,
        status: &[Status],
        parent: Option<(&[u32], &Self::Hint)>,
    ) -> Option<(Vec<u32>, Self::Hint)> {
        let order = self.rows.len();
        let (mut owner, mut is_free) = (vec![None; order], vec![true; order]);
        let (edges, mut prices) =
            parent.map_or((&[][..], vec![0; order]), |(edges, prices)| (edges, prices.clone()));
        for &edge in edges.iter().filter(|&&edge| status[edge as usize] != Status::Banned) {
            let [row, column] = self.ends[edge as usize];
            (owner[column], is_free[row]) = (Some(edge), false);
        }
        (0..order)
            .filter(|&row| is_free[row])
            .try_for_each(|row| self.augment(row, status, &mut owner, &mut prices))?;
        Some((owner.into_iter().flatten().collect(), prices))
    }
}
