//! Seeded graphs of small treewidth, as shuffled edge lists.

use std::collections::BTreeSet;

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::cases::shuffled;

/// A bag has this many vertices, so the treewidth is at most one less.
const BAG: u32 = 8;

/// A graph on an even number of vertices, from a balanced binary tree of bags. It has a perfect matching.
///
/// Each bag swaps two vertices of its parent for two new ones. These are joined to each other, and to each other vertex
/// of the bag by the toss of a coin.
pub fn bags(vertices: u32) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let mut edges: Vec<[u32; 2]> = (0..BAG).flat_map(|high| (0..high).map(move |low| [low, high])).collect();
    let mut bags: Vec<Vec<u32>> = vec![(0..BAG).collect()];
    for new in (BAG..vertices).step_by(2) {
        let parent = &bags[(bags.len() - 1) / 2];
        let mut bag: Vec<u32> = parent.sample(rng, BAG as usize - 2).copied().collect();
        let pairs = bag.iter().flat_map(|&old| [[old, new], [old, new + 1]]);
        edges.extend(pairs.filter(|_| rng.random_bool(0.5)));
        edges.push([new, new + 1]);
        bag.extend([new, new + 1]);
        bags.push(bag);
    }
    shuffled(vertices, edges, rng)
}

/// A graph like a power grid, on random points of a square.
///
/// Each point is joined to the nearest earlier one, and one in three also to the second nearest. So the early points
/// form a meshed backbone of long lines, and the late ones hang from it.
pub fn network(vertices: u32) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let points: Vec<[f64; 2]> = (0..vertices).map(|_| [rng.random(), rng.random()]).collect();
    let mut edges = BTreeSet::new();
    for new in 1..vertices {
        let [x, y] = points[new as usize];
        let distance = |old: u32| (points[old as usize][0] - x).hypot(points[old as usize][1] - y);
        let mut earlier: Vec<u32> = (0..new).collect();
        earlier.sort_by_cached_key(|&old| distance(old).to_bits());
        let lines = 1 + usize::from(rng.random_ratio(1, 3));
        edges.extend(earlier.into_iter().take(lines).map(|old| [old, new]));
    }
    shuffled(vertices, edges.into_iter().collect(), rng)
}
