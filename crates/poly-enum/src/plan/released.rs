//! The planner's steps for an expression, under the names by which they are called alone.

use poly_arith::{Fraction, Integers};
use rand::Rng;

use super::Planner;
use crate::method::offer::Method as _;
use crate::method::quotient::{self, Quotient};
use crate::method::{self, minors, projections};
use crate::{Algorithm, Error, Expanded, Expression, InterpolationOptions, Method, RationalExpression};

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
    /// use poly_enum::{Expression, InterpolationOptions};
    ///
    /// let toeplitz = Expression::parse("det([[a, b, c], [b, a, b], [c, b, a]])")?;
    /// let expanded = toeplitz.expand(&poly_arith::NumBigint, None, &InterpolationOptions::default(), &mut rand::rng())?.unwrap();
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
        let name = match method {
            None => None,
            Some(Method::Minors) => Some(minors::Minors.about().name),
            Some(Method::Interpolation(Algorithm::Projections)) => {
                Some(projections::Projections.about().name)
            }
            Some(_) => return Ok(None),
        };
        Planner { methods: &method::packing(), explain: &|_| () }.packed(
            integers,
            self.clone(),
            name,
            options,
            rng,
        )
    }
}

impl RationalExpression {
    /// The quotient over ℚ. It is put over the product of its divisors, both sides are [expanded](Expression::expand), and
    /// a random line shows what they have in common. Only if that is no small divisor is the quotient interpolated.
    ///
    /// # Errors
    /// Those of [`Expression::expand`] and of [`quotient::over_rationals`].
    pub fn in_lowest_terms<Z: Integers>(
        &self,
        integers: &Z,
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
    ) -> Result<Quotient<Fraction<Z::Elem>>, Error> {
        options.confidence()?;
        match (Planner { methods: &method::packing(), explain: &|_| () }).coprime_sides(
            integers,
            self.written(),
            options,
            rng,
        )? {
            Some(quotient) => Ok(quotient),
            None => Ok(quotient::over_rationals(integers, self, options, rng)?.swap_remove(0)),
        }
    }
}
