//! Transposed Vandermonde systems, on a product tree.

use super::dense::{derivative, mul, mul_window, reversed, series_inverse, sub};
use crate::Field;

/// Π (1 − m·z) over some nodes m, and the same for their two halves.
#[derive(Debug, Clone)]
pub(super) struct Tree<E> {
    pub(super) product: Vec<E>,
    halves: Option<Box<[Tree<E>; 2]>>,
}

impl<E: Clone> Tree<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F, nodes: &[E]) -> Self {
        if nodes.len() <= 1 {
            return Self {
                product: std::iter::once(field.one())
                    .chain(nodes.iter().map(|node| field.neg(node)))
                    .collect(),
                halves: None,
            };
        }
        let (low, high) = nodes.split_at(nodes.len() / 2);
        let halves = [low, high].map(|nodes| Self::new(field, nodes));
        Self { product: mul(field, &halves[0].product, &halves[1].product), halves: Some(Box::new(halves)) }
    }

    /// Each half's product cancels that half's share of the sums, and rescales the other's. The node mᵢ
    /// is left with cᵢ·Π (mᵢ − mₖ) over the other nodes.
    fn separate<F: Field<Elem = E>>(&self, field: &F, sums: &[E], out: &mut Vec<E>) {
        let Some([low, high]) = self.halves.as_deref() else { return out.extend_from_slice(sums) };
        let start = low.product.len() - 1;
        let parts = field.polynomial_products(&[&high.product, &low.product], &[sums], 1, start..sums.len());
        low.separate(field, &parts[0][high.product.len() - 1 - start..], out);
        high.separate(field, &parts[1], out);
    }
}

/// Recovers the cᵢ from the sums Σ cᵢ·mᵢʲ for j from 0 to t − 1, for t fixed nodes mᵢ. Setting up and each
/// solution cost O(M(t)·log t), and it holds O(t·log t) elements.
#[derive(Debug, Clone)]
pub struct Vandermonde<E> {
    tree: Tree<E>,
    scales: Vec<E>,
}

impl<E: Clone> Vandermonde<E> {
    /// Prepares for these nodes, or gives `None` if two are equal.
    pub fn new<F: Field<Elem = E>>(field: &F, nodes: &[E]) -> Option<Self> {
        let (tree, mut scales) = (Tree::new(field, nodes), Vec::new());
        // The sums for cᵢ = 1 are the logarithmic derivative of Π (z − mᵢ) at infinity.
        let slope = reversed(&derivative(field, &reversed(&tree.product)));
        let power_sums =
            mul_window(field, &slope, &series_inverse(field, &tree.product, nodes.len())?, 0..nodes.len());
        tree.separate(field, &power_sums, &mut scales);
        Some(Self { tree, scales: field.batch_inverse(&scales)? })
    }

    /// The cᵢ. It gives `None` if there are fewer than t sums, or if further ones do not fit the nodes.
    pub fn solve<F: Field<Elem = E>>(&self, field: &F, sums: &[E]) -> Option<Vec<E>> {
        let (count, annihilator) = (self.scales.len(), reversed(&self.tree.product));
        if !sums.windows(count + 1).all(|window| field.is_zero(&field.dot(window, &annihilator))) {
            return None;
        }
        let mut solution = Vec::with_capacity(count);
        self.tree.separate(field, sums.get(..count)?, &mut solution);
        Some(solution.iter().zip(&self.scales).map(|(value, scale)| field.mul(value, scale)).collect())
    }
}

/// For each j below `count`, the sum of weight·nodeʲ over the `terms`, which are pairs of a node and a weight. These are the
/// first coefficients of the sum of weight/(1 − node·z).
pub fn power_sums<F: Field>(field: &F, terms: &[[F::Elem; 2]], count: usize) -> Vec<F::Elem> {
    let [above, below] = sum_of_fractions(field, terms, count);
    let inverse = series_inverse(field, &below, count).expect("its constant term is 1");
    let mut sums = mul(field, &above, &inverse);
    sums.resize(count, field.zero());
    sums
}

/// The numerator and the denominator of that sum, each cut off after `count` coefficients.
fn sum_of_fractions<F: Field>(field: &F, terms: &[[F::Elem; 2]], count: usize) -> [Vec<F::Elem>; 2] {
    let mut sides = match terms {
        [] => [Vec::new(), vec![field.one()]],
        [[node, weight]] => [vec![weight.clone()], vec![field.one(), field.neg(node)]],
        _ => {
            let (left, right) = terms.split_at(terms.len() / 2);
            let [[a, b], [c, d]] = [left, right].map(|half| sum_of_fractions(field, half, count));
            let negated = sub(field, &[], &mul(field, &c, &b));
            [sub(field, &mul(field, &a, &d), &negated), mul(field, &b, &d)]
        }
    };
    sides.iter_mut().for_each(|side| side.truncate(count.max(1)));
    sides
}
