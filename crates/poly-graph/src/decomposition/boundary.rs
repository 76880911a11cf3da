//! The boundary of a set of edges, and that of two sets together.

use smallvec::SmallVec;

use super::Node;
use crate::Graph;

/// What a [`Model`](super::Model) is told of the edges below a node.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// The number of those edges.
    pub edges: u32,
    /// The vertices that have other edges too. For a leaf, these are all its ends.
    pub boundary: u32,
    /// The vertices of the boundary that have just one of those edges.
    pub barely_inside: u32,
    /// The vertices that have no other edge.
    pub closed: u32,
}

/// A vertex, with the number of its edges that are below a node.
#[derive(Debug, Clone, Copy)]
struct End {
    vertex: u32,
    edges: u32,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Boundary {
    /// Ascending.
    ends: SmallVec<[End; 4]>,
    pub(super) cut: Cut,
}

impl Boundary {
    pub(super) fn of_edge(graph: &Graph, edge: u32) -> Self {
        let mut ends = SmallVec::<[End; 4]>::new();
        for &vertex in graph.ends(edge) {
            if let Err(position) = ends.binary_search_by_key(&vertex, |end| end.vertex) {
                ends.insert(position, End { vertex, edges: 1 });
            }
        }
        let boundary = ends.len() as u32;
        Self { ends, cut: Cut { edges: 1, boundary, barely_inside: boundary, closed: 0 } }
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = u32> {
        self.ends.iter().map(|end| end.vertex)
    }

    /// Becomes the boundary of two disjoint sets of edges, and calls `close` on each vertex that leaves it.
    pub(super) fn set_union(
        &mut self,
        one: &Self,
        other: &Self,
        degrees: &[u32],
        mut close: impl FnMut(u32),
    ) {
        const PAST_THE_END: End = End { vertex: u32::MAX, edges: 0 };
        self.ends.clear();
        self.cut = Cut {
            edges: one.cut.edges + other.cut.edges,
            closed: one.cut.closed + other.cut.closed,
            ..Cut::default()
        };
        let (first, second) = (&one.ends[..], &other.ends[..]);
        let (mut i, mut j) = (0, 0);
        while i < first.len() || j < second.len() {
            let (a, b) = (first.get(i).unwrap_or(&PAST_THE_END), second.get(j).unwrap_or(&PAST_THE_END));
            let vertex = a.vertex.min(b.vertex);
            let (takes_a, takes_b) = (u32::from(a.vertex == vertex), u32::from(b.vertex == vertex));
            let edges = takes_a * a.edges + takes_b * b.edges;
            i += takes_a as usize;
            j += takes_b as usize;
            if edges == degrees[vertex as usize] {
                self.cut.closed += 1;
                close(vertex);
            } else {
                self.cut.barely_inside += u32::from(edges == 1);
                self.ends.push(End { vertex, edges });
            }
        }
        self.cut.boundary = self.ends.len() as u32;
    }
}

/// The number of edges at each vertex. A loop is one.
pub(super) fn degrees(graph: &Graph) -> Vec<u32> {
    let mut degrees = vec![0; graph.vertices()];
    for ends in graph.all_ends() {
        let distinct = ends.iter().enumerate().filter(|&(index, end)| !ends[..index].contains(end));
        distinct.for_each(|(_, &end)| degrees[end as usize] += 1);
    }
    degrees
}

/// The boundaries of one join after another. Each is kept only until its parent's is made.
pub(super) struct Boundaries<'a> {
    graph: &'a Graph,
    degrees: Vec<u32>,
    of_joins: Vec<Boundary>,
}

impl<'a> Boundaries<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self { graph, degrees: degrees(graph), of_joins: Vec::with_capacity(graph.edges()) }
    }

    /// The cut of a leaf, or of a join that has been made.
    pub(super) fn cut(&self, node: Node) -> Cut {
        match node {
            Node::Empty => Cut::default(),
            Node::Edge(edge) => Boundary::of_edge(self.graph, edge).cut,
            Node::Join(join) => self.of_joins[join as usize].cut,
        }
    }

    /// That of the next join.
    pub(super) fn join(&mut self, sides: [Node; 2], close: impl FnMut(u32)) -> &Boundary {
        let [one, other] = sides.map(|side| match side {
            Node::Empty => Boundary::default(),
            Node::Edge(edge) => Boundary::of_edge(self.graph, edge),
            Node::Join(join) => std::mem::take(&mut self.of_joins[join as usize]),
        });
        let mut joined = Boundary {
            ends: SmallVec::with_capacity(one.ends.len() + other.ends.len()),
            cut: Cut::default(),
        };
        joined.set_union(&one, &other, &self.degrees, close);
        self.of_joins.push(joined);
        &self.of_joins[self.of_joins.len() - 1]
    }
}
