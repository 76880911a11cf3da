//! Where the pivots stand, and in which order they are taken.

use poly_arith::LeanSort;

const NONE: u32 = u32::MAX;

/// Where the cells of each first coordinate begin in a sorted list, and where the last ones end.
fn starts(order: usize, cells: &[[u32; 2]]) -> Vec<usize> {
    let mut starts = vec![0; order + 1];
    cells.iter().for_each(|cell| starts[cell[0] as usize + 1] += 1);
    (0..order).for_each(|index| starts[index + 1] += starts[index]);
    starts
}

/// A row for each column such that all these cells are filled, if there is one. The diagonal is kept where it can be.
pub(super) fn row_of_each_column(order: usize, cells: &[[u32; 2]]) -> Option<Vec<u32>> {
    let starts = starts(order, cells);
    let (mut rows, mut columns) = (vec![NONE; order], vec![NONE; order]);
    for &[index, _] in cells.iter().filter(|[row, column]| row == column) {
        (rows[index as usize], columns[index as usize]) = (index, index);
    }
    // For each column, the latest search that reached it, and from which row.
    let (mut reached, mut queue) = (vec![(NONE, NONE); order], Vec::new());
    for start in 0..order as u32 {
        if columns[start as usize] != NONE {
            continue;
        }
        queue.clear();
        queue.push(start);
        let mut next = 0;
        let mut column = 'search: loop {
            let row = *queue.get(next)? as usize;
            next += 1;
            for &[_, column] in &cells[starts[row]..starts[row + 1]] {
                if reached[column as usize].0 != start {
                    reached[column as usize] = (start, row as u32);
                    match rows[column as usize] {
                        NONE => break 'search column,
                        owner => queue.push(owner),
                    }
                }
            }
        };
        while column != NONE {
            let row = reached[column as usize].1;
            rows[column as usize] = row;
            column = std::mem::replace(&mut columns[row as usize], column);
        }
    }
    Some(rows)
}

/// The approximate minimum-degree order.
pub(super) fn least_degree(order: usize, cells: &[[u32; 2]]) -> Option<Vec<u32>> {
    let mut sorted = cells.to_vec();
    sorted.sort_unstable();
    let others: Vec<usize> = sorted.iter().map(|cell| cell[1] as usize).collect();
    let (indices, ..) = amd::order(order, &starts(order, &sorted), &others, &amd::Control::default()).ok()?;
    Some(indices.into_iter().map(|index| index as u32).collect())
}

/// An order in rounds, each of which takes a good part of the indices, no two of them neighbours. The parts that are
/// eliminated then grow evenly, as in a product tree. There is none unless the degrees stay small.
pub(super) fn thin(order: usize, cells: &[[u32; 2]]) -> Option<Vec<u32>> {
    const MAX_DEGREE: usize = 10;
    /// Each round must take one in this many of the indices that are left.
    const LEAST_SHARE: usize = 64;
    let mut links: Vec<[u32; 2]> =
        cells.iter().filter(|[a, b]| a != b).flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    // The indices that are left. The links name them by their positions here.
    let (mut left, mut taken) = ((0..order as u32).collect::<Vec<_>>(), Vec::with_capacity(order));
    while !left.is_empty() {
        links.sort_unstable();
        links.dedup();
        let starts = starts(left.len(), &links);
        let near = |index: usize| links[starts[index]..starts[index + 1]].iter().map(|link| link[1] as usize);
        let mut by_degree: Vec<usize> = (0..left.len()).collect();
        by_degree.lean_sort_by_key(|&index| near(index).len());
        let highest = near(by_degree[left.len() / 4]).len().min(MAX_DEGREE);
        let (mut is_taken, mut fill, before) = (vec![false; left.len()], Vec::new(), taken.len());
        for index in by_degree.into_iter().take_while(|&index| near(index).len() <= highest) {
            if !near(index).any(|other| is_taken[other]) {
                is_taken[index] = true;
                taken.push(left[index]);
                fill.extend(
                    near(index).flat_map(|a| {
                        near(index).filter(move |&b| a != b).map(move |b| [a as u32, b as u32])
                    }),
                );
            }
        }
        if (taken.len() - before) * LEAST_SHARE < left.len() {
            return None;
        }
        let (mut positions, mut kept) = (vec![NONE; left.len()], Vec::new());
        for index in (0..left.len()).filter(|&index| !is_taken[index]) {
            positions[index] = kept.len() as u32;
            kept.push(left[index]);
        }
        let renamed = links.into_iter().chain(fill).map(|link| link.map(|end| positions[end as usize]));
        links = renamed.filter(|link| !link.contains(&NONE)).collect();
        left = kept;
    }
    Some(taken)
}
