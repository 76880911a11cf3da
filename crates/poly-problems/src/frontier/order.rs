//! Orders of the vertices with a small frontier, which is the vertices that are next to an earlier one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_graph::adjacency::Adjacency;

use super::{beam, positions};

/// How the number of states grows with the frontier.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    /// The factor for each further vertex.
    pub(super) base: f64,
    /// Whether each earlier vertex changes at most one vertex of the frontier.
    is_matching: bool,
    /// For each estimated state. It allows for the estimate being too high.
    pub(super) seconds_per_state: f64,
}

impl Growth {
    pub(super) const SUBSETS: Self = Self { base: 2.0, is_matching: true, seconds_per_state: 3e-9 };
    pub(super) const DEGREES: Self = Self { base: 3.0, is_matching: false, seconds_per_state: 5e-9 };
    pub(super) const PARTITIONS: Self = Self { base: 2.5, is_matching: false, seconds_per_state: 2e-8 };

    /// The states of a frontier that `earlier` vertices are next to. Parity rules out half of them.
    fn states(self, frontier: usize, earlier: usize) -> f64 {
        if !self.is_matching || earlier >= frontier || frontier > 64 {
            return self.base.powi(frontier.min(500) as i32) / 2.0;
        }
        let binomials = (1..=earlier).scan(1.0, |binomial, size| {
            *binomial *= (frontier + 1 - size) as f64 / size as f64;
            Some(*binomial)
        });
        (1.0 + binomials.sum::<f64>()) / 2.0
    }

    /// The states of all layers.
    fn of_order(self, adjacency: &Adjacency, order: &[u32]) -> f64 {
        let positions = positions(order);
        let (mut joining, mut finishing) = (vec![0; order.len()], vec![0; order.len()]);
        for (&own, vertex) in positions.iter().zip(0..) {
            let near = adjacency.of(vertex).iter().map(|link| positions[link.to as usize]);
            joining[near.clone().fold(own, u32::min) as usize] += 1;
            finishing[near.fold(own, u32::max) as usize] += 1;
        }
        let (mut frontier, mut earlier, mut total) = (0, 0, 0.0);
        for (joining, finishing) in joining.into_iter().zip(finishing) {
            frontier = frontier + joining - 1;
            earlier = earlier + 1 - finishing;
            total += self.states(frontier, earlier);
        }
        total
    }
}

/// The best order found for a graph without parallel links, and its estimated states. Ever wider beam searches are
/// tried while they are cheap beside the count.
pub(super) fn search(adjacency: &Adjacency, growth: Growth, rival_seconds: f64) -> (Vec<u32>, f64) {
    /// The part of the count's time that the next search may take.
    const SHARE: f64 = 0.25;
    let rated = |order: Vec<u32>| {
        let states = growth.of_order(adjacency, &order);
        (order, states)
    };
    let better = |a: (Vec<u32>, f64), b: (Vec<u32>, f64)| if b.1 < a.1 { b } else { a };
    let layered = from_the_rim(adjacency);
    let [level, deep] =
        [false, true].map(|prefers_recent| rated(greedy(adjacency, &layered, prefers_recent)));
    let mut best = [level, deep, rated(by_subtrees(adjacency))].into_iter().fold(rated(layered), better);
    for width in beam::WIDTHS {
        let seconds = rival_seconds.min(best.1 * growth.seconds_per_state);
        if beam::seconds(adjacency, width).is_none_or(|needed| needed > SHARE * seconds) {
            break;
        }
        best = better(best, rated(beam::search(adjacency, growth.base, width)));
    }
    best
}

/// Breadth first. Each sweep starts where the one before ended, which leads to the rim.
fn from_the_rim(adjacency: &Adjacency) -> Vec<u32> {
    (0..3).fold((0..adjacency.vertices() as u32).collect(), |order: Vec<u32>, _| {
        adjacency.breadth_first(&[], order.into_iter().rev()).into_iter().map(|(vertex, _)| vertex).collect()
    })
}

/// Each vertex after its subtrees in a depth-first search, of which the largest goes first. On a tree, the frontier then
/// has at most about log₂ n vertices.
fn by_subtrees(adjacency: &Adjacency) -> Vec<u32> {
    let vertices = adjacency.vertices();
    let (positions, parents) = adjacency.depth_first(0..vertices as u32);
    let mut sizes = vec![1; vertices];
    for (position, &parent) in
        parents.iter().enumerate().rev().filter(|&(position, &parent)| position != parent as usize)
    {
        sizes[parent as usize] += sizes[position];
    }
    let mut by_size: Vec<u32> = (0..vertices as u32).collect();
    by_size.sort_by_key(|&vertex| Reverse(sizes[positions[vertex as usize] as usize]));
    // The first position within each subtree that is not yet given out, and the same for the whole order.
    let (mut free, mut free_for_roots, mut order) = (vec![0; vertices], 0, vec![0; vertices]);
    for vertex in by_size {
        let position = positions[vertex as usize] as usize;
        let parent = parents[position] as usize;
        let above = if parent == position { &mut free_for_roots } else { &mut free[parent] };
        let first = std::mem::replace(above, *above + sizes[position]);
        free[position] = first;
        order[first + sizes[position] - 1] = vertex;
    }
    order
}

/// Takes the vertex that widens the frontier least: one of the frontier, one that has all its neighbours there, or one
/// next to a hub there.
/// Among equals, the recent ones suit a tree and the old ones a strip. An empty frontier restarts from `starts`.
fn greedy(adjacency: &Adjacency, starts: &[u32], prefers_recent: bool) -> Vec<u32> {
    const HUB_DEGREE: usize = 12;
    let mut unreached: Vec<i64> =
        (0..starts.len() as u32).map(|vertex| adjacency.of(vertex).len() as i64).collect();
    let (mut is_reached, mut is_taken) = (vec![false; starts.len()], vec![false; starts.len()]);
    let (mut order, mut starts, mut queue) = (Vec::new(), starts.iter().copied(), BinaryHeap::new());
    // A vertex is queued again whenever it gets better, so its first turn is its true one.
    while let Some(vertex) = queue.pop().map(|Reverse((_, _, vertex))| vertex).or_else(|| starts.next()) {
        if std::mem::replace(&mut is_taken[vertex as usize], true) {
            continue;
        }
        order.push(vertex);
        let age = if prefers_recent { -(order.len() as i64) } else { order.len() as i64 };
        for new in adjacency.of(vertex).iter().map(|link| link.to).chain([vertex]) {
            if std::mem::replace(&mut is_reached[new as usize], true) {
                continue;
            }
            adjacency.of(new).iter().for_each(|link| unreached[link.to as usize] -= 1);
            let is_hub = adjacency.of(new).len() > HUB_DEGREE;
            for changed in adjacency.of(new).iter().map(|link| link.to as usize).chain([new as usize]) {
                if !is_taken[changed] && (is_reached[changed] || unreached[changed] == 0 || is_hub) {
                    queue.push(Reverse((
                        unreached[changed] - i64::from(is_reached[changed]),
                        age,
                        changed as u32,
                    )));
                }
            }
        }
    }
    order
}
