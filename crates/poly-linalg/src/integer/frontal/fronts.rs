//! The pattern of an elimination with its pivots on the diagonal.

use std::ops::Range;

/// A dense square matrix, stored by rows, whose first indices are eliminated.
pub(super) struct Front {
    pub(super) size: usize,
    pub(super) pivots: usize,
    entries: Range<usize>,
    children: Range<usize>,
    rest: Range<usize>,
}

/// Each front comes after its children. Of a symmetric or skew matrix, only the upper triangle is used.
pub(super) struct Fronts {
    pub(super) all: Vec<Front>,
    pub(super) is_symmetric: bool,
    /// Where an entry of the matrix stands in its front, and which one it is.
    entries: Vec<(usize, u32)>,
    children: Vec<u32>,
    /// The indices of each front that are not eliminated: as positions in the order, and then in the parent.
    rests: Vec<u32>,
}

impl Fronts {
    /// With `is_relaxed`, a front takes further pivots at the price of a few zeros.
    pub(super) fn new(order: &[u32], cells: &[[u32; 2]], is_symmetric: bool, is_relaxed: bool) -> Self {
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&index, position)| positions[index as usize] = position);
        let permuted = cells.iter().map(|cell| cell.map(|index| positions[index as usize])).zip(0..);
        let mut permuted: Vec<([u32; 2], u32)> =
            permuted.filter(|([row, column], _)| !is_symmetric || row <= column).collect();
        let pivot_of = |([row, column], _): &([u32; 2], u32)| *row.min(column) as usize;
        permuted.sort_unstable_by_key(pivot_of);

        let mut fronts = Self {
            all: Vec::new(),
            is_symmetric,
            entries: Vec::new(),
            children: Vec::new(),
            rests: Vec::new(),
        };
        // The fronts whose rest begins with each pivot.
        let mut waiting: Vec<Vec<u32>> = vec![Vec::new(); order.len()];
        let (mut pivot, mut indices, mut wanted) = (0, Vec::<u32>::new(), Vec::<u32>::new());
        while pivot < order.len() {
            let (first_pivot, first_entry, first_child) =
                (pivot, fronts.entries.len(), fronts.children.len());
            let mut entries = first_entry..first_entry;
            indices.clear();
            loop {
                let own = permuted[entries.end..].iter().take_while(|entry| pivot_of(entry) == pivot);
                wanted.clone_from(&indices);
                wanted.push(pivot as u32);
                wanted.extend(own.clone().flat_map(|(cell, _)| cell));
                wanted.extend(
                    waiting[pivot].iter().flat_map(|&child| fronts.rest_of(&fronts.all[child as usize])),
                );
                wanted.sort_unstable();
                wanted.dedup();
                let zeros = (wanted.len() - indices.len()) * (pivot - first_pivot);
                if zeros > if is_relaxed { indices.len() } else { 0 } {
                    break;
                }
                std::mem::swap(&mut indices, &mut wanted);
                entries.end += own.count();
                fronts.children.extend(std::mem::take(&mut waiting[pivot]));
                pivot += 1;
                if indices.get(pivot - first_pivot) != Some(&(pivot as u32)) {
                    break;
                }
            }

            let (size, pivots) = (indices.len(), pivot - first_pivot);
            let local = |position: u32| indices.partition_point(|&index| index < position);
            let own = permuted[entries.clone()].iter();
            fronts
                .entries
                .extend(own.map(|&([row, column], entry)| (local(row) * size + local(column), entry)));
            for &child in &fronts.children[first_child..] {
                let rest = &mut fronts.rests[fronts.all[child as usize].rest.clone()];
                rest.iter_mut().for_each(|position| *position = local(*position) as u32);
            }
            if let Some(&next) = indices.get(pivots) {
                waiting[next as usize].push(fronts.all.len() as u32);
            }
            let (children, rest) =
                (first_child..fronts.children.len(), fronts.rests.len()..fronts.rests.len() + size - pivots);
            fronts.rests.extend(&indices[pivots..]);
            fronts.all.push(Front { size, pivots, entries, children, rest });
        }
        fronts
    }

    /// Each entry of the matrix that a front takes in: its slot there, and its index.
    pub(super) fn entries_of(&self, front: &Front) -> &[(usize, u32)] {
        &self.entries[front.entries.clone()]
    }

    pub(super) fn children_of(&self, front: &Front) -> &[u32] {
        &self.children[front.children.clone()]
    }

    fn rest_of(&self, front: &Front) -> &[u32] {
        &self.rests[front.rest.clone()]
    }

    /// The columns of a row that are in use, from `first` on.
    #[inline]
    pub(super) fn columns(&self, front: &Front, row: usize, first: usize) -> Range<usize> {
        (if self.is_symmetric { row } else { first })..front.size
    }

    /// The slot of the entry of `row` in the column of an earlier pivot.
    #[inline]
    pub(super) fn below_pivot(&self, front: &Front, row: usize, pivot: usize) -> usize {
        if self.is_symmetric { pivot * front.size + row } else { row * front.size + pivot }
    }

    /// Calls `visit` on each slot of what is left of `child`, with the slot in its parent, which has `size` rows.
    #[inline]
    pub(super) fn each_left_over(&self, child: &Front, size: usize, mut visit: impl FnMut(usize, usize)) {
        let rest = self.rest_of(child);
        for (row, &target) in (child.pivots..).zip(rest) {
            let columns = self.columns(child, row, child.pivots);
            for (column, &other) in columns.clone().zip(&rest[columns.start - child.pivots..]) {
                visit(row * child.size + column, target as usize * size + other as usize);
            }
        }
    }
}
