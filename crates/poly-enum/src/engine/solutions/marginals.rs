//! The total through each edge, from one pass up a diagram and one pass down.

use poly_arith::Integers;

use super::{Arm, NodeId, Semiring, Solutions};

/// Natural numbers in two words, whose largest value stands for itself and all above.
struct Saturating;

impl Semiring for Saturating {
    type Value = u128;

    fn empty_sum(&self) -> u128 {
        0
    }
    fn empty_product(&self) -> u128 {
        1
    }
    fn plus(&self, a: &u128, b: &u128) -> u128 {
        a.saturating_add(*b)
    }
    fn times(&self, a: &u128, b: &u128) -> u128 {
        a.saturating_mul(*b)
    }
}

/// A semiring with the weight of each edge, unless all are 1.
struct Weighed<'a, S: Semiring> {
    solutions: &'a Solutions,
    semiring: &'a S,
    weights: Option<&'a [S::Value]>,
}

impl Solutions {
    /// The sum over all solutions of the product of their `weights`, and for each edge that sum over the solutions through
    /// it. There is no result if the numbers do not fit the memory.
    pub fn marginals<Z: Integers>(
        &self,
        z: &Z,
        weights: Option<&[Z::Elem]>,
    ) -> Option<(Z::Elem, Vec<Z::Elem>)> {
        self.marginals_within(z, weights, self.spare_bytes())
    }

    /// The same in a semiring whose values own no further memory.
    pub fn marginals_in<S: Semiring>(
        &self,
        semiring: &S,
        weights: Option<&[S::Value]>,
    ) -> Option<(S::Value, Vec<S::Value>)> {
        let weighed = Weighed { solutions: self, semiring, weights };
        let below = weighed.below(self.spare_bytes(), |_| size_of::<S::Value>() as u64)?;
        Some((weighed.total(&below), weighed.marginals(&below)))
    }

    pub(in crate::engine) fn marginals_within<Z: Integers>(
        &self,
        z: &Z,
        weights: Option<&[Z::Elem]>,
        bytes: u64,
    ) -> Option<(Z::Elem, Vec<Z::Elem>)> {
        let natural = |weight: &Z::Elem| u128::try_from(z.to_i64(weight)?).ok();
        let words: Option<Vec<u128>> = weights.and_then(|weights| weights.iter().map(natural).collect());
        if words.is_some() == weights.is_some() {
            let in_words = Weighed { solutions: self, semiring: &Saturating, weights: words.as_deref() };
            let below = in_words.below(bytes, |_| size_of::<u128>() as u64)?;
            if in_words.total(&below) < u128::MAX {
                let marginals = in_words.marginals(&below).into_iter().map(|marginal| z.natural(marginal));
                return Some((z.natural(in_words.total(&below)), marginals.collect()));
            }
        }
        let long = Weighed { solutions: self, semiring: z, weights };
        let below = long.below(bytes, |value| size_of::<Z::Elem>() as u64 + z.bits(value) / 8 + 16)?;
        Some((long.total(&below), long.marginals(&below)))
    }
}

impl<S: Semiring> Weighed<'_, S> {
    /// `value` times the weights of the arm's own edges.
    fn weighed(&self, arm: &Arm<u64>, value: S::Value) -> S::Value {
        let Some(weights) = self.weights else { return value };
        let edges = self.solutions.diagram.edges_of(arm).iter();
        edges.fold(value, |product, &edge| self.semiring.times(&product, &weights[edge as usize]))
    }

    fn of_child(&self, arm: &Arm<u64>, below: &[S::Value]) -> S::Value {
        below.get(arm.child as usize).cloned().unwrap_or_else(|| self.semiring.empty_product())
    }

    fn total(&self, below: &[S::Value]) -> S::Value {
        let root = self.solutions.root.as_ref();
        root.map_or_else(|| self.semiring.empty_sum(), |root| self.weighed(root, self.of_child(root, below)))
    }

    /// The total of each node, unless those and as many more numbers take more than `spare` bytes.
    fn below(&self, mut spare: u64, bytes_of: impl Fn(&S::Value) -> u64) -> Option<Vec<S::Value>> {
        let (diagram, semiring) = (&self.solutions.diagram, self.semiring);
        let mut below = Vec::with_capacity(diagram.nodes.len());
        for (node, id) in diagram.nodes.iter().zip(0..) {
            let arms = diagram.arms_of(id).iter().map(|arm| self.weighed(arm, self.of_child(arm, &below)));
            let total = match node.is_product {
                true => arms.reduce(|a, b| semiring.times(&a, &b)),
                false => arms.reduce(|a, b| semiring.plus(&a, &b)),
            };
            let total = total.unwrap_or_else(|| semiring.empty_sum());
            spare = spare.checked_sub(2 * bytes_of(&total))?;
            below.push(total);
        }
        Some(below)
    }

    fn marginals(&self, below: &[S::Value]) -> Vec<S::Value> {
        let (Solutions { diagram, root, edges, .. }, semiring) = (self.solutions, self.semiring);
        let mut marginals = vec![semiring.empty_sum(); *edges];
        // The total of the ways to complete a solution of each node.
        let mut outside = vec![semiring.empty_sum(); below.len()];
        let mut pass_on = |outside: &mut [S::Value], arm: &Arm<u64>, ways: S::Value| {
            let (ways, own_edges) = (self.weighed(arm, ways), diagram.edges_of(arm));
            if !own_edges.is_empty() {
                let through = semiring.times(&ways, &self.of_child(arm, below));
                for &edge in own_edges {
                    marginals[edge as usize] = semiring.plus(&marginals[edge as usize], &through);
                }
            }
            if let Some(sum) = outside.get_mut(arm.child as usize) {
                *sum = semiring.plus(sum, &ways);
            }
        };
        root.iter().for_each(|root| pass_on(&mut outside, root, semiring.empty_product()));
        while let Some(ways) = outside.pop() {
            let (arms, is_product) =
                (diagram.arms_of(outside.len() as NodeId), diagram.nodes[outside.len()].is_product);
            for (index, arm) in arms.iter().enumerate() {
                let with_other_factor = || semiring.times(&ways, &self.of_child(&arms[1 - index], below));
                pass_on(&mut outside, arm, if is_product { with_other_factor() } else { ways.clone() });
            }
        }
        marginals
    }
}
