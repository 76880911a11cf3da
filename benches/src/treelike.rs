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
    shuffled(vertices, edges_of_bags(vertices, rng), rng)
}

/// The same with each edge between two new vertices as two opposite arcs, and each other one as an arc in either direction.
pub fn bags_of_arcs(vertices: u32) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let mut arcs = Vec::new();
    for [old, new] in edges_of_bags(vertices, rng) {
        let both = [[old, new], [new, old]];
        arcs.extend(if old / 2 == new / 2 { &both[..] } else { &both[rng.random_range(0..2)..][..1] });
    }
    shuffled(vertices, arcs, rng)
}

/// A hypergraph on one vertex more, from such a tree of bags. The two new vertices are in a triple with one of the bag, and
/// each is in another with two of the bag by the toss of a coin.
pub fn bags_of_triples(vertices: u32) -> String {
    let rng = &mut StdRng::seed_from_u64(0);
    let mut triples: Vec<[u32; 3]> = (0..BAG).step_by(2).map(|low| [low, low + 1, vertices]).collect();
    for_each_bag(vertices, rng, |old, new, rng| {
        triples.push([old[0], new, new + 1]);
        triples.extend(
            [[old[1], old[2], new], [old[3], old[4], new + 1]].into_iter().filter(|_| rng.random_bool(0.5)),
        );
    });
    shuffled(vertices + 1, triples, rng)
}

fn edges_of_bags(vertices: u32, rng: &mut StdRng) -> Vec<[u32; 2]> {
    let mut edges: Vec<[u32; 2]> = (0..BAG).flat_map(|high| (0..high).map(move |low| [low, high])).collect();
    for_each_bag(vertices, rng, |old, new, rng| {
        let pairs = old.iter().flat_map(|&old| [[old, new], [old, new + 1]]);
        edges.extend(pairs.filter(|_| rng.random_bool(0.5)));
        edges.push([new, new + 1]);
    });
    edges
}

/// Visits each bag but the first with the vertices that it keeps, and the first of its two new ones.
fn for_each_bag(vertices: u32, rng: &mut StdRng, mut visit: impl FnMut(&[u32], u32, &mut StdRng)) {
    let mut bags: Vec<Vec<u32>> = vec![(0..BAG).collect()];
    for new in (BAG..vertices).step_by(2) {
        let parent = &bags[(bags.len() - 1) / 2];
        let mut bag: Vec<u32> = parent.sample(rng, BAG as usize - 2).copied().collect();
        visit(&bag, new, rng);
        bag.extend([new, new + 1]);
        bags.push(bag);
    }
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
