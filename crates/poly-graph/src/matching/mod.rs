//! One largest matching: greedily by least degree, and then by Edmonds's search for augmenting paths.

mod listing;

use std::collections::VecDeque;

pub use listing::for_each_largest;

use crate::adjacency::{Adjacency, Link};

pub const NONE: u32 = u32::MAX;

/// The mate of each vertex, or `NONE`.
pub fn largest(adjacency: &Adjacency) -> Vec<u32> {
    finished_search(adjacency).mates
}

/// Whether some largest matching leaves each vertex out. By Gallai and Edmonds, those are the even vertices of the searches
/// that fail.
pub fn missable(adjacency: &Adjacency) -> Vec<bool> {
    finished_search(adjacency).is_missable
}

fn finished_search(adjacency: &Adjacency) -> Search<'_> {
    let vertices = adjacency.vertices();
    let mut search = Search {
        adjacency,
        mates: greedy(adjacency),
        is_missable: vec![false; vertices],
        is_banned: Vec::new(),
        parities: vec![Parity::Unreached; vertices],
        previous: vec![NONE; vertices],
        bases: (0..vertices as u32).collect(),
        visits: vec![0; vertices],
        clock: 0,
        queue: VecDeque::new(),
        reached: Vec::new(),
    };
    for root in 0..vertices as u32 {
        if search.mates[root as usize] == NONE {
            search.augment_from(root);
        }
    }
    search
}

/// Matches a vertex with the fewest free neighbours to its neighbour with the fewest, again and again.
fn greedy(adjacency: &Adjacency) -> Vec<u32> {
    /// Higher degrees are not told apart.
    const BUCKETS: usize = 16;
    let mut mates = vec![NONE; adjacency.vertices()];
    let mut degrees: Vec<usize> = (0..mates.len() as u32).map(|vertex| adjacency.of(vertex).len()).collect();
    let mut by_degree: [Vec<u32>; BUCKETS] = Default::default();
    degrees.iter().zip(0..).for_each(|(&degree, vertex)| by_degree[degree.min(BUCKETS - 1)].push(vertex));
    while let Some(vertex) = by_degree[1..].iter_mut().find_map(Vec::pop) {
        if mates[vertex as usize] != NONE || degrees[vertex as usize] == 0 {
            continue;
        }
        let free =
            adjacency.of(vertex).iter().map(|link| link.to).filter(|&other| mates[other as usize] == NONE);
        let Some(mate) = free.min_by_key(|&other| degrees[other as usize]) else { continue };
        (mates[vertex as usize], mates[mate as usize]) = (mate, vertex);
        for link in adjacency.of(vertex).iter().chain(adjacency.of(mate)) {
            degrees[link.to as usize] -= 1;
            if mates[link.to as usize] == NONE && degrees[link.to as usize] < BUCKETS - 1 {
                by_degree[degrees[link.to as usize]].push(link.to);
            }
        }
    }
    mates
}

/// Of the length of a vertex's alternating path to the root.
#[derive(Clone, Copy, PartialEq)]
enum Parity {
    Unreached,
    Even,
    Odd,
    /// In the tree of a failed search, or in a pair that is kept. No path leads through it.
    Spent,
}

struct Search<'a> {
    adjacency: &'a Adjacency,
    mates: Vec<u32>,
    is_missable: Vec<bool>,
    /// By edge. It may be empty.
    is_banned: Vec<bool>,
    parities: Vec<Parity>,
    /// The vertex from which an unmatched edge leads here.
    previous: Vec<u32>,
    /// A forest whose roots are the bases of the blossoms.
    bases: Vec<u32>,
    /// The `clock` at which `common_base` last passed each vertex.
    visits: Vec<u64>,
    clock: u64,
    queue: VecDeque<u32>,
    reached: Vec<u32>,
}

impl Search<'_> {
    fn augment_from(&mut self, root: u32) {
        if let Some(end) = self.find_free_vertex(root) {
            self.augment_to(end, |_, _| ());
            return self.end_search(Parity::Unreached);
        }
        for &vertex in &self.reached {
            self.is_missable[vertex as usize] = self.parities[vertex as usize] == Parity::Even;
        }
        self.end_search(Parity::Spent);
    }

    /// Exchanges the edges on the path that has been found, and tells `changed` each vertex with its old mate.
    fn augment_to(&mut self, end: u32, mut changed: impl FnMut(u32, u32)) {
        let mut odd = end;
        while odd != NONE {
            let even = self.previous[odd as usize];
            changed(odd, std::mem::replace(&mut self.mates[odd as usize], even));
            odd = std::mem::replace(&mut self.mates[even as usize], odd);
            changed(even, odd);
        }
    }

    /// Leaves all vertices that were reached with this parity.
    fn end_search(&mut self, parity: Parity) {
        self.queue.clear();
        for vertex in self.reached.drain(..) {
            self.parities[vertex as usize] = parity;
            self.bases[vertex as usize] = vertex;
        }
    }

    fn find_free_vertex(&mut self, root: u32) -> Option<u32> {
        self.reach(root, Parity::Even);
        while let Some(vertex) = self.queue.pop_front() {
            for &Link { to: other, edge } in self.adjacency.of(vertex) {
                let parity = self.parities[other as usize];
                match parity {
                    _ if self.is_banned.get(edge as usize) == Some(&true) => {}
                    Parity::Unreached => {
                        self.previous[other as usize] = vertex;
                        self.reach(other, Parity::Odd);
                        match self.mates[other as usize] {
                            NONE => return Some(other),
                            mate => self.reach(mate, Parity::Even),
                        }
                    }
                    Parity::Even if self.base(vertex) != self.base(other) => {
                        let base = self.common_base(vertex, other);
                        self.shrink(vertex, other, base);
                        self.shrink(other, vertex, base);
                    }
                    _ => {}
                }
            }
        }
        None
    }

    fn reach(&mut self, vertex: u32, parity: Parity) {
        self.parities[vertex as usize] = parity;
        self.reached.push(vertex);
        self.queue.extend((parity == Parity::Even).then_some(vertex));
    }

    fn base(&mut self, mut vertex: u32) -> u32 {
        while self.bases[vertex as usize] != vertex {
            self.bases[vertex as usize] = self.bases[self.bases[vertex as usize] as usize];
            vertex = self.bases[vertex as usize];
        }
        vertex
    }

    /// Where the paths from two even vertices to the root meet. They advance by turns.
    fn common_base(&mut self, mut one: u32, mut other: u32) -> u32 {
        self.clock += 1;
        loop {
            if one != NONE {
                let base = self.base(one);
                if std::mem::replace(&mut self.visits[base as usize], self.clock) == self.clock {
                    return base;
                }
                one = self.previous.get(self.mates[base as usize] as usize).copied().unwrap_or(NONE);
            }
            std::mem::swap(&mut one, &mut other);
        }
    }

    /// Takes the path from `vertex` down to `base` into the blossom, which is closed by the edge to `across`.
    fn shrink(&mut self, mut vertex: u32, mut across: u32, base: u32) {
        let mut path = Vec::new();
        while self.base(vertex) != base {
            self.previous[vertex as usize] = across;
            across = self.mates[vertex as usize];
            if self.parities[across as usize] == Parity::Odd {
                self.reach(across, Parity::Even);
            }
            path.extend([vertex, across]);
            vertex = self.previous[across as usize];
        }
        path.into_iter().for_each(|member| self.bases[member as usize] = base);
    }
}
