//! Computes with all terms of a diagram in one pass from the leaves up.

use poly_arith::Ring;

use super::{Arm, Diagram};

/// What a diagram can be folded in. Every [`Ring`] is one.
///
/// The integers give the number of solutions or their total weight, a field gives the value at a point, and
/// (min, +) gives the least weight. Both operations must be associative and commutative, and `times` must
/// distribute over `plus`.
pub trait Semiring {
    /// An element.
    type Value: Clone;

    /// The sum of nothing.
    fn empty_sum(&self) -> Self::Value;
    /// The product of nothing.
    fn empty_product(&self) -> Self::Value;
    /// Combines alternatives.
    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    /// Combines the parts of one solution.
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
}

impl<R: Ring> Semiring for R {
    type Value = R::Elem;

    fn empty_sum(&self) -> R::Elem {
        self.zero()
    }
    fn empty_product(&self) -> R::Elem {
        self.one()
    }
    fn plus(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.add(a, b)
    }
    fn times(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.mul(a, b)
    }
}

impl<E> Diagram<E> {
    /// The value of every node. `own_value` gives that of an arm's weight and edges, without its child.
    pub(crate) fn fold<S: Semiring>(
        &self,
        semiring: &S,
        mut own_value: impl FnMut(&Arm<E>) -> S::Value,
    ) -> Vec<S::Value> {
        let mut values: Vec<S::Value> = Vec::with_capacity(self.nodes.len());
        for (node, id) in self.nodes.iter().zip(0..) {
            let arms = self.arms_of(id);
            let value = match arms {
                [first, second] if node.is_product => {
                    semiring.times(&values[first.child as usize], &values[second.child as usize])
                }
                _ => {
                    let terms = arms.iter().map(|arm| with_child(semiring, own_value(arm), arm, &values));
                    terms.reduce(|a, b| semiring.plus(&a, &b)).unwrap_or_else(|| semiring.empty_sum())
                }
            };
            values.push(value);
        }
        values
    }

    /// The value of the polynomial under `root`, where each term's value is that of its weights times those
    /// of its edges.
    pub(crate) fn fold_root<S: Semiring>(
        &self,
        root: Option<&Arm<E>>,
        semiring: &S,
        mut of_weight: impl FnMut(&E) -> S::Value,
        mut of_edge: impl FnMut(u32) -> S::Value,
    ) -> S::Value {
        let mut own_value = |arm: &Arm<E>| {
            let edges = self.edges_of(arm).iter();
            edges.fold(of_weight(&arm.weight), |product, &edge| semiring.times(&product, &of_edge(edge)))
        };
        let values = self.fold(semiring, &mut own_value);
        root.map_or_else(|| semiring.empty_sum(), |root| with_child(semiring, own_value(root), root, &values))
    }
}

fn with_child<S: Semiring, E>(semiring: &S, own: S::Value, arm: &Arm<E>, values: &[S::Value]) -> S::Value {
    match values.get(arm.child as usize) {
        Some(child) => semiring.times(&own, child),
        None => own,
    }
}
