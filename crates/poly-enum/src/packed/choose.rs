//! Picks the method for an expression by estimated cost.
//!
//! The first projection estimates the number of terms, and so the cost of interpolating. Multiplying out may then
//! spend a part of that, and gives up as soon as it foresees that it will need more.

use poly_arith::{Integers, PrimeField};
use rand::Rng;

use super::{Expanded, Method, Run};
use crate::adapters::Spread;
use crate::check::WITHIN_BOUNDS;
use crate::expression::Gate;
use crate::method::minors::{self, Allowance, SMALL_ORDER};
use crate::method::projections;
use crate::{Algorithm, Error, Expression, InterpolationOptions};

/// Roughly the time to write one term while multiplying out.
const NANOSECONDS_PER_WRITE: f64 = 3.0;

impl Expression {
    /// All terms over ℚ, by `method` or else by the one that is estimated to be faster. Either way they are checked
    /// against the unexpanded expression modulo a fresh prime.
    ///
    /// The result is `None` for an interpolation other than [`Algorithm::Projections`], and in the rare case that
    /// projections cannot tell the terms apart and multiplying out is not chosen. An
    /// [`Interpolator`](crate::Interpolator) then still finds them.
    ///
    /// ```
    /// # #[cfg(feature = "num-bigint")] {
    /// use poly_enum::{Expression, Options};
    ///
    /// let toeplitz = Expression::parse("det([[a, b, c], [b, a, b], [c, b, a]])")?;
    /// let expanded = toeplitz.expand(&poly_arith::NumBigint, None, &Options::default(), &mut rand::rng())?.unwrap();
    /// assert_eq!(expanded.terms(), 4);
    /// assert!(expanded.powers(0).eq([(0, 3)]));
    /// # }
    /// # Ok::<(), poly_enum::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result exceeds [`InterpolationOptions::result_memory`], a stated bound, or the limit on coefficients.
    pub fn expand<Z: Integers>(
        &self,
        integers: &Z,
        method: Option<Method>,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Option<Expanded<Z>>, Error> {
        options.confidence()?;
        let own = InterpolationOptions {
            degree: Some(self.degree()),
            total_degree: Some(self.total_degree()),
            terms: None,
            ..options.clone()
        };
        let black_box = Spread::<PrimeField>::new(self, &own)?;
        let run = Run { black_box: &black_box, options: &own, threads: &black_box.threads };
        let expanded = match method {
            None => match self.multiplied_out_if_cheaper(integers, run, rng)? {
                None => projections::over_rationals(integers, run, rng)?,
                expanded => expanded,
            },
            Some(Method::Minors) => Some(
                minors::over_rationals(integers, self, run, Allowance::UNLIMITED, rng)?
                    .ok_or(Error::MemoryLimit(options.result_memory.unwrap_or(u64::MAX)))?,
            ),
            Some(Method::Interpolation(Algorithm::Projections)) => {
                projections::over_rationals(integers, run, rng)?
            }
            Some(_) => None,
        };
        match expanded {
            Some(expanded) if self.breaks_a_stated_bound(&expanded, options) => Err(WITHIN_BOUNDS.broken()),
            expanded => Ok(expanded),
        }
    }

    fn breaks_a_stated_bound<Z: Integers>(
        &self,
        expanded: &Expanded<Z>,
        options: &InterpolationOptions,
    ) -> bool {
        let (degree, total_degree) =
            (options.degree.unwrap_or(u64::MAX), options.total_degree.unwrap_or(u64::MAX));
        let is_too_high = |index: usize| {
            let exponents = || expanded.powers(index).map(|(_, exponent)| exponent);
            exponents().any(|exponent| exponent > degree) || exponents().sum::<u64>() > total_degree
        };
        let may_be_too_high = degree < self.degree() || total_degree < self.total_degree();
        options.terms.is_some_and(|bound| expanded.terms() as u64 > bound)
            || may_be_too_high && (0..expanded.terms()).any(is_too_high)
    }

    fn multiplied_out_if_cheaper<Z: Integers>(
        &self,
        integers: &Z,
        run: Run,
        rng: &mut dyn Rng,
    ) -> Result<Option<Expanded<Z>>, Error> {
        /// Projections take about this much, and multiplying out may not take more.
        const BYTES_PER_TERM: f64 = 140.0;
        const FREE_BYTES: f64 = 4e7;
        /// Giving up is a total loss, so multiplying out gets somewhat less than the time of interpolating.
        const SHARE: f64 = 0.8;
        // A small result is done before any estimate would be. Without a large matrix, multiplying out is usually the
        // better way, so it gets about a tenth of a second unasked.
        let size: usize = self.gates.iter().map(|gate| gate.operands().len()).sum();
        let first_try = 32.0 * size as f64 + if self.largest_order() > SMALL_ORDER { 5e4 } else { 4e7 };
        if let Some(image) = minors::over_rationals(
            integers,
            self,
            run,
            Allowance { work: first_try, ..Allowance::UNLIMITED },
            rng,
        )? {
            return Ok(Some(image));
        }
        let Some(estimate) = projections::estimate(self, run, rng)? else { return Ok(None) };
        let work = SHARE * estimate.nanoseconds / NANOSECONDS_PER_WRITE;
        let bytes = FREE_BYTES + BYTES_PER_TERM * estimate.terms;
        if work <= first_try {
            return Ok(None);
        }
        minors::over_rationals(
            integers,
            self,
            run,
            Allowance { work, bytes, terms: Some(estimate.terms) },
            rng,
        )
    }

    fn largest_order(&self) -> usize {
        self.gates
            .iter()
            .map(|gate| if let Gate::Alternating(_, matrix, _) = gate { matrix.rows() } else { 0 })
            .max()
            .unwrap_or(0)
    }
}
