//! Lightest arborescences, by Chu, Liu and Edmonds's contraction of cycles.

use super::partition_search::{Optimiser, Status};
use crate::Graph;
use crate::partition::Partition;
use crate::problem::parent_and_child;

pub(super) struct Edmonds<'a> {
    weights: &'a [i128],
    root: usize,
    vertices: usize,
    /// The parent and the child of each arc.
    arcs: Vec<(u32, u32)>,
}

impl<'a> Edmonds<'a> {
    pub(super) fn new(graph: &Graph, weights: &'a [i128], root: u32, towards: bool) -> Self {
        Self {
            weights,
            root: root as usize,
            vertices: graph.vertices(),
            arcs: graph.all_ends().map(|ends| parent_and_child(ends, towards)).collect(),
        }
    }
}

impl Optimiser for Edmonds<'_> {
    type Hint = ();

    fn lightest(&self, status: &[Status], _: Option<(&[u32], &())>) -> Option<(Vec<u32>, ())> {
        let (vertices, arcs) = (self.vertices, &self.arcs);
        // Nodes are the vertices and then the contracted cycles. Each has its entering arcs, at reduced weights.
        let (mut entering, mut is_fixed): (Vec<Vec<(i128, u32)>>, _) =
            (vec![Vec::new(); vertices], vec![false; vertices]);
        (0..arcs.len())
            .filter(|&arc| status[arc] == Status::Forced)
            .for_each(|arc| is_fixed[arcs[arc].1 as usize] = true);
        for (arc, &(_, child)) in arcs.iter().enumerate() {
            if status[arc] == if is_fixed[child as usize] { Status::Forced } else { Status::Free } {
                entering[child as usize].push((self.weights[arc], arc as u32));
            }
        }
        let (mut merged, mut within) = (Partition::new(2 * vertices), vec![usize::MAX; 2 * vertices]);
        let (mut chosen, mut visit) = (vec![None; 2 * vertices], vec![usize::MAX; 2 * vertices]);
        *visit.get_mut(self.root)? = vertices;
        for start in 0..vertices {
            let (mut node, mut path) = (merged.find(start as u32) as usize, Vec::new());
            // Follow lightest entering arcs backwards, until a node that the root already reaches.
            while visit[node] == usize::MAX {
                visit[node] = start;
                path.push(node);
                entering[node].retain(|entry| merged.find(arcs[entry.1 as usize].0) as usize != node);
                let (least, arc) = *entering[node].iter().min()?;
                entering[node].iter_mut().for_each(|entry| entry.0 -= least);
                chosen[node] = Some(arc);
                node = merged.find(arcs[arc as usize].0) as usize;
                if visit[node] == start {
                    let (cycle, mut gathered) = (entering.len(), Vec::new());
                    for member in path.split_off(path.iter().rposition(|&member| member == node)?) {
                        gathered.append(&mut entering[member]);
                        merged.attach(member as u32, cycle as u32);
                        within[member] = cycle;
                    }
                    entering.push(gathered);
                    node = cycle;
                }
            }
        }
        // From the outside in, an arc into a cycle replaces the choice of every node that it enters.
        let mut edges = Vec::with_capacity(vertices);
        for node in (0..entering.len()).rev() {
            let Some(arc) = chosen[node] else { continue };
            edges.push(arc);
            let mut inner = arcs[arc as usize].1 as usize;
            while inner != node {
                (chosen[inner], inner) = (None, within[inner]);
            }
        }
        Some((edges, ()))
    }
}
