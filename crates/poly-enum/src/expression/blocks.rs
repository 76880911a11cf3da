//! The block-triangular form of a square matrix, from where its zeros are.

/// Rows of a matrix, each with the column that is on its diagonal.
pub(super) type Block = Vec<(usize, usize)>;

/// The diagonal blocks, given the columns in which each row is not zero. There are none if every term of the determinant
/// is zero.
///
/// A perfect matching fills the diagonal. A row then leads to the rows whose diagonal columns it has, and the blocks are
/// the strongly connected components.
pub(super) fn diagonal_blocks(supports: &[Vec<usize>]) -> Option<Vec<Block>> {
    let order = supports.len();
    let row_of_column = perfect_matching(supports)?;
    let mut column_of_row = vec![0; order];
    let mut predecessors = vec![Vec::new(); order];
    let mut successors = vec![Vec::new(); order];
    for (row, support) in supports.iter().enumerate() {
        for &column in support {
            successors[row].push(row_of_column[column]);
            predecessors[row_of_column[column]].push(row);
        }
    }
    row_of_column.iter().enumerate().for_each(|(column, &row)| column_of_row[row] = column);

    // Kosaraju's algorithm.
    let mut is_seen = vec![false; order];
    let finished: Vec<usize> =
        (0..order).flat_map(|row| newly_reached(&successors, row, &mut is_seen)).collect();
    is_seen.fill(false);
    let components = finished.iter().rev().map(|&row| newly_reached(&predecessors, row, &mut is_seen));
    let block = |mut rows: Vec<usize>| {
        rows.sort_unstable();
        rows.into_iter().map(|row| (row, column_of_row[row])).collect()
    };
    Some(components.filter(|rows| !rows.is_empty()).map(block).collect())
}

/// The vertices that a depth-first search from `start` sees first, in the order in which it leaves them.
fn newly_reached(arcs: &[Vec<usize>], start: usize, is_seen: &mut [bool]) -> Vec<usize> {
    let (mut left, mut path) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut is_seen[start], true) {
        path.push((start, arcs[start].iter()));
    }
    while let Some((vertex, untried)) = path.last_mut() {
        match untried.find(|&&next| !is_seen[next]) {
            Some(&next) => {
                is_seen[next] = true;
                path.push((next, arcs[next].iter()));
            }
            None => {
                left.push(*vertex);
                path.pop();
            }
        }
    }
    left
}

/// The row of each column, by a breadth-first search for an augmenting path from each row in turn.
fn perfect_matching(supports: &[Vec<usize>]) -> Option<Vec<usize>> {
    let order = supports.len();
    let mut row_of_column: Vec<Option<usize>> = vec![None; order];
    let mut column_of_row: Vec<Option<usize>> = vec![None; order];
    for start in 0..order {
        let mut reached_from: Vec<Option<usize>> = vec![None; order];
        let mut rows = std::collections::VecDeque::from([start]);
        let mut free = None;
        while free.is_none() {
            let row = rows.pop_front()?;
            for &column in &supports[row] {
                if reached_from[column].is_none() {
                    reached_from[column] = Some(row);
                    rows.extend(row_of_column[column]);
                    free = free.or(Some(column).filter(|_| row_of_column[column].is_none()));
                }
            }
        }
        while let Some(column) = free {
            let row = reached_from[column]?;
            row_of_column[column] = Some(row);
            free = column_of_row[row].replace(column);
        }
    }
    row_of_column.into_iter().collect()
}
