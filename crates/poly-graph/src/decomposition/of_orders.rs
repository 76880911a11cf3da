//! Decompositions from an order of the vertices. Each edge is taken at the turn of its earliest end.

use smallvec::SmallVec;

use super::{Decomposition, Node};
use crate::Graph;
use crate::adjacency::Adjacency;
use crate::partition::Partition;

/// A graph's edges, in the order of their earliest ends.
pub(super) struct Turns<'a> {
    order: &'a [u32],
    positions: Vec<u32>,
    /// Each edge after the positions of its three earliest ends, ascending.
    edges: Vec<([u32; 3], u32)>,
    /// So many edges of one turn are joined among themselves first.
    bundle: usize,
}

#[derive(Default)]
struct Builder {
    joins: Vec<[Node; 2]>,
}

impl Builder {
    fn join(&mut self, one: Node, other: Node) -> Node {
        match (one, other) {
            (Node::Empty, only) | (only, Node::Empty) => only,
            _ => {
                self.joins.push([one, other]);
                Node::Join(self.joins.len() as u32 - 1)
            }
        }
    }

    fn finish(mut self, root: Node) -> Decomposition {
        self.joins.extend(self.joins.is_empty().then_some([root, Node::Empty]));
        Decomposition { joins: self.joins }
    }
}

impl<'a> Turns<'a> {
    pub(super) fn new(graph: &Graph, order: &'a [u32], bundle: usize) -> Self {
        let mut positions = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
        let with_positions = |(ends, edge): (&[u32], u32)| {
            let mut own = [u32::MAX; 3];
            for &end in ends {
                let position = positions[end as usize];
                own = [own[0].min(position), position.clamp(own[0], own[1]), position.clamp(own[1], own[2])];
            }
            (own, edge)
        };
        let mut edges: Vec<_> = graph.all_ends().zip(0..).map(with_positions).collect();
        edges.sort_unstable();
        Self { order, positions, edges, bundle }
    }

    /// One turn after another, so that the boundary is the frontier of the order.
    pub(super) fn along_a_line(&self) -> Decomposition {
        let mut builder = Builder::default();
        let turns = self.edges.chunk_by(|a, b| a.0[0] == b.0[0]);
        let root = turns.fold(Node::Empty, |so_far, edges| self.take(&mut builder, so_far, edges));
        builder.finish(root)
    }

    /// Each turn joins only those earlier vertices that are connected to it among themselves.
    pub(super) fn by_elimination(&self, adjacency: &Adjacency) -> Decomposition {
        let (mut builder, mut components) = (Builder::default(), Partition::new(self.order.len()));
        // For the last vertex of each component, the number of its edges and their tree.
        let mut trees = vec![(0, Node::Empty); self.order.len()];
        let mut later_edges = &self.edges[..];
        for (&vertex, position) in self.order.iter().zip(0..) {
            let mut below = SmallVec::<[(usize, Node); 4]>::new();
            for link in adjacency.of(vertex).iter().filter(|link| self.positions[link.to as usize] < position)
            {
                let last = components.find(link.to);
                if last != vertex {
                    components.attach(last, vertex);
                    below.push(std::mem::replace(&mut trees[last as usize], (0, Node::Empty)));
                }
            }
            below.sort_by_key(|&(edges, _)| edges);
            let joined = below.iter().fold(Node::Empty, |so_far, &(_, tree)| builder.join(so_far, tree));
            let own;
            (own, later_edges) =
                later_edges.split_at(later_edges.iter().take_while(|edge| edge.0[0] == position).count());
            let edges = own.len() + below.iter().map(|(edges, _)| edges).sum::<usize>();
            trees[vertex as usize] = (edges, self.take(&mut builder, joined, own));
        }
        // Components are joined in pairs, since the product of their counts is then quickest.
        let mut roots: Vec<Node> =
            trees.into_iter().map(|(_, tree)| tree).filter(|&tree| tree != Node::Empty).collect();
        while roots.len() > 1 {
            roots = roots
                .chunks(2)
                .map(|pair| builder.join(pair[0], *pair.get(1).unwrap_or(&Node::Empty)))
                .collect();
        }
        builder.finish(roots.pop().unwrap_or(Node::Empty))
    }

    /// Adds the edges of one turn to a tree.
    fn take(&self, builder: &mut Builder, tree: Node, edges: &[([u32; 3], u32)]) -> Node {
        let per_bundle = edges.len().div_ceil(edges.len().div_ceil(self.bundle).max(1)).max(1);
        edges.chunks(per_bundle).fold(tree, |so_far, edges| {
            let bundle =
                edges.iter().fold(Node::Empty, |bundle, &(_, edge)| builder.join(bundle, Node::Edge(edge)));
            builder.join(so_far, bundle)
        })
    }
}
