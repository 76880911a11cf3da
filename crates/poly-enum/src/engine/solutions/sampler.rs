//! Solutions with exactly the right chances, without long numbers.
//!
//! Each node has a short upper bound on its total, computed from those of its children and rounded up at every step. A
//! descent chooses by these bounds, and at each rounding starts again with the chance that was added. So every solution is
//! reached with its weight over the root's bound. A descent through n nodes starts again with a chance of about n·2⁻⁵⁹.

use poly_arith::Integers;
use rand::{Rng, RngExt};

use super::{Arm, NodeId, Solutions};

/// The number `digits`·2^`exponent`. Unless it is zero, `digits` is from 2⁵⁹ to 2⁶⁰.
#[derive(Debug, Clone, Copy)]
struct Bound {
    digits: u64,
    exponent: i64,
}

/// Is told of each rounding up, from `exact` to `digits`·2^`shift`.
trait Roundings {
    fn round(&mut self, exact: u128, digits: u64, shift: u64);
}

/// While the bounds are computed, roundings are of no concern.
impl Roundings for () {
    fn round(&mut self, _: u128, _: u64, _: u64) {}
}

/// One descent.
struct Trial<'r, R: ?Sized> {
    rng: &'r mut R,
    has_failed: bool,
}

impl<R: Rng + ?Sized> Roundings for Trial<'_, R> {
    /// Draws a number below the rounded one, from its high bits down, and fails unless it is below the exact one.
    fn round(&mut self, exact: u128, digits: u64, mut shift: u64) {
        // An exact number has at most 121 bits, so the bits that two words cannot hold must all be zero.
        let most_shift = u64::from(u128::from(digits).leading_zeros()) - 1;
        while shift > most_shift && digits > 0 && !self.has_failed {
            let bits = (shift - most_shift).min(64);
            self.has_failed = self.rng.random::<u64>() >> (64 - bits) != 0;
            shift -= bits;
        }
        let rounded = u128::from(digits) << shift.min(most_shift);
        self.has_failed |= exact < rounded && self.rng.random_range(0..rounded) >= exact;
    }
}

/// `exact` over 2^`shift`, rounded up.
fn shifted_up(exact: u128, shift: u64, roundings: &mut impl Roundings) -> u64 {
    let digits = if shift < 128 { exact.div_ceil(1 << shift) as u64 } else { u64::from(exact > 0) };
    roundings.round(exact, digits, shift);
    digits
}

impl Bound {
    const BITS: u32 = 60;
    const ONE: Self = Self { digits: 1 << 59, exponent: -59 };
    /// Its exponent is so low that it decides that of no sum.
    const ZERO: Self = Self { digits: 0, exponent: i64::MIN / 4 };

    /// Of `exact`·2^`exponent`.
    fn new(exact: u128, exponent: i64, roundings: &mut impl Roundings) -> Self {
        let Some(top) = exact.checked_ilog2() else { return Self::ZERO };
        let surplus = i64::from(top + 1) - i64::from(Self::BITS);
        let digits = match u64::try_from(surplus) {
            Ok(shift) => shifted_up(exact, shift, roundings),
            Err(_) => (exact as u64) << -surplus,
        };
        Self { digits, exponent: exponent + surplus }
    }

    fn times(self, other: Self, roundings: &mut impl Roundings) -> Self {
        Self::new(
            u128::from(self.digits) * u128::from(other.digits),
            self.exponent + other.exponent,
            roundings,
        )
    }

    /// In units of 2^`exponent`, which is not below its own.
    fn in_units(self, exponent: i64, roundings: &mut impl Roundings) -> u64 {
        shifted_up(self.digits.into(), exponent.abs_diff(self.exponent), roundings)
    }
}

/// The weight of an edge.
#[derive(Debug)]
struct Weight<E> {
    bound: Bound,
    /// The weight and the bound as integers, if they differ.
    rounding: Option<[E; 2]>,
}

/// Draws from [`Solutions`], in proportion to the products of their weights.
#[derive(Debug)]
pub struct Sampler<Z: Integers> {
    integers: Z,
    solutions: Solutions,
    /// It is empty if all are 1.
    weights: Vec<Weight<Z::Elem>>,
    bounds: Vec<Bound>,
}

impl<Z: Integers> Sampler<Z> {
    /// No weight may be negative.
    pub fn new(integers: Z, solutions: Solutions, weights: Option<&[Z::Elem]>) -> Self {
        let weights =
            weights.iter().copied().flatten().map(|weight| Weight::new(&integers, weight)).collect();
        let bounds = Vec::with_capacity(solutions.diagram.nodes.len());
        let mut sampler = Self { integers, solutions, weights, bounds };
        for id in 0..sampler.solutions.diagram.nodes.len() as NodeId {
            let bound = sampler.of_node(id, &mut ());
            sampler.bounds.push(bound);
        }
        sampler
    }

    pub(in crate::engine) fn solutions(&self) -> &Solutions {
        &self.solutions
    }

    /// A solution in no particular order, unless the total is zero.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<Vec<u32>> {
        let root = self.solutions.root.as_ref().filter(|root| self.of_arm(root, &mut ()).digits > 0)?;
        loop {
            let mut trial = Trial { rng: &mut *rng, has_failed: false };
            let edges = self.descend(root, &mut trial);
            if !trial.has_failed && edges.iter().all(|&edge| self.passes_rounding(edge, rng)) {
                return Some(edges);
            }
        }
    }

    fn descend<R: Rng + ?Sized>(&self, root: &Arm<u64>, trial: &mut Trial<R>) -> Vec<u32> {
        let diagram = &self.solutions.diagram;
        let (mut edges, mut pending) = (Vec::new(), vec![root]);
        while let Some(arm) = pending.pop() {
            edges.extend_from_slice(diagram.edges_of(arm));
            self.of_arm(arm, trial);
            let Some(node) = diagram.nodes.get(arm.child as usize) else { continue };
            self.of_node(arm.child, trial);
            match diagram.arms_of(arm.child) {
                arms if node.is_product || arms.len() == 1 => pending.extend(arms),
                arms => pending.push(self.choose(arms, trial)),
            }
        }
        edges
    }

    fn choose<'a, R: Rng + ?Sized>(&self, arms: &'a [Arm<u64>], trial: &mut Trial<R>) -> &'a Arm<u64> {
        let (total, exponent) = self.sum(arms);
        let mut rank = trial.rng.random_range(0..total);
        for arm in arms {
            let bound = self.of_arm(arm, &mut ());
            match rank.checked_sub(bound.in_units(exponent, &mut ()).into()) {
                Some(rest) => rank = rest,
                None => {
                    bound.in_units(exponent, trial);
                    return arm;
                }
            }
        }
        unreachable!("the rank is below the total")
    }

    /// `roundings` learns only of the last one. Those of an arm matter only if it is chosen.
    fn of_node(&self, id: NodeId, roundings: &mut impl Roundings) -> Bound {
        let diagram = &self.solutions.diagram;
        match diagram.arms_of(id) {
            [one, other] if diagram.nodes[id as usize].is_product => {
                self.of_arm(one, &mut ()).times(self.of_arm(other, &mut ()), roundings)
            }
            arms => {
                let (total, exponent) = self.sum(arms);
                Bound::new(total, exponent, roundings)
            }
        }
    }

    /// The sum of the arms' bounds in the units of the largest, and the exponent of that unit.
    fn sum(&self, arms: &[Arm<u64>]) -> (u128, i64) {
        let bounds = || arms.iter().map(|arm| self.of_arm(arm, &mut ()));
        let exponent = bounds().map(|bound| bound.exponent).max().unwrap_or(0);
        (bounds().map(|bound| u128::from(bound.in_units(exponent, &mut ()))).sum(), exponent)
    }

    fn of_arm(&self, arm: &Arm<u64>, roundings: &mut impl Roundings) -> Bound {
        let edges = self.solutions.diagram.edges_of(arm).iter();
        let weights = edges.map_while(|&edge| self.weights.get(edge as usize));
        let of_child = self.bounds.get(arm.child as usize).copied().unwrap_or(Bound::ONE);
        weights.fold(of_child, |product, weight| product.times(weight.bound, roundings))
    }

    /// True with the chance of an edge's weight over its bound.
    fn passes_rounding<R: Rng + ?Sized>(&self, edge: u32, rng: &mut R) -> bool {
        let rounding = self.weights.get(edge as usize).and_then(|weight| weight.rounding.as_ref());
        rounding.is_none_or(|[exact, rounded]| {
            self.integers.random_below(rounded, rng).is_some_and(|rank| rank < *exact)
        })
    }
}

impl<E: Clone> Weight<E> {
    fn new<Z: Integers<Elem = E>>(z: &Z, weight: &E) -> Self {
        let shift = z.bits(weight).saturating_sub(u64::from(Bound::BITS - 1)) as usize;
        let top = z.to_i64(&z.shift_right(weight, shift)).expect("it has at most 59 bits").unsigned_abs();
        let digits = u128::from(top) + u128::from(shift > 0);
        let rounding = (shift > 0).then(|| [weight.clone(), z.shift_left(&z.natural(digits), shift)]);
        Self { bound: Bound::new(digits, shift as i64, &mut ()), rounding }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::StdRng;

    use super::*;

    #[test]
    fn a_rounding_passes_with_the_share_of_the_exact_number() {
        let rng = &mut StdRng::seed_from_u64(0);
        for (exact, shift, chance) in [(5, 2, 5.0 / 8.0), (1 << 66, 68, 0.25), (3, 200, 0.0), (8, 3, 1.0)] {
            let passes = (0..4000).filter(|_| {
                let mut trial = Trial { rng: &mut *rng, has_failed: false };
                shifted_up(exact, shift, &mut trial);
                !trial.has_failed
            });
            assert!((passes.count() as f64 / 4000.0 - chance).abs() < 0.03, "{exact} {shift}");
        }
    }
}
