//! Boxes that are no expressions, such as programs and functions of another language.

use poly_arith::{BigPrimeField, Extension, Field, Integers, PrimeField, Rationals};

use crate::quotient_box::QuotientBox;
use crate::{BlackBox, Error};

/// A box that has values modulo word-size primes, and maybe in other fields.
pub trait OutsideBox<Z: Integers>: QuotientBox<PrimeField> + Sync {
    /// Its exact values, which the paper's algorithms need over ℚ.
    fn over_rationals(&self) -> Option<&dyn QuotientBox<Rationals<Z>>> {
        None
    }

    /// Its values modulo a [`Modulus::Big`](crate::Modulus::Big).
    fn modulo_big_primes(&self) -> Option<&dyn QuotientBox<BigPrimeField<Z>>> {
        None
    }
}

/// A polynomial that can be asked in every field that a run may work in.
pub(crate) trait AnyField<Z: Integers>:
    BlackBox<Rationals<Z>> + BlackBox<PrimeField> + BlackBox<Extension> + BlackBox<BigPrimeField<Z>> + Sync
{
}

impl<Z: Integers, B> AnyField<Z> for B where
    B: BlackBox<Rationals<Z>>
        + BlackBox<PrimeField>
        + BlackBox<Extension>
        + BlackBox<BigPrimeField<Z>>
        + Sync
{
}

/// A field in which an outside box may have values.
pub(crate) trait Askable<Z: Integers>: Field {
    fn view(black_box: &dyn OutsideBox<Z>) -> Result<&dyn QuotientBox<Self>, Error>;
}

impl<Z: Integers> Askable<Z> for PrimeField {
    fn view(black_box: &dyn OutsideBox<Z>) -> Result<&dyn QuotientBox<Self>, Error> {
        Ok(black_box)
    }
}

impl<Z: Integers> Askable<Z> for Rationals<Z> {
    fn view(black_box: &dyn OutsideBox<Z>) -> Result<&dyn QuotientBox<Self>, Error> {
        let cause = "this algorithm needs exact values, and the box has values modulo primes only";
        black_box.over_rationals().ok_or_else(|| Error::Invalid(cause.into()))
    }
}

impl<Z: Integers> Askable<Z> for BigPrimeField<Z> {
    fn view(black_box: &dyn OutsideBox<Z>) -> Result<&dyn QuotientBox<Self>, Error> {
        black_box
            .modulo_big_primes()
            .ok_or_else(|| Error::Invalid("the box takes no modulus above 2^63".into()))
    }
}

impl<Z: Integers> Askable<Z> for Extension {
    fn view(black_box: &dyn OutsideBox<Z>) -> Result<&dyn QuotientBox<Self>, Error> {
        let cause =
            "the modulus is too small for this degree, and the box has no values in an extension field";
        black_box.in_extensions().ok_or_else(|| Error::Invalid(cause.into()))
    }
}

/// An outside box with one output and no pole.
#[derive(Clone, Copy)]
pub(crate) struct AsPolynomial<'a, Z>(pub(crate) &'a dyn OutsideBox<Z>);

impl<Z: Integers, F: Askable<Z>> BlackBox<F> for AsPolynomial<'_, Z> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn evaluate(&self, field: &F, point: &[F::Elem]) -> Result<F::Elem, Error> {
        let value = self.evaluate_batch(field, &[point.to_vec()])?.pop();
        value.ok_or_else(|| Error::BlackBox("it gave no value for a point".into()))
    }

    fn evaluate_batch(&self, field: &F, points: &[Vec<F::Elem>]) -> Result<Vec<F::Elem>, Error> {
        let values = F::view(self.0)?.replies(field, points)?.into_iter().map(|reply| reply?.pop());
        values.collect::<Option<_>>().ok_or(Error::Undefined(None))
    }
}
