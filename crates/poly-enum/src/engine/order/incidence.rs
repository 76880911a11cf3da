//! Which coordinates each edge touches, and the estimated cost of an order.

use poly_linalg::Form;

use crate::pencil::Minor;

pub(super) struct Incidence {
    pub(super) coordinates_of: Vec<Vec<u32>>,
    pub(super) edges_at: Vec<Vec<u32>>,
    /// The estimated number of subproblems with a boundary of each size.
    states: Vec<f64>,
    parts: Vec<Part>,
}

/// A coordinate in the union-find structure of `cost`; a root also describes its connected part.
#[derive(Clone, Copy, Default)]
struct Part {
    parent: u32,
    /// Edges at this coordinate that are not in a part yet.
    missing: u32,
    boundary: u32,
    edges: u32,
}

impl Incidence {
    pub(super) fn new(minor: &Minor<u64>) -> Self {
        // Vectors such as eᵢ − eⱼ have had a coordinate dropped; it is on boundaries like any other.
        let dropped = minor.dimension as u32;
        let offset = if minor.form == Form::Determinant { dropped + 1 } else { 0 };
        let has_dropped = [0, 1].map(|side| minor.pairs.iter().any(|pair| pair[side].len() > 1));
        let mut edges_at = vec![Vec::new(); (dropped + 1 + offset) as usize];
        let coordinates_of = minor.pairs.iter().zip(0..minor.edges.len() as u32).map(|(pair, edge)| {
            let mut touched = Vec::new();
            for (side, offset) in [0, offset].into_iter().enumerate() {
                touched.extend(pair[side].iter().map(|entry| offset + entry.0));
                touched.extend((has_dropped[side] && pair[side].len() == 1).then_some(offset + dropped));
            }
            touched.sort_unstable();
            touched.dedup();
            touched.iter().for_each(|&coordinate| edges_at[coordinate as usize].push(edge));
            touched
        });
        let coordinates_of = coordinates_of.collect();
        // Doubling for each coordinate, until only the comparison of huge boundaries is left to preserve.
        let growth = |(size, states): &(usize, f64)| {
            Some((size + 1, states * if *size < 64 { 2.0 } else { 1.0 + 4.0 / *size as f64 }))
        };
        let states = std::iter::successors(Some((0, 1.0)), growth)
            .map(|pair| pair.1)
            .take(edges_at.len() + 1)
            .collect();
        Self { coordinates_of, edges_at, states, parts: Vec::new() }
    }

    /// Sums, over the edges, the states of the boundary of the connected part that the edge forms with
    /// later edges, times the size of that part. Near-linear time.
    pub(super) fn cost(&mut self, order: &[u32]) -> f64 {
        let parts = &mut self.parts;
        parts.clear();
        parts.extend(self.edges_at.iter().zip(0..).map(|(edges, parent)| Part {
            parent,
            missing: edges.len() as u32,
            boundary: 1,
            edges: 0,
        }));
        let mut cost = 0.0;
        for &edge in order.iter().rev() {
            let coordinates = &self.coordinates_of[edge as usize];
            let root = find(parts, coordinates[0]);
            for &coordinate in coordinates {
                let other = find(parts, coordinate);
                if other != root {
                    parts[other].parent = root as u32;
                    parts[root].boundary += parts[other].boundary;
                    parts[root].edges += parts[other].edges;
                }
                parts[coordinate as usize].missing -= 1;
                parts[root].boundary -= u32::from(parts[coordinate as usize].missing == 0);
            }
            parts[root].edges += 1;
            cost += self.states[parts[root].boundary as usize] * f64::from(parts[root].edges + 8);
        }
        cost
    }
}

#[inline]
fn find(parts: &mut [Part], coordinate: u32) -> usize {
    let mut at = coordinate as usize;
    while parts[at].parent as usize != at {
        parts[at].parent = parts[parts[at].parent as usize].parent;
        at = parts[at].parent as usize;
    }
    at
}
