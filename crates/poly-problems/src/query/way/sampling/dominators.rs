//! Which vertices lie on every path from the root to another, from Lengauer and Tarjan's semidominators.
//!
//! Within this file a vertex goes by its position in a depth-first order.

use poly_graph::adjacency::Adjacency;

pub(super) struct Dominators {
    /// Each vertex's position in a preorder of the dominator tree, and the size of its subtree.
    spans: Vec<(u32, u32)>,
}

impl Dominators {
    /// The root must reach every vertex.
    pub(super) fn new(children: &Adjacency, root: u32) -> Self {
        let (positions, tree_parents) = children.depth_first(std::iter::once(root));
        let position = |vertex: u32| positions[vertex as usize];
        let reversed = children.arcs().map(|(parent, child, edge)| (position(child), position(parent), edge));
        let semidominators = semidominators(&Adjacency::of_arcs(positions.len(), reversed), &tree_parents);

        // The nearest dominator is the first at or above the semidominator, among those of the tree parent.
        let mut nearest = tree_parents;
        for vertex in 1..nearest.len() {
            while nearest[vertex] > semidominators[vertex] {
                nearest[vertex] = nearest[nearest[vertex] as usize];
            }
        }
        let mut sizes = vec![1; nearest.len()];
        (1..nearest.len()).rev().for_each(|vertex| sizes[nearest[vertex] as usize] += sizes[vertex]);
        // The next free position within each subtree.
        let (mut firsts, mut free) = (vec![0; nearest.len()], vec![1; nearest.len()]);
        for vertex in 1..nearest.len() {
            firsts[vertex] = free[nearest[vertex] as usize];
            free[nearest[vertex] as usize] += sizes[vertex];
            free[vertex] = firsts[vertex] + 1;
        }
        Self {
            spans: positions
                .iter()
                .map(|&position| (firsts[position as usize], sizes[position as usize]))
                .collect(),
        }
    }

    /// Whether every path from the root to `vertex` passes `gate`.
    pub(super) fn dominates(&self, gate: u32, vertex: u32) -> bool {
        let (first, size) = self.spans[gate as usize];
        (first..first + size).contains(&self.spans[vertex as usize].0)
    }
}

/// For each vertex, the earliest that reaches it through later ones only.
fn semidominators(predecessors: &Adjacency, tree_parents: &[u32]) -> Vec<u32> {
    let mut found: Vec<u32> = (0..tree_parents.len() as u32).collect();
    // For each finished vertex: an ancestor, and the least semidominator on the way up to it.
    let (mut ancestors, mut least, mut path) = (tree_parents.to_vec(), found.clone(), Vec::new());
    for vertex in (1..found.len() as u32).rev() {
        for link in predecessors.of(vertex) {
            let mut above = link.to;
            while above > vertex && ancestors[above as usize] > vertex {
                path.push(above as usize);
                above = ancestors[above as usize];
            }
            for below in path.drain(..).rev() {
                let next = ancestors[below] as usize;
                (least[below], ancestors[below]) = (least[below].min(least[next]), ancestors[next]);
            }
            found[vertex as usize] = found[vertex as usize].min(least[link.to as usize]);
        }
        least[vertex as usize] = found[vertex as usize];
    }
    found
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_dominator_is_a_vertex_whose_removal_cuts_another_off() {
        let rng = &mut StdRng::seed_from_u64(0);
        for further in 0..300 {
            let mut arcs: Vec<_> =
                (0..further % 20).map(|_| (rng.random_range(0..12), rng.random_range(0..12), 0)).collect();
            arcs.extend((1..12).map(|vertex| (rng.random_range(0..vertex), vertex, 0)));
            let dominators = Dominators::new(&Adjacency::of_arcs(12, arcs.iter().copied()), 0);
            for gate in 1..12 {
                let without = Adjacency::of_arcs(12, arcs.iter().copied().filter(|arc| arc.1 != gate));
                let reached = without.breadth_first(&[0], std::iter::empty());
                for vertex in 0..12 {
                    assert_eq!(
                        dominators.dominates(gate, vertex),
                        reached.iter().all(|found| found.0 != vertex)
                    );
                }
            }
        }
    }
}
