//! Where each vertex stands in a state, and what can be told of each join beforehand.

use poly_graph::decomposition::{Node, Rated};
use smallvec::SmallVec;

use super::rules::{Place, Rules};
use super::sizes::Sizes;
use crate::Graph;

struct Join {
    /// The side with more edges comes first.
    sides: [Node; 2],
    /// The leaves below it, by their positions from left to right.
    first_leaf: u32,
    edges: u32,
    /// Its boundary and then its closed vertices, in `Layout::bags`.
    first_vertex: usize,
    boundary: u8,
    closed: u8,
    /// A bound on its states.
    most_states: f32,
}

pub(super) struct Layout<'a> {
    graph: &'a Graph,
    pub(super) rated: &'a Rated,
    joins: Vec<Join>,
    bags: Vec<u32>,
    /// For each vertex. It has the same slot in all tables, so states are joined field by field.
    places: Vec<Place>,
    /// For each edge, its position among the leaves.
    leaves: Vec<u32>,
    pinned: Option<u32>,
    /// The number of slots in use.
    pub(super) slots: u32,
}

impl<'a> Layout<'a> {
    pub(super) fn new(graph: &'a Graph, rated: &'a Rated, rules: &dyn Rules, sizes: Sizes) -> Self {
        let places = vec![Place::default(); graph.vertices()];
        let (leaves, pinned) = (vec![0; graph.edges()], rules.pinned());
        let mut layout =
            Self { graph, rated, joins: Vec::new(), bags: Vec::new(), places, leaves, pinned, slots: 1 };
        rated.decomposition.for_each_bag(graph, |bag| {
            let mut sides = rated.decomposition.joins()[layout.joins.len()];
            if layout.edges_below(sides[0]) < layout.edges_below(sides[1]) {
                sides.reverse();
            }
            let by_sides = layout.most_states(sides[0]) * layout.most_states(sides[1]);
            let by_boundary = rules.most_states(bag.boundary.len() as u32) * (1 + sizes.highest()) as f64;
            layout.joins.push(Join {
                sides,
                first_leaf: 0,
                edges: sides.iter().map(|&side| layout.edges_below(side)).sum(),
                first_vertex: layout.bags.len(),
                boundary: bag.boundary.len() as u8,
                closed: bag.closed.len() as u8,
                most_states: by_sides.min(by_boundary as f32).min(1e15),
            });
            layout.bags.extend(bag.boundary.iter().chain(&bag.closed));
        });
        layout.assign_slots();
        layout.number_leaves();
        layout
    }

    /// From the root down, a vertex takes the first slot that is free in the bag where it is closed.
    fn assign_slots(&mut self) {
        let reserved = u32::from(self.pinned.is_some());
        let mut seniority = reserved;
        self.pinned.inspect(|&vertex| self.places[vertex as usize].vertex = vertex);
        for join in self.joins.iter().rev() {
            let (boundary, later) = self.bags[join.first_vertex..].split_at(join.boundary.into());
            let mut taken = boundary
                .iter()
                .fold(u128::from(reserved), |taken, &vertex| taken | 1 << self.places[vertex as usize].slot);
            for &vertex in later[..join.closed.into()].iter().filter(|&&vertex| Some(vertex) != self.pinned) {
                let slot = taken.trailing_ones();
                self.places[vertex as usize] = Place { vertex, slot, seniority };
                self.slots = self.slots.max(slot + 1);
                taken |= 1 << slot;
                seniority += 1;
            }
        }
    }

    fn number_leaves(&mut self) {
        for index in (0..self.joins.len()).rev() {
            let Join { sides, mut first_leaf, .. } = self.joins[index];
            for side in sides {
                match side {
                    Node::Empty => {}
                    Node::Edge(edge) => self.leaves[edge as usize] = first_leaf,
                    Node::Join(join) => self.joins[join as usize].first_leaf = first_leaf,
                }
                first_leaf += self.edges_below(side);
            }
        }
    }

    pub(super) fn is_below(&self, edge: u32, join: u32) -> bool {
        let Join { first_leaf, edges, .. } = self.joins[join as usize];
        (first_leaf..first_leaf + edges).contains(&self.leaves[edge as usize])
    }

    pub(super) fn root(&self) -> Node {
        Node::Join(self.joins.len() as u32 - 1)
    }

    /// The side with more edges, and the other.
    pub(super) fn sides(&self, join: u32) -> [Node; 2] {
        self.joins[join as usize].sides
    }

    fn edges_below(&self, node: Node) -> u32 {
        match node {
            Node::Empty => 0,
            Node::Edge(_) => 1,
            Node::Join(join) => self.joins[join as usize].edges,
        }
    }

    pub(super) fn most_states(&self, node: Node) -> f32 {
        match node {
            Node::Empty => 1.0,
            Node::Edge(_) => 3.0,
            Node::Join(join) => self.joins[join as usize].most_states,
        }
    }

    /// For an edge, these are its ends in their order.
    pub(super) fn boundary(&self, node: Node) -> impl ExactSizeIterator<Item = Place> {
        let vertices = match node {
            Node::Empty => &[],
            Node::Edge(edge) => self.graph.ends(edge),
            Node::Join(join) => {
                let join = &self.joins[join as usize];
                &self.bags[join.first_vertex..][..join.boundary.into()]
            }
        };
        vertices.iter().map(|&vertex| self.places[vertex as usize])
    }

    pub(super) fn closed(&self, join: u32) -> SmallVec<[Place; 4]> {
        let join = &self.joins[join as usize];
        let vertices = &self.bags[join.first_vertex + usize::from(join.boundary)..][..join.closed.into()];
        let forgotten = vertices.iter().filter(|&&vertex| Some(vertex) != self.pinned);
        forgotten.map(|&vertex| self.places[vertex as usize]).collect()
    }
}
