//! Totals and samples in floats. They take the same ways as exact ones, and become exact where floats cannot be trusted.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_enum::engine::{EngineOptions, Report};
use rand::Rng;

use super::measure::Measure;
use super::reduce::Reduced;
use super::way::{Counted, Want};
use super::{Breakdown, Query, Totals, Weighting};
use crate::float::{Float, Floats, Rounded, Signed};
use crate::{Error, Weight};

/// Chances as weights. A solution's chance is the product of its odds, times the chance that all edges are absent.
pub(super) struct Odds<'a> {
    /// It includes the edges that are never absent. They weigh 1, and are no part of `all_absent`.
    pub(super) query: Query<'a>,
    pub(super) weights: Vec<Float>,
    all_absent: Float,
}

impl<'a> Query<'a> {
    /// As [`total`](Self::total), in floating-point arithmetic, which is far faster for long weights.
    ///
    /// The total is within a relative 10⁻⁹ of the exact one, and so is that of each size. A marginal is within 10⁻⁹ of the total,
    /// or of itself if it is larger. Where terms cancel too much for that, the `integers` give the answer.
    ///
    /// ```
    /// # #[cfg(feature = "num-bigint")] {
    /// use poly_problems::{Breakdown, Graph, Problem, Query, Weighting};
    ///
    /// let triangle = Graph::from_edges::<2>(3, [])?.with_doubles(vec![0, 1, 1, 2, 2, 0], vec![1e300, 2e300, 3e300])?;
    /// let (query, rng) = (Query::new(Problem::Trees, &triangle), &mut rand::rng());
    /// let (totals, _) = query.total_in_floats(&poly_arith::NumBigint, Weighting::Product, Breakdown::None, &Default::default(), rng)?;
    /// assert_eq!(format!("{:.3}", totals.total), "1.100e+601");
    /// # }
    /// # Ok::<(), poly_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`total`](Self::total) and [`total_by_size`](Self::total_by_size).
    pub fn total_in_floats<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        breakdown: Breakdown,
        options: &EngineOptions,
        mut rng: &mut R,
    ) -> Result<(Totals<Float>, Report), Error> {
        let want = match breakdown {
            Breakdown::None => Want::Total,
            Breakdown::ByEdge => Want::Marginals,
            Breakdown::BySize => Want::BySize,
        };
        if let Some(found) = self.rounded_totals(integers, weighting, want, options, &mut rng)? {
            return Ok(found);
        }
        let (totals, report) = self.totals(integers, weighting, want, options, &mut rng)?;
        let rest = totals.denominator.as_ref().map_or(Float::ONE, |rest| Float::of_integer(integers, rest));
        let divisor = rest * Float::of_weight(Weight::new(1, totals.places as i32));
        Ok((totals.map(|total| Float::of_integer(integers, &total) / divisor), report))
    }

    /// As [`sample_by`](Self::sample_by), but each decision may go by a chance that is rounded to within 10⁻⁹.
    ///
    /// # Errors
    /// As [`sample_by`](Self::sample_by).
    pub fn sample_in_floats<Z: Integers, R: Rng + ?Sized>(
        &self,
        integers: &Z,
        weighting: Weighting,
        options: &EngineOptions,
        rng: &mut R,
        visitor: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let mut query = self.clone();
        query.planning.may_round = true;
        query.sample_by(integers, weighting, options, rng, visitor)
    }

    /// There is no result if the question needs exact arithmetic.
    fn rounded_totals<Z: Integers>(
        &self,
        z: &Z,
        weighting: Weighting,
        want: Want,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<(Totals<Float>, Report)>, Error> {
        options.progress.proceed()?;
        let (found, factor) = match weighting {
            Weighting::Lightest | Weighting::Heaviest => return Ok(None),
            Weighting::Uniform => (self.count_in(z, None, want, options, rng)?, Float::ONE),
            Weighting::Reliability => {
                let Odds { query, weights, all_absent } = self.odds()?;
                (query.count_in(z, Some(weights), want, options, rng)?, all_absent)
            }
            Weighting::Product => {
                let weights = self.float_weights()?;
                if weights.iter().any(|weight| weight.is_negative()) {
                    let weights = self.weights()?.into_iter().map(Signed::of_weight).collect();
                    let found = self.count_in(z, Some(weights), want, options, rng)?;
                    return Ok(found.map(|(totals, report)| (totals.map(|total| total.parts()[0]), report)));
                }
                (self.count_in(z, Some(weights), want, options, rng)?, Float::ONE)
            }
        };
        // Rounding must not take a chance outside 0 to 1.
        Ok(found.map(|(mut totals, report): (Totals<Float>, _)| {
            let whole = totals.total;
            for marginal in totals
                .marginals
                .iter_mut()
                .filter(|marginal| marginal.is_negative() || marginal.log2_floor() >= whole.log2_floor())
            {
                *marginal = (*marginal).clamp(Float::ZERO, whole);
            }
            (if factor == Float::ONE { totals } else { totals.map(|total| total * factor) }, report)
        }))
    }

    fn float_weights(&self) -> Result<Vec<Float>, Error> {
        let mut weights = Vec::with_capacity(self.graph.edges());
        for edge in 0..self.graph.edges() as u32 {
            // A subnormal double is not close to the decimal that it stands for.
            weights.push(match self.graph.double(edge).filter(|double| double.is_normal()) {
                Some(double) => Float::of_double(double),
                None => Float::of_weight(self.graph.needed_weight(edge)?),
            });
        }
        Ok(weights)
    }

    pub(super) fn odds(&self) -> Result<Odds<'a>, Error> {
        self.require_whole_solutions()?;
        let (mut weights, mut certain, mut all_absent) = (Vec::new(), Vec::new(), Float::ONE);
        for (chance, edge) in self.weights()?.into_iter().zip(0..) {
            let absent = Float::of_complement(chance).ok_or_else(|| self.no_chance(edge, chance))?;
            if absent.is_zero() {
                certain.push(edge);
                weights.push(Float::ONE);
            } else {
                all_absent = all_absent * absent;
                weights.push(Float::of_weight(chance) / absent);
            }
        }
        Ok(Odds { query: self.clone().include(&certain), weights, all_absent })
    }

    /// The totals for these `weights` of the original edges, unless they need exact arithmetic.
    pub(super) fn count_in<Z: Integers, T: Rounded>(
        &self,
        z: &Z,
        mut weights: Option<Vec<T>>,
        want: Want,
        options: &EngineOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<(Totals<T>, Report)>, Error> {
        let edges = if want == Want::Marginals { self.graph.edges() } else { 0 };
        let Some(reduced) = self.reduce()?.and_then(Reduced::simplified) else {
            return Ok(Some((Totals::whole(T::ZERO, vec![T::ZERO; edges]), Report::default())));
        };
        let has_all_edges = reduced.numbers.len() == self.graph.edges();
        weights.iter_mut().filter(|_| !has_all_edges).for_each(|weights| *weights = reduced.own(weights));
        let measure = Measure { weights, ..Measure::plain() };
        let Counted { total, mut marginals, by_size, report, needs_integers } =
            self.case(&Floats::new(*z), &reduced, &measure, options).count(want, rng)?;
        let is_lost = total.is_lost(total)
            || marginals.iter().any(|marginal| marginal.is_lost(total))
            || by_size.iter().any(|&(_, own)| own.is_lost(own));
        if is_lost {
            self.planning
                .tell(format_args!("the terms cancel too much for floats, so the arithmetic is exact"));
        }
        if is_lost || needs_integers {
            return Ok(None);
        }
        if !has_all_edges {
            let own = std::mem::replace(&mut marginals, vec![T::ZERO; edges]);
            reduced.numbers.iter().zip(own).for_each(|(&edge, marginal)| marginals[edge as usize] = marginal);
        }
        marginals.resize(edges, T::ZERO);
        Ok(Some((Totals { by_size, ..Totals::whole(total, marginals) }, report)))
    }
}

impl<E> Totals<E> {
    /// Without the places and the denominator.
    fn map<T>(self, image: impl Fn(E) -> T) -> Totals<T> {
        let by_size = self.by_size.into_iter().map(|(size, total)| (size, image(total))).collect();
        Totals {
            by_size,
            ..Totals::whole(image(self.total), self.marginals.into_iter().map(&image).collect())
        }
    }
}
