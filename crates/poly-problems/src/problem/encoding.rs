//! The vector pairs of a problem, before they become a pencil or a matrix.

use poly_arith::Ring;
use poly_enum::{Form, Pencil};
use poly_graph::adjacency::Adjacency;
use poly_linalg::SparseMatrix;

use crate::Graph;

pub(crate) type Vector = Vec<(usize, i64)>;

/// Every term has the coefficient ±1.
pub(crate) struct Encoding {
    pub(crate) form: Form,
    pub(crate) dimension: usize,
    /// One for each edge. All entries are ±1.
    pub(crate) pairs: Vec<[Vector; 2]>,
    /// The pairs that belong to no edge.
    pub(crate) constants: Vec<[Vector; 2]>,
}

impl Encoding {
    pub(crate) fn new(form: Form, dimension: usize, pairs: Vec<[Vector; 2]>) -> Self {
        Self { form, dimension, pairs, constants: Vec::new() }
    }

    /// The pencil with `edges` edges in which the pairs have the indices `numbers`, and other edges are zero.
    pub(crate) fn pencil(
        &self,
        numbers: impl IntoIterator<Item = u32>,
        edges: usize,
    ) -> Result<Pencil, poly_enum::Error> {
        let (mut pencil, mut numbered) =
            (Pencil::new(self.form, self.dimension), numbers.into_iter().zip(&self.pairs).peekable());
        for edge in 0..edges as u32 {
            match numbered.next_if(|pair| pair.0 == edge) {
                Some((_, [u, v])) => pencil.push(u, v)?,
                None => pencil.push(&[], &[])?,
            };
        }
        for [u, v] in &self.constants {
            pencil.push_constant(u, v)?;
        }
        // Without constants the pencil sees that by itself.
        if !self.constants.is_empty() {
            pencil.declare_unimodular();
        }
        Ok(pencil)
    }

    /// Renumbers the columns of a determinant so that these edges, which are a perfect matching, are its diagonal. The
    /// order and the fill of an elimination are estimated for pivots there.
    pub(crate) fn put_on_diagonal(&mut self, matching: impl Iterator<Item = usize>) {
        let mut rows = vec![0; self.dimension];
        matching
            .flat_map(|edge| Self::entries(&self.pairs[edge]))
            .for_each(|(row, column, _)| rows[column] = row);
        self.pairs
            .iter_mut()
            .flat_map(|[_, columns]| columns)
            .for_each(|(column, _)| *column = rows[*column]);
    }

    /// Renumbers rows and columns alike, breadth first, so that neighbours are close in memory. For a shuffled matrix
    /// beyond the cache, that saves most of the time.
    pub(crate) fn renumber_by_distance(&mut self) {
        let entries: Vec<_> =
            self.pairs.iter().flat_map(Self::entries).filter(|(row, column, _)| row != column).collect();
        let arcs = entries.iter().map(|&(row, column, _)| (row as u32, column as u32, 0));
        let order = Adjacency::of_arcs(self.dimension, arcs).breadth_first(&[], 0..self.dimension as u32);
        let mut positions = vec![0; self.dimension];
        order.iter().enumerate().for_each(|(position, &(index, _))| positions[index as usize] = position);
        self.renumber(&positions);
    }

    /// Renumbers the indices of a Pfaffian so that the ends of these edges, which are a perfect matching, are 2k and
    /// 2k + 1. The pivots can then be found once for all primes. The order stays roughly as it is.
    pub(crate) fn pair_up(&mut self, matching: impl Iterator<Item = usize>) {
        let entries = matching.flat_map(|edge| Self::entries(&self.pairs[edge]));
        let mut mates: Vec<[usize; 2]> = entries.map(|(row, column, _)| [row, column]).collect();
        mates.sort_unstable();
        let mut positions = vec![0; self.dimension];
        mates.iter().flatten().enumerate().for_each(|(position, &index)| positions[index] = position);
        self.renumber(&positions);
    }

    fn renumber(&mut self, positions: &[usize]) {
        self.pairs
            .iter_mut()
            .chain(&mut self.constants)
            .flatten()
            .flatten()
            .for_each(|(index, _)| *index = positions[*index]);
    }

    /// The entries `(row, column, ±1)` of uvᵀ.
    pub(crate) fn entries([u, v]: &[Vector; 2]) -> impl Iterator<Item = (usize, usize, i64)> {
        u.iter()
            .flat_map(move |&(row, left)| v.iter().map(move |&(column, right)| (row, column, left * right)))
    }

    /// The matrix with each variable set to its weight, or else to 1.
    pub(crate) fn matrix<R: Ring>(&self, ring: &R, weights: Option<&[R::Elem]>) -> SparseMatrix<R::Elem> {
        let (mut entries, one) = (Vec::new(), ring.one());
        for (edge, pair) in self.pairs.iter().chain(&self.constants).enumerate() {
            let weight = weights.and_then(|weights| weights.get(edge)).unwrap_or(&one);
            let signed = |sign: i64| if sign < 0 { ring.neg(weight) } else { weight.clone() };
            for (row, column, sign) in Self::entries(pair) {
                entries.push((row, column, signed(sign)));
                entries.extend((self.form == Form::Pfaffian).then(|| (column, row, signed(-sign))));
            }
        }
        SparseMatrix::new(self.dimension, entries).expect("encodings stay within their dimension")
    }
}

/// A square matrix that has each edge in one cell.
pub(crate) struct Assignment {
    pub(crate) order: usize,
    /// The row and the column of each edge, unless it is in no solution.
    pub(crate) cells: Vec<Option<[u32; 2]>>,
}

impl Assignment {
    /// Each edge that has a cell, with its row and its column.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, [usize; 2])> + Clone {
        self.cells
            .iter()
            .enumerate()
            .filter_map(|(edge, &cell)| Some((edge, cell?.map(|index| index as usize))))
    }
}

/// eₚₗᵤₛ − eₘᵢₙᵤₛ, without the coordinate of the vertex `dropped`.
pub(super) fn difference(plus: u32, minus: u32, dropped: u32) -> Vector {
    let kept = [(plus, 1), (minus, -1)].into_iter().filter(|entry| entry.0 != dropped);
    kept.map(|(vertex, entry)| ((vertex - u32::from(vertex > dropped)) as usize, entry)).collect()
}

/// The order of a matrix with one vertex dropped. With no vertex at all it is 1, so that the pencil is zero.
pub(super) fn dropped_order(graph: &Graph) -> usize {
    graph.vertices().abs_diff(1)
}
