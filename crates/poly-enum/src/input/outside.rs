//! Boxes that are no expressions, such as programs and functions of another language.

use std::sync::atomic::Ordering::Relaxed;

use poly_arith::{BigPrimeField, Extension, Field, Integers, PrimeField, Rationals, Ring};

use crate::options::Progress;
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

/// One output of an outside box. A pole is [`Error::Undefined`].
pub(crate) struct OneOfOutputs<'a, Z> {
    pub(crate) black_box: &'a dyn OutsideBox<Z>,
    pub(crate) output: usize,
}

impl<Z: Integers> BlackBox<PrimeField> for OneOfOutputs<'_, Z> {
    fn variables(&self) -> usize {
        self.black_box.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.evaluate_batch(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        Ok(columns(self.black_box, field, points)?.swap_remove(self.output))
    }
}

/// The sum of a box's outputs, each but the first times a weight. Its calls are counted.
pub(crate) struct WeightedOutputs<'a> {
    pub(crate) black_box: &'a dyn QuotientBox<PrimeField>,
    /// One for each output but the first.
    pub(crate) weights: Vec<u64>,
    pub(crate) progress: &'a Progress,
}

impl WeightedOutputs<'_> {
    /// The values of each output.
    pub(crate) fn columns(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<Vec<u64>>, Error> {
        self.progress.proceed()?;
        self.progress.calls.fetch_add(points.len() as u64, Relaxed);
        columns(self.black_box, field, points)
    }

    pub(crate) fn combine(&self, field: &PrimeField, mut columns: Vec<Vec<u64>>) -> Vec<u64> {
        let mut sums = columns.swap_remove(0);
        columns
            .iter()
            .zip(&self.weights)
            .for_each(|(column, &weight)| field.add_scaled(&mut sums, &field.element(weight), column));
        sums
    }
}

impl BlackBox<PrimeField> for WeightedOutputs<'_> {
    fn variables(&self) -> usize {
        self.black_box.variables()
    }

    fn evaluate(&self, field: &PrimeField, point: &[u64]) -> Result<u64, Error> {
        Ok(self.evaluate_batch(field, &[point.to_vec()])?[0])
    }

    fn evaluate_batch(&self, field: &PrimeField, points: &[Vec<u64>]) -> Result<Vec<u64>, Error> {
        Ok(self.combine(field, self.columns(field, points)?))
    }
}

/// The values of each output at these points, which must be no poles.
fn columns(
    black_box: &dyn QuotientBox<PrimeField>,
    field: &PrimeField,
    points: &[Vec<u64>],
) -> Result<Vec<Vec<u64>>, Error> {
    let outputs = black_box.outputs();
    let replies: Vec<Vec<u64>> =
        black_box.replies(field, points)?.into_iter().collect::<Option<_>>().ok_or(Error::Undefined(None))?;
    if replies.len() != points.len() || replies.iter().any(|values| values.len() != outputs) {
        return Err(Error::BlackBox(format!(
            "it did not give {outputs} values for each of {} points",
            points.len()
        )));
    }
    Ok((0..outputs)
        .map(|output| replies.iter().map(|values| field.element(values[output])).collect())
        .collect())
}
