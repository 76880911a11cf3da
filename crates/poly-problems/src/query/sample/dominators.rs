//! Which vertices lie on every path from the root to another, by Cooper, Harvey and Kennedy's iteration.

use crate::adjacency::Adjacency;

const NONE: u32 = u32::MAX;

pub(super) struct Dominators {
    /// Each vertex's first position in a preorder of the dominator tree, and the size of its subtree.
    spans: Vec<(u32, u32)>,
}

impl Dominators {
    /// The root must reach every vertex.
    pub(super) fn new(children: &Adjacency, root: u32) -> Self {
        let order = reverse_postorder(children, root);
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
        let reversed = children
            .arcs()
            .map(|(parent, child, edge)| (positions[child as usize], positions[parent as usize], edge));
        let parents = Adjacency::of_arcs(order.len(), reversed);

        // From here on a vertex goes by its position, so each comes after its nearest dominator.
        let mut nearest = vec![NONE; order.len()];
        nearest[0] = 0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for vertex in 1..order.len() {
                let common = |mut a: u32, mut b: u32| {
                    while a != b {
                        (a, b) = (a.min(b), nearest[a.max(b) as usize]);
                    }
                    a
                };
                let known = parents
                    .of(vertex as u32)
                    .iter()
                    .map(|link| link.to)
                    .filter(|&parent| nearest[parent as usize] != NONE);
                let found = known.reduce(common).unwrap_or(0);
                has_changed |= std::mem::replace(&mut nearest[vertex], found) != found;
            }
        }
        let mut sizes = vec![1; order.len()];
        (1..order.len()).rev().for_each(|vertex| sizes[nearest[vertex] as usize] += sizes[vertex]);
        // The next free position within each subtree.
        let (mut firsts, mut free) = (vec![0; order.len()], vec![1; order.len()]);
        for vertex in 1..order.len() {
            firsts[vertex] = free[nearest[vertex] as usize];
            free[nearest[vertex] as usize] += sizes[vertex];
            free[vertex] = firsts[vertex] + 1;
        }
        Self {
            spans: positions
                .into_iter()
                .map(|position| (firsts[position as usize], sizes[position as usize]))
                .collect(),
        }
    }

    /// Whether every path from the root to `vertex` passes `gate`.
    pub(super) fn dominates(&self, gate: u32, vertex: u32) -> bool {
        let (first, size) = self.spans[gate as usize];
        (first..first + size).contains(&self.spans[vertex as usize].0)
    }
}

fn reverse_postorder(children: &Adjacency, root: u32) -> Vec<u32> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; children.vertices()]);
    let mut path = vec![(root, children.of(root).iter())];
    is_seen[root as usize] = true;
    while let Some((vertex, links)) = path.last_mut() {
        match links.find(|link| !std::mem::replace(&mut is_seen[link.to as usize], true)) {
            Some(link) => path.push((link.to, children.of(link.to).iter())),
            None => {
                order.push(*vertex);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
