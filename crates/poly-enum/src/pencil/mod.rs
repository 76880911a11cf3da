//! Determinants and Pfaffians in which each variable has rank one, or one skew pair.

mod maximal;
mod minor;
mod pairs;

pub(crate) use minor::Minor;
pub(crate) use pairs::Pairs;
use poly_arith::Field;
use poly_linalg::Form;

use crate::{BlackBox, Error};

/// The multilinear polynomial det Σ xₑ uₑvₑᵀ, or Pf Σ xₑ (uₑvₑᵀ − vₑuₑᵀ), for integer vectors u and v.
///
/// Its monomials are the common bases of the matroids of the u and of the v (determinant), or the parity
/// bases of the pairs (Pfaffian). It is the input of the [fast engine](crate::engine), and a black box
/// over any field. A vector is a list of `(coordinate, entry)`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pencil {
    pub(crate) form: Form,
    pub(crate) dimension: usize,
    pub(crate) edges: Pairs<i64>,
    pub(crate) constants: Pairs<i64>,
    /// The index from which the constants only have to be generic, so that each run may draw them anew.
    pub(crate) generic_border: Option<usize>,
    /// Whether its maker has vouched that every coefficient is 0 or ±1.
    pub(crate) is_unimodular: bool,
}

impl Pencil {
    /// The zero matrix of this order, with no variable yet.
    pub fn new(form: Form, dimension: usize) -> Self {
        Self {
            form,
            dimension,
            edges: Pairs::default(),
            constants: Pairs::default(),
            generic_border: None,
            is_unimodular: false,
        }
    }

    /// Adds a variable, or edge, and returns its index; they count from 0.
    ///
    /// # Errors
    /// If a coordinate is outside the matrix, or the entries given for one coordinate overflow.
    pub fn push(&mut self, u: &[(usize, i64)], v: &[(usize, i64)]) -> Result<u32, Error> {
        let pair = [self.normalise(u)?, self.normalise(v)?];
        self.edges.push(pair);
        self.is_unimodular = false;
        Ok(self.edges.len() as u32 - 1)
    }

    /// Adds a pair to the matrix with the fixed factor 1 in place of a variable.
    ///
    /// # Errors
    /// As [`push`](Self::push).
    pub fn push_constant(&mut self, u: &[(usize, i64)], v: &[(usize, i64)]) -> Result<(), Error> {
        let pair = [self.normalise(u)?, self.normalise(v)?];
        self.constants.push(pair);
        (self.generic_border, self.is_unimodular) = (None, false);
        Ok(())
    }

    /// Vouches that every coefficient is 0 or ±1, until a further pair is added.
    #[doc(hidden)]
    pub fn declare_unimodular(&mut self) {
        self.is_unimodular = true;
    }

    /// The order of the matrix.
    #[doc(hidden)]
    pub fn order(&self) -> usize {
        self.dimension
    }

    /// The number of variables.
    pub fn edges(&self) -> usize {
        self.edges.len()
    }

    /// A bound on the total degree. Without constants every monomial has this degree.
    pub fn total_degree(&self) -> usize {
        self.edges().min(if self.form == Form::Pfaffian { self.dimension / 2 } else { self.dimension })
    }

    /// A number b such that no coefficient exceeds 2^b in absolute value.
    pub fn coefficient_bits(&self) -> u64 {
        if self.is_unimodular || self.has_unit_coefficients() || self.has_too_few_pairs() {
            return 0;
        }
        // A coefficient is at most the maximum on the unit torus, which the rows' 1-norms bound.
        let mut norms = vec![0.0f64; self.dimension];
        for [u, v] in self.edges.iter().chain(self.constants.iter()) {
            for (rows, columns) in
                [(u, v), (v, u)].into_iter().take(1 + usize::from(self.form == Form::Pfaffian))
            {
                let norm: f64 = columns.iter().map(|entry| (entry.1 as f64).abs()).sum();
                rows.iter().for_each(|&(row, entry)| norms[row as usize] += (entry as f64).abs() * norm);
            }
        }
        let bits: f64 = norms.iter().map(|norm| norm.max(1.0).log2()).sum();
        (if self.form == Form::Pfaffian { bits / 2.0 } else { bits }) as u64 + 2
    }

    /// The coefficient of the product of `edges` in `field`, by elimination on their vectors.
    ///
    /// # Errors
    /// If an edge does not exist.
    pub fn coefficient<F: Field>(&self, field: &F, edges: &[u32]) -> Result<F::Elem, Error> {
        self.check_edges(edges)?;
        Ok(Minor::new(field, self, edges, |_| false).evaluate(field, &[]))
    }

    /// Whether every coefficient is seen to be 0 or ±1. With at most one constant pair, a coefficient is a single minor
    /// of the vectors of a Pfaffian, or a minor of the u times a minor of the v.
    fn has_unit_coefficients(&self) -> bool {
        let pairs = || self.edges.iter().chain(self.constants.iter());
        self.constants.len() <= 1
            && match self.form {
                Form::Pfaffian => is_totally_unimodular(pairs().flatten()),
                _ => (0..2).all(|side| is_totally_unimodular(pairs().map(|pair| pair[side]))),
            }
    }

    /// Whether the pairs are too few for full rank. The polynomial is then zero, and since the order may be
    /// any number, nothing of that length may be allocated.
    fn has_too_few_pairs(&self) -> bool {
        self.dimension > 2 * (self.edges.len() + self.constants.len())
    }

    pub(crate) fn check_edges(&self, edges: &[u32]) -> Result<(), Error> {
        match edges.iter().find(|&&edge| edge as usize >= self.edges()) {
            Some(edge) => Err(Error::Invalid(format!("edge index {edge} is not below {}", self.edges()))),
            None => Ok(()),
        }
    }

    fn normalise(&self, vector: &[(usize, i64)]) -> Result<Vec<(u32, i64)>, Error> {
        let mut sorted = vector.to_vec();
        sorted.sort_unstable();
        let mut merged = Vec::with_capacity(sorted.len());
        for run in sorted.chunk_by(|a, b| a.0 == b.0) {
            let coordinate = run[0].0;
            if coordinate >= self.dimension.min(1 << 30) {
                return Err(Error::Invalid(format!(
                    "coordinate {coordinate} is outside a matrix of order {}",
                    self.dimension
                )));
            }
            let sum = run.iter().try_fold(0i64, |sum, entry| sum.checked_add(entry.1));
            let sum = sum
                .ok_or_else(|| Error::Invalid(format!("the entries at coordinate {coordinate} overflow")))?;
            merged.extend((sum != 0).then_some((coordinate as u32, sum)));
        }
        Ok(merged)
    }
}

/// Recognises two kinds of vectors whose minors are all 0 or ±1: those of the form eᵢ − eⱼ, and unit vectors with
/// one further vector of entries ±1.
fn is_totally_unimodular<'a>(vectors: impl Iterator<Item = &'a [(u32, i64)]>) -> bool {
    let longer: Vec<_> = vectors.filter(|vector| !matches!(vector, [] | [(_, 1 | -1)])).collect();
    match longer[..] {
        [only] => only.iter().all(|&(_, entry)| matches!(entry, 1 | -1)),
        _ => longer.iter().all(|vector| matches!(vector, [(_, 1), (_, -1)] | [(_, -1), (_, 1)])),
    }
}

impl<F: Field> BlackBox<F> for Pencil {
    fn variables(&self) -> usize {
        self.edges()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        let point: Vec<_> = point.iter().map(|value| field.canonical(value.clone())).collect();
        let present = |edge: u32| point.get(edge as usize).is_some_and(|value| !field.is_zero(value));
        Ok(Minor::new(field, self, &[], present).evaluate(field, &point))
    }

    fn certain_degree(&self) -> Option<u64> {
        Some(self.total_degree() as u64)
    }
}
