//! A peer for counting the perfect matchings of a bipartite graph: Glynn's formula for the permanent.

use std::array::from_fn;

use poly_problems::Graph;

use crate::orders::neighbours;

/// The sum is taken modulo 2¹²⁸, which holds n!·2ⁿ⁻¹ up to this n.
const LARGEST_SIDE: usize = 28;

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

/// Counts in 2ⁿ⁻¹ steps of a Gray code. `None` unless the graph is simple and bipartite, with n ≤ 28 on each side.
pub fn count_matchings(graph: &Graph) -> Option<u128> {
    let rows = biadjacency(graph)?;
    let side = rows.len();
    let mut sums: Row =
        from_fn(|column| if column < side { rows.iter().map(|row| row[column]).sum() } else { 1 });
    // What the next change of each row's sign adds to the sums.
    let mut changes: Vec<Row> = rows.iter().map(|row| row.map(|entry| -2 * entry)).collect();
    let mut total = product(&sums);
    for step in 1..1u32 << (side - 1) {
        let change = &mut changes[step.trailing_zeros() as usize];
        sums = from_fn(|column| sums[column] + change[column]);
        *change = from_fn(|column| -change[column]);
        let term = product(&sums);
        total = if step % 2 == 0 { total.wrapping_add(term) } else { total.wrapping_sub(term) };
    }
    Some(total.cast_unsigned() >> (side - 1))
}
