//! All largest matchings, with no matrix.
//!
//! The matchings other than a known one, with free pairs e₁ … eₖ, fall into k groups: the i-th keeps e₁ … eᵢ₋₁ and bans eᵢ.
//! One search for an augmenting path from an end of eᵢ tells whether a group has any. The last group comes first, since its
//! search stays among the few vertices that are not kept. Two matchings are O(m·n) searches apart at most.

use std::ops::ControlFlow;

use super::{NONE, Parity, Search, finished_search};
use crate::adjacency::Adjacency;

/// A matching whose groups are being gone through.
struct Frame {
    pairs: Vec<[u32; 2]>,
    /// So many of the first pairs are still kept.
    kept: usize,
    /// The edge that the current group bans, and the mates to return to after it.
    current: Option<(u32, Vec<[u32; 2]>)>,
}

/// Calls `visitor` on the edges of each largest matching until it breaks. Parallel edges are distinct.
pub fn for_each_largest(
    adjacency: &Adjacency,
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let simple = adjacency.simple();
    let mut search = finished_search(&simple);
    search.parities.fill(Parity::Unreached);
    search.is_banned = vec![false; adjacency.arcs().map(|(.., edge)| edge as usize + 1).max().unwrap_or(0)];
    with_parallel_edges(adjacency, &search.mates, visitor)?;
    let mut frames = vec![search.frame(0..adjacency.vertices() as u32)];
    while let Some(frame) = frames.last_mut() {
        if let Some((edge, mates)) = frame.current.take() {
            search.is_banned[edge as usize] = false;
            mates.into_iter().rev().for_each(|[vertex, mate]| search.mates[vertex as usize] = mate);
        }
        let Some(position) = frame.kept.checked_sub(1) else {
            frames.pop();
            continue;
        };
        frame.kept = position;
        let ends = frame.pairs[position];
        let edge =
            simple.of(ends[0]).iter().find(|link| link.to == ends[1]).expect("mates are neighbours").edge;
        search.is_banned[edge as usize] = true;
        for end in ends {
            (search.mates[end as usize], search.parities[end as usize]) = (NONE, Parity::Unreached);
        }
        let (_, old_mates) = frame.current.insert((edge, vec![ends, [ends[1], ends[0]]]));
        if ends.into_iter().any(|end| search.repair_from(end, old_mates)) {
            with_parallel_edges(adjacency, &search.mates, visitor)?;
            let below = search.frame(frame.pairs[position..].iter().flatten().copied());
            frames.push(below);
        }
    }
    ControlFlow::Continue(())
}

impl Search<'_> {
    /// That of the pairs at these vertices, which are all kept for a start.
    fn frame(&mut self, vertices: impl Iterator<Item = u32>) -> Frame {
        let mut pairs = Vec::new();
        for vertex in vertices {
            let mate = self.mates[vertex as usize];
            if mate != NONE && self.parities[vertex as usize] != Parity::Spent {
                pairs.push([vertex, mate]);
                [vertex, mate].into_iter().for_each(|end| self.parities[end as usize] = Parity::Spent);
            }
        }
        Frame { kept: pairs.len(), pairs, current: None }
    }

    /// Augments from a free vertex if it can, and notes each vertex that it changes with its old mate.
    fn repair_from(&mut self, root: u32, old_mates: &mut Vec<[u32; 2]>) -> bool {
        let end = self.find_free_vertex(root);
        end.inspect(|&end| self.augment_to(end, |vertex, mate| old_mates.push([vertex, mate])));
        self.end_search(Parity::Unreached);
        end.is_some()
    }
}

/// Visits each way to take one edge between each two mates.
fn with_parallel_edges(
    adjacency: &Adjacency,
    mates: &[u32],
    visitor: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let between = |vertex: u32| {
        adjacency
            .of(vertex)
            .iter()
            .filter(move |link| link.to == mates[vertex as usize])
            .map(|link| link.edge)
    };
    // The pairs that have several edges, each as its position and its first vertex.
    let (mut edges, mut open) = (Vec::with_capacity(mates.len() / 2), Vec::new());
    for vertex in (0..mates.len() as u32).filter(|&vertex| (vertex..NONE).contains(&mates[vertex as usize])) {
        let mut own = between(vertex);
        edges.extend(own.next());
        open.extend(own.next().map(|_| (edges.len() - 1, vertex)));
    }
    loop {
        visitor(&edges)?;
        // The choices count up like the digits of a number.
        let has_advanced = open.iter().any(|&(position, vertex)| {
            let next = between(vertex).skip_while(|&edge| edge != edges[position]).nth(1);
            edges[position] = next.or_else(|| between(vertex).next()).expect("mates are neighbours");
            next.is_some()
        });
        if !has_advanced {
            return ControlFlow::Continue(());
        }
    }
}
