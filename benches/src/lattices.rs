//! Lattices whose vertices are numbered row by row, from 0.

use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

/// How the vertices of a rectangle are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Each to those beside, above and below it.
    Square,
    /// Also along one diagonal of each square.
    Triangular,
    /// Each row is closed to a ring.
    Cylinder,
}

/// A kind of lattice with its numbers of rows and columns.
#[derive(Clone, Copy)]
pub struct Lattice(pub Kind, pub u32, pub u32);

impl Lattice {
    /// How it is named in a table.
    pub fn name(self) -> String {
        let Self(kind, rows, columns) = self;
        format!("{} {rows}×{columns}", ["square", "triangular", "cylinder"][kind as usize])
    }

    /// Its first and its last vertex, and then the other ends of their rows.
    pub fn corners(self) -> [u32; 4] {
        let Self(_, rows, columns) = self;
        [0, rows * columns - 1, columns - 1, (rows - 1) * columns]
    }

    /// Its edges, row by row.
    pub fn edges(self) -> Vec<[u32; 2]> {
        let Self(kind, rows, columns) = self;
        let at = |vertex: u32| {
            let (has_right, has_below) = (vertex % columns + 1 < columns, vertex / columns + 1 < rows);
            let others = [
                has_right.then(|| vertex + 1),
                (kind == Kind::Cylinder && vertex.is_multiple_of(columns)).then(|| vertex + columns - 1),
                has_below.then(|| vertex + columns),
                (kind == Kind::Triangular && has_right && has_below).then(|| vertex + columns + 1),
            ];
            others.into_iter().flatten().map(move |other| [vertex, other])
        };
        (0..rows * columns).flat_map(at).collect()
    }

    /// Its edges in random order.
    pub fn shuffled_edges(self) -> Vec<[u32; 2]> {
        let mut edges = self.edges();
        edges.shuffle(&mut StdRng::seed_from_u64(0));
        edges
    }
}
