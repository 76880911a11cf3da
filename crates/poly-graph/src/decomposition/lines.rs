//! Orders of the vertices with a small frontier, which is the vertices that are next to an earlier one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::adjacency::Adjacency;

/// The most vertices that the frontier of an order has at once.
pub(super) fn widest_frontier(adjacency: &Adjacency, order: &[u32]) -> usize {
    let (mut is_reached, mut reached, mut widest) = (vec![false; order.len()], 0, 0);
    for (taken, &vertex) in order.iter().enumerate() {
        let near = adjacency.of(vertex).iter().map(|link| link.to).chain([vertex]);
        reached += near.filter(|&other| !std::mem::replace(&mut is_reached[other as usize], true)).count();
        widest = widest.max(reached - taken - 1);
    }
    widest
}

/// Breadth first. Each sweep starts where the one before ended, which leads to the rim.
pub(super) fn from_the_rim(adjacency: &Adjacency) -> Vec<u32> {
    (0..3).fold((0..adjacency.vertices() as u32).collect(), |order: Vec<u32>, _| {
        adjacency.breadth_first(&[], order.into_iter().rev()).into_iter().map(|(vertex, _)| vertex).collect()
    })
}

/// Takes the vertex that widens the frontier least: one of the frontier, one that has all its neighbours there, or one
/// next to a hub there.
/// Among equals, the recent ones suit a tree and the old ones a strip. An empty frontier restarts from `starts`.
pub(super) fn greedy(adjacency: &Adjacency, starts: &[u32], prefers_recent: bool) -> Vec<u32> {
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
