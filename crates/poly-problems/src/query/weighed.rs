//! Weights and chances as integers for the ways, and their totals back in the user's units.
//!
//! All weights are multiplied by one scale. If all solutions have one size, so are their products. Otherwise each edge that a
//! solution lacks gets a factor too: the scale, or the chance that it is absent. Chances at one size are turned into odds
//! instead, so that a determinant can take them.

use poly_arith::Integers;

use super::Query;
use super::measure::{Measure, Posed, Totals};
use super::reduce::Reduced;
use crate::{Error, Weight};

pub(super) struct Weighed<'a, Z: Integers> {
    z: Z,
    query: Query<'a>,
    /// For the original edges.
    measure: Measure<Z::Elem>,
    odds: Option<Odds<Z::Elem>>,
}

/// The weight of an edge is its odds times `multiple`.
struct Odds<E> {
    multiple: E,
    /// The product of all chances of absence that are not zero.
    all_absent: E,
}

impl Query<'_> {
    /// For reliability.
    pub(super) fn require_whole_solutions(&self) -> Result<(), Error> {
        if self.maximum {
            return Err(Error::Invalid("reliability is not for the largest partial solutions".into()));
        }
        Ok(())
    }

    pub(super) fn no_chance(&self, edge: u32, weight: Weight) -> Error {
        let name = self.graph.wording.name_of_edge(edge);
        Error::Invalid(format!("{name} has the weight {weight}, which is no chance from 0 to 1"))
    }
}

impl<'a, Z: Integers> Weighed<'a, Z> {
    /// With `only_positive`, a negative weight is refused, and the edges of weight zero are left out.
    pub(super) fn new(
        z: Z,
        query: Query<'a>,
        weights: &[Weight],
        are_chances: bool,
        only_positive: bool,
    ) -> Result<Self, Error> {
        if are_chances {
            query.require_whole_solutions()?;
        }
        let measure = Measure::of_products(&z, weights);
        let (unit, present) = (measure.unit(&z), measure.weights.clone().unwrap_or_default());
        for (value, edge) in present.iter().zip(0..) {
            let (name, weight) = (|| query.graph.wording.name_of_edge(edge), weights[edge as usize]);
            if are_chances && (z.is_negative(value) || *value > unit) {
                return Err(query.no_chance(edge, weight));
            } else if only_positive && z.is_negative(value) && query.excluded.binary_search(&edge).is_err() {
                return Err(Error::Invalid(format!(
                    "{} has the negative weight {weight}, which is no chance",
                    name()
                )));
            }
        }
        let absent: Vec<_> = present
            .iter()
            .map(|value| if are_chances { z.sub(&unit, value) } else { unit.clone() })
            .collect();
        let zeros = |values: &[Z::Elem]| {
            (0..)
                .zip(values)
                .filter(|(_, value)| z.is_zero(value))
                .map(|(edge, _)| edge)
                .collect::<Vec<u32>>()
        };
        let query =
            query.include(&zeros(&absent)).exclude(&if only_positive { zeros(&present) } else { Vec::new() });
        let has_one_size = query.problem.on(query.graph).size(query.graph.vertices()).is_some();
        let mut weighed = Self { z, query, measure, odds: None };
        if has_one_size && are_chances {
            weighed.turn_into_odds(&absent);
        } else if !has_one_size && (are_chances || weighed.measure.scale.is_some()) {
            weighed.measure.absent = Some(absent);
        }
        Ok(weighed)
    }

    /// An edge that is never absent has been included, and keeps its chance.
    fn turn_into_odds(&mut self, absent: &[Z::Elem]) {
        let z = &self.z;
        let divisors: Vec<_> =
            absent.iter().map(|chance| if z.is_zero(chance) { z.one() } else { chance.clone() }).collect();
        let divided =
            |dividend: &Z::Elem, divisor: &Z::Elem| z.quotient(dividend, divisor).expect("it is not zero");
        let multiple = divisors
            .iter()
            .fold(z.one(), |multiple, own| z.mul(&divided(own, &z.gcd(&multiple, own)), &multiple));
        for (weight, divisor) in self.measure.weights.iter_mut().flatten().zip(&divisors) {
            *weight = z.mul(weight, &divided(&multiple, divisor));
        }
        self.odds = Some(Odds {
            multiple,
            all_absent: divisors.iter().fold(z.one(), |product, own| z.mul(&product, own)),
        });
    }

    pub(super) fn posed(&self) -> Result<Posed<'a, Z::Elem>, Error> {
        Ok(Posed::new(self.query.reduce()?, |reduced| self.measure.on(reduced)))
    }

    /// Whether [`finish`](Self::finish) needs the size of the solutions, if they have one.
    pub(super) fn needs_size(&self) -> bool {
        self.measure.scale.is_some() || self.odds.is_some()
    }

    /// Makes the answers of the totals that the ways have found on the reduced graph.
    pub(super) fn finish(&self, totals: &mut Totals<Z::Elem>, reduced: &Reduced, size: Option<usize>) {
        let (z, size) = (&self.z, size.unwrap_or(0) as u64);
        let (factor, divisor) = match &self.odds {
            Some(Odds { multiple, all_absent }) => (all_absent.clone(), z.pow(multiple, size)),
            None => (self.measure.outside(z, reduced), z.one()),
        };
        if factor != divisor {
            let by_size = totals.by_size.iter_mut().map(|(_, total)| total);
            for total in by_size.chain(&mut totals.marginals).chain([&mut totals.total]) {
                *total = z.quotient(&z.mul(total, &factor), &divisor).expect("it is not zero");
            }
        }
        if let Some(scale) = &self.measure.scale {
            let has_all_edges = self.odds.is_some() || self.measure.absent.is_some();
            let factors = if has_all_edges { self.query.graph.edges() as u64 } else { size };
            totals.places = factors * u64::from(scale.decimals);
            totals.denominator = (scale.denominator != z.one()).then(|| z.pow(&scale.denominator, factors));
        }
    }
}
