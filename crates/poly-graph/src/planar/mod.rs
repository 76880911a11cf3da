//! Planar embeddings and Pfaffian orientations. Loops and repeated edges affect neither.

mod left_right;

use std::collections::HashMap;

use crate::Graph;

/// A drawing of a simple graph in the plane, up to deformation. Edge e has the darts 2e and 2e + 1.
pub(crate) struct Embedding {
    /// The vertex that each dart leaves.
    pub(crate) tails: Vec<u32>,
    /// The next dart around the same vertex.
    next: Vec<u32>,
    /// Whether each edge is in a spanning forest.
    in_forest: Vec<bool>,
}

impl Embedding {
    /// An embedding of the distinct pairs among `edges`, in linear time, or `None` if there is none.
    pub(crate) fn new(vertices: usize, edges: impl Iterator<Item = [u32; 2]>) -> Option<Self> {
        let mut simple: Vec<[u32; 2]> =
            edges.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        simple.sort_unstable();
        simple.dedup();
        (simple.len() <= 3 * vertices).then(|| left_right::embed(vertices, simple))?
    }

    fn of(graph: &Graph) -> Option<Self> {
        Self::new(
            graph.vertices(),
            graph.all_ends().flat_map(|ends| {
                ends.windows(2).map(|pair| [pair[0], pair[1]]).chain([[ends[0], ends[ends.len() - 1]]])
            }),
        )
    }

    /// The darts around each face, all in the same sense. Each component has its own outer face.
    pub(crate) fn faces(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.tails.len()];
        let face = |first: u32| {
            let darts = std::iter::successors(Some(first), |&dart| Some(self.next[dart as usize ^ 1]));
            darts.take_while(|&dart| !std::mem::replace(&mut seen[dart as usize], true)).collect::<Vec<_>>()
        };
        (0..self.tails.len() as u32).map(face).filter(|face| !face.is_empty()).collect()
    }
}

/// Whether the graph can be drawn without crossings; a triple counts as a triangle. Linear time.
pub fn is_planar(graph: &Graph) -> bool {
    Embedding::of(graph).is_some()
}

/// For each edge, whether Kasteleyn's orientation runs from its first end to its second; `None` unless the
/// graph is planar. Under it, all perfect matchings have the same sign in the Pfaffian.
pub fn pfaffian_orientation(graph: &Graph) -> Option<Vec<bool>> {
    let embedding = Embedding::of(graph)?;
    let faces = embedding.faces();
    let mut face_of = vec![0; embedding.tails.len()];
    faces
        .iter()
        .enumerate()
        .for_each(|(index, face)| face.iter().for_each(|&dart| face_of[dart as usize] = index));
    // The edges outside the forest join the faces into trees. Each face lists the dart towards its parent.
    let (mut reached, mut order) = (vec![false; faces.len()], Vec::new());
    for root in 0..faces.len() {
        let mut pending = Vec::from_iter((!std::mem::replace(&mut reached[root], true)).then_some(root));
        while let Some(face) = pending.pop() {
            for dart in faces[face]
                .iter()
                .map(|&dart| dart as usize ^ 1)
                .filter(|dart| !embedding.in_forest[dart / 2])
            {
                if !std::mem::replace(&mut reached[face_of[dart]], true) {
                    order.push(dart);
                    pending.push(face_of[dart]);
                }
            }
        }
    }
    // From the leaves up, give every face but the roots an odd number of darts that follow the orientation.
    let mut flipped = vec![false; embedding.in_forest.len()];
    for dart in order.into_iter().rev() {
        let along = faces[face_of[dart]]
            .iter()
            .filter(|&&dart| (dart % 2 == 1) == flipped[dart as usize / 2])
            .count();
        flipped[dart / 2] = along % 2 == 0;
    }
    let arcs = embedding
        .tails
        .chunks(2)
        .zip(flipped)
        .flat_map(|(ends, flipped)| [([ends[0], ends[1]], !flipped), ([ends[1], ends[0]], flipped)]);
    let forwards: HashMap<[u32; 2], bool> = arcs.collect();
    Some(graph.all_ends().map(|ends| forwards.get(&ends[..2]).copied().unwrap_or(true)).collect())
}
