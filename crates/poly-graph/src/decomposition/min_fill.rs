//! Eliminates the vertex whose neighbours lack the fewest edges among themselves, and adds those edges.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::adjacency::Adjacency;

struct Elimination {
    /// They may still list vertices that are gone.
    neighbours: Vec<Vec<u32>>,
    edges: HashSet<u64>,
    is_gone: Vec<bool>,
    degrees: Vec<u32>,
    /// For each vertex, the edges among its neighbours.
    triangles: Vec<u64>,
    /// The vertices whose fill may have changed since they were queued.
    changed: Vec<u32>,
}

/// The order for a graph without parallel links, unless all vertices that are left have more than `most_neighbours`,
/// which is below 256. The `seed` breaks ties.
pub(super) fn order(adjacency: &Adjacency, most_neighbours: usize, seed: u64) -> Option<Vec<u32>> {
    let vertices = adjacency.vertices();
    if adjacency.arcs().count() > 2 * most_neighbours * vertices {
        return None;
    }
    let rng = &mut StdRng::seed_from_u64(seed);
    let lots: Vec<u8> = (0..vertices).map(|_| rng.random()).collect();
    let mut graph = Elimination::new(adjacency);
    // The fill, the degree, the lot and the vertex in one word. A vertex with too many neighbours has to wait.
    let priority = |graph: &Elimination, vertex: u32| {
        let (degree, lot) = (u64::from(graph.degrees[vertex as usize]), u64::from(lots[vertex as usize]));
        let is_ready = degree <= most_neighbours as u64 && !graph.is_gone[vertex as usize];
        is_ready.then(|| Reverse(graph.fill(vertex) << 48 | degree << 40 | lot << 32 | u64::from(vertex)))
    };
    let mut queued: Vec<_> = (0..vertices as u32).map(|vertex| priority(&graph, vertex)).collect();
    let mut queue: BinaryHeap<_> = queued.iter().copied().flatten().collect();
    let mut order = Vec::with_capacity(vertices);
    while let Some(entry) = queue.pop() {
        let vertex = entry.0 as u32;
        if queued[vertex as usize].take_if(|latest| *latest == entry).is_none() {
            continue;
        }
        order.push(vertex);
        graph.eliminate(vertex);
        for &other in &graph.changed {
            let latest = priority(&graph, other);
            if std::mem::replace(&mut queued[other as usize], latest) != latest {
                queue.extend(latest);
            }
        }
    }
    (order.len() == vertices).then_some(order)
}

impl Elimination {
    fn new(adjacency: &Adjacency) -> Self {
        let vertices = adjacency.vertices();
        let mut graph = Self {
            neighbours: (0..vertices as u32)
                .map(|vertex| Vec::with_capacity(adjacency.of(vertex).len()))
                .collect(),
            edges: HashSet::default(),
            is_gone: vec![false; vertices],
            degrees: vec![0; vertices],
            triangles: vec![0; vertices],
            changed: Vec::new(),
        };
        for (one, other, _) in adjacency.arcs().filter(|(one, other, _)| one < other) {
            graph.link(one, other);
            graph.changed.clear();
        }
        graph
    }

    fn fill(&self, vertex: u32) -> u64 {
        let degree = u64::from(self.degrees[vertex as usize]);
        degree * degree.saturating_sub(1) / 2 - self.triangles[vertex as usize]
    }

    /// Adds an edge, unless it is there.
    fn link(&mut self, one: u32, other: u32) {
        let pair = |a: u32, b: u32| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        if !self.edges.insert(pair(one, other)) {
            return;
        }
        let is_shorter = self.degrees[one as usize] < self.degrees[other as usize];
        let (short, long) = if is_shorter { (one, other) } else { (other, one) };
        self.neighbours[short as usize].retain(|&third| !self.is_gone[third as usize]);
        for &third in
            self.neighbours[short as usize].iter().filter(|&&third| self.edges.contains(&pair(third, long)))
        {
            [one, other, third].into_iter().for_each(|corner| self.triangles[corner as usize] += 1);
            self.changed.push(third);
        }
        for (from, to) in [(one, other), (other, one)] {
            self.neighbours[from as usize].push(to);
            self.degrees[from as usize] += 1;
        }
    }

    fn eliminate(&mut self, vertex: u32) {
        let bag: Vec<u32> = self.neighbours[vertex as usize]
            .iter()
            .copied()
            .filter(|&other| !self.is_gone[other as usize])
            .collect();
        self.changed.clone_from(&bag);
        if self.fill(vertex) > 0 {
            for (index, &one) in bag.iter().enumerate() {
                bag[..index].iter().for_each(|&other| self.link(one, other));
            }
        }
        self.is_gone[vertex as usize] = true;
        for &other in &bag {
            self.degrees[other as usize] -= 1;
            self.triangles[other as usize] -= bag.len() as u64 - 1;
        }
    }
}
