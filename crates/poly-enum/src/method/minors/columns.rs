//! Sets of a matrix's columns, and the order of rows that leaves the fewest of them to tell apart.

use smallvec::{SmallVec, smallvec};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Columns(SmallVec<[u64; 2]>);

impl Columns {
    /// None of so many.
    pub(super) fn none(order: usize) -> Self {
        Self(smallvec![0; order.div_ceil(64)])
    }

    pub(super) fn contains(&self, column: usize) -> bool {
        self.0[column / 64] >> (column % 64) & 1 == 1
    }

    pub(super) fn with(&self, column: usize) -> Self {
        let mut larger = self.clone();
        larger.0[column / 64] |= 1 << (column % 64);
        larger
    }

    /// The number of its columns that come before this one.
    pub(super) fn before(&self, column: usize) -> usize {
        let whole_words: u32 = self.0[..column / 64].iter().map(|word| word.count_ones()).sum();
        (whole_words + (self.0[column / 64] & ((1 << (column % 64)) - 1)).count_ones()) as usize
    }

    pub(super) fn first_missing(&self) -> usize {
        let full_words = self.0.iter().take_while(|&&word| word == u64::MAX).count();
        64 * full_words + self.0.get(full_words).map_or(0, |word| word.trailing_ones() as usize)
    }
}

/// For each of the rows in this order, the columns that no later row has. A minor that lacks one cannot be completed.
pub(super) fn closed_by(supports: &[Vec<usize>], rows: &[u32]) -> Vec<Vec<usize>> {
    let mut is_later = vec![false; supports.len()];
    let mut last_here = |&row: &u32| {
        let support = supports[row as usize].iter().copied();
        support.filter(|&column| !std::mem::replace(&mut is_later[column], true)).collect()
    };
    let mut closed: Vec<Vec<usize>> = rows.iter().rev().map(&mut last_here).collect();
    closed.reverse();
    closed
}

/// `rows`, or an order that has clearly fewer minors. That finds a band again after the matrix has been shuffled.
pub(super) fn with_few_minors(supports: &[Vec<usize>], rows: Vec<u32>) -> Vec<u32> {
    const FEW_FOR_EACH_ROW: f64 = 16.0;
    let given = minors(supports, &rows);
    if given <= FEW_FOR_EACH_ROW * rows.len() as f64 {
        return rows;
    }
    let greedy = opening_few_columns(supports, rows.clone());
    if 2.0 * minors(supports, &greedy) < given { greedy } else { rows }
}

/// A bound on the minors of all levels: each has used the closed columns, and so many of the open ones.
pub(super) fn minors(supports: &[Vec<usize>], rows: &[u32]) -> f64 {
    let mut is_opened = vec![false; supports.len()];
    let (mut opened, mut closed, mut total) = (0, 0, 0.0);
    for ((&row, closed_here), used) in rows.iter().zip(closed_by(supports, rows)).zip(1usize..) {
        opened += supports[row as usize]
            .iter()
            .filter(|&&column| !std::mem::replace(&mut is_opened[column], true))
            .count();
        closed += closed_here.len();
        let (open, chosen) = (opened - closed, used.saturating_sub(closed));
        total +=
            (0..chosen.min(open)).map(|index| (open - index) as f64 / (index + 1) as f64).product::<f64>();
    }
    total
}

/// Takes next the row with the fewest new columns, and among those the one with the most that are open.
fn opening_few_columns(supports: &[Vec<usize>], mut left: Vec<u32>) -> Vec<u32> {
    let mut rows_of_column = vec![Vec::new(); supports.len()];
    for (row, support) in supports.iter().enumerate() {
        support.iter().for_each(|&column| rows_of_column[column].push(row));
    }
    let mut new_columns: Vec<usize> = supports.iter().map(Vec::len).collect();
    let mut rows = Vec::new();
    let key = |new_columns: &[usize], row: u32| {
        let (new, all) = (new_columns[row as usize], supports[row as usize].len());
        (new == all, new, std::cmp::Reverse(all - new))
    };
    while let Some(index) = (0..left.len()).min_by_key(|&index| key(&new_columns, left[index])) {
        let row = left.remove(index);
        for &column in &supports[row as usize] {
            std::mem::take(&mut rows_of_column[column]).into_iter().for_each(|other| new_columns[other] -= 1);
        }
        rows.push(row);
    }
    rows
}
