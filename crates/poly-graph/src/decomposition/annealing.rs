//! Improves a decomposition by simulated annealing. A move turns ((x, y), z) into ((x, z), y), which changes one boundary
//! and the costs of two joins. It is judged by the ratio of those costs, so one temperature suits the whole tree.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::boundary::{Boundary, degrees};
use super::model::{Meeting, Model};
use super::{Decomposition, Node};
use crate::Graph;

/// Roughly the time of one move.
const SECONDS_PER_MOVE: f64 = 1e-7;
/// A move that multiplies the cost by r is taken with the chance r^−β, for β from the first of these to the second.
const COLDNESS: [f64; 2] = [4.0, 20.0];

/// The nodes are the edges, and then the joins in no order but with the root last.
struct Tree<'a> {
    model: &'a dyn Model,
    degrees: Vec<u32>,
    edges: usize,
    /// For each join.
    sides: Vec<[u32; 2]>,
    seconds: Vec<f64>,
    /// For each node.
    boundaries: Vec<Boundary>,
    states: Vec<f64>,
    spare: Boundary,
}

/// The best tree met in about so many `seconds`. There is none if they are too few to be of use.
pub(super) fn improved(
    graph: &Graph,
    start: &Decomposition,
    model: &dyn Model,
    seconds: f64,
    seed: u64,
) -> Option<Decomposition> {
    const FEWEST_SWEEPS: usize = 16;
    /// Joins with less than this share of the mean cost are left alone.
    const NEGLIGIBLE: f64 = 1e-3;
    let sweeps = (seconds / SECONDS_PER_MOVE) as usize / start.joins.len();
    if graph.edges() < 3 || sweeps < FEWEST_SWEEPS {
        return None;
    }
    let (mut tree, rng) = (Tree::new(graph, start, model), &mut SmallRng::seed_from_u64(seed));
    let mut least: f64 = tree.seconds.iter().sum();
    let mut best = tree.sides.clone();
    for sweep in 0..sweeps {
        let coldness = COLDNESS[0] * (COLDNESS[1] / COLDNESS[0]).powf(sweep as f64 / sweeps as f64);
        let floor = NEGLIGIBLE * least / tree.sides.len() as f64;
        for join in 0..tree.sides.len() {
            if tree.seconds[join] >= floor {
                tree.try_move(join, coldness, rng);
            }
        }
        let total = tree.seconds.iter().sum();
        if total < least {
            least = total;
            best.clone_from(&tree.sides);
        }
    }
    Some(in_order(&best, tree.edges))
}

impl<'a> Tree<'a> {
    fn new(graph: &Graph, start: &Decomposition, model: &'a dyn Model) -> Self {
        let edges = graph.edges();
        let index = |node: Node| match node {
            Node::Edge(edge) => edge,
            Node::Join(join) => edges as u32 + join,
            Node::Empty => unreachable!("the graph has several edges"),
        };
        let boundaries: Vec<_> = (0..edges as u32).map(|edge| Boundary::of_edge(graph, edge)).collect();
        let mut tree = Self {
            model,
            degrees: degrees(graph),
            edges,
            sides: start.joins.iter().map(|sides| sides.map(index)).collect(),
            seconds: Vec::new(),
            states: boundaries.iter().map(|leaf| model.states(leaf.cut)).collect(),
            boundaries,
            spare: Boundary::default(),
        };
        for join in 0..tree.sides.len() {
            let sides = tree.sides[join].map(|side| side as usize);
            let mut joined = Boundary::default();
            joined.set_union(&tree.boundaries[sides[0]], &tree.boundaries[sides[1]], &tree.degrees, drop);
            let meeting = Meeting::new(sides.map(|side| tree.side(side)), joined.cut);
            tree.seconds.push(model.seconds(meeting));
            tree.states.push(model.states(joined.cut));
            tree.boundaries.push(joined);
        }
        tree
    }

    fn side(&self, node: usize) -> (super::Cut, f64) {
        (self.boundaries[node].cut, self.states[node])
    }

    /// Offers one of the up to four moves at a join.
    fn try_move(&mut self, upper: usize, coldness: f64, rng: &mut SmallRng) {
        let draw: u32 = rng.random();
        let [mut middle, mut z] = self.sides[upper].map(|side| side as usize);
        if middle < self.edges || z >= self.edges && draw & 1 == 1 {
            std::mem::swap(&mut middle, &mut z);
        }
        let Some(lower) = middle.checked_sub(self.edges) else { return };
        let [x, y] = [0, 1].map(|side| self.sides[lower][side ^ (draw >> 1 & 1) as usize] as usize);

        self.spare.set_union(&self.boundaries[x], &self.boundaries[z], &self.degrees, drop);
        let (cut, states) = (self.spare.cut, self.model.states(self.spare.cut));
        let meetings = [
            Meeting::new([self.side(x), self.side(z)], cut),
            Meeting::new([(cut, states), self.side(y)], self.boundaries[self.edges + upper].cut),
        ];
        if meetings.iter().any(|meeting| meeting.bag as usize > self.model.largest_bag()) {
            return;
        }
        let [of_lower, of_upper] = meetings.map(|meeting| self.model.seconds(meeting));
        let gain = (self.seconds[lower] + self.seconds[upper]) / (of_lower + of_upper);
        if gain >= 1.0 || (gain as f32).powf(coldness as f32) > (draw >> 8) as f32 / (1 << 24) as f32 {
            std::mem::swap(&mut self.boundaries[middle], &mut self.spare);
            self.states[middle] = states;
            (self.sides[lower], self.seconds[lower]) = ([x as u32, z as u32], of_lower);
            (self.sides[upper], self.seconds[upper]) = ([middle as u32, y as u32], of_upper);
        }
    }
}

/// The same joins, each after those of its sides.
fn in_order(sides: &[[u32; 2]], edges: usize) -> Decomposition {
    let (mut parents_first, mut pending) = (Vec::new(), vec![sides.len() - 1]);
    while let Some(join) = pending.pop() {
        parents_first.push(join);
        pending.extend(sides[join].iter().filter_map(|&side| (side as usize).checked_sub(edges)));
    }
    let mut numbers = vec![0; sides.len()];
    parents_first.iter().rev().zip(0..).for_each(|(&join, number)| numbers[join] = number);
    let node = |side: u32| {
        (side as usize).checked_sub(edges).map_or(Node::Edge(side), |join| Node::Join(numbers[join]))
    };
    Decomposition { joins: parents_first.iter().rev().map(|&join| sides[join].map(node)).collect() }
}
