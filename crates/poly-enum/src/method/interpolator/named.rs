//! Runs an algorithm that is named.

use std::ops::ControlFlow;

use poly_arith::{Extension, Field, Fraction, Integers, PrimeField, Rationals};
use rand::Rng;

use super::{Interpolator, Request};
use crate::{Algorithm, BlackBox, Error, InterpolationOptions, Term};

/// `Continue` after a complete and checked run, and `Break` if the visitor stopped it.
type Outcome = Result<ControlFlow<()>, Error>;

impl Algorithm {
    /// Gives each term over `field` to `visitor`. The result is `Continue` after a complete, checked run.
    ///
    /// In a field of q elements the check cannot tell x^q from x, so the box's total degree must be below q/2.
    /// [`modulo`](Self::modulo) has no such limit.
    ///
    /// # Errors
    /// Those of the algorithm's own function, and if it [needs ℚ](Self::needs_rationals).
    pub fn over_field<F: Field>(
        self,
        field: &F,
        black_box: &(dyn BlackBox<F> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<F::Elem>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        Ok(Interpolator::new(Some(self), Request::Terms)
            .over_field(field, black_box, options, rng, visitor)?
            .flow)
    }

    /// As [`over_field`](Self::over_field), over ℚ, where every algorithm works. Those of
    /// [`sparse`](crate::sparse) ask the box for values modulo primes.
    ///
    /// # Errors
    /// Those of the algorithm's own function.
    pub fn over_rationals<Z: Integers>(
        self,
        field: &Rationals<Z>,
        black_box: &(impl BlackBox<Rationals<Z>> + BlackBox<PrimeField> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<Fraction<Z::Elem>>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        Ok(Interpolator::new(Some(self), Request::Terms)
            .over_rationals(field, black_box, options, rng, visitor)?
            .flow)
    }

    /// As [`over_field`](Self::over_field), but through an extension field if `field` is too small.
    ///
    /// No value in 𝔽p tells x^p from x. Where the degree may be that high, a complete run is therefore checked
    /// in a large extension too. A box that gives an error there is checked in 𝔽p alone.
    ///
    /// # Errors
    /// Those of the algorithm's own function, and if a coefficient lies outside the prime field.
    pub fn modulo(
        self,
        field: &PrimeField,
        black_box: &(impl BlackBox<PrimeField> + BlackBox<Extension> + Sync),
        options: &InterpolationOptions,
        rng: &mut dyn Rng,
        visitor: &mut (dyn FnMut(Term<u64>) -> ControlFlow<()> + Send),
    ) -> Outcome {
        Ok(Interpolator::new(Some(self), Request::Terms)
            .modulo(field, black_box, options, rng, visitor)?
            .flow)
    }
}
