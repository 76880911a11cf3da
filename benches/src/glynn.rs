//! A peer for counting the perfect matchings of a bipartite graph: Glynn's formula for the permanent.

use std::array::from_fn;

use poly_problems::Graph;

use crate::orders::neighbours;

/// The sum is taken modulo 2¹²⁸, which holds n!·2ⁿ⁻¹ up to this n.
const LARGEST_SIDE: usize = 28;

/// The choices of signs for this many rows fill the bits of a word.
const BLOCK_ROWS: usize = 6;

type Row = [i16; 32];

/// The biadjacency matrix, if the graph is simple and bipartite with equal sides that are small enough.
fn biadjacency(graph: &Graph) -> Option<Vec<Row>> {
    let neighbours = neighbours(graph);
    let mut is_row = vec![None; neighbours.len()];
    for start in 0..neighbours.len() {
        let mut stack = vec![(start, is_row[start].unwrap_or(true))];
        while let Some((vertex, side)) = stack.pop() {
            match is_row[vertex].replace(side) {
                None => stack.extend(neighbours[vertex].iter().map(|&other| (other, !side))),
                Some(known) if known != side => return None,
                Some(_) => {}
            }
        }
    }
    let (rows, columns): (Vec<_>, Vec<_>) =
        (0..neighbours.len()).partition(|&vertex| is_row[vertex] == Some(true));
    let is_simple = neighbours.iter().all(|others| others.is_sorted_by(|one, next| one < next));
    if !is_simple || rows.len() != columns.len() || !(1..=LARGEST_SIDE).contains(&rows.len()) {
        return None;
    }
    let entry =
        |row: usize, index: usize| columns.get(index).is_some_and(|column| neighbours[row].contains(column));
    Some(rows.iter().map(|&row| from_fn(|index| entry(row, index).into())).collect())
}

/// Multiplies in pairs, each round in the narrowest type that holds it, so that the first rounds vectorise.
fn product(sums: &Row) -> i128 {
    let twos: [i16; 16] = from_fn(|i| sums[i] * sums[i + 16]);
    let fours: [i32; 8] = from_fn(|i| i32::from(twos[i]) * i32::from(twos[i + 8]));
    let eights: [i64; 4] = from_fn(|i| i64::from(fours[i]) * i64::from(fours[i + 4]));
    let halves: [i128; 2] = from_fn(|i| i128::from(eights[i]) * i128::from(eights[i + 2]));
    halves[0].wrapping_mul(halves[1])
}

fn add(one: &Row, other: &Row) -> Row {
    from_fn(|column| one[column] + other[column])
}

/// The sum of `rows` under each choice of signs. A bit of the index negates its row.
fn signed_sums(rows: &[Row]) -> Vec<Row> {
    rows.iter().fold(vec![[0; 32]], |sums, row| {
        let signed = [*row, row.map(|entry| -entry)];
        signed.iter().flat_map(|row| sums.iter().map(|sum| add(sum, row))).collect()
    })
}

/// For each column, and each sum of the other rows by [`slot`], a bit for each of `block` that cancels that sum.
fn cancelling(block: &[Row], side: usize) -> Vec<[u64; 64]> {
    let mut masks = vec![[0; 64]; side];
    for (index, sums) in block.iter().enumerate() {
        for (column, &sum) in masks.iter_mut().zip(sums) {
            column[slot(-sum)] |= 1 << index;
        }
    }
    masks
}

/// Different sums of up to [`LARGEST_SIDE`] signs have different slots.
fn slot(sum: i16) -> usize {
    usize::from(sum.cast_unsigned() % 64)
}

/// Counts by 2ⁿ⁻¹ choices of signs. `None` unless the graph is simple and bipartite, with n ≤ 28 on each side.
///
/// A column with an even number of ones often sums to zero, so most products vanish. One pass over the columns finds
/// those among all choices for the first rows, and only the others are multiplied out.
pub fn count_matchings(graph: &Graph) -> Option<u128> {
    let rows = biadjacency(graph)?;
    let side = rows.len();
    let (first_rows, other_rows) = rows.split_at(BLOCK_ROWS.min(side - 1));
    let block = signed_sums(first_rows);
    let cancelling = cancelling(&block, side);
    let whole_block = u64::MAX >> (64 - block.len());
    let padding: Row = from_fn(|column| (column >= side).into());
    let mut sums = other_rows.iter().fold(padding, |sums, row| add(&sums, row));
    // What the next change of each row's sign adds to the sums, in the order of a Gray code.
    let mut changes: Vec<Row> = other_rows.iter().map(|row| row.map(|entry| -2 * entry)).collect();
    let mut total = 0i128;
    for step in 1..=1u32 << (other_rows.len() - 1) {
        let vanishing = cancelling.iter().zip(sums).fold(0, |mask, (column, sum)| mask | column[slot(sum)]);
        let mut left = whole_block & !vanishing;
        while left != 0 {
            let index = left.trailing_zeros();
            left &= left - 1;
            let term = product(&add(&sums, &block[index as usize]));
            let is_positive = (step + index.count_ones()) % 2 == 1;
            total = total.wrapping_add(if is_positive { term } else { term.wrapping_neg() });
        }
        let change = &mut changes[step.trailing_zeros() as usize];
        sums = add(&sums, change);
        *change = change.map(|entry| -entry);
    }
    Some(total.cast_unsigned() >> (side - 1))
}
