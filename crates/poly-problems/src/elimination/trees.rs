//! Draws trees by putting the eliminated vertices back, from the last to the first. It takes no subtraction.
//!
//! Eliminating a vertex k adds W[i][k]·Q[k][j] to each arc from i to j. So an arc of the smaller graph stands for an edge, or for
//! a way through one eliminated vertex, and which one is drawn by those weights. When k comes back, the arcs through it end at
//! k. Its own parent is drawn by Q[k] among the vertices that are then not below it.

use poly_enum::engine::Progress;
use rand::Rng;

use super::factors::Factors;
use super::{Entry, Pivots, Plan};
use crate::Error;
use crate::float::{Float, choose};

/// All vertices go by their positions.
pub(crate) struct TreeSampler {
    /// For each vertex, the entries of its row of the matrix, with their columns ascending.
    edges: Vec<Vec<Entry>>,
    /// For each vertex i, the earlier ones k with W[i][k], ascending.
    earlier: Vec<Vec<(u32, Float)>>,
    /// For each vertex k, the later ones j with Q[k][j], ascending.
    later: Vec<Vec<(u32, Float)>>,
}

/// What an arc of a smaller graph stands for.
#[derive(Clone, Copy)]
enum Origin {
    Edge { owner: u32 },
    Through { vertex: u32 },
}

impl TreeSampler {
    /// For the entries of `Pivots::RowSums`. There is none if they have no tree.
    pub(crate) fn new(
        plan: &Plan,
        entries: impl Iterator<Item = Entry>,
        progress: &Progress,
    ) -> Result<Option<Self>, Error> {
        let mut factors = Factors::<Float>::new(plan, Pivots::RowSums);
        let mut edges = vec![Vec::new(); plan.vertices()];
        for entry in entries {
            factors.add(&entry, entry.value);
            let [row, column] = [entry.row, entry.column].map(|vertex| plan.positions[vertex as usize]);
            edges[row as usize].push(Entry { row, column, ..entry });
        }
        edges.iter_mut().for_each(|edges| edges.sort_by_key(|entry| entry.column));
        if !factors.eliminate(progress)? {
            return Ok(None);
        }
        let (mut earlier, mut later) = (vec![Vec::new(); plan.vertices()], vec![Vec::new(); plan.vertices()]);
        for (front, stored) in plan.fronts.iter().zip(factors.stored) {
            for pivot in 0..front.pivots {
                for other in pivot + 1..front.order() {
                    let (k, j) = (front.position(pivot), front.position(other));
                    let unless_zero = |vertex: u32, offset: usize| {
                        (!stored[offset].is_zero()).then(|| (vertex, stored[offset]))
                    };
                    earlier[j as usize].extend(unless_zero(k, front.offset(other, pivot)));
                    later[k as usize].extend(unless_zero(j, front.offset(pivot, other)));
                }
            }
        }
        Ok(Some(Self { edges, earlier, later }))
    }

    /// The owners of the entries of one tree.
    pub(crate) fn sample(&self, rng: &mut dyn Rng) -> Vec<u32> {
        let root = self.edges.len() as u32 - 1;
        let mut tree =
            Tree { parents: vec![root; self.edges.len()], answers: vec![(root, false); self.edges.len()] };
        // For each vertex, those whose arcs go through it.
        let mut children = vec![Vec::new(); self.edges.len()];
        let mut owners = Vec::with_capacity(self.edges.len());
        for vertex in (0..root).rev() {
            let own_children: Vec<u32> = std::mem::take(&mut children[vertex as usize]);
            own_children.iter().for_each(|&child| tree.parents[child as usize] = vertex);
            let is_open =
                |&(other, _): &(u32, Float)| own_children.is_empty() || !tree.is_below(other, vertex);
            let open: Vec<_> = self.later[vertex as usize].iter().copied().filter(is_open).collect();
            tree.parents[vertex as usize] = choose(&open, rng);
            for child in own_children.into_iter().chain([vertex]) {
                match self.origin(child, tree.parents[child as usize], rng) {
                    Origin::Edge { owner } => owners.push(owner),
                    Origin::Through { vertex } => children[vertex as usize].push(child),
                }
            }
        }
        owners
    }

    fn origin(&self, child: u32, parent: u32, rng: &mut dyn Rng) -> Origin {
        let edges = &self.edges[child as usize];
        let parallel = edges[edges.partition_point(|entry| entry.column < parent)..]
            .iter()
            .take_while(|entry| entry.column == parent);
        let through = self.earlier[child as usize]
            .iter()
            .take_while(|&&(vertex, _)| vertex < parent)
            .filter_map(|&(vertex, weight)| {
                let onwards = &self.later[vertex as usize];
                let index = onwards.binary_search_by_key(&parent, |&(other, _)| other).ok()?;
                Some((Origin::Through { vertex }, weight * onwards[index].1))
            });
        let direct = parallel.map(|entry| (Origin::Edge { owner: entry.owner }, entry.value));
        choose(&direct.chain(through).collect::<Vec<_>>(), rng)
    }
}

/// On the vertices that are back. The root is the last.
struct Tree {
    parents: Vec<u32>,
    /// For each vertex, the last one that it was asked to be below, with the answer.
    answers: Vec<(u32, bool)>,
}

impl Tree {
    fn is_below(&mut self, start: u32, top: u32) -> bool {
        self.answers[top as usize] = (top, true);
        *self.answers.last_mut().expect("there is a root") = (top, false);
        let upwards = |&vertex: &u32| Some(self.parents[vertex as usize]);
        let known = std::iter::successors(Some(start), upwards)
            .find(|&vertex| self.answers[vertex as usize].0 == top);
        let answer = self.answers[known.expect("the way ends at the root or the top") as usize];
        let mut vertex = start;
        while std::mem::replace(&mut self.answers[vertex as usize], answer).0 != top {
            vertex = self.parents[vertex as usize];
        }
        answer.1
    }
}
