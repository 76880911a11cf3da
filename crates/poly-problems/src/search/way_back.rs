//! The vertices from which a growing path can still get back to its first one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use poly_graph::adjacency::{Adjacency, Link};

use crate::cost::Cost;

pub(super) struct WayBack {
    backwards: Adjacency,
    is_on_path: Vec<bool>,
    sets: Sets,
}

enum Sets {
    /// For a graph whose sets of vertices fit a word. Only usable edges give predecessors.
    Words {
        predecessors: Box<[u64; 64]>,
        on_path: u64,
    },
    Lists {
        is_reached: Vec<bool>,
        reached: Vec<u32>,
    },
}

/// What a search backwards is asked.
pub(super) struct Wanted<F> {
    pub(super) home: u32,
    /// The most edges from the end of a branch to `home`.
    pub(super) edges: usize,
    /// Whether it goes on once all branches are reached.
    pub(super) counts_all: bool,
    pub(super) is_usable: F,
}

impl WayBack {
    pub(super) fn new(backwards: Adjacency, vertices: usize) -> Self {
        let sets = match vertices {
            ..=64 => Sets::Words { predecessors: Box::new([0; 64]), on_path: 0 },
            _ => Sets::Lists { is_reached: vec![false; vertices], reached: Vec::new() },
        };
        Self { backwards, is_on_path: vec![false; vertices], sets }
    }

    /// It must be called whenever other edges become usable.
    pub(super) fn restart(&mut self, is_usable: impl Fn(u32) -> bool) {
        let Sets::Words { predecessors, .. } = &mut self.sets else { return };
        for (set, vertex) in predecessors[..self.is_on_path.len()].iter_mut().zip(0..) {
            let usable = self.backwards.of(vertex).iter().filter(|link| is_usable(link.edge));
            *set = usable.fold(0, |set, link| set | 1 << link.to);
        }
    }

    #[inline]
    pub(super) fn is_on_path(&self, vertex: u32) -> bool {
        self.is_on_path[vertex as usize]
    }

    #[inline]
    pub(super) fn set_on_path(&mut self, vertex: u32, is_on_path: bool) {
        self.is_on_path[vertex as usize] = is_on_path;
        if let Sets::Words { on_path, .. } = &mut self.sets {
            *on_path = *on_path & !(1 << vertex) | u64::from(is_on_path) << vertex;
        }
    }

    /// The least cost of one of the `branches` with a way from there to `home`, by Dijkstra's algorithm.
    pub(super) fn cheapest<C: Cost>(
        &self,
        branches: &[Link],
        home: u32,
        is_usable: impl Fn(u32) -> bool,
        cost: impl Fn(u32) -> C,
    ) -> Option<C> {
        let mut distances = vec![C::inf(); self.is_on_path.len()];
        let (mut queue, mut least) = (BinaryHeap::from([Reverse((C::ZERO, home))]), C::inf());
        while let Some(Reverse((distance, vertex))) = queue.pop().filter(|next| next.0.0 < least) {
            if distance > distances[vertex as usize] {
                continue;
            }
            let arriving = branches.iter().filter(|link| link.to == vertex);
            least = arriving.fold(least, |least, link| least.min(distance + cost(link.edge)));
            for link in self
                .backwards
                .of(vertex)
                .iter()
                .filter(|link| !self.is_on_path(link.to) && is_usable(link.edge))
            {
                let further = distance + cost(link.edge);
                if further < distances[link.to as usize] {
                    distances[link.to as usize] = further;
                    queue.push(Reverse((further, link.to)));
                }
            }
        }
        (least < C::inf()).then_some(least)
    }

    /// Moves the branches that lead back to the front. Returns their number, and that of the vertices reached.
    #[inline]
    pub(super) fn sift(
        &mut self,
        branches: &mut [Link],
        wanted: Wanted<impl Fn(u32) -> bool>,
    ) -> (usize, usize) {
        let Wanted { home, edges, counts_all, is_usable } = wanted;
        match &mut self.sets {
            Sets::Words { predecessors, on_path } => {
                let sought = if counts_all {
                    u64::MAX
                } else {
                    branches.iter().fold(0, |set, link| set | 1 << link.to)
                };
                let (mut reached, mut ring, mut left) = (1u64 << home, 1u64 << home, edges);
                while ring != 0 && left > 0 && sought & !reached != 0 {
                    let mut around = 0;
                    while ring != 0 {
                        around |= predecessors[ring.trailing_zeros() as usize];
                        ring &= ring - 1;
                    }
                    ring = around & !*on_path & !reached;
                    (reached, left) = (reached | ring, left - 1);
                }
                (to_front(branches, |vertex| reached >> vertex & 1 == 1), reached.count_ones() as usize)
            }
            Sets::Lists { is_reached, reached } => {
                is_reached[home as usize] = true;
                reached.push(home);
                let (mut next, mut ring_end, mut left, mut found) = (0, 1, edges, 0);
                while left > 0 && next < reached.len() && (counts_all || found < branches.len()) {
                    for link in self.backwards.of(reached[next]) {
                        let to = link.to as usize;
                        if !is_reached[to] && !self.is_on_path[to] && is_usable(link.edge) {
                            is_reached[to] = true;
                            reached.push(link.to);
                        }
                    }
                    found += branches[found..].iter().take_while(|link| is_reached[link.to as usize]).count();
                    next += 1;
                    if next == ring_end {
                        (ring_end, left) = (reached.len(), left - 1);
                    }
                }
                let counts = (to_front(branches, |vertex| is_reached[vertex as usize]), reached.len());
                reached.drain(..).for_each(|vertex| is_reached[vertex as usize] = false);
                counts
            }
        }
    }
}

/// Keeps the order of the branches whose ends are reached, and returns their number.
#[inline]
fn to_front(branches: &mut [Link], is_reached: impl Fn(u32) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..branches.len() {
        branches[kept] = branches[index];
        kept += usize::from(is_reached(branches[kept].to));
    }
    kept
}
