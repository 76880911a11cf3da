//! Vertex orders for the baselines and peers, whose speed depends on the order far more than ours does.

use std::collections::HashSet;

use poly_problems::Graph;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// A way to number the vertices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Few vertices at a time are next to the numbered ones, by a beam search.
    Narrow,
    /// By distance from a vertex at the rim of the graph.
    BreadthFirst,
    /// Each vertex has the fewest edges that touch no earlier vertex.
    MinimumDegree,
    /// The vertices and edges stay as they are.
    File,
}

impl Order {
    /// Every order.
    pub const ALL: [Self; 4] = [Self::Narrow, Self::BreadthFirst, Self::MinimumDegree, Self::File];

    /// How the order is named in a table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Narrow => "narrow",
            Self::BreadthFirst => "breadth-first",
            Self::MinimumDegree => "minimum-degree",
            Self::File => "file",
        }
    }

    /// The same graph with its vertices renumbered, and its edges sorted by their earliest ends.
    pub fn apply(self, graph: &Graph) -> Graph {
        let vertices = match self {
            Self::Narrow => narrow(&neighbours(graph)),
            Self::BreadthFirst => breadth_first(&neighbours(graph)),
            Self::MinimumDegree => minimum_degree(graph),
            Self::File => (0..graph.vertices()).collect(),
        };
        let mut rank = vec![0; vertices.len()];
        for (position, vertex) in (0..).zip(vertices) {
            rank[vertex] = position;
        }
        let mut edges: Vec<Vec<u32>> =
            edges(graph).map(|ends| ends.iter().map(|&end| rank[end as usize]).collect()).collect();
        if self != Self::File {
            edges.sort_by_cached_key(|ends| {
                let mut ascending = ends.clone();
                ascending.sort_unstable();
                ascending
            });
        }
        let count = rank.len() as u32;
        match graph.arity() {
            2 => Graph::from_edges(count, edges.iter().map(|ends| [ends[0], ends[1]])),
            _ => Graph::from_edges(count, edges.iter().map(|ends| [ends[0], ends[1], ends[2]])),
        }
        .expect("every rank is a vertex")
    }
}

fn edges(graph: &Graph) -> impl Iterator<Item = &[u32]> {
    (0..graph.edges() as u32).map(|edge| graph.ends(edge))
}

/// For each vertex, the other ends of its edges, ascending. Parallel edges repeat a neighbour.
pub(crate) fn neighbours(graph: &Graph) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); graph.vertices()];
    for ends in edges(graph) {
        for &end in ends {
            let others = ends.iter().filter(|&&other| other != end);
            neighbours[end as usize].extend(others.map(|&other| other as usize));
        }
    }
    neighbours.iter_mut().for_each(|list| list.sort_unstable());
    neighbours
}

fn breadth_first(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..neighbours.len()).collect();
    // Each sweep starts where the last one ended, which leads to the rim.
    for _ in 0..3 {
        let mut seen = vec![false; neighbours.len()];
        for start in std::mem::take(&mut order).into_iter().rev() {
            let mut next = order.len();
            if !std::mem::replace(&mut seen[start], true) {
                order.push(start);
            }
            while let Some(&vertex) = order.get(next) {
                let others = neighbours[vertex].iter();
                order.extend(others.filter(|&&other| !std::mem::replace(&mut seen[other], true)));
                next += 1;
            }
        }
    }
    order
}

fn minimum_degree(graph: &Graph) -> Vec<usize> {
    let mut live_edges: Vec<&[u32]> = edges(graph).collect();
    let mut left: Vec<usize> = (0..graph.vertices()).collect();
    let mut order = Vec::new();
    loop {
        let mut degrees = vec![0; graph.vertices()];
        live_edges.iter().copied().flatten().for_each(|&end| degrees[end as usize] += 1);
        let Some(index) = (0..left.len()).min_by_key(|&index| degrees[left[index]]) else { return order };
        let vertex = left.remove(index);
        live_edges.retain(|ends| !ends.contains(&(vertex as u32)));
        order.push(vertex);
    }
}

/// The beginning of an order, in the beam search.
#[derive(Clone)]
struct Prefix {
    order: Vec<usize>,
    /// The vertices outside `order` that have a neighbour in it.
    frontier: Vec<usize>,
    /// Whether each vertex is in `order` or `frontier`.
    reached: Vec<bool>,
    /// The sum of 2^|frontier| so far, which estimates the states of a frontier method.
    cost: f64,
    /// Identifies the set of vertices in `order`.
    hash: u64,
}

impl Prefix {
    fn width_after(&self, vertex: usize, neighbours: &[usize]) -> usize {
        let new = neighbours.iter().filter(|&&other| !self.reached[other]).count();
        self.frontier.len() + new - usize::from(self.reached[vertex])
    }

    fn extended(&self, vertex: usize, neighbours: &[usize], hash: u64) -> Self {
        let mut next = Self { hash, ..self.clone() };
        next.order.push(vertex);
        next.reached[vertex] = true;
        next.frontier.retain(|&other| other != vertex);
        next.frontier
            .extend(neighbours.iter().filter(|&&other| !std::mem::replace(&mut next.reached[other], true)));
        next.cost += (next.frontier.len() as f64).exp2();
        next
    }
}

fn narrow(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let count = neighbours.len();
    let beam_width = (40_000_000 / (count * count + 1)).clamp(1, 2000);
    let mut rng = StdRng::seed_from_u64(0);
    let keys: Vec<u64> = (0..count).map(|_| rng.random()).collect();
    let mut beam = vec![Prefix {
        order: Vec::new(),
        frontier: Vec::new(),
        reached: vec![false; count],
        cost: 0.0,
        hash: 0,
    }];
    for _ in 0..count {
        // The beam is sorted by cost, so ties in width go to the cheaper prefix.
        let mut steps = Vec::new();
        for (index, prefix) in beam.iter().enumerate() {
            let step = |vertex: usize| (prefix.width_after(vertex, &neighbours[vertex]), index, vertex);
            if prefix.frontier.is_empty() {
                steps.extend((0..count).filter(|&vertex| !prefix.reached[vertex]).map(step));
            } else {
                steps.extend(prefix.frontier.iter().copied().map(step));
            }
        }
        steps.sort_by_key(|&(width, ..)| width);
        let mut seen = HashSet::new();
        let distinct = steps.into_iter().filter_map(|(_, index, vertex)| {
            let hash = beam[index].hash ^ keys[vertex];
            seen.insert(hash).then(|| beam[index].extended(vertex, &neighbours[vertex], hash))
        });
        beam = distinct.take(beam_width).collect();
        beam.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    }
    beam.swap_remove(0).order
}
